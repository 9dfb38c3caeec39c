//! A plane without its spatial index, for small instances on small boards.

use super::matrix::RowScan;
use super::no_router::NoRouter;
use super::places::Map;
use super::sealed::{Geometry, Origin, Properties};
use super::{Metric, Plane, PlaneMetric, Space};
use crate::Real;
use crate::support::Lanes;

/// A [`Plane`] in which a candidate is compared with every customer.
///
/// A solver then needs less flash and less memory. It is as quick up to about a hundred customers,
/// but a pass takes O(n²) time and not O(n²/p).
///
/// ```
/// use minisum_core::Customer;
/// use minisum_core::space::{Plane, Space};
///
/// let customers = [Customer::new(0.0, 0.0, 1.0), Customer::new(3.0, 4.0, 1.0)];
/// assert_eq!(Plane::new(&customers)?.without_index().distance(0, 1), 5.0);
/// # Ok::<(), minisum_core::space::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Unindexed<'a, T, M = Metric>(Plane<'a, T, M>);

impl<'a, T: Real, M: PlaneMetric> Plane<'a, T, M> {
    /// The same plane, for which solvers build no index.
    pub fn without_index(self) -> Unindexed<'a, T, M> {
        Unindexed(self)
    }
}

impl<T: Real, M: PlaneMetric> Space for Unindexed<'_, T, M> {
    type Real = T;

    fn customer_count(&self) -> usize {
        self.0.customer_count()
    }

    fn candidate_count(&self) -> usize {
        self.0.candidate_count()
    }

    fn weight(&self, customer: usize) -> T {
        self.0.weight(customer)
    }

    fn distance(&self, customer: usize, candidate: usize) -> T {
        self.0.distance(customer, candidate)
    }
}

// With no axes, a position is the caller's index.
impl<T: Real, M: PlaneMetric> Geometry<T> for Unindexed<'_, T, M> {
    const AXES: usize = 0;
    const IS_MAP: bool = true;
    type Reach = RowScan<T>;
    type Router = NoRouter;

    fn properties(&self) -> Properties<T> {
        self.0.properties()
    }

    fn map(&self) -> Option<Map<'_, T>> {
        self.0.map()
    }

    fn embed_customer(&self, customer: usize) -> [T; 3] {
        self.0.embed_customer(customer)
    }

    fn embed_candidate(&self, candidate: usize) -> [T; 3] {
        self.0.embed_candidate(candidate)
    }

    fn span(&self, distance: T) -> T {
        distance
    }

    #[inline(always)]
    fn measure(&self, origin: &Origin<T>, _: &[Lanes<T>], block: usize, out: &mut Lanes<T>) {
        self.0.measure_given(origin, block, out);
    }

    fn error(&self, length: T) -> T {
        self.0.error(length)
    }

    fn is_within(&self, customer: usize, candidate: usize, length: T) -> Option<bool> {
        self.0.is_within(customer, candidate, length)
    }
}
