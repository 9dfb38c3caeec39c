//! Distances listed for the pairs that have a route, in time and memory that follow their number.

use bytemuck::Zeroable;

use super::bundles::{Bundle, Bundles, Table};
use super::no_router::NoRouter;
use super::router::Guide;
use super::sealed::{Geometry, Origin, Properties, Reach};
use super::tree::KdTree;
use super::{Error, Space};
use crate::Real;
use crate::support::{Arena, Lanes, MaxTree, Shape};

/// A sparse table of distances. A pair that is not listed has no route, and trips do not chain.
///
/// The order of customers and candidates does not matter: it finds out which are neighbours, and
/// keeps the lengths again in that order, in memory that it is lent.
///
/// ```
/// use minisum_core::space::{Space, Trips};
///
/// // Candidate 0 is reached by customers 0 and 1, and candidate 1 by customers 1 and 2.
/// let (starts, customers, lengths) = ([0, 2, 4], [0, 1, 1, 2], [0.0, 4.0, 3.0, 1.0_f32]);
/// let mut memory = [0; Trips::<f32>::bytes_needed(3, 2, 4)];
/// let trips = Trips::new(&[1.0, 1.0, 2.0], &starts, &customers, &lengths, &mut memory)?;
/// assert_eq!((trips.distance(1, 1), trips.distance(2, 0)), (3.0, f32::INFINITY));
/// # Ok::<(), minisum_core::space::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Trips<'a, T> {
    table: Table<'a, T>,
    bundles: Bundles<'a, T>,
    properties: Properties<T>,
}

impl<'a, T: Real> Trips<'a, T> {
    /// The memory for [`Self::new`]. Where neighbours reach the same candidates, as on a map, most
    /// of it is never written.
    pub const fn bytes_needed(customers: usize, candidates: usize, trips: usize) -> usize {
        Bundles::<T>::bytes(customers, candidates, trips).total()
    }

    /// Takes each customer's weight, and the trips **by candidate**, as the columns of a compressed
    /// sparse matrix.
    ///
    /// The trips to candidate `j` are entries `starts[j]..starts[j + 1]` of `customers` and
    /// `lengths`, so `starts` runs from 0 to the number of trips. A candidate's customers must
    /// rise, and lengths must be finite and not negative.
    pub fn new(
        weights: &'a [T],
        starts: &'a [u32],
        customers: &'a [u32],
        lengths: &'a [T],
        memory: &'a mut [u8],
    ) -> Result<Self, Error> {
        let table = Table::new(weights, starts, customers, lengths)?;
        let needed = Bundles::<T>::bytes(weights.len(), table.candidates(), lengths.len());
        let bundles = Bundles::new(&table, Arena::new(memory, needed)?);
        let properties = Properties {
            diameter: lengths.iter().copied().fold(T::ZERO, T::greater),
            noise: T::ZERO,
            whole: lengths.iter().all(|length| length.is_whole()),
            lacks_routes: lengths.len() < weights.len().saturating_mul(table.candidates()),
            shared: false,
        };
        Ok(Self { table, bundles, properties })
    }
}

impl<T: Real> Space for Trips<'_, T> {
    type Real = T;

    fn customer_count(&self) -> usize {
        self.table.weights.len()
    }

    fn candidate_count(&self) -> usize {
        self.table.candidates()
    }

    fn weight(&self, customer: usize) -> T {
        self.table.weights.get(customer).copied().unwrap_or_default()
    }

    fn distance(&self, customer: usize, candidate: usize) -> T {
        self.table.length(customer, candidate)
    }
}

impl<T: Real> Geometry<T> for Trips<'_, T> {
    const AXES: usize = 0;
    const MAY_LACK_ROUTES: bool = true;
    const OWN_CANDIDATES: bool = true;
    type Reach = BundleScan<T>;
    type Router = NoRouter;

    fn properties(&self) -> Properties<T> {
        self.properties
    }

    fn embed_customer(&self, _: usize) -> [T; 3] {
        [T::ZERO; 3]
    }

    fn embed_candidate(&self, _: usize) -> [T; 3] {
        [T::ZERO; 3]
    }

    fn span(&self, distance: T) -> T {
        distance
    }

    fn measure(&self, origin: &Origin<T>, _: &[Lanes<T>], block: usize, out: &mut Lanes<T>) {
        self.bundles.measure(origin.position, block, out);
    }

    fn error(&self, _: T) -> T {
        T::ZERO
    }

    #[inline(always)]
    fn bundles(&self) -> Option<&Bundles<'_, T>> {
        Some(&self.bundles)
    }
}

/// The [`Reach`] that follows a candidate's bundles.
pub struct BundleScan<T> {
    origin: Origin<T>,
    /// How many of them lie behind.
    passed: usize,
    current: Bundle<T>,
}

impl<T: Real> BundleScan<T> {
    #[inline(always)]
    fn next(&mut self, trips: &Trips<T>, radius: impl Fn(usize) -> T) -> Option<usize> {
        let list = trips.bundles.of_candidate(self.origin.position);
        loop {
            let bundle = list.get(self.passed)?;
            self.passed += 1;
            if bundle.shortest() <= radius(bundle.block()) {
                self.current = *bundle;
                return Some(bundle.block());
            }
        }
    }
}

impl<T: Real> Reach<T, Trips<'_, T>> for BundleScan<T> {
    #[inline(always)]
    fn new(origin: Origin<T>, _: Shape) -> Self {
        Self { origin, passed: 0, current: Bundle::zeroed() }
    }

    #[inline(always)]
    fn origin(&self) -> &Origin<T> {
        &self.origin
    }

    #[inline(always)]
    fn next_in(
        &mut self,
        trips: &Trips<T>,
        _: &KdTree<T>,
        radii: &MaxTree<T>,
        _: Option<&impl Guide<T>>,
    ) -> Option<usize> {
        self.next(trips, |block| radii.get(block))
    }

    #[inline(always)]
    fn next_within(&mut self, trips: &Trips<T>, _: &KdTree<T>, radius: T) -> Option<usize> {
        self.next(trips, |_| radius)
    }

    #[inline(always)]
    fn recall(&self, trips: &Trips<T>, out: &mut Lanes<T>) -> bool {
        trips.bundles.unpack(&self.current, self.current.block(), out);
        true
    }
}
