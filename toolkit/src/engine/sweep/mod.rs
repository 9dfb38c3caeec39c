//! One problem for each of several numbers of sites. A job brings the solver for one size.

mod answer;
mod check;
mod run;

pub use answer::Sweep;
pub(crate) use check::{claims, sizes_of};
pub(crate) use run::{run, sizes};
