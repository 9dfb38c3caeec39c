//! What the jobs share: the buffers that the core borrows, its solvers, and the way to the verifier.

pub(crate) mod anywhere;
pub(crate) mod coarse;
pub(crate) mod exact;
#[cfg(feature = "lp")]
pub(crate) mod linear;
pub(crate) mod nearest;
pub(crate) mod optimum;
pub(crate) mod region;
pub(crate) mod run;
pub(crate) mod space;
