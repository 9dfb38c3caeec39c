//! Facility location with answers that come with a proof. The crate `minisum` re-exports all of it.
//!
//! Data moves one way:
//!
//! 1. [`read`] turns a file into an [`Instance`], which can also be built in memory.
//! 2. A job ([`locate`], [`cover`], [`rollout`], [`stream`] or [`weber`]) solves it in floating
//!    point, checks the answer in exact arithmetic, and gives a [`Report`].
//! 3. [`show`] writes the answer as text, JSON, CSV, GeoJSON or a picture.
//!
//! [`verify`] checks a report again, ours or another solver's, and gives a [`Verdict`].
//! [`trips`] writes an instance's distances for other tools.

pub mod instance;
pub mod read;
pub mod show;

mod base;
mod engine;
mod jobs;

pub use base::{
    Deadline, Error, ErrorKind, Message, Phase, Progress, Report, Result, Site, Spelling, Threads,
};
pub use engine::sweep::Sweep;
pub use instance::Instance;
pub use jobs::{cover, locate, rollout, stream, trips, verify, weber};
pub use minisum_core::Point;
pub use minisum_verifier::Verdict;
pub use minisum_verifier::result::{Against, Ratio, Status};
pub use show::loading::Part;
