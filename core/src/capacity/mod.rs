//! Choosing sites that each take a limited load, and who goes to each.
//!
//! | [`Goal`] | Minimises |
//! |---|---|
//! | `Median` | Σ weight × distance, with p sites |
//! | `Facility` | the same, and the cost of opening any number of sites |
//! | `Cover` | the number or cost of the sites, or the weight that they leave out |
//! | `Fit` | the customers that p sites leave out |
//!
//! The bound is Lagrangian, with a knapsack for each candidate, and a tree branches on sites and on
//! assignments. Divided customers are a transportation problem, and whole ones are placed by
//! ejection chains. A large plan is improved a neighbourhood at a time. The problems are NP-hard, so
//! only the [`Certificate`] guarantees anything. A customer keeps only its near candidates, so memory
//! is linear. Loads are added exactly: 0.1 and 0.2 do not fit in 0.3.
//!
//! ```
//! use minisum_core::Customer;
//! use minisum_core::capacity::{self, Capacity, Goal, Options};
//! use minisum_core::space::Plane;
//!
//! let towns = [0.0, 1.0, 2.0, 10.0].map(|x| Customer::new(x, 0.0, 1.0_f32));
//! let mut memory = [0; capacity::bytes_needed::<Plane<f32>>(4, None)];
//! let (space, options) = (Plane::new(&towns)?, Options::default());
//! let plan = capacity::solve(&space, Goal::Median(2), Capacity::Same(2.0), &options, &mut memory)?;
//! assert_eq!(plan.cost(), 9.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bound;
mod certificate;
mod digits;
mod dive;
mod engine;
mod error;
mod groups;
mod heap;
mod knapsack;
mod load;
mod neighbourhood;
mod options;
mod plan;
mod pricing;
mod problem;
mod program;
mod search;
mod solution;
mod solver;
mod survey;
mod tree;
mod tuning;
mod working_set;

use core::ops::ControlFlow;

pub use certificate::{Certificate, Step};
pub use error::Error;
pub use options::{Capacity, Goal, Options};
pub use plan::{Part, Plan};

use crate::cover::clock::Clock;
use crate::cover::pulse::Pulse;
use crate::locate::Progress;
use crate::space::{self, Layout, Size, Space};
use crate::support::{Arena, Bytes, by_reference};
use crate::{Serial, Workers};
use problem::{Facts, Problem};
use solver::Solver;
use survey::Surveyor;
use tuning::*;

/// The least memory for [`solve`]. A customer then keeps only a few candidates, and there is little
/// room for a tree; see [`bytes_wanted`]. Without `candidates`, they are the customers.
pub const fn bytes_needed<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    bytes::<S>(Size::new(customers, candidates), customers.saturating_mul(LEAST_ARCS)).total()
}

/// Memory for [`solve`], beyond which more buys the default method little. A proof that needs a
/// larger tree uses all that it is lent.
pub const fn bytes_wanted<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    let size = Size::new(customers, candidates);
    let pairs = customers.saturating_mul(size.candidates.places);
    let most = MOST_ARCS.saturating_add(customers.saturating_mul(LARGE_ARCS));
    let arcs = customers.saturating_mul(LEAST_ARCS).saturating_add(if pairs < most {
        pairs
    } else {
        most
    });
    bytes::<S>(size, arcs).array::<u8>(TREE_BYTES).total()
}

const fn bytes<S: Space>(size: Size, arcs: usize) -> Bytes {
    let (customers, candidates) = (size.customers.places, size.candidates.places);
    let problem = Layout::<S>::bytes(size).and(Problem::<S::Real>::bytes(customers, candidates));
    let kept = Surveyor::<S>::bytes(size).and(solver::kept_bytes::<S::Real>(customers, candidates));
    let scratch = solver::scratch_bytes::<S::Real>(customers, candidates, arcs);
    problem.and(kept).and(scratch.or(Layout::<S>::scratch_bytes(size)))
}

/// Chooses sites for a goal, and assigns the customers.
pub fn solve<'m, S: Space>(
    space: &S,
    goal: Goal<S::Real>,
    capacity: Capacity<S::Real>,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
) -> Result<Plan<'m, S::Real>, Error> {
    solve_with(space, goal, capacity, options, memory, &Serial, |_| ControlFlow::Continue(()))
}

/// As [`solve`], with lent threads. The callback runs at the options'
/// [interval](Options::interval), except while threads are at work. It may stop the solver, which
/// then returns its best plan and bound so far.
pub fn solve_with<'m, S: Space>(
    space: &S,
    goal: Goal<S::Real>,
    capacity: Capacity<S::Real>,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
    workers: &impl Workers,
    callback: impl FnMut(&Progress<S::Real>) -> ControlFlow<()>,
) -> Result<Plan<'m, S::Real>, Error> {
    let size = Size::of(space);
    let needed = bytes::<S>(size, size.customers.places.saturating_mul(LEAST_ARCS));
    let mut arena = Arena::new(memory, needed)?;
    let callback = by_reference(callback);
    let pulse = Pulse::start(space::interval::<S>(options.interval), &callback);
    let mut layout = Layout::new(space, &mut arena, workers, &mut |steps| pulse.count(steps));
    options.within.filter(|it| it.is_valid()).into_iter().for_each(|radius| layout.limit(radius));
    pulse.call();
    let weight = |customer| space.weight(customer);
    let problem =
        Problem::new(Facts::of(&layout, &weight), goal, capacity, options, &pulse, &mut arena);
    // A move out of the result would leave two on the stack.
    let problem = problem.as_ref().map_err(|&error| error)?;
    let mut survey = Surveyor::new(&layout, &mut arena.split(Surveyor::<S>::bytes(size)));
    let load = |at: usize| options.loads.and_then(|it| it.get(at).copied()).unwrap_or(weight(at));
    let clock = Clock::new(&pulse, options.give_up);
    Solver::new(problem, &mut survey, options, workers, clock, arena).solve(&load)
}

#[cfg(test)]
mod tests;
