//! A range of numbers of sites, each solved from the one before.

use std::ops::{ControlFlow, RangeInclusive};

use minisum_verifier::result::{Problem, Task};

use super::solve::{Chosen, Start, choose_in, conclude};
use super::{Method, Options, describe};
use crate::base::Watch;
use crate::engine::sweep::{self, Sweep};
use crate::engine::{AnySpace, Buffers, Solved, exact, nearest};
use crate::{Error, ErrorKind, Instance, Progress, Result, Site};

/// Solves a median, a center or a centdian for each of these numbers of sites, in place of the
/// options' own. The sizes share a time limit equally.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::locate::{self, Options, Problem};
///
/// let towns = minisum::read::instance("../cli/samples/five_points.csv", &Default::default())?;
/// let sweep = locate::sweep(&towns, &Options::new(Problem::Median), 1..=5)?;
/// let results = sweep.report().results();
/// assert_eq!((results.len(), results[4].cost), (5, Some(0.0)));
/// # Ok::<(), minisum::Error>(())
/// ```
pub fn sweep<'a>(
    instance: &'a Instance,
    options: &Options,
    sizes: RangeInclusive<usize>,
) -> Result<Sweep<'a>> {
    sweep_with(instance, options, sizes, |_| ControlFlow::Continue(()))
}

/// As [`sweep()`]. The callback runs often and may stop the search, which keeps the sizes so far.
pub fn sweep_with<'a>(
    instance: &'a Instance,
    options: &Options,
    sizes: RangeInclusive<usize>,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Sweep<'a>> {
    let sizes = sweep::sizes(instance, sizes)?;
    solve_each(instance, options, &sizes, &mut Watch::new(&options.limit, &mut watch))
}

/// As [`sweep()`], for any rising sizes.
pub(super) fn solve_each<'a>(
    instance: &'a Instance,
    options: &Options,
    sizes: &[usize],
    watch: &mut Watch,
) -> Result<Sweep<'a>> {
    if options.stated.problem == Problem::Facility {
        return Err(Error::advice("facility location has no `p`: it finds how many sites pay"));
    }
    let pose = |p| options.clone().p(p).pose(instance);
    let (_, largest) = pose(sizes.last().copied().unwrap_or(0))?;
    let mut buffers = Buffers::default();
    let space = AnySpace::watched(instance, &mut buffers, watch)?;
    let solver = Solver { instance, space, options };
    let checker = options.verify.then(|| exact::instance(instance, &watch.deadline.check));
    let (checker, mut last) = (checker.transpose()?, None);
    sweep::run(instance, sizes, largest.existing.len(), watch, describe, |p, watch| {
        let (stated, task) = pose(p)?;
        let mut chosen = solver.next(&task, last.as_ref(), watch)?;
        let (sites, start) = (chosen.sites.clone(), std::mem::take(&mut chosen.start));
        last = Some(Last { sites, cost: chosen.cost, start });
        let answer = conclude(instance, options, (stated, task), chosen, checker.as_ref(), watch)?;
        Ok(Solved { report: answer.report, verdict: answer.verdict, warnings: answer.warnings })
    })
}

/// What the next size takes from the one before.
struct Last {
    sites: Vec<Site>,
    cost: f64,
    start: Start,
}

struct Solver<'a> {
    instance: &'a Instance,
    space: AnySpace<'a>,
    options: &'a Options,
}

impl Solver<'_> {
    /// An answer that costs no more than the last.
    fn next(&self, task: &Task, last: Option<&Last>, watch: &mut Watch) -> Result<Chosen> {
        let Some(last) = last else { return self.choose(task, self.options, None, watch) };
        if task.capacity.is_set() {
            // The search with capacities sees to that itself.
            return self.choose(task, self.options, Some(&last.start), watch);
        }
        let chosen = match self.choose(task, self.options, Some(&last.start), watch) {
            Ok(chosen) if chosen.cost <= last.cost => return Ok(chosen),
            // It found no sites that serve everyone, which the last ones do.
            Err(error) if error.kind() == ErrorKind::Limit => Chosen::default(),
            worse => worse?,
        };
        let Chosen { sites, trips, cost, .. } = self.extend(task, last, watch)?;
        Ok(Chosen { sites, trips, cost, bound: chosen.bound.map(|it| it.min(cost)), ..chosen })
    }

    fn choose(
        &self,
        task: &Task,
        options: &Options,
        start: Option<&Start>,
        watch: &mut Watch,
    ) -> Result<Chosen> {
        choose_in(self.instance, &self.space, task, options, start, watch)
    }

    /// Keeps all of the last sites, and adds to them.
    fn extend(&self, task: &Task, last: &Last, watch: &mut Watch) -> Result<Chosen> {
        if !self.options.stated.anywhere {
            let mut task = task.clone();
            task.existing = last.sites.iter().filter_map(|site| site.index).collect();
            return self.choose(&task, &self.options.clone().method(Method::Quick), None, watch);
        }
        let (weights, mut sites) = (self.instance.weights(), last.sites.clone());
        loop {
            let points = sites.iter().filter_map(Site::point).collect();
            let trips = nearest::assign_at(self.instance, points)?;
            let travel = |customer: usize| weights[customer] * trips[customer].distance;
            let worst = (0..trips.len()).max_by(|&a, &b| travel(a).total_cmp(&travel(b)));
            let Some(worst) = worst.filter(|_| Some(sites.len()) < task.p) else {
                let cost = (0..trips.len()).map(travel).sum::<f64>().min(last.cost);
                return Ok(Chosen { sites, trips, cost, ..Chosen::default() });
            };
            sites.push(Site::at(self.instance.customers().coordinates()[worst]));
        }
    }
}
