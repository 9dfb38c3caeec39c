//! Distances listed for the pairs that have a route, in time and memory that follow their number.

mod bundles;
mod order;

pub(crate) use bundles::Bundles;

use self::bundles::BundleScan;
use super::error::{check_count, check_each};
use super::sealed::{Geometry, Origin, Properties};
use super::{Error, Space};
use crate::Real;
use crate::support::{Arena, Lanes};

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
        let table = Table { weights, starts, customers, lengths };
        table.check()?;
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

/// The trips as the caller gave them.
#[derive(Clone, Copy, Debug)]
struct Table<'a, T> {
    weights: &'a [T],
    starts: &'a [u32],
    customers: &'a [u32],
    lengths: &'a [T],
}

impl<T: Real> Table<'_, T> {
    fn check(&self) -> Result<(), Error> {
        let Self { weights, starts, customers, lengths } = *self;
        check_count(weights.len())?;
        check_count(self.candidates())?;
        check_count(lengths.len().max(1))?;
        let ends = (starts.first().copied(), starts.last().map(|&end| end as usize));
        let fits = ends == (Some(0), Some(lengths.len())) && customers.len() == lengths.len();
        // The standard `is_sorted` would link a panic.
        let rise = starts.iter().zip(starts.iter().skip(1)).all(|(start, end)| start <= end);
        if !(fits && rise) {
            return Err(Error::Starts);
        }
        check_each(weights, |weight| weight.is_amount(), Error::Weight)?;
        let mut index = 0;
        for candidate in 0..self.candidates() {
            let mut allowed = 0..weights.len();
            for (customer, length) in self.trips_to(candidate) {
                if !(allowed.contains(&customer) && length.is_amount()) {
                    return Err(Error::Trip(index));
                }
                (allowed.start, index) = (customer + 1, index + 1);
            }
        }
        Ok(())
    }

    fn candidates(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// The customers that reach a candidate, and how far they travel.
    fn trips_to(&self, candidate: usize) -> impl Iterator<Item = (usize, T)> {
        let customers = part(self.customers, self.starts, candidate).iter();
        let lengths = part(self.lengths, self.starts, candidate).iter();
        customers.map(|&customer| customer as usize).zip(lengths.copied())
    }
}

/// One of the parts that `starts` cuts `items` into, or nothing if there is no such part.
#[cfg_attr(feature = "std", inline(always))]
fn part<'a, I>(items: &'a [I], starts: &[u32], index: usize) -> &'a [I] {
    match starts.get(index..) {
        Some(&[start, end, ..]) => items.get(start as usize..end as usize).unwrap_or_default(),
        _ => &[],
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
        let Table { starts, customers, lengths, .. } = self.table;
        let customers = part(customers, starts, candidate);
        let at = customers.binary_search_by_key(&customer, |&listed| listed as usize);
        let length = at.ok().and_then(|at| part(lengths, starts, candidate).get(at));
        length.copied().unwrap_or(T::INFINITY)
    }
}

impl<T: Real> Geometry<T> for Trips<'_, T> {
    const AXES: usize = 0;
    const MAY_LACK_ROUTES: bool = true;
    const OWN_CANDIDATES: bool = true;
    type Reach = BundleScan<T>;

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

    #[inline(always)]
    fn bundles(&self) -> Option<&Bundles<'_, T>> {
        Some(&self.bundles)
    }
}
