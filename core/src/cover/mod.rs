//! Covering: sites that have customers within a radius.
//!
//! | [`Goal`] | Minimises |
//! |---|---|
//! | `Everyone` | the number of sites, or their opening costs |
//! | `Share` | the same, for a share of the weight |
//! | `Sites` | the weight that p sites leave out |
//!
//! The method is branch and cut. Equal customers are merged, dominated customers and candidates are
//! dropped, and independent parts are solved apart. The linear relaxation is raised by rounding
//! cuts, and steers a local search. The problems are NP-hard, so only the [`Certificate`] guarantees
//! anything. Memory, and the time of one pass, are linear in the pairs within the radius.
//!
//! ```
//! use minisum_core::Customer;
//! use minisum_core::cover::{self, Coverage, Goal, Options};
//! use minisum_core::locate::facility::OpenCost;
//! use minisum_core::space::{Plane, Radius};
//!
//! let towns = [0.0, 1.0, 2.0, 10.0, 14.0].map(|x| Customer::new(x, 0.0, 1.0_f32));
//! let mut pairs = [0; Coverage::bytes_needed::<Plane<f32>>(5, None, 25)];
//! let coverage = Coverage::new(&Plane::new(&towns)?, Radius::new(1.0), &mut pairs)?;
//!
//! let (mut memory, options) = ([0; cover::bytes_needed::<f32>(5, 5, 25)], Options::default());
//! let plan = cover::solve(&coverage, Goal::Everyone(OpenCost::Same(1.0)), &options, &mut memory)?;
//! assert!(plan.sites().eq([1, 3, 4]));
//! let plan = cover::solve(&coverage, Goal::Sites(1), &options, &mut memory)?;
//! assert!(plan.unserved().eq([3, 4]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// A seam to the toolkit. It is no part of the API.
#[doc(hidden)]
pub mod stepwise;

pub(crate) mod clock;
pub(crate) mod pulse;

mod answers;
mod block;
mod branching;
mod certificate;
mod coverage;
mod cuts;
mod error;
mod goal;
mod incidence;
mod node;
mod options;
mod parts;
mod plan;
mod program;
mod reduce;
mod relaxation;
mod search;
mod solver;
mod tree;
mod tuning;
mod working_set;

use core::ops::ControlFlow;

pub use certificate::{Certificate, Step};
pub use coverage::Coverage;
pub use error::Error;
pub use options::{Goal, Options};
pub use plan::Plan;

use crate::Real;
use crate::locate::Progress;
use crate::support::by_reference;
use program::Size;

/// The least memory for [`solve`], with at most so many `pairs` within the radius. That leaves no
/// room for cuts or a tree; see [`bytes_wanted`].
pub const fn bytes_needed<T: Real>(customers: usize, candidates: usize, pairs: usize) -> usize {
    solver::bytes::<T>(Size::least(candidates, customers, pairs)).total()
}

/// Memory for [`solve`], beyond which more buys the default method little. A proof that needs a
/// larger tree uses all that it is lent.
pub fn bytes_wanted<T: Real>(coverage: &Coverage<T>) -> usize {
    solver::bytes_wanted::<T>(Size::of(coverage)).total()
}

/// Chooses sites for a goal.
pub fn solve<'m, T: Real>(
    coverage: &Coverage<'m, T>,
    goal: Goal<T>,
    options: &Options<T>,
    memory: &'m mut [u8],
) -> Result<Plan<'m, T>, Error> {
    solve_with(coverage, goal, options, memory, |_| ControlFlow::Continue(()))
}

/// As [`solve`]. The callback runs at the options' [interval](Options::interval). It may stop the
/// solver, which then returns its best answer and bound so far.
pub fn solve_with<'m, T: Real>(
    coverage: &Coverage<'m, T>,
    goal: Goal<T>,
    options: &Options<T>,
    memory: &'m mut [u8],
    callback: impl FnMut(&Progress<T>) -> ControlFlow<()>,
) -> Result<Plan<'m, T>, Error> {
    let callback = by_reference(callback);
    let pulse = pulse::Pulse::start(options.interval, &callback);
    solver::solve(coverage, goal, options, &pulse, memory)
}

#[cfg(test)]
mod tests;
