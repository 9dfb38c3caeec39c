//! What the jobs share: the buffers that the core borrows, its solvers, and the way to the verifier.

pub(crate) mod anywhere;
pub(crate) mod capacity;
pub(crate) mod capacity_options;
pub(crate) mod coarse;
pub(crate) mod cover_paths;
pub(crate) mod covering;
pub(crate) mod exact;
mod feasible;
pub(crate) mod figures;
mod index;
#[cfg(feature = "lp")]
pub(crate) mod linear;
pub(crate) mod nearest;
mod optimum;
pub(crate) mod paths;
pub(crate) mod pins;
mod proof;
pub(crate) mod referee;
mod region;
mod reserve;
#[cfg(feature = "lp")]
mod routes;
mod run;
mod solved;
mod space;
mod steps;
pub(crate) mod stranded;
pub(crate) mod streets;
pub(crate) mod sweep;

pub(crate) use optimum::{Estimate, Estimator};
pub(crate) use region::{Rings, density};
pub(crate) use reserve::leave_time;
pub(crate) use run::{Found, explain, kind, run};
pub(crate) use solved::Solved;
pub(crate) use space::{AnySpace, Buffers, MATRIX_PAIRS, with_space};
