//! Sites anywhere in the plane, and a bound that holds there.
//!
//! Multipliers for the customers as candidates overshoot between them. So the points where they do
//! become candidates too, and the bound is raised again, for a few rounds. On a sphere the core moves
//! no site, so those points are also what improves the answer.

use std::collections::HashSet;

use minisum_core::{anywhere, locate as core};
use minisum_verifier::locate::{Certificate, Plane, Problem};
use minisum_verifier::result::Task;

use super::{AnySpace, Buffers, Found, exact, run};
use crate::base::{Watch, memory};
use crate::instance::{Metric, Rounding};
use crate::{Error, Instance, Message, Point, Progress, Result};

/// Up to this many customers, the bound is pressed until it meets the cost.
const FEW: usize = 60;
/// The default gaps, for few customers and for many. The first earns the status `optimal`.
const GAPS: [f64; 2] = [4e-10, 1e-3];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    pub(crate) seed: u64,
    /// 0 leaves the choice to the size of the instance.
    pub(crate) gap: f64,
    /// Of the search's usual budget.
    pub(crate) percent: u32,
}

/// An answer whose sites need not be candidates.
#[derive(Clone, Debug)]
pub(crate) struct Unrestricted {
    /// The existing ones first.
    pub(crate) sites: Vec<Point<f64>>,
    pub(crate) cost: f64,
    /// What the verifier found the certificate to prove.
    pub(crate) proof: Option<(f64, Certificate)>,
}

/// Says what would work, if sites cannot stand anywhere on this instance, as `option` asks.
pub(crate) fn check_plane(instance: &Instance, option: &str) -> Result<()> {
    let cause = match instance.rule() {
        Some((Metric::GreatCircle(_), _)) => {
            " needs a plane, but these are longitudes and latitudes; add `planar`, or project them"
        }
        Some((Metric::Att, _)) => " needs `metric` euclidean or manhattan",
        Some((_, Rounding::None)) if !restricts_sites(instance) => return Ok(()),
        Some((_, Rounding::None)) => " cannot be used with `candidates`",
        Some(_) => " needs `round` none",
        None => {
            " needs points in a plane, but this is a network or matrix; leave it out to keep to its sites"
        }
    };
    Err(instance.blame(Message::advice(option).advise(cause)))
}

/// Whether the candidates are other than the customers and, after those, sites that exist already.
fn restricts_sites(instance: &Instance) -> bool {
    let (customers, candidates) = (instance.customers(), instance.candidates());
    let added = instance.existing_sites().iter().filter(|&&site| site >= customers.len()).count();
    let is_extended = added > 0
        && candidates.len() == customers.len() + added
        && candidates.coordinates().starts_with(customers.coordinates());
    !(instance.candidates_are_customers() || is_extended)
}

/// Runs one of the core's solvers for sites anywhere.
pub(crate) fn on_plane<R>(
    instance: &Instance,
    sites: usize,
    solve: impl FnOnce(&minisum_core::space::Plane<f64>, &mut [u8]) -> Result<R, core::Error>,
) -> Result<R> {
    let mut buffers = Buffers::default();
    let mut memory =
        memory::lend(anywhere::bytes_needed::<f64>(instance.customers().len(), sites))?;
    let solved = match AnySpace::of_customers(instance, &mut buffers)? {
        Some(AnySpace::Plane(plane)) => solve(&plane, &mut memory),
        _ => Err(core::Error::Metric),
    };
    solved.map_err(|error| instance.blame(Error::new(error)))
}

/// Frees an answer among the customers. It gets a bound if that has one.
pub(crate) fn solve(
    instance: &Instance,
    task: &Task,
    found: Found,
    effort: Effort,
    watch: &mut Watch,
) -> Result<Unrestricted> {
    let mut free = improve(instance, instance, task, &found, effort, watch)?;
    let multipliers = found.multipliers();
    let Some((_, certificate)) = found.proof else { return Ok(free) };
    let whole = exact::instance(instance, &watch.deadline.check)?;
    let problem = whole.pose(task)?;
    let Some(bound) = exact::in_time(problem.bound_anywhere(&certificate))? else {
        return Ok(free);
    };
    // The rounds are part of the search, and must leave the check its time.
    let whole = exact::instance(instance, &watch.deadline.preparation)?;
    let mut prover = Prover { instance, task, problem: whole.pose(task)?, bound, certificate };
    let is_sphere = instance.is_on_sphere();
    if task.p == Some(1) && task.existing.is_empty() && !is_sphere {
        // Multipliers that reach everywhere make the bound the cost itself.
        let away =
            |at: &Point<f64>| (at.x - free.sites[0].x).abs() + (at.y - free.sites[0].y).abs();
        let reach = 2.0 * instance.customers().coordinates().iter().map(away).fold(0.0, f64::max);
        let multipliers = instance.weights().iter().map(|weight| weight * reach).collect();
        prover.offer(&Plane::new(multipliers, 1e-10))?;
    } else {
        prover.raise(&mut free, multipliers, effort, watch)?;
    }
    Ok(Unrestricted { proof: Some((prover.bound, prover.certificate)), ..free })
}

