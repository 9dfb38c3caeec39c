//! One call of a core solver, and its plan in the verifier's terms.

use std::ops::ControlFlow;

use minisum_core::locate::facility::OpenCost;
use minisum_core::locate::{self as core, BandKind, centdian, center, facility, median, stepwise};
use minisum_core::space::{Radius, Space};
use minisum_verifier::locate::{Band, Certificate, Kind, Node, Numbers};
use minisum_verifier::result::{Problem, Task};

use super::feasible::Feasible;
use super::referee::{Miss, referee};
use super::{AnySpace, stranded, with_space};
use crate::base::{INTERVAL, Watch, memory};
use crate::{Error, ErrorKind, Instance, Result, Threads};

/// What a proof's tree may take beyond the solver's usual memory.
pub(super) const TREE_BYTES: usize = 768 << 20;

/// A solver's answer, not yet checked.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) sites: Vec<usize>,
    /// The candidate that serves each customer, or `usize::MAX`.
    pub(crate) assignments: Vec<usize>,
    pub(crate) cost: f64,
    /// A bound that the certificate is meant to prove.
    pub(crate) proof: Option<(f64, Certificate)>,
}

/// Runs the core's solver for a task that a job poses on its way.
pub(crate) fn run(
    instance: &Instance,
    space: &AnySpace,
    task: &Task,
    method: core::Method,
    options: core::Options<f64>,
    watch: &mut Watch,
) -> Result<Found> {
    Run { instance, space, task, method, is_stated: false }.solve(options, watch)
}

/// A task, and how it is to be solved.
pub(super) struct Run<'a> {
    pub(super) instance: &'a Instance,
    pub(super) space: &'a AnySpace<'a>,
    pub(super) task: &'a Task,
    pub(super) method: core::Method,
    /// Whether the task is the user's own, whose options an error may name.
    pub(super) is_stated: bool,
}

impl Run<'_> {
    pub(super) fn solve(&self, options: core::Options<f64>, watch: &mut Watch) -> Result<Found> {
        let Self { instance, task, .. } = *self;
        let (miss, stop) = (Miss::new(), watch.deadline.bound.clone());
        let referee = miss.watch(referee(instance, task.radius().unwrap_or(0.0)));
        let is_due = || stop.is_due();
        let options = options.method(self.first_method()).existing(&task.existing).give_up(&is_due);
        let options = with_limits(options, task, |radius| radius.with_referee(&referee));
        let options = self.first_effort().map_or(options, |percent| options.effort(percent));
        let found = self.first_answer(options, &miss, watch)?;
        self.go_on(found, options, watch)
    }

    /// The cost and the assignments of these sites. The `options` have the task's limits.
    pub(super) fn evaluate(&self, sites: &[usize], options: core::Options<f64>) -> Result<Found> {
        let Self { instance, space, task, .. } = *self;
        let (options, cost) = (options.start(sites), open_cost(&task.open_costs));
        with_space!(space, |space| {
            let mut memory = memory::lend(stepwise::bytes_needed(space))?;
            let plan = match task.problem {
                Problem::Center => stepwise::longest_trip(space, &options, &mut memory),
                _ => stepwise::cost(space, (task.p, cost), &options, &mut memory),
            };
            plan.map(|plan| Found::of(&plan)).map_err(|error| explain(instance, error))
        })
    }

    /// The core's answer, from a cover if its own search leaves someone out.
    fn first_answer(
        &self,
        options: core::Options<f64>,
        miss: &Miss,
        watch: &mut Watch,
    ) -> Result<Found> {
        let Self { instance, task, .. } = *self;
        let customer = match self.attempt(options, watch)? {
            Ok(found) => return Ok(found),
            Err(customer) => customer,
        };
        let error = match self.feasible(watch)? {
            Feasible::From(start) => {
                let options = options.start(&start).shortlist(&[]).multipliers(&[]);
                match self.attempt(options, watch)? {
                    Ok(found) => return Ok(found),
                    Err(customer) => self.shortfall(customer, None),
                }
            }
            Feasible::Needs(count) => self.shortfall(customer, Some(count)),
            Feasible::Unknown => self.shortfall(customer, None),
        };
        let note = |(pair, radius)| stranded::note(instance, pair, radius);
        Err(match miss.pair().zip(task.within).and_then(note) {
            Some(note) => error.reword(|it| it.and(". Note that ").then(note)),
            None => error,
        })
    }

    /// The core's answer, or a customer that its best sites leave out.
    fn attempt(
        &self,
        options: core::Options<f64>,
        watch: &mut Watch,
    ) -> Result<Result<Found, usize>> {
        let Self { instance, space, task, .. } = *self;
        let separate = space.separate_candidates(instance);
        let tree = if self.first_method() == core::Method::Exact { TREE_BYTES } else { 0 };
        let found = with_space!(space, |space| {
            let bytes = bytes_wanted(space, separate).saturating_add(tree);
            let mut memory = memory::lend(bytes).map_err(|error| instance.blame(error))?;
            let plan = plan(space, task, &options, &mut memory, &mut |it| watch.see(&it.into()));
            plan.map(|plan| Found::of(&plan))
        });
        if watch.deadline.bound.is_due() {
            // A pricing that is given up ends the search with no word to the callback.
            watch.is_stopped();
        }
        match found {
            // The core's own proof that there are no such sites is not one that the verifier sees.
            Err(core::Error::Unreachable(it) | core::Error::Unserved(it)) => Ok(Err(it)),
            found => found.map(Ok).map_err(|error| explain(instance, error)),
        }
    }
}

