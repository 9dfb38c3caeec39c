//! The questions that can be asked. A job imports no other job.

pub mod cover;
pub mod locate;
pub mod rollout;
pub mod stream;
pub mod trips;
pub mod verify;
pub mod weber;