/// The best proof so far.
struct Prover<'a> {
    instance: &'a Instance,
    task: &'a Task,
    problem: Problem<'a>,
    bound: f64,
    certificate: Certificate,
}

impl Prover<'_> {
    /// Keeps multipliers that prove more.
    fn offer(&mut self, plane: &Plane) -> Result<()> {
        let mut alone = Certificate::default();
        alone.plane = Some(plane.clone());
        let bound = exact::in_time(self.problem.bound_anywhere(&alone))?;
        if let Some(bound) = bound.filter(|bound| *bound > self.bound) {
            (self.bound, self.certificate.plane) = (bound, alone.plane);
        }
        Ok(())
    }

    /// The rounds, which may also find a better answer.
    fn raise(
        &mut self,
        free: &mut Unrestricted,
        mut multipliers: Vec<f64>,
        effort: Effort,
        watch: &mut Watch,
    ) -> Result<()> {
        let Self { instance, task, .. } = *self;
        let customers = instance.customers().coordinates();
        let is_few = customers.len() <= FEW;
        let gap = if effort.gap > 0.0 { effort.gap } else { GAPS[usize::from(!is_few)] };
        let mut candidates = instance.candidates().coordinates().to_vec();
        for _ in 0..if is_few || gap < 1e-4 { 16 } else { 4 } {
            if watch.deadline.preparation.is_due() {
                break;
            }
            let start = Vec::from_iter(candidates.len()..candidates.len() + free.sites.len());
            candidates.extend(&free.sites);
            let wider = instance.with_sites_at(candidates.clone())?;
            let mut widened = task.clone();
            if let Some(&cost) = task.open_costs.first() {
                widened.open_costs.resize(candidates.len(), cost);
            }
            let options = core::Options::default().seed(effort.seed).gap(gap / 2.0).effort(50);
            let options = options.start(&start[task.existing.len()..]).multipliers(&multipliers);
            let mut buffers = Buffers::default();
            let space = AnySpace::new(&wider, &mut buffers)?;
            let found = run(&wider, &space, &widened, core::Method::Bounded, options, watch)?;
            if found.cost < free.cost * (1.0 - 1e-9) {
                let effort = Effort { percent: 0, ..effort };
                *free = improve(instance, &wider, task, &found, effort, watch)?;
            }
            multipliers = found.multipliers();
            multipliers.resize(customers.len(), 0.0);
            // While the bound is far off, a rough subdivision does as well.
            let before = self.bound;
            let tolerance = (gap / 4.0).max((1.0 - before / free.cost) / 30.0);
            let plane = Plane::new(multipliers.clone(), tolerance);
            self.offer(&plane)?;
            let (cost, lower_bound) = (Some(free.cost), Some(self.bound));
            let progress = Progress { cost, lower_bound, ..Progress::default() };
            if self.bound >= free.cost * (1.0 - gap) || watch.see(&progress).is_break() {
                break;
            }
            let root = exact::instance(&wider, &watch.deadline.preparation)?
                .pose(&widened)?
                .bound(&Certificate::from_multipliers(multipliers.clone()));
            let gaps =
                root.and_then(|root| self.problem.gaps(&plane, root, 30 * free.sites.len() + 100));
            let gaps = exact::in_time(gaps)?.unwrap_or_default();
            if gaps.is_empty() && self.bound <= before {
                break;
            }
            candidates.extend(gaps.into_iter().map(|[x, y]| Point::new(x, y)));
        }
        Ok(())
    }
}

/// Improves an answer whose sites are candidates of `among`.
fn improve(
    instance: &Instance,
    among: &Instance,
    task: &Task,
    found: &Found,
    effort: Effort,
    watch: &mut Watch,
) -> Result<Unrestricted> {
    let points = among.candidates().coordinates();
    let existing = HashSet::<&usize>::from_iter(&task.existing);
    let new = found.sites.iter().filter(|site| !existing.contains(site));
    let mut sites: Vec<_> = task.existing.iter().chain(new).map(|&site| points[site]).collect();
    if instance.is_on_sphere() {
        return Ok(Unrestricted { sites, cost: found.cost, proof: None });
    }
    let percent = if found.proof.is_some() { effort.percent } else { effort.percent / 50 };
    let options =
        anywhere::Options::default().fixed(task.existing.len()).seed(effort.seed).effort(percent);
    let travel = on_plane(instance, sites.len(), |plane, memory| {
        anywhere::improve_with(plane, &options, &mut sites, memory, |cost| {
            watch.see(&Progress { cost: Some(cost), ..Progress::default() })
        })
    })?;
    let opening = task
        .open_costs
        .first()
        .map_or(0.0, |cost| cost * (sites.len() - task.existing.len()) as f64);
    Ok(Unrestricted { sites, cost: travel + opening, proof: None })
}
