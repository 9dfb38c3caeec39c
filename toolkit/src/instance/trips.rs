//! A table of trips, in the one layout that the core and the verifier both borrow.

use super::check;
use crate::base::memory;
use crate::{Error, Result};

/// A route from a customer to a candidate, which count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trip {
    /// The customer that travels.
    pub customer: u32,
    /// The candidate that it reaches.
    pub candidate: u32,
    /// How long, or how far, that is.
    pub length: f64,
}

/// The pairs of a customer and a candidate that have a route. Trips do not chain.
#[derive(Debug)]
pub struct Trips {
    /// Where each candidate's trips start, and where the last one's end.
    pub(crate) starts: Vec<u32>,
    /// They rise within a candidate's trips.
    pub(crate) customers: Vec<u32>,
    pub(crate) lengths: Vec<f64>,
}

impl Trips {
    pub(super) fn new(mut trips: Vec<Trip>, customers: usize, candidates: usize) -> Result<Self> {
        if trips.len() > i32::MAX as usize {
            return Err(Error::new("there must be fewer than 2^31 trips"));
        }
        for (index, trip) in trips.iter_mut().enumerate() {
            trip.length = checked_length(trip, customers, candidates)
                .map_err(|error| error.at(format_args!("trip #{index}")))?;
        }
        // One pass, if they are in order already.
        let pair = |trip: &Trip| (trip.candidate, trip.customer);
        trips.sort_unstable_by_key(pair);
        if let Some(twins) = trips.windows(2).find(|twins| pair(&twins[0]) == pair(&twins[1])) {
            let Trip { customer, candidate, .. } = twins[0];
            return Err(Error::new(format!(
                "the trip from customer #{customer} to candidate #{candidate} is given twice"
            )));
        }
        trips.retain(|trip| trip.length.is_finite());
        let start = |candidate| trips.partition_point(|it| (it.candidate as usize) < candidate);
        Ok(Self {
            starts: memory::collect((0..candidates + 1).map(|candidate| start(candidate) as u32))?,
            customers: memory::collect(trips.iter().map(|trip| trip.customer))?,
            lengths: memory::collect(trips.iter().map(|trip| trip.length))?,
        })
    }

    /// How many trips there are.
    pub fn len(&self) -> usize {
        self.lengths.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.lengths.is_empty()
    }

    /// The trips, by candidate and then by customer. Their lengths are finite and not negative.
    pub fn iter(&self) -> impl Iterator<Item = Trip> {
        self.starts.windows(2).zip(0..).flat_map(move |(ends, candidate)| {
            (ends[0] as usize..ends[1] as usize).map(move |at| Trip {
                customer: self.customers[at],
                candidate,
                length: self.lengths[at],
            })
        })
    }
}

fn checked_length(trip: &Trip, customers: usize, candidates: usize) -> Result<f64> {
    let ends = [("customer", trip.customer, customers), ("candidate", trip.candidate, candidates)];
    for (what, index, count) in ends {
        if index as usize >= count {
            return Err(Error::new(format!("unknown {what} {index}: there are {count}, from 0")));
        }
    }
    if trip.length == f64::INFINITY {
        return Ok(trip.length);
    }
    check::amount("length", trip.length)
}
