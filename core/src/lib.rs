//! Facility-location solvers for any machine: no heap, no panic, no recursion, no clock.

// Functions with large frames are `inline(never)`, so that a device's stack holds one at a time.
#![no_std]
#![cfg_attr(
    not(test),
    deny(clippy::expect_used, clippy::panic, clippy::unreachable, clippy::unwrap_used)
)]

#[cfg(any(feature = "std", test))]
extern crate std;

pub mod anywhere;
pub mod capacity;
pub mod cover;
pub mod encode;
pub mod fixed;
pub mod locate;
pub mod rollout;
pub mod space;
pub mod stream;
pub mod weber;

#[cfg(feature = "defmt")]
mod logging;
mod support;

pub use space::{Customer, Point};
pub use support::memory::OutOfMemory;
pub use support::real::Real;
pub use support::workers::{Serial, Workers};
