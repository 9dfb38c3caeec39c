//! Finds the pairs that count in a network, by a search from each group of customers.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::Numbers;
use super::gains::{BandCost, Column, Gain};
use crate::Stop;
use crate::space::{LANES, Lanes, Network, Reach, Space};

/// The most pairs that are kept, at 16 bytes each.
const KEPT_PATHS: usize = 1 << 24;

/// The pairs that may be kept for each list of multipliers: a few lists are soon searched again.
const KEPT_PER_USE: usize = 1 << 19;

/// How many groups each thread is given at a time.
const GROUPS_PER_THREAD: usize = 8;

/// The searches from some customers.
struct Searches<'a> {
    network: &'a Network,
    stop: &'a Stop,
    within: f64,
    reaches: Vec<Reach>,
    /// Indexes of `reaches`, each in its lane.
    groups: Vec<Vec<usize>>,
}

impl<'a> Searches<'a> {
    fn new(network: &'a Network, stop: &'a Stop, within: f64, reaches: Vec<Reach>) -> Self {
        Self { network, stop, within, groups: network.neighbours(&reaches, stop), reaches }
    }

    fn near(&self, group: &[usize], visit: impl FnMut(usize, &Lanes)) {
        let reaches = Vec::from_iter(group.iter().map(|&index| self.reaches[index]));
        self.network.near(&reaches, self.within, visit);
    }

    /// Lets `find` work on groups side by side, and hands on what it finds in the groups' order, so
    /// that no sum depends on the number of threads.
    fn run<T: Send>(
        &self,
        find: impl Fn(&[usize], &mut Vec<T>) + Sync,
        mut take: impl FnMut(T) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let list = |group: &Vec<usize>| {
            let mut found = Vec::new();
            if !self.stop.is_due() {
                find(group, &mut found);
            }
            found
        };
        for batch in self.groups.chunks(GROUPS_PER_THREAD * rayon::current_num_threads()) {
            let lists: Vec<_> = batch.par_iter().map(list).collect();
            lists.into_iter().flatten().try_for_each(&mut take)?;
        }
        ControlFlow::Continue(())
    }
}

/// The candidates' columns for `uses` lists of multipliers, unless they are not worth keeping.
pub(super) fn columns(
    network: &Network,
    space: &Space,
    (within, uses): (f64, usize),
    customers: &[usize],
    radii: &[f64],
) -> Option<Vec<Column>> {
    // Keeping them takes two searches: one counts, so that no memory is taken in vain.
    if uses <= 2 {
        return None;
    }
    let reaches = customers.iter().map(|&customer| Reach { customer, radius: radii[customer] });
    let searches = Searches::new(network, &space.stop, within, reaches.collect());
    let most = KEPT_PER_USE.saturating_mul(uses).min(KEPT_PATHS);
    let (mut sizes, mut pairs) = (vec![0; space.candidate_count()], 0);
    let count = |group: &[usize], found: &mut Vec<_>| {
        let size = |lengths: &Lanes| lengths.iter().filter(|it| it.is_finite()).count();
        searches.near(group, |j, lengths| found.push((j, size(lengths))));
    };
    let counted = searches.run(count, |(j, size)| {
        sizes[j] += size;
        pairs += size;
        if pairs > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    counted.continue_value()?;

    let mut columns = Vec::from_iter(sizes.into_iter().map(Column::with_capacity));
    let list = |group: &[usize], found: &mut Vec<_>| {
        searches.near(group, |j, lengths| {
            let trips = group.iter().zip(lengths).filter(|(_, length)| length.is_finite());
            found.extend(trips.map(|(&index, &length)| (j, (index, length))));
        });
    };
    _ = searches.run(list, |(j, entry)| {
        columns[j].push(entry);
        ControlFlow::Continue(())
    });
    Some(columns)
}

/// Upper bounds on the candidates' gains, in memory for a few searches at a time.
pub(super) fn searched_gains(
    network: &Network,
    space: &Space,
    within: f64,
    terms: &BandCost,
    multipliers: &Numbers,
) -> Vec<f64> {
    let bids = Vec::from_iter(terms.bids(multipliers).filter(|bid| bid.radius > 0.0));
    let reaches = bids.iter().map(|bid| Reach { customer: bid.customer, radius: bid.radius });
    let searches = Searches::new(network, &space.stop, within, reaches.collect());
    let offers = |group: &[usize], found: &mut Vec<_>| {
        let (mut multipliers, mut weights) = ([0.0; LANES], [0.0; LANES]);
        for (lane, &index) in group.iter().enumerate() {
            (multipliers[lane], weights[lane]) = (bids[index].multiplier, bids[index].weight);
        }
        searches.near(group, |j, lengths| {
            // Four sums side by side vectorise, which one sum in order cannot.
            let mut sums = [0.0; 4];
            for k in 0..LANES {
                sums[k % 4] += terms.offer(multipliers[k], weights[k], lengths[k]);
            }
            found.push((j, sums.iter().sum::<f64>()));
        });
    };
    let mut gains = vec![Gain::default(); space.candidate_count()];
    _ = searches.run(offers, |(j, offer)| {
        gains[j].add(offer);
        ControlFlow::Continue(())
    });
    // Within its group, an offer went through fewer additions than there are lanes.
    gains.into_iter().map(|gain| gain.raised(LANES)).collect()
}
