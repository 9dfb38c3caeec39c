//! Customers, candidates and distances.

use minisum_core::space::{Matrix, Metric, Plane, Sphere};
use minisum_core::{Customer, Point, Real};

use crate::borrow::{Versioned, items};
use crate::status::*;

/// Straight lines in the plane.
pub const MINISUM_EUCLIDEAN: u32 = 0;
/// |dx| + |dy|.
pub const MINISUM_MANHATTAN: u32 = 1;
/// Kilometres on the Earth, where x is longitude and y is latitude, in degrees.
pub const MINISUM_GREAT_CIRCLE: u32 = 2;
/// Distances from a matrix.
pub const MINISUM_MATRIX: u32 = 3;

/// A place.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumPoint<T> {
    /// Easting or longitude.
    pub x: T,
    /// Northing or latitude.
    pub y: T,
}

/// A place with demand.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumCustomer<T> {
    /// Easting or longitude.
    pub x: T,
    /// Northing or latitude.
    pub y: T,
    /// What each unit of its distance costs.
    pub weight: T,
}

/// Customers, candidates, and the distances between them.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumSpace<T> {
    /// The size of this struct.
    pub size: usize,
    /// `MINISUM_EUCLIDEAN`, or another metric.
    pub metric: u32,
    /// How many customers there are.
    pub customer_count: usize,
    /// How many candidates there are. With 0, they are the customers.
    pub candidate_count: usize,
    /// The customers, but for a matrix.
    pub customers: *const MinisumCustomer<T>,
    /// The candidates, but for a matrix.
    pub candidates: *const MinisumPoint<T>,
    /// For a matrix: each customer's weight.
    pub weights: *const T,
    /// For a matrix: for each candidate, a row of its distance from each customer. Infinity means
    /// that there is no route.
    pub distances: *const T,
}

unsafe impl<T: Real> Versioned for MinisumSpace<T> {}

pub(crate) enum AnySpace<'a, T> {
    Plane(Plane<'a, T>),
    Sphere(Sphere<'a, T>),
    Matrix(Matrix<'a, T>),
}

/// Evaluates an expression with the space that an [`AnySpace`] holds.
macro_rules! on_space {
    ($any_space:expr, |$space:ident| $work:expr) => {
        match $any_space {
            AnySpace::Plane($space) => $work,
            AnySpace::Sphere($space) => $work,
            AnySpace::Matrix($space) => $work,
        }
    };
}

/// Calls a size function for the type of space that a [`MinisumSpace`] names.
macro_rules! bytes_for {
    ($space:expr, $module:ident $(, $more:expr)*) => {{
        use minisum_core::space::{Matrix, Plane, Sphere};
        let (customers, candidates) = $space.counts();
        match $space.metric {
            MINISUM_EUCLIDEAN | MINISUM_MANHATTAN => Ok($module::bytes_needed::<Plane<T>>(customers, candidates $(, $more)*)),
            MINISUM_GREAT_CIRCLE => Ok($module::bytes_needed::<Sphere<T>>(customers, candidates $(, $more)*)),
            MINISUM_MATRIX => Ok($module::bytes_needed::<Matrix<T>>(customers, candidates $(, $more)*)),
            _ => Err(Failure(MINISUM_UNSUPPORTED)),
        }
    }};
}

pub(crate) use {bytes_for, on_space};

impl<T: Real> MinisumSpace<T> {
    pub(crate) fn counts(&self) -> (usize, Option<usize>) {
        let square = (self.metric == MINISUM_MATRIX).then_some(self.customer_count);
        (self.customer_count, Some(self.candidate_count).filter(|count| *count > 0).or(square))
    }

    pub(crate) unsafe fn any_space<'a>(&self) -> Outcome<AnySpace<'a, T>> {
        let (count, separate) = self.counts();
        if self.metric == MINISUM_MATRIX {
            let entries = count.saturating_mul(separate.unwrap_or(count));
            let matrix = unsafe {
                Matrix::new(items(self.weights, count)?, items(self.distances, entries)?)
            };
            return Ok(AnySpace::Matrix(matrix?));
        }
        let customers = unsafe { items(self.customers.cast::<Customer<T>>(), count) }?;
        let candidates =
            unsafe { items(self.candidates.cast::<Point<T>>(), self.candidate_count) }?;
        if self.metric == MINISUM_GREAT_CIRCLE {
            let sphere = Sphere::new(customers)?;
            return Ok(AnySpace::Sphere(
                separate.map_or(Ok(sphere), |_| sphere.with_candidates(candidates))?,
            ));
        }
        let metric = pick(self.metric, &[Metric::Euclidean, Metric::Manhattan])?;
        let plane = Plane::new(customers)?.with_metric(metric);
        Ok(AnySpace::Plane(separate.map_or(Ok(plane), |_| plane.with_candidates(candidates))?))
    }
}
