//! Each candidate's trips, from any kind of distances.

use std::io;
use std::ops::ControlFlow;

use crate::Instance;
use crate::engine::paths::Paths;
use crate::engine::referee::referee;
use crate::engine::{AnySpace, Buffers, exact};
use crate::instance::{Network, Table, Travel};

/// Hands `visit` each candidate in turn, with the customers that have a trip to it `within` the
/// radius. They rise, and each has its length.
pub(super) fn each(
    instance: &Instance,
    within: Option<f64>,
    mut visit: impl FnMut(usize, &[(u32, f64)]) -> io::Result<()>,
) -> io::Result<()> {
    let mut candidates = 0..instance.candidates().len();
    // No length is longer than this, but for those that stand for no route.
    let radius = within.unwrap_or(f64::MAX);
    let is_within = |trip: &(u32, f64)| trip.1 <= radius;
    match instance.travel() {
        Travel::Network(network) => of_network(instance, network, within, visit),
        Travel::Matrix(Table::Dense(matrix)) => {
            let runs = matrix.entries().chunks(instance.customers().len());
            candidates.zip(runs).try_for_each(|(candidate, run)| {
                let trips = (0..).zip(run.iter().copied());
                visit(candidate, &Vec::from_iter(trips.filter(is_within)))
            })
        }
        Travel::Matrix(Table::Sparse(trips)) => candidates.try_for_each(|candidate| {
            let run = trips.starts[candidate] as usize..trips.starts[candidate + 1] as usize;
            let trips = run.map(|at| (trips.customers[at], trips.lengths[at]));
            visit(candidate, &Vec::from_iter(trips.filter(is_within)))
        }),
        Travel::Points(..) => {
            let mut buffers = Buffers::default();
            let space = AnySpace::new(instance, &mut buffers).map_err(io::Error::other)?;
            let exact = exact::space(instance).map_err(io::Error::other)?;
            candidates.try_for_each(|candidate| {
                let mut customers = match within {
                    Some(radius) => exact.within(candidate, radius),
                    None => (0..instance.customers().len() as u32).collect(),
                };
                customers.sort_unstable();
                // Rounding must not put a trip beyond the radius that it is within.
                let trip = |it: u32| (it, space.distance(it as usize, candidate).min(radius));
                visit(candidate, &Vec::from_iter(customers.into_iter().map(trip)))
            })
        }
    }
}

fn of_network(
    instance: &Instance,
    network: &Network,
    within: Option<f64>,
    mut visit: impl FnMut(usize, &[(u32, f64)]) -> io::Result<()>,
) -> io::Result<()> {
    let (radius, mut outcome) = (within.unwrap_or(f64::INFINITY), Ok(()));
    let candidates = Vec::from_iter(0..network.candidates().len());
    let paths = Paths::new(network).map_err(io::Error::other)?;
    let found = paths.each_row(&candidates, radius, referee(instance, radius), |candidate, row| {
        outcome = visit(candidate, row);
        Ok(if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    });
    found.map_err(io::Error::other).and(outcome)
}
