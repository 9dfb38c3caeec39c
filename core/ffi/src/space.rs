//! Customers, candidates and distances.

use minisum_core::encode::{Places, Ruler};
use minisum_core::space::{Matrix, Metric, Plane, PlaneMetric, Sphere};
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

/// The radius of that Earth.
pub(crate) const EARTH: f64 = 6371.0088;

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

    pub(crate) fn candidates(&self) -> usize {
        self.counts().1.unwrap_or(self.customer_count)
    }

    /// Itself, if it has this metric.
    pub(crate) fn only(&self, metric: u32) -> Outcome<&Self> {
        if self.metric == metric { Ok(self) } else { Err(Failure(MINISUM_UNSUPPORTED)) }
    }

    pub(crate) unsafe fn any_space<'a>(&self) -> Outcome<AnySpace<'a, T>> {
        Ok(match self.metric {
            MINISUM_MATRIX => AnySpace::Matrix(unsafe { self.matrix() }?),
            MINISUM_GREAT_CIRCLE => AnySpace::Sphere(unsafe { self.sphere() }?),
            _ => AnySpace::Plane(unsafe { self.plane(self.planar_metric()?) }?),
        })
    }

    pub(crate) unsafe fn matrix<'a>(&self) -> Outcome<Matrix<'a, T>> {
        let (count, entries) =
            (self.customer_count, self.customer_count.saturating_mul(self.candidates()));
        Ok(unsafe { Matrix::new(items(self.weights, count)?, items(self.distances, entries)?) }?)
    }

    pub(crate) unsafe fn sphere<'a>(&self) -> Outcome<Sphere<'a, T>> {
        let (customers, candidates) = unsafe { self.points() }?;
        let sphere = Sphere::new(customers)?;
        Ok(candidates.map_or(Ok(sphere), |points| sphere.with_candidates(points))?)
    }

    #[inline(never)]
    pub(crate) unsafe fn plane<'a, M: PlaneMetric>(&self, metric: M) -> Outcome<Plane<'a, T, M>> {
        let (customers, candidates) = unsafe { self.points() }?;
        let plane = Plane::fixed(metric, customers)?;
        Ok(candidates.map_or(Ok(plane), |points| plane.with_candidates(points))?)
    }

    /// What a result states of it.
    pub(crate) unsafe fn places<'a>(&self) -> Outcome<Places<'a, T>> {
        let ruler = match self.metric {
            MINISUM_MATRIX => return Ok(Places::table(self.customer_count)),
            MINISUM_GREAT_CIRCLE => Ruler::Sphere(T::of(EARTH)),
            _ => Ruler::Plane(self.planar_metric()?),
        };
        let (customers, candidates) = unsafe { self.points() }?;
        Ok(Places::points(customers, candidates, ruler))
    }

    fn planar_metric(&self) -> Outcome<Metric> {
        pick(self.metric, &[Metric::Euclidean, Metric::Manhattan])
    }

    unsafe fn points<'a>(&self) -> Outcome<Points<'a, T>> {
        let customers = unsafe { items(self.customers.cast(), self.customer_count) }?;
        let candidates = unsafe { items(self.candidates.cast(), self.candidate_count) }?;
        Ok((customers, Some(candidates).filter(|points| !points.is_empty())))
    }
}

/// The customers, and the candidates unless they are the same.
type Points<'a, T> = (&'a [Customer<T>], Option<&'a [Point<T>]>);
