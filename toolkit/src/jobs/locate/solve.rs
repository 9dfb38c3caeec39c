//! From an instance to a checked answer.

use std::borrow::Cow;
use std::ops::ControlFlow;

use minisum_core::locate as core;
use minisum_verifier::locate::Certificate;
use minisum_verifier::result::{Claims, Job, Locate, LocateOptions, Problem, Task};

use super::{Answer, Method, Options};
use crate::base::Watch;
use crate::engine::capacity::{self, Allocation, Plan, Proof};
use crate::engine::{
    AnySpace, Buffers, Found, Solved, anywhere, coarse, exact, figures, leave_time, nearest,
    stranded,
};
use crate::show::Trip;
use crate::{Instance, Message, Progress, Result, Site};

/// With fewer sites to choose, multipliers change too much from one size to the next to be a start.
const WARM_SITES: usize = 4;

/// Chooses sites, and checks their cost and the bound in exact arithmetic.
///
/// It runs on the current `rayon` pool, and its answer does not depend on the pool's size.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::locate::{self, Options, Problem};
/// use minisum::{Status, read};
///
/// let towns = read::instance("../cli/samples/new_england_towns.csv", &read::Options::default())?;
/// let answer = locate::solve(&towns, &Options::new(Problem::Median).p(1))?;
/// let report = answer.report();
/// assert_eq!(report.sites[0].id.as_deref(), Some("Natick, MA"));
/// assert_eq!((report.status, report.verified), (Some(Status::Optimal), true));
/// # Ok::<(), minisum::Error>(())
/// ```
pub fn solve<'a>(instance: &'a Instance, options: &Options) -> Result<Answer<'a>> {
    solve_with(instance, options, |_| ControlFlow::Continue(()))
}

/// As [`solve`]. The callback runs often and may stop the search, whose best answer and bound so
/// far are then checked as usual.
pub fn solve_with<'a>(
    instance: &'a Instance,
    options: &Options,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Answer<'a>> {
    let watch = &mut Watch::new(&options.limit, &mut watch);
    let (stated, task) = options.pose(instance)?;
    let chosen = choose(instance, &task, options, watch)?;
    let checker = options.verify.then(|| exact::instance(instance, &watch.start_check().check));
    conclude(instance, options, (stated, task), chosen, checker.transpose()?.as_ref(), watch)
}

/// States what was chosen as a result, which is checked if there is a `checker`.
pub(super) fn conclude<'a>(
    instance: &'a Instance,
    options: &Options,
    (stated, task): (LocateOptions, Task),
    Chosen { sites, trips, cost, bound, certificate, allocation, warning, .. }: Chosen,
    checker: Option<&minisum_verifier::Instance>,
    watch: &mut Watch,
) -> Result<Answer<'a>> {
    let (mut job, mut near_miss) = (Locate::new(stated.clone(), None), None);
    certificate.into_iter().for_each(|it| it.add_to(&mut job.certificates, &mut job.trees));
    let (open, stop) =
        (Vec::from_iter(sites.iter().filter_map(|site| site.index)), &watch.deadline.bound);
    if let Some(allocation) = &allocation {
        if let (Some(radius), Some(_)) = (task.within, task.unserved_cost) {
            near_miss = stranded::warn_beyond(instance, &open, radius, stop);
        }
        if task.within.or(task.unserved_cost).is_some() {
            (job.covered, job.unserved) = (Some(allocation.covered()), Some(allocation.unserved()));
        }
    } else if let Some(radius) = task.radius() {
        let (served, unserved): (Vec<_>, _) = (0..trips.len()).partition(|&i| trips[i].is_served());
        let option = if task.within == Some(radius) { "within" } else { "unserved_cost" };
        near_miss = stranded::warn(instance, (&open, &unserved), (option, radius), stop);
        (job.covered, job.unserved) = (Some(figures::weight_of(instance, served)), Some(unserved));
    }
    let loading;
    (job.assignments, loading) = allocation.map(|it| (it.assignments, it.loading)).unzip();
    let mut claims = Claims::new(Job::Locate(job), sites);
    claims.settings = options.settings(instance);
    let Solved { report, verdict, mut warnings } =
        Solved::new(instance, claims, (cost, bound), checker, watch)?;
    warnings.extend(near_miss.into_iter().chain(warning));
    let instance = Cow::Borrowed(instance);
    Ok(Answer { instance, stated, task, report, trips, loading, verdict, warnings })
}

