//! One call of a core solver, and its plan in the verifier's terms.

use std::ops::ControlFlow;

use minisum_core::locate::facility::OpenCost;
use minisum_core::locate::{self as core, BandKind, centdian, center, facility, median};
use minisum_core::space::Space;
use minisum_verifier::locate::{Band, Certificate, Kind, Node, Numbers};
use minisum_verifier::result::{Problem, Task};

use super::{AnySpace, routes, with_space};
use crate::base::{Watch, memory, text};
use crate::{Error, ErrorKind, Instance, Result, Threads};

/// What a proof's tree may take beyond the solver's usual memory.
pub(super) const TREE_BYTES: usize = 768 << 20;

/// A solver's answer, not yet checked.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) sites: Vec<usize>,
    /// The candidate that serves each customer.
    pub(crate) assignments: Vec<usize>,
    pub(crate) cost: f64,
    /// A bound that the certificate is meant to prove.
    pub(crate) proof: Option<(f64, Certificate)>,
}

/// Runs the core's solver for a task.
pub(crate) fn run(
    instance: &Instance,
    space: &AnySpace,
    task: &Task,
    method: core::Method,
    options: core::Options<f64>,
    watch: &mut Watch,
) -> Result<Found> {
    let stop = watch.deadline.bound.clone();
    let is_due = || stop.is_due();
    let options = options.method(method).existing(&task.existing).give_up(&is_due);
    let separate = space.separate_candidates(instance);
    let tree = if method == core::Method::Exact { TREE_BYTES } else { 0 };
    with_space!(space, |space| {
        let bytes = bytes_wanted(space, separate).saturating_add(tree);
        let mut memory = memory::lend(bytes).map_err(|error| instance.blame(error))?;
        let plan = plan(space, task, &options, &mut memory, &mut |state| watch.see(&state.into()));
        if is_due() {
            // A pricing that is given up ends the search with no word to the callback.
            watch.is_stopped();
        }
        plan.map(|plan| Found::of(&plan))
    })
    .map_err(|error| match error {
        core::Error::Unreachable(_) => {
            stranded(instance, space).unwrap_or_else(|| explain(instance, task.p, error))
        }
        _ => explain(instance, task.p, error),
    })
}

/// The error for customers that have no route to any candidate, if there are some.
fn stranded(instance: &Instance, space: &AnySpace) -> Option<Error> {
    let customers = routes::stranded(instance, space);
    let (&first, others) = customers.split_first()?;
    let (id, label) = (instance.customers().id(first), instance.customers().label(first));
    let name = if label == id { String::new() } else { format!(" ({label})") };
    let rest = match others.len() {
        0 => "; add one, or leave the customer out".to_owned(),
        more => format!(
            " ({} have none); add routes, or leave them out",
            text::count(more + 1, "customer")
        ),
    };
    let cause = format!("customer {id}{name} has no route to any candidate{rest}");
    Some(instance.blame(Error::new(cause).with_kind(ErrorKind::Infeasible)))
}

fn bytes_wanted<S: Space>(space: &S, candidates: Option<usize>) -> usize {
    core::bytes_wanted::<S>(space.customer_count(), candidates)
}

fn plan<'m>(
    space: &impl Space<Real = f64>,
    task: &Task,
    options: &core::Options<f64>,
    memory: &'m mut [u8],
    watch: &mut dyn FnMut(&core::Progress<f64>) -> ControlFlow<()>,
) -> Result<core::Plan<'m, f64>, core::Error> {
    let p = task.p.unwrap_or(0);
    match task.problem {
        Problem::Median => median::solve_with(space, p, options, memory, &Threads, watch),
        Problem::Center => center::solve_with(space, p, options, memory, &Threads, watch),
        Problem::Centdian => {
            centdian::solve_with(space, p, task.center_weight, options, memory, &Threads, watch)
        }
        Problem::Facility => {
            let costs = match task.open_costs.as_slice() {
                [first, rest @ ..] if rest.iter().all(|cost| cost == first) => {
                    OpenCost::Same(*first)
                }
                costs => OpenCost::Each(costs),
            };
            facility::solve_with(space, costs, options, memory, &Threads, watch)
        }
        _ => Err(core::Error::SiteCount),
    }
}

/// The core's complaint, with a customer called by its name.
pub(crate) fn explain(instance: &Instance, p: Option<usize>, error: core::Error) -> Error {
    let name = |customer| instance.customers().label(customer);
    let sites = p.map_or("sites".into(), |p| text::count(p, "site"));
    let cause = match error {
        core::Error::Unreachable(customer) => format!(
            "no choice of {sites} serves everyone: customer {:?} has no route to one",
            name(customer)
        ),
        core::Error::Unserved(customer) => format!(
            "the search ended before it found {sites} to serve everyone: customer {:?} has no \
             route to one. Such a choice may exist; allow more sites, or a longer search",
            name(customer)
        ),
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
        let bound = self.proof.as_ref()?.0;
        Some(if bound.fract() == 0.0 && bound < 1e9 { bound } else { bound * (1.0 - 1e-10) })
    }

    fn of(plan: &core::Plan<f64>) -> Self {
        let customers = plan.assignments().len();
        let certificate = plan.certificate().map(|proof| certificate(proof, customers));
        Self {
            sites: plan.sites().collect(),
            assignments: plan.assignments().collect(),
            cost: plan.cost(),
            proof: plan.lower_bound().zip(certificate),
        }
    }
}

fn certificate(proof: core::Certificate<f64>, customers: usize) -> Certificate {
    let node = |(index, from): (usize, core::Node<f64>)| {
        let mut node = Node::default();
        (node.close, node.open) = (from.closed().collect(), from.opened().collect());
        node.branch = from.branch();
        // A branch that fixes nothing proves nothing with its multipliers, but the root's are a start.
        let is_used = index == 0 || node.branch.is_none() || node.close.len() + node.open.len() > 0;
        node.multipliers = (is_used && from.multipliers().len() > 0).then(|| {
            let mut values = vec![0.0; customers];
            from.multipliers().for_each(|(customer, value)| values[customer] = value);
            Numbers::compact(values)
        });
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
