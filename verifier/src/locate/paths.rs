//! Finds the pairs that count in a network, by a search from each customer.

use rayon::prelude::*;

use super::Numbers;
use super::gains::{BandCost, Column, Gain};
use super::near::Bid;
use crate::Stop;
use crate::space::{Network, Space};

/// The most pairs that are kept: more than of points, as finding a distance again takes far longer.
const KEPT_PATHS: usize = 1 << 25;

/// The fewest customers that are worth handing to a thread.
const ROWS_PER_TASK: usize = 64;

/// Hands each customer's near candidates to `take`, in order, for as long as that returns true.
fn each_row(
    network: &Network,
    stop: &Stop,
    within: f64,
    reaches: &[(usize, f64)],
    mut take: impl FnMut(usize, Column) -> bool,
) -> bool {
    let near = |lengths: &mut Vec<f64>, &(customer, radius): &(usize, f64)| match stop.is_due() {
        true => Column::new(),
        false => {
            let mut row = network.near(customer, radius, lengths);
            row.retain(|&(j, low)| network.may_be_within([customer, j], low, within));
            row
        }
    };
    let rows = reaches.chunks(ROWS_PER_TASK * rayon::current_num_threads()).flat_map(|batch| {
        let batch = batch.par_iter().with_min_len(ROWS_PER_TASK / 4);
        batch.map_init(|| network.unreached(), near).collect::<Vec<_>>()
    });
    rows.enumerate().all(|(index, row)| !stop.is_due() && take(index, row))
}

/// The candidates' columns, unless they are too long to keep.
pub(super) fn columns(
    network: &Network,
    space: &Space,
    within: f64,
    customers: &[usize],
    radii: &[f64],
) -> Option<Vec<Column>> {
    let reaches = Vec::from_iter(customers.iter().map(|&i| (i, radii[i])));
    let (mut columns, mut pairs) = (vec![Column::new(); space.candidate_count()], 0);
    let is_whole = each_row(network, &space.stop, within, &reaches, |index, row| {
        pairs += row.len();
        row.into_iter().for_each(|(j, distance)| columns[j].push((index, distance)));
        pairs <= KEPT_PATHS
    });
    is_whole.then_some(columns)
}

/// Each candidate's gain, in memory for a few customers' paths at a time.
pub(super) fn searched_gains(
    network: &Network,
    space: &Space,
    within: f64,
    terms: &BandCost,
    multipliers: &Numbers,
) -> Vec<Gain> {
    let bids = Vec::from_iter(terms.bids(multipliers).filter(|bid| bid.radius > 0.0));
    let reaches = Vec::from_iter(bids.iter().map(|bid| (bid.customer, bid.radius)));
    let mut gains = vec![Gain::default(); space.candidate_count()];
    each_row(network, &space.stop, within, &reaches, |index, row| {
        let Bid { multiplier, weight, .. } = bids[index];
        row.into_iter().for_each(|(j, trip)| gains[j].add(terms.offer(multiplier, weight, trip)));
        true
    });
    gains
}