/// Gives the core a task's limits. An unserved cost is a radius too, so that its ties are refereed.
pub(super) fn with_limits<'a>(
    options: core::Options<'a, f64>,
    task: &Task,
    refereed: impl FnOnce(Radius<'a, f64>) -> Radius<'a, f64>,
) -> core::Options<'a, f64> {
    let options = task.unserved_cost.map_or(options, |cost| options.unserved_cost(cost));
    task.radius().map_or(options, |length| options.within(refereed(Radius::new(length))))
}

pub(super) fn bytes_wanted<S: Space>(space: &S, candidates: Option<usize>) -> usize {
    core::bytes_wanted::<S>(space.customer_count(), candidates)
}

fn plan<'m>(
    space: &impl Space<Real = f64>,
    task: &Task,
    options: &core::Options<f64>,
    memory: &'m mut [u8],
    watch: &mut dyn FnMut(&core::Progress<f64>) -> ControlFlow<()>,
) -> Result<core::Plan<'m, f64>, core::Error> {
    let (p, options) = (task.p.unwrap_or(0), &options.interval(INTERVAL));
    match task.problem {
        Problem::Median => median::solve_with(space, p, options, memory, &Threads, watch),
        Problem::Center => center::solve_with(space, p, options, memory, &Threads, watch),
        Problem::Centdian => {
            centdian::solve_with(space, p, task.center_weight, options, memory, &Threads, watch)
        }
        Problem::Facility => facility::solve_with(
            space,
            open_cost(&task.open_costs),
            options,
            memory,
            &Threads,
            watch,
        ),
        _ => Err(core::Error::SiteCount),
    }
}

pub(super) fn open_cost(costs: &[f64]) -> OpenCost<'_, f64> {
    match costs {
        [] => OpenCost::Same(0.0),
        [first, rest @ ..] if rest.iter().all(|cost| cost == first) => OpenCost::Same(*first),
        costs => OpenCost::Each(costs),
    }
}

/// A solver's bound, with room for what the verifier would round away.
pub(super) fn loosened(bound: f64) -> f64 {
    if bound.fract() == 0.0 && bound < 1e9 { bound } else { bound * (1.0 - 1e-10) }
}

/// The core's complaint, with a customer called by its name.
pub(crate) fn explain(instance: &Instance, error: core::Error) -> Error {
    let cause = match error {
        core::Error::Unreachable(customer) | core::Error::Unserved(customer) => {
            let name = instance.customers().label(customer);
            format!("customer {name:?} has no route to any of the sites")
        }
        other => other.to_string(),
    };
    instance.blame(Error::new(cause).with_kind(kind(error)))
}

pub(crate) fn kind(error: core::Error) -> ErrorKind {
    match error {
        core::Error::Unreachable(_) => ErrorKind::Infeasible,
        core::Error::Unserved(_) | core::Error::Memory(_) => ErrorKind::Limit,
        _ => ErrorKind::Input,
    }
}

impl Found {
    /// The multipliers at the root of the proof, from which a like problem can start.
    pub(crate) fn multipliers(&self) -> Vec<f64> {
        let root = self.proof.as_ref().and_then(|proof| proof.1.bands.last()?.nodes.first());
        let mut all = vec![0.0; self.assignments.len()];
        match root.and_then(|root| root.multipliers.as_ref()) {
            Some(Numbers::Dense(values)) => all.clone_from(values),
            Some(Numbers::Sparse { at, values }) => {
                at.iter().zip(values).for_each(|(&i, &value)| all[i] = value)
            }
            _ => all.clear(),
        }
        all
    }

    /// The bound, with room for what the verifier would round away.
    pub(crate) fn unchecked_bound(&self) -> Option<f64> {
        Some(loosened(self.proof.as_ref()?.0))
    }

    fn of(plan: &core::Plan<f64>) -> Self {
        let certificate = plan.certificate().map(certificate);
        Self {
            sites: plan.sites().collect(),
            assignments: plan.assignments().collect(),
            cost: plan.cost(),
            proof: plan.lower_bound().zip(certificate),
        }
    }
}

/// A node's decisions, and apart from them its multipliers by customer, which may be none.
pub(super) fn split_node(from: core::Node<f64>) -> (Node, Vec<f64>) {
    let (mut node, mut multipliers) = (Node::default(), vec![0.0; from.multipliers().len()]);
    (node.close, node.open) = (from.closed().collect(), from.opened().collect());
    node.branch = from.branch();
    from.multipliers().for_each(|(customer, value)| multipliers[customer] = value);
    (node, multipliers)
}

fn certificate(proof: core::Certificate<f64>) -> Certificate {
    let node = |(index, from): (usize, core::Node<f64>)| {
        let (mut node, multipliers) = split_node(from);
        // A branch that fixes nothing proves nothing with its multipliers, but the root's are a start.
        let is_used = index == 0 || node.branch.is_none() || node.close.len() + node.open.len() > 0;
        node.multipliers =
            (is_used && !multipliers.is_empty()).then(|| Numbers::compact(multipliers));
        node
    };
    let band = |from: core::Band<f64>| {
        let kind = if from.kind() == BandKind::Uncovered { Kind::Uncovered } else { Kind::Cost };
        let mut band = Band::new(kind, from.nodes().enumerate().map(node).collect());
        band.below = from.below();
        band
    };
    Certificate::new(proof.bands().map(band).collect())
}
