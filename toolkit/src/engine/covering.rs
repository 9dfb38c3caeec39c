//! Calls of the core's covering solver, and its plans in the verifier's terms.

use minisum_core::cover::{self as core, Coverage};
use minisum_core::locate::facility::OpenCost;
use minisum_core::space::{Radius, Space};
use minisum_verifier::Stop;
use minisum_verifier::cover::{Certificate, Goal};

use super::referee::{Miss, referee};
use super::run::TREE_BYTES;
use super::{AnySpace, steps, with_space};
use crate::base::{INTERVAL, Watch, memory};
use crate::{Error, ErrorKind, Instance, Result};

/// The pairs that there is room for at first, for each place and besides. More take a further pass.
const PAIRS_A_PLACE: usize = 32;
const PAIRS: usize = 1 << 22;

/// Who covers whom, for any number of solves.
pub(crate) struct Coverer<'a> {
    instance: &'a Instance,
    coverage: Coverage<'a, f64>,
    /// A pair that is too far apart by less than floating point can tell.
    pub(crate) miss: Option<(usize, usize)>,
}

/// A solver's cover, not yet checked.
#[derive(Clone, Debug)]
pub(crate) struct Covered {
    pub(crate) sites: Vec<usize>,
    pub(crate) unserved: Vec<usize>,
    pub(crate) cost: f64,
    /// A bound that the certificate is meant to prove.
    pub(crate) proof: Option<(f64, Certificate)>,
}

/// Finds the pairs that are within `radius`, unless `stop` comes first, and hands them to `work`.
pub(crate) fn with_coverer<R>(
    instance: &Instance,
    (space, radius): (&AnySpace, f64),
    stop: &Stop,
    watch: &mut Watch,
    work: impl FnOnce(&Coverer, &mut Watch) -> Result<R>,
) -> Result<R> {
    let miss = Miss::new();
    let referee = miss.watch(referee(instance, radius));
    let radius = Radius::new(radius).with_referee(&referee);
    let separate = space.separate_candidates(instance);
    let mut bytes = with_space!(space, |space| first_guess(space, separate));
    loop {
        let mut memory = memory::lend(bytes).map_err(|error| instance.blame(error))?;
        let is_due = || stop.is_due();
        match with_space!(space, |it| Coverage::new_with(it, radius, &mut memory, &is_due)) {
            Ok(coverage) => return work(&Coverer { instance, coverage, miss: miss.pair() }, watch),
            Err(core::Error::Memory(lack)) if lack.needed() > bytes => bytes = lack.needed(),
            Err(error) => return Err(explain(instance, error)),
        }
    }
}

fn first_guess<S: Space<Real = f64>>(space: &S, separate: Option<usize>) -> usize {
    let (customers, candidates) = (space.customer_count(), space.candidate_count());
    let likely = (customers + candidates).saturating_mul(PAIRS_A_PLACE).saturating_add(PAIRS);
    Coverage::bytes_needed::<S>(
        customers,
        separate,
        likely.min(customers.saturating_mul(candidates)),
    )
}

impl Coverer<'_> {
    /// The customers that no candidate covers, in rising order.
    pub(crate) fn unreachable(&self) -> Vec<usize> {
        self.coverage.unreachable().collect()
    }

    /// Without `open_costs`, each site costs 1. The options give the existing sites.
    pub(crate) fn solve(
        &self,
        (goal, open_costs): (Goal, Option<&[f64]>),
        method: minisum_core::locate::Method,
        options: core::Options<f64>,
        watch: &mut Watch,
    ) -> Result<Covered> {
        let Self { instance, coverage, .. } = self;
        let goal = self::goal(goal, open_costs)?;
        let stop = watch.deadline.bound.clone();
        let is_due = || stop.is_due();
        let options = options.method(method).interval(INTERVAL).give_up(&is_due);
        let tree = if method == minisum_core::locate::Method::Exact { TREE_BYTES } else { 0 };
        let bytes = core::bytes_wanted(coverage).saturating_add(tree);
        let mut memory = memory::lend(bytes).map_err(|error| instance.blame(error))?;
        let see = |state: &_| watch.see(&crate::Progress::from(state));
        let plan = core::solve_with(coverage, goal, &options, &mut memory, see);
        let plan = plan.map_err(|error| explain(instance, error))?;
        let certificate = plan.certificate().map(|proof| steps::certificate(proof.steps()));
        Ok(Covered {
            sites: plan.sites().collect(),
            unserved: plan.unserved().collect(),
            cost: plan.cost(),
            proof: plan.lower_bound().zip(certificate),
        })
    }
}

/// A goal as the core takes it.
pub(super) fn goal(goal: Goal, open_costs: Option<&[f64]>) -> Result<core::Goal<'_, f64>> {
    let cost = open_costs.map_or(OpenCost::Same(1.0), OpenCost::Each);
    match goal {
        Goal::Everyone => Ok(core::Goal::Everyone(cost)),
        Goal::Share(share) => Ok(core::Goal::Share(share, cost)),
        Goal::Sites(p) => Ok(core::Goal::Sites(p)),
        _ => Err(Error::new("the solver does not know this goal")),
    }
}

fn explain(instance: &Instance, error: core::Error) -> Error {
    instance.blame(match error {
        core::Error::Stopped => Error::stopped("finding who is within the radius"),
        core::Error::Unreachable(customer) => {
            let name = instance.customers().label(customer);
            Error::new(format!("no candidate covers customer {name:?}"))
                .with_kind(ErrorKind::Infeasible)
        }
        core::Error::Memory(_) => Error::new(error).with_kind(ErrorKind::Limit),
        _ => Error::new(error),
    })
}
