//! Facility location with answers that come with a proof.
//!
//! Data moves one way:
//!
//! 1. [`read`] turns a file into an [`Instance`], which can also be built in memory.
//! 2. A job ([`locate`], [`rollout`], [`stream`] or [`weber`]) solves it in floating point, checks
//!    the answer in exact arithmetic, and gives a [`Report`].
//! 3. [`show`] writes the answer as text, JSON, CSV, GeoJSON or a picture.
//!
//! Checking a report again, ours or another solver's, gives a [`Verdict`].

pub mod instance;
pub mod locate;
pub mod read;
pub mod rollout;
pub mod show;
pub mod stream;
pub mod weber;

mod error;
mod memory;
mod progress;
mod ratio;
mod report;
mod span;
mod threads;
mod verdict;

pub use error::{Error, Result};
pub use instance::Instance;
pub use minisum_core::Point;
pub use progress::Progress;
pub use ratio::{Against, Ratio};
pub use report::{Report, Site, Status};
pub use threads::Threads;
pub use verdict::Verdict;
