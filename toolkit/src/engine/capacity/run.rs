//! One call of the core's solver, and its plan in the verifier's terms.

use std::mem::take;

use minisum_core::capacity::{self as core, Capacity, Step};
use minisum_core::locate::Method;
use minisum_core::space::{Radius, Space};
use minisum_verifier::capacity::{Certificate, Node};
use minisum_verifier::locate::Numbers;

use super::plan::Part;
use super::{Goal, Plan, Problem};
use crate::base::{INTERVAL, Watch, memory};
use crate::engine::referee::referee;
use crate::engine::run::{TREE_BYTES, loosened, open_cost};
use crate::engine::{covering, reserve, with_space};
use crate::{Error, ErrorKind, Result, Threads};

/// The percentage of the usual effort that a brief search gets.
const BRIEF_EFFORT: u32 = 20;

/// How hard to try.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    pub(crate) method: Method,
    pub(crate) seed: u64,
    pub(crate) gap: f64,
    /// Whether a check follows, for which the search must leave time.
    pub(crate) verify: bool,
}

impl Effort {
    pub(super) fn quick(self) -> Self {
        Self { method: Method::Quick, ..self }
    }
}

/// What is known before a search.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hints<'a> {
    pub(super) start: &'a [usize],
    /// A bound that has a proof already.
    pub(super) bound: Option<f64>,
    /// Whether the start is so good that a small effort will do.
    pub(super) is_brief: bool,
}

pub(super) struct Found {
    pub(super) plan: Plan,
    /// A bound that the certificate is meant to prove.
    pub(super) proof: Option<(f64, Certificate)>,
}

impl Problem<'_> {
    /// The core's answer, unless it found no plan.
    pub(super) fn run(
        &self,
        effort: Effort,
        hints: Hints,
        watch: &mut Watch,
    ) -> Result<Option<Found>> {
        let Self { instance, solved, space, limits, .. } = self;
        if effort.verify {
            let sites = (effort.method != Method::Quick)
                .then(|| self.p().unwrap_or(hints.start.len()).max(1));
            reserve::leave_time_with_capacities(&watch.deadline, (solved, space), sites);
        }
        let stop = watch.deadline.bound.clone();
        let is_due = || stop.is_due();
        let referee = referee(solved, self.within.unwrap_or(0.0));
        let mut options = core::Options::default()
            .method(effort.method)
            .seed(effort.seed)
            .gap(effort.gap)
            .interval(INTERVAL)
            .give_up(&is_due)
            .existing(self.existing)
            .start(hints.start)
            .loads(&limits.loads)
            .split(limits.split);
        if let Some(length) = self.within {
            options = options.within(Radius::new(length).with_referee(&referee));
        }
        if let Some(cost) = self.unserved_cost {
            options = options.unserved_cost(cost);
        }
        if let Some(bound) = hints.bound {
            options = options.known_bound(bound);
        }
        if hints.is_brief {
            options = options.effort(BRIEF_EFFORT);
        }
        let capacity = match &limits.capacities[..] {
            [first, rest @ ..] if rest.iter().all(|other| other == first) => Capacity::Same(*first),
            each => Capacity::Each(each),
        };
        let goal = match self.goal {
            Goal::Median(p) => core::Goal::Median(p),
            Goal::Facility(costs) => core::Goal::Facility(open_cost(costs)),
            Goal::Cover(goal, costs) => core::Goal::Cover(covering::goal(goal, costs)?),
            Goal::Fit(p) => core::Goal::Fit(p),
        };
        let separate = space.separate_candidates(solved);
        let tree = if effort.method == Method::Exact { TREE_BYTES } else { 0 };
        let found = with_space!(space, |space| {
            let bytes = bytes_wanted(space, separate).saturating_add(tree);
            let mut memory = memory::lend(bytes).map_err(|error| instance.blame(error))?;
            let see = |state: &_| watch.see(&crate::Progress::from(state));
            let plan =
                core::solve_with(space, goal, capacity, &options, &mut memory, &Threads, see);
            plan.map(|plan| Found::of(&plan, limits.loads.len()))
        });
        if is_due() {
            // A pricing that is given up ends the search with no word to the callback.
            watch.is_stopped();
        }
        match found {
            Ok(found) => Ok(Some(found)),
            Err(core::Error::Unserved(_)) => Ok(None),
            Err(error @ core::Error::Memory(_)) => {
                Err(instance.blame(Error::new(error).with_kind(ErrorKind::Limit)))
            }
            Err(error) => Err(instance.blame(Error::new(error))),
        }
    }
}

fn bytes_wanted<S: Space>(space: &S, candidates: Option<usize>) -> usize {
    core::bytes_wanted::<S>(space.customer_count(), candidates)
}

impl Found {
    fn of(plan: &core::Plan<f64>, customers: usize) -> Self {
        let part = |core::Part { customer, site, load, distance, .. }| Part {
            customer,
            candidate: site,
            load,
            distance,
        };
        let mut parts = Vec::from_iter(plan.parts().map(part));
        parts.sort_by_key(|part| part.customer);
        let tree = plan.certificate().map(|proof| certificate(proof.steps(), customers));
        Self {
            plan: Plan { sites: plan.sites().collect(), parts, cost: plan.cost() },
            proof: plan.lower_bound().map(loosened).zip(tree),
        }
    }
}

fn certificate(steps: impl Iterator<Item = Step<f64>>, customers: usize) -> Certificate {
    let (mut tree, mut node, mut multipliers) = (Vec::new(), Node::default(), None);
    for step in steps {
        match step {
            Step::Multiplier(customer, value) => {
                multipliers.get_or_insert_with(|| vec![0.0; customers])[customer] = value;
            }
            Step::Fractional => node.fractional = true,
            Step::Close(candidate) => node.close.push(candidate),
            Step::Open(candidate) => node.open.push(candidate),
            Step::Branch(candidate) => node.branch = Some(candidate),
            Step::Assign(customer, candidate) => {
                (node.customer, node.branch) = (Some(customer), Some(candidate));
            }
            _ => {}
        }
        if node.branch.is_some() || matches!(step, Step::Leaf) {
            node.multipliers = multipliers.take().map(Numbers::compact);
            tree.push(take(&mut node));
        }
    }
    Certificate::new(tree)
}
