//! Sites anywhere in the plane or on a sphere, and a bound that holds there.
//!
//! Multipliers for the customers as candidates overshoot between them. So the points where they do
//! become candidates too, and the bound is raised again, for a few rounds. One site alone has
//! multipliers that prove its optimum at once.

use std::collections::HashSet;

use minisum_core::anywhere::{self, sphere};
use minisum_core::locate as core;
use minisum_verifier::Stop;
use minisum_verifier::locate::{Certificate, Plane, Problem};
use minisum_verifier::result::Task;

use super::{AnySpace, Buffers, Found, exact, nearest, run};
use crate::base::{INTERVAL, Watch, memory};
use crate::instance::{Metric, Rounding};
use crate::{Error, Instance, Message, Point, Progress, Result};

/// Up to this many customers, the bound is pressed until it meets the cost.
const FEW: usize = 60;
/// The default gaps, for few customers and for many. The first earns the status `optimal`.
const GAPS: [f64; 2] = [4e-10, 1e-3];
/// The share of its bound that the proof for one site gives up, which leaves it `optimal`.
const TOLERANCE_ALONE: f64 = 1e-10;
/// Where one site on a sphere is not yet the best, so many better points are each a new start, and
/// that so many times. Each start is in a deeper valley than the site, so once is usually enough.
const RESTARTS: usize = 8;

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
        Some((Metric::Att, _)) => " needs `metric` euclidean or manhattan",
        Some((_, Rounding::None)) if !restricts_sites(instance) => return Ok(()),
        Some((_, Rounding::None)) => " cannot be used with `candidates`",
        Some(_) => " needs `round` none",
        None => {
            " needs points in a plane or on the globe, but this is a network or matrix; leave it out to keep to its sites"
        }
    };
    Err(instance.blame(Message::advice(option).advise(cause)))
}

/// Where such sites stand, for people.
pub(crate) fn words(instance: &Instance) -> &'static str {
    if instance.is_on_sphere() { "anywhere on the globe" } else { "anywhere in the plane" }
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

/// Places the sites after the fixed ones in turn, each where it saves most.
pub(crate) fn place_in_turn(
    instance: &Instance,
    fixed: usize,
    sites: &mut [Point<f64>],
    stop: &Stop,
) -> Result<()> {
    let (options, is_due) = (anywhere::Options::default().fixed(fixed), || stop.is_due());
    let placed = among_customers(instance, sites.len(), |space, memory| match space {
        AnySpace::Plane(plane) => anywhere::greedy_with(plane, &options, sites, memory, &is_due),
        AnySpace::Sphere(globe) => sphere::greedy_with(globe, &options, sites, memory, &is_due),
        _ => Err(core::Error::Metric),
    });
    placed.map(drop)
}

/// Moves sites to lower the cost of travel, and returns that.
fn relocate(
    instance: &Instance,
    options: &anywhere::Options,
    sites: &mut [Point<f64>],
    watch: &mut Watch,
) -> Result<f64> {
    let options = &options.interval(INTERVAL);
    let see = |cost: f64| {
        watch.see(&Progress { cost: cost.is_finite().then_some(cost), ..Progress::default() })
    };
    among_customers(instance, sites.len(), |space, memory| match space {
        AnySpace::Plane(plane) => anywhere::improve_with(plane, options, sites, memory, see),
        AnySpace::Sphere(globe) => sphere::improve_with(globe, options, sites, memory, see),
        _ => Err(core::Error::Metric),
    })
}

/// Runs one of the core's solvers for sites anywhere.
fn among_customers(
    instance: &Instance,
    sites: usize,
    solve: impl FnOnce(&AnySpace, &mut [u8]) -> Result<f64, core::Error>,
) -> Result<f64> {
    let (mut buffers, customers) = (Buffers::default(), instance.customers().len());
    let mut memory = memory::lend(match instance.is_on_sphere() {
        true => sphere::bytes_needed::<f64>(customers, sites),
        false => anywhere::bytes_needed::<f64>(customers, sites),
    })?;
    let space = AnySpace::of_customers(instance, &mut buffers)?;
    let solved = space.ok_or(core::Error::Metric).and_then(|space| solve(&space, &mut memory));
    solved.map_err(|error| instance.blame(Error::new(error)))
}

/// Whether a task has one site, which is free.
pub(crate) fn is_alone(task: &Task) -> bool {
    task.p == Some(1) && task.existing.is_empty()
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
    if is_alone(task) && instance.is_on_sphere() {
        prover.settle(&mut free, effort, watch)?;
    } else if is_alone(task) {
        // Multipliers that reach everywhere make the bound the cost itself.
        let away =
            |at: &Point<f64>| (at.x - free.sites[0].x).abs() + (at.y - free.sites[0].y).abs();
        let reach = 2.0 * instance.customers().coordinates().iter().map(away).fold(0.0, f64::max);
        let multipliers = instance.weights().iter().map(|weight| weight * reach).collect();
        prover.offer(&prover.plane(multipliers, TOLERANCE_ALONE))?;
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
    fn plane(&self, multipliers: Vec<f64>, tolerance: f64) -> Plane {
        let mut plane = Plane::new(multipliers, tolerance);
        plane.arcs = self.instance.is_on_sphere();
        plane
    }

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

    /// Proves the optimum of one site on a sphere, and moves the site there if it is in another
    /// valley.
    fn settle(&mut self, free: &mut Unrestricted, effort: Effort, watch: &mut Watch) -> Result<()> {
        let (instance, gap) = (self.instance, effort.gap.max(GAPS[0]));
        let total: f64 = instance.weights().iter().sum();
        // Each multiplier reaches three mean trips beyond the site. None is cut off within that of
        // the site, and farther away they add up to twice its cost, so the bound is the optimum.
        let beyond = if total > 0.0 { 3.0 * free.cost / total } else { 0.0 };
        let trips = nearest::assign_at(instance, free.sites.clone())?;
        let weighted = trips.iter().zip(instance.weights());
        let multipliers = weighted.map(|(trip, weight)| weight * (trip.distance + beyond));
        let plane = self.plane(multipliers.collect(), TOLERANCE_ALONE.max(gap / 4.0));
        self.offer(&plane)?;

        let descent = anywhere::Options::default().effort(0);
        for _ in 0..RESTARTS {
            let before = free.cost;
            if self.bound >= before * (1.0 - gap) || watch.is_stopped() {
                break;
            }
            let starts = self.problem.gaps(&plane, self.bound.midpoint(before), RESTARTS);
            for [x, y] in exact::in_time(starts)?.unwrap_or_default() {
                let mut sites = vec![Point::new(x, y)];
                let cost = relocate(instance, &descent, &mut sites, watch)?;
                if cost < free.cost {
                    (free.sites, free.cost) = (sites, cost);
                }
            }
            if free.cost == before {
                break;
            }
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
            let plane = self.plane(multipliers.clone(), tolerance);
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
    let percent = if found.proof.is_some() { effort.percent } else { effort.percent / 50 };
    let options =
        anywhere::Options::default().fixed(task.existing.len()).seed(effort.seed).effort(percent);
    let travel = relocate(instance, &options, &mut sites, watch)?;
    let opening = task
        .open_costs
        .first()
        .map_or(0.0, |cost| cost * (sites.len() - task.existing.len()) as f64);
    Ok(Unrestricted { sites, cost: travel + opening, proof: None })
}