/// An answer before its check.
#[derive(Default)]
pub(super) struct Chosen {
    pub(super) sites: Vec<Site>,
    pub(super) trips: Vec<Trip>,
    pub(super) cost: f64,
    pub(super) bound: Option<f64>,
    pub(super) certificate: Option<Proof<Certificate>>,
    /// Who goes where, if there are capacities.
    pub(super) allocation: Option<Allocation>,
    pub(super) warning: Option<Message>,
    pub(super) start: Start,
}

/// Where the search for a like problem can start.
#[derive(Default)]
pub(super) struct Start {
    pub(super) sites: Vec<usize>,
    pub(super) multipliers: Vec<f64>,
    /// The plan with capacities. The rest is then of the problem without them.
    pub(super) plan: Option<Plan>,
}

impl Start {
    pub(super) fn of(found: &Found, task: &Task) -> Self {
        // The other problems' multipliers are for one cap on distance, which the next lacks.
        let multipliers =
            if task.problem == Problem::Median { found.multipliers() } else { vec![] };
        Self { sites: found.sites.clone(), multipliers, plan: None }
    }
}

pub(super) fn choose(
    instance: &Instance,
    task: &Task,
    options: &Options,
    watch: &mut Watch,
) -> Result<Chosen> {
    let mut buffers = Buffers::default();
    let space = AnySpace::watched(instance, &mut buffers, watch)?;
    choose_in(instance, &space, task, options, None, watch)
}

pub(super) fn choose_in(
    instance: &Instance,
    space: &AnySpace,
    task: &Task,
    options: &Options,
    start: Option<&Start>,
    watch: &mut Watch,
) -> Result<Chosen> {
    if let Some(problem) = capacity::Problem::locate(instance, space, task)? {
        return super::capacity::choose((instance, space), (task, problem), options, start, watch);
    }
    let found = find(instance, space, task, options, start, watch)?;
    let start = Start::of(&found, task);
    if options.stated.anywhere {
        return Ok(Chosen { start, ..place_anywhere(instance, task, options, found, watch)? });
    }
    Ok(Chosen {
        sites: found.sites.iter().map(|&site| instance.site(site)).collect(),
        trips: nearest::trips(space, &found.sites, &found.assignments)?,
        cost: found.cost,
        bound: found.unchecked_bound(),
        certificate: found.proof.map(|proof| Proof::Plain(proof.1)),
        start,
        ..Chosen::default()
    })
}

pub(super) fn find(
    instance: &Instance,
    space: &AnySpace,
    task: &Task,
    options: &Options,
    start: Option<&Start>,
    watch: &mut Watch,
) -> Result<Found> {
    let method = options.core_method();
    let effort = core::Options::default().seed(options.seed).gap(options.gap);
    let like = start.map_or(Default::default(), |Start { sites, multipliers, .. }| {
        let is_warm = sites.len() >= task.existing.len() + WARM_SITES;
        (&sites[..], if is_warm { &multipliers[..] } else { &[] })
    });
    if options.verify {
        leave_time(&watch.deadline, (instance, space), task, method != core::Method::Quick);
    }
    // Proving the best customer takes far longer than proving the best point, and adds nothing.
    if options.stated.anywhere && instance.is_on_sphere() && anywhere::is_alone(task) {
        let start = coarse::solve(instance, space, task, core::Method::Quick, effort, like, watch)?;
        return Ok(Found {
            proof: (method != core::Method::Quick).then(Default::default),
            ..start
        });
    }
    let found = coarse::solve(instance, space, task, method, effort, like, watch)?;
    match options.method {
        #[cfg(feature = "lp")]
        Method::LpTop | Method::LpBottom => {
            use core::centdian::Pick;
            let pick = if options.method == Method::LpTop { Pick::Top } else { Pick::Bottom };
            crate::engine::linear::solve(instance, space, task, pick, &found, watch)
        }
        _ => Ok(found),
    }
}

/// Frees the sites of an answer among the customers.
fn place_anywhere(
    instance: &Instance,
    task: &Task,
    options: &Options,
    found: Found,
    watch: &mut Watch,
) -> Result<Chosen> {
    let gap = if options.method == Method::Exact { options.gap.max(1e-10) } else { options.gap };
    let effort = anywhere::Effort { seed: options.seed, gap, percent: 100 };
    let free = anywhere::solve(instance, task, found, effort, watch)?;
    let named = task.existing.iter().map(|&site| instance.site(site));
    let placed = free.sites[task.existing.len()..].iter().map(|&at| Site::at(at));
    let (bound, certificate) = free.proof.unzip();
    Ok(Chosen {
        sites: named.chain(placed).collect(),
        trips: nearest::assign_at(instance, free.sites)?,
        cost: free.cost,
        bound: bound.map(|bound| bound.min(free.cost)),
        certificate: certificate.map(Proof::Plain),
        ..Chosen::default()
    })
}
