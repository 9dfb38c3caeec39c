//! A cover's pairs in a network, as a table of the trips within the radius.
//!
//! It serves a small network, and a large one whose pairs cannot all be found in time: the
//! candidates that there is time for then get their trips.

use std::ops::ControlFlow;

use minisum_verifier::Stop;

use super::paths::Paths;
use super::referee::{Miss, referee};
use crate::base::Watch;
use crate::base::memory::Room;
use crate::instance::{Network, Places, Trip};
use crate::{Instance, Phase, Progress, Result};

/// So many candidates get their trips whatever the time, besides those that are needed.
const FEWEST: usize = 64;

/// The paths get one part in so many of a time limit, as indexing and covering them take longer.
const TIME_SHARE: u32 = 4;

/// When a search for pairs that starts now must end.
pub(crate) fn share_of_time(watch: &Watch) -> Stop {
    let stop = watch.deadline.preparation.inner();
    if let Some(left) = stop.time_left() {
        stop.within(left / TIME_SHARE);
    }
    stop
}

/// A network's customers and candidates, with a trip for each pair that is within a radius.
pub(crate) struct Nearby {
    pub(crate) instance: Instance,
    /// Otherwise the time ran out, and some candidates were left without their trips.
    pub(crate) is_complete: bool,
    /// A pair that is too far apart by less than floating point can tell.
    pub(crate) miss: Option<(usize, usize)>,
}

/// Finds the trips of all candidates: first of those that are `needed`, and then of others that are
/// spread over the file, for as long as there is time.
pub(crate) fn of_all(
    instance: &Instance,
    (network, radius): (&Network, f64),
    needed: &[usize],
    watch: &mut Watch,
) -> Result<Nearby> {
    let mut is_needed = vec![false; network.candidates().len()];
    needed.iter().for_each(|&site| is_needed[site] = true);
    let mut order = Vec::from_iter(0..is_needed.len());
    order.sort_unstable_by_key(|&site| (!is_needed[site], site.reverse_bits()));
    let fewest = needed.len() + FEWEST;
    find(instance, (network, radius), (&order, fewest), &share_of_time(watch), watch)
}

/// Finds the trips of these distinct candidates alone, however long that takes.
pub(crate) fn of_sites(
    instance: &Instance,
    network: (&Network, f64),
    sites: &[usize],
) -> Result<Instance> {
    let (order, never) = ((sites, sites.len()), Stop::default());
    Ok(find(instance, network, order, &never, &mut Watch::default())?.instance)
}

/// Goes through `order` until `stop`, but at least through the first `needed`.
fn find(
    instance: &Instance,
    (network, radius): (&Network, f64),
    (order, needed): (&[usize], usize),
    stop: &Stop,
    watch: &mut Watch,
) -> Result<Nearby> {
    let blame = |error| instance.blame(error);
    let (miss, mut trips, mut done) = (Miss::new(), Vec::new(), 0);
    let take = |candidate: usize, row: &[(u32, f64)]| {
        trips.make_room(row.len())?;
        let candidate = candidate as u32;
        trips.extend(row.iter().map(|&(customer, length)| Trip { customer, candidate, length }));
        done += 1;
        let steps = Some((done, order.len()));
        _ = watch.see(&Progress { phase: Phase::Paths, steps, ..Progress::default() });
        let is_over = done >= needed && stop.is_due();
        Ok(if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    };
    let referee = miss.watch(referee(instance, radius));
    Paths::new(network).and_then(|it| it.each_row(order, radius, referee, take)).map_err(blame)?;
    let [customers, candidates] = [instance.customers(), instance.candidates()].map(Places::clone);
    let nearby = Instance::from_trips(customers, candidates, trips);
    let mut nearby =
        nearby.and_then(|it| it.with_weights(instance.weights().into())).map_err(blame)?;
    nearby.origin = instance.origin.clone();
    Ok(Nearby { instance: nearby, is_complete: done == order.len(), miss: miss.pair() })
}
