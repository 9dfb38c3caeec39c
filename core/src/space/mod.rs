//! Where customers and candidates are, and how far apart.
//!
//! | Space | Distances |
//! |---|---|
//! | [`Plane`] | straight or along a grid; [`Unindexed`] for few points on a small board |
//! | [`Sphere`] | along great circles |
//! | [`Matrix`] | as given, or shortest paths in a [`Network`] |
//! | [`Trips`] | as given, for the few pairs that have a route |
//!
//! Each is checked once, when it is made, and borrows its data, which may lie in flash.

// The seams to the toolkit. They are no part of the API.
#[doc(hidden)]
pub mod routed;
#[doc(hidden)]
pub use index::Index;

pub(crate) mod arc;
mod bundles;
mod error;
mod index;
mod kd_order;
mod layout;
mod matrix;
mod nearest;
mod network;
mod no_router;
pub(crate) mod places;
mod plane;
mod point;
mod point_set;
mod radii;
mod radius;
mod rounding;
mod router;
mod scope;
mod sealed;
mod service;
mod sphere;
mod tree;
mod trips;
mod unindexed;

pub use error::Error;
pub use matrix::Matrix;
pub use network::{Edge, Network};
pub use plane::{Metric, Plane, PlaneMetric};
pub use point::{Customer, Point};
pub use radius::Radius;
pub use rounding::Rounding;
pub use sphere::Sphere;
pub use trips::Trips;
pub use unindexed::Unindexed;

pub(crate) use kd_order::{EMBED_STEPS, SortKey, UNIT_PLACES, sort_kd};
pub(crate) use layout::{Anchor, Layout, Scan, Size};
pub(crate) use nearest::{NONE, TwoNearest, nearest_candidate};
pub(crate) use radii::{DiagramOf, EnvelopeOf, Radii};
pub(crate) use scope::{Narrowed, Scope, Scoped};
pub(crate) use sealed::Origin;
pub(crate) use service::Service;
pub(crate) use sphere::EARTH;

use crate::Real;

/// Weighted customers, candidate sites, and the distances between them.
///
/// Both are numbered from 0, in the order given. The trait is sealed.
pub trait Space: sealed::Geometry<Self::Real> {
    /// `f32` or `f64`.
    type Real: Real;

    /// How many customers there are.
    fn customer_count(&self) -> usize;

    /// How many candidates there are.
    fn candidate_count(&self) -> usize;

    /// A customer's weight, or 0 if there is no such customer.
    fn weight(&self, customer: usize) -> Self::Real;

    /// The distance from a customer to a candidate: infinite if there is no route, or no such pair.
    fn distance(&self, customer: usize, candidate: usize) -> Self::Real;
}

/// The caller's interval, for a solver that counts each distance in this space as one step.
pub(crate) const fn interval<S: Space>(steps: u32) -> u32 {
    steps / S::STEPS
}
