//! Checks facility-location results in exact arithmetic.
//!
//! The crate shares no code with the solvers, so that one bug cannot hide in both. An input is
//! the doubles that it is given, each taken exactly. Whatever cannot be computed exactly is held
//! in an [`Enclosure`], and close calls are decided with rational numbers.
//!
//! [`verify`] is the way in: it holds the [claims](result::Claims) of a result of any job against
//! an [`Input`], and gives a [`Verdict`]. The other modules are what it is made of.
//!
//! - [`space`] measures distances: between points, in a matrix, or along a network.
//! - [`locate`] gives the cost of a choice of sites, and the bound that a certificate proves.
//! - [`cover`] does the same for sites that must have customers within a radius.
//! - [`capacity`] does the same for sites that take a limited load.
//! - [`rollout`] encloses the competitive ratio of an order of sites.
//! - [`stream`] and [`weber`] check the jobs of those names.

pub mod algebraic;
pub mod capacity;
pub mod cover;
pub mod locate;
pub mod result;
pub mod rollout;
pub mod space;
pub mod stream;
pub mod weber;

// Shared with the toolkit, so that both word a figure alike. It is no part of the API.
#[doc(hidden)]
pub mod text;

mod check;
mod enclosure;
mod error;
mod instance;
mod sites;
mod stop;

pub use check::{Input, Prefixes, Proven, Verdict, verify};
pub use enclosure::Enclosure;
pub use error::Error;
pub use instance::Instance;
pub use stop::Stop;

/// Proptest's settings, with the same cases in every run.
#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { rng_seed, ..Default::default() }
}
