//! Trips as the columns of a compressed sparse matrix.

use crate::Real;
use crate::space::error::{Error, check_count, check_each};

/// The trips as the caller gave them, once they are checked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Table<'a, T> {
    pub(crate) weights: &'a [T],
    starts: &'a [u32],
    customers: &'a [u32],
    pub(super) lengths: &'a [T],
}

impl<'a, T: Real> Table<'a, T> {
    pub(crate) fn new(
        weights: &'a [T],
        starts: &'a [u32],
        customers: &'a [u32],
        lengths: &'a [T],
    ) -> Result<Self, Error> {
        let table = Self { weights, starts, customers, lengths };
        check_count(weights.len())?;
        check_count(table.candidates())?;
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
        for candidate in 0..table.candidates() {
            let mut allowed = 0..weights.len();
            for (customer, length) in table.trips_to(candidate) {
                if !(allowed.contains(&customer) && length.is_amount()) {
                    return Err(Error::Trip(index));
                }
                (allowed.start, index) = (customer + 1, index + 1);
            }
        }
        Ok(table)
    }

    pub(crate) fn candidates(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// Infinite if there is no such trip.
    pub(crate) fn length(&self, customer: usize, candidate: usize) -> T {
        let Self { starts, customers, lengths, .. } = *self;
        let customers = part(customers, starts, candidate);
        let at = customers.binary_search_by_key(&customer, |&listed| listed as usize);
        let length = at.ok().and_then(|at| part(lengths, starts, candidate).get(at));
        length.copied().unwrap_or(T::INFINITY)
    }

    /// The customers that reach a candidate, and how far they travel.
    pub(super) fn trips_to(&self, candidate: usize) -> impl Iterator<Item = (usize, T)> {
        let customers = part(self.customers, self.starts, candidate).iter();
        let lengths = part(self.lengths, self.starts, candidate).iter();
        customers.map(|&customer| customer as usize).zip(lengths.copied())
    }
}

/// One of the parts that `starts` cuts `items` into, or nothing if there is no such part.
#[cfg_attr(feature = "std", inline(always))]
pub(super) fn part<'a, I>(items: &'a [I], starts: &[u32], index: usize) -> &'a [I] {
    match starts.get(index..) {
        Some(&[start, end, ..]) => items.get(start as usize..end as usize).unwrap_or_default(),
        _ => &[],
    }
}
