//! Who is near whom, in any of the core's spaces.

use minisum_core::space::{self, Space};

use super::{AnySpace, with_space};
use crate::base::memory;
use crate::{Error, Instance, Result};

/// A customer's nearest site and its distance, if it has a route to one.
pub(super) type Nearest = Option<(usize, f64)>;

/// The core's [`space::Index`], whatever its space. Places are named by position.
pub(super) trait Index: Sync {
    /// The index of each position, for customers and for candidates.
    fn orders(&self) -> [&[u32]; 2];

    fn is_whole(&self) -> bool;

    /// More than a distance of about this length can be off by.
    fn error(&self, length: f64) -> f64;

    /// The candidates within a radius of a customer, in any order, with their distances.
    fn near(&self, customer: usize, radius: f64) -> Vec<(u32, f64)>;

    fn assign(&mut self, sites: &[usize]) -> Vec<Nearest>;
}

impl<S: Space<Real = f64>> Index for space::Index<'_, '_, S> {
    fn orders(&self) -> [&[u32]; 2] {
        self.orders()
    }

    fn is_whole(&self) -> bool {
        self.is_whole()
    }

    fn error(&self, length: f64) -> f64 {
        self.error(length)
    }

    fn near(&self, customer: usize, radius: f64) -> Vec<(u32, f64)> {
        let mut found = Vec::new();
        self.near(customer, radius, &mut |candidate, length| {
            found.push((candidate as u32, length))
        });
        found
    }

    fn assign(&mut self, sites: &[usize]) -> Vec<Nearest> {
        let mut found = Vec::with_capacity(self.orders()[0].len());
        self.assign(sites, &mut |_, nearest| found.push(nearest));
        found
    }
}

/// Builds the index, and hands it to `work`.
pub(super) fn with_index<R>(
    instance: &Instance,
    space: &AnySpace,
    work: impl FnOnce(&mut dyn Index) -> Result<R>,
) -> Result<R> {
    with_space!(space, |space| {
        let mut memory = memory::lend(space::Index::bytes_needed(space))
            .map_err(|error| instance.blame(error))?;
        work(&mut space::Index::new(space, &mut memory).map_err(Error::new)?)
    })
}

/// The position of each index, from the index of each position.
pub(super) fn positions(order: &[u32]) -> Vec<usize> {
    let mut positions = vec![0; order.len()];
    order.iter().enumerate().for_each(|(position, &index)| positions[index as usize] = position);
    positions
}
