//! Sites that take a limited load, for the jobs `locate` and `cover`.
//!
//! A job brings its solver for the same problem without capacities. That gives the search its
//! start, a bound, and where capacities are loose the answer.

mod decimals;
mod obstacles;
mod plan;
mod problem;
mod proof;
mod run;
mod search;
mod shortfall;
mod sum;

pub(crate) use plan::{Allocation, Plan};
pub(crate) use problem::{Goal, Problem};
pub(crate) use proof::Proof;
pub(crate) use run::Effort;
pub(crate) use search::{Relaxed, Search, Solution};
