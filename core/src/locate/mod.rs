//! Choosing sites among candidates.
//!
//! | Problem | Minimises |
//! |---|---|
//! | [`median`] | Σ weight × distance, with p sites |
//! | [`center`] | the largest distance, with p sites |
//! | [`centdian`] | the first plus a multiple of the second |
//! | [`facility`] | Σ weight × distance + the cost of opening the sites |
//!
//! All four run on one model (weights, opening costs, and a cap on distance), with one swap
//! search, one Lagrangian bound and one branching tree. Each returns a [`Plan`], whose
//! [`Certificate`] lets another program check the bound. The median and facility location can keep
//! trips [within](Options::within) a radius, and leave customers [unserved](Options::unserved_cost).

pub mod centdian;
pub mod center;
pub mod coarse;
pub mod facility;
pub mod median;
pub mod nearest;

// A seam to the toolkit. It is no part of the API.
#[doc(hidden)]
pub mod stepwise;

mod bound;
mod branch;
mod certificate;
mod control;
mod cover;
mod error;
pub(crate) mod fixed;
mod improve;
mod job;
mod limits;
mod log;
mod minimize;
mod model;
mod options;
mod plan;
mod search;
mod solver;
mod tuning;

pub use certificate::{Band, BandKind, Certificate, Node};
pub use control::Progress;
pub(crate) use control::Pulse;
pub use error::Error;
pub use limits::bytes_needed_within;
pub use options::{Method, Options};
pub use plan::Plan;
pub use solver::bytes_wanted;
