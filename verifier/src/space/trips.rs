//! Distances that are listed for the pairs that have a route.

use std::borrow::Cow;

use crate::{Error, error};

/// The trips to candidate `j` are entries `starts[j]..starts[j + 1]` of the other two lists.
#[derive(Debug)]
pub(crate) struct Trips<'a> {
    starts: Cow<'a, [u32]>,
    customers: Cow<'a, [u32]>,
    lengths: Cow<'a, [f64]>,
    pub(super) is_whole: bool,
}

impl<'a> Trips<'a> {
    pub(super) fn new(
        customer_count: usize,
        starts: Cow<'a, [u32]>,
        customers: Cow<'a, [u32]>,
        lengths: Cow<'a, [f64]>,
    ) -> Result<Self, Error> {
        error::count("lengths", lengths.len(), customers.len())?;
        error::amounts("length", lengths.iter().copied())?;
        let last = starts.last().map(|&end| end as usize);
        if starts.first() != Some(&0) || last != Some(lengths.len()) || !starts.is_sorted() {
            return Err(Error::Input("the starts must rise from 0 to the number of trips".into()));
        }
        if let Some(customer) = customers.iter().find(|&&it| it as usize >= customer_count) {
            return Err(Error::Input(format!("there is no customer {customer}")));
        }
        let is_whole = lengths.iter().all(|length| length.fract() == 0.0);
        let trips = Self { starts, customers, lengths, is_whole };
        // Rising customers are distinct, so no pair has two lengths.
        let rises = |&j: &usize| trips.to(j).is_sorted_by(|a, b| a.0 < b.0);
        match (0..trips.candidate_count()).find(|j| !rises(j)) {
            Some(j) => Err(Error::Input(format!("the customers of candidate {j} do not rise"))),
            None => Ok(trips),
        }
    }

    pub(super) fn candidate_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The length of a pair's trip, if it has a route.
    pub(super) fn length(&self, customer: usize, candidate: usize) -> Option<f64> {
        let own = self.starts[candidate] as usize..self.starts[candidate + 1] as usize;
        let at = self.customers[own.clone()].binary_search(&(customer as u32)).ok()?;
        Some(self.lengths[own][at])
    }

    /// The customers that have a route to a candidate, each with its length.
    pub(crate) fn to(&self, candidate: usize) -> impl Iterator<Item = (usize, f64)> {
        let own = self.starts[candidate] as usize..self.starts[candidate + 1] as usize;
        let customers = self.customers[own.clone()].iter().map(|&customer| customer as usize);
        customers.zip(self.lengths[own].iter().copied())
    }
}
