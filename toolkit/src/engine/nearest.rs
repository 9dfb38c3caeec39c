//! Each customer's nearest site.

use std::collections::HashMap;

use minisum_core::locate::{Error, nearest};
use minisum_core::space::Space;
use rayon::prelude::*;

use super::{AnySpace, Buffers, explain, with_space};
use crate::base::memory;
use crate::show::Trip;
use crate::{Instance, Point, Result};

/// Fewer trips are not worth a thread.
const UNIT_TRIPS: usize = 1 << 14;

/// For each customer, the nearest of these distinct candidates, if it has a route to one.
pub(crate) fn sites(
    instance: &Instance,
    space: &AnySpace,
    sites: &[usize],
) -> Result<Vec<Option<usize>>> {
    fn bytes_needed<S: Space>(space: &S, candidates: Option<usize>) -> usize {
        nearest::bytes_needed::<S>(space.customer_count(), candidates)
    }
    let mut found = vec![None; instance.customers().len()];
    let candidates = space.separate_candidates(instance);
    with_space!(space, |space| {
        let mut memory = memory::lend(bytes_needed(space, candidates))?;
        nearest::assign(space, sites, &mut found, &mut memory)
    })
    .map_err(|error| explain(instance, error))?;
    Ok(found)
}

/// The trips of customers that go to `assignments`, which are all among `sites`, or
/// `usize::MAX` for the unserved.
pub(crate) fn trips(space: &AnySpace, sites: &[usize], assignments: &[usize]) -> Result<Vec<Trip>> {
    if let AnySpace::Routed(space) = space {
        // A router would search for each distance, where one search from all sites gives them all.
        let distances = space.host().distances(sites)?;
        return Ok(trips_by(sites, assignments, |customer, _| distances[customer]));
    }
    Ok(trips_by(sites, assignments, |customer, site| space.distance(customer, site)))
}

fn trips_by(
    sites: &[usize],
    assignments: &[usize],
    distance: impl Fn(usize, usize) -> f64 + Sync,
) -> Vec<Trip> {
    let positions: HashMap<_, _> = sites.iter().copied().zip(0..).collect();
    let trip = |(customer, &site)| match site {
        usize::MAX => Trip::UNSERVED,
        _ => Trip { site: positions[&site], distance: distance(customer, site) },
    };
    assignments.par_iter().with_min_len(UNIT_TRIPS).enumerate().map(trip).collect()
}

/// Each customer's trip to the nearest of these distinct candidates, if it has a route to one.
pub(crate) fn all(instance: &Instance, space: &AnySpace, open: &[usize]) -> Result<Vec<Trip>> {
    let nearest = sites(instance, space, open)?.into_iter();
    trips(space, open, &Vec::from_iter(nearest.map(|site| site.unwrap_or(usize::MAX))))
}

/// Each customer's trip to the nearest of these distinct candidates, which must serve everyone.
pub(crate) fn assign(instance: &Instance, space: &AnySpace, open: &[usize]) -> Result<Vec<Trip>> {
    let unserved = |customer| explain(instance, Error::Unreachable(customer));
    let found = sites(instance, space, open)?.into_iter().enumerate();
    let found = found.map(|(customer, site)| site.ok_or_else(|| unserved(customer)));
    trips(space, open, &found.collect::<Result<Vec<_>>>()?)
}

/// Each customer's trip to the nearest of these points.
pub(crate) fn assign_at(instance: &Instance, sites: Vec<Point<f64>>) -> Result<Vec<Trip>> {
    let (all, mut buffers) = (Vec::from_iter(0..sites.len()), Buffers::default());
    let placed = instance.with_sites_at(sites)?;
    assign(&placed, &AnySpace::new(&placed, &mut buffers)?, &all)
}
