//! The time that a search must leave for what follows it.
//!
//! The figures are measured, and rounded up. A wrong guess costs search time or the check, which is
//! cut short when it is late.

use std::time::Duration;

use minisum_verifier::result::{Problem, Task};

use super::AnySpace;
use crate::{Deadline, Instance};

/// For each customer in the plane: assigning it, and checking its trip.
const CUSTOMER_SECONDS: f64 = 2e-6;
/// For each pair of a candidate and a customer that it is offered, on one thread.
const PAIR_SECONDS: f64 = 1.2e-9;
/// How many times as long those take on a sphere.
const SPHERE: f64 = 2.0;
/// How many times as long a listed trip takes as such a pair.
const LISTED: f64 = 4.0;
/// How many times as long a pair takes in a network, where it is searched for.
const ROUTED: f64 = 18.0;

/// How many times as long checking a bound takes as pricing it.
const CHECK: f64 = 5.0;

/// How many times as long all of that takes with capacities, where each gain is a knapsack.
const CAPACITIES: f64 = 3.0;

/// The share of the time that is left for checking a tree and writing it, beyond a limit's grace.
const TREE_SHARE: f64 = 0.05;

/// Ends the search early enough for its cost to be checked, and its bound too if it `has_bound`
/// and that leaves the search a third of the time.
pub(crate) fn leave_time(
    deadline: &Deadline,
    input: (&Instance, &AnySpace),
    task: &Task,
    has_bound: bool,
) {
    let is_priced = has_bound && matches!(task.problem, Problem::Median | Problem::Centdian);
    leave(deadline, input, task.p.filter(|_| is_priced), 1.0);
}

/// The same for a search with capacities. If it has a bound, that is for about so many `sites`.
pub(super) fn leave_time_with_capacities(
    deadline: &Deadline,
    input: (&Instance, &AnySpace),
    sites: Option<usize>,
) {
    leave(deadline, input, sites, CAPACITIES);
}

/// The same for a tree that is about to grow, whose check takes the longer the longer it has grown.
pub(super) fn leave_time_for_a_tree(deadline: &Deadline) {
    if let Some(left) = deadline.search.time_left() {
        deadline.search.within(left.mul_f64(1.0 - TREE_SHARE));
    }
}

fn leave(
    deadline: &Deadline,
    (instance, space): (&Instance, &AnySpace),
    sites: Option<usize>,
    slowness: f64,
) {
    let Some((bound, check)) = deadline.bound.time_left().zip(deadline.check.time_left()) else {
        return;
    };
    let customers = instance.customers().len() as f64;
    let size = customers * if instance.is_on_sphere() { SPHERE } else { 1.0 };
    let left = check.as_secs_f64() - size * CUSTOMER_SECONDS * slowness;
    let mut search = left;
    if let Some(p) = sites {
        // Each candidate is offered about a `p`th of the customers, or all that it lists.
        let offered = size * instance.candidates().len() as f64 / p as f64;
        let pairs = match (instance.trips(), space) {
            (Some(trips), _) => trips.len() as f64 * LISTED,
            (_, AnySpace::Routed(_)) => offered * ROUTED,
            _ => offered,
        };
        let pricing = pairs * PAIR_SECONDS * slowness / rayon::current_num_threads() as f64;
        let early = (bound.as_secs_f64() - pricing).min(left - (1.0 + CHECK) * pricing);
        search = if early > left / 3.0 { early } else { left };
    }
    deadline.search.within(Duration::try_from_secs_f64(search).unwrap_or_default());
}
