//! Where customers and candidates are, and how far apart.
//!
//! | Space | Distances |
//! |---|---|
//! | [`Plane`] | straight or along a grid |
//! | [`Sphere`] | along great circles |
//! | [`Matrix`] | as given, or shortest paths in a [`Network`] |
//!
//! Each is checked once, when it is made, and borrows its data, which may lie in flash.

pub(crate) mod arc;
mod error;
pub(crate) mod layout;
mod matrix;
mod network;
mod plane;
mod point;
mod point_set;
mod rounding;
pub(crate) mod service;
mod sphere;
mod tree;

pub use error::Error;
pub use matrix::Matrix;
pub use network::{Edge, Network};
pub use plane::{Metric, Plane};
pub use point::{Customer, Point};
pub use rounding::Rounding;
pub use sphere::Sphere;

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

pub(crate) mod sealed {
    use crate::support::lanes::Lanes;

    /// A candidate, as the start of many distances.
    #[derive(Clone, Copy, Debug)]
    pub struct Origin<T> {
        pub(crate) at: [T; 3],
        pub(crate) position: usize,
    }

    /// What solvers may assume about all distances in a space.
    #[derive(Clone, Copy, Debug)]
    pub struct Properties<T> {
        /// No finite distance is longer.
        pub(crate) diameter: T,
        /// An error that a distance may have however short it is.
        pub(crate) noise: T,
        /// Every distance is a whole number.
        pub(crate) whole: bool,
        /// Some distance is infinite.
        pub(crate) lacks_routes: bool,
        /// The candidates are the customers, and can share their index.
        pub(crate) shared: bool,
    }

    /// A space as the spatial index sees it: points in up to three dimensions, where a long
    /// straight line means a long distance. With no axes, everything is near everything.
    pub trait Geometry<T>: Sync {
        const AXES: usize;

        fn properties(&self) -> Properties<T>;
        fn embed_customer(&self, customer: usize) -> [T; 3];
        fn embed_candidate(&self, candidate: usize) -> [T; 3];

        /// The longest straight line between points that are within `distance`.
        fn span(&self, distance: T) -> T;

        /// Writes the distances from the customers of a block, whose coordinates start `axes`.
        fn measure(&self, origin: &Origin<T>, axes: &[Lanes<T>], block: usize, out: &mut Lanes<T>);
    }
}
