//! Finds the pairs that count in a network, by a search from each group of customers.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::Numbers;
use super::gains::{BandCost, Column, Gain};
use super::near::Bid;
use crate::Stop;
use crate::space::{LANES, Lanes, Network, Reach, Space};

/// The most pairs that are kept, at 16 bytes each.
const KEPT_PATHS: usize = 1 << 24;

/// The pairs that may be kept for each list of multipliers: a few lists are soon searched again.
const KEPT_PER_USE: usize = 1 << 19;

/// About the most pairs in a batch of columns that are not kept.
const BATCH_PATHS: usize = 1 << 23;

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

    /// The length of each candidate's column, unless they add up to more than `most`.
    fn sizes(&self, candidates: usize, most: usize) -> Option<Vec<usize>> {
        let (mut sizes, mut pairs) = (vec![0; candidates], 0);
        let count = |group: &[usize], found: &mut Vec<_>| {
            let size = |lengths: &Lanes| lengths.iter().filter(|it| it.is_finite()).count();
            self.near(group, |j, lengths| found.push((j, size(lengths))));
        };
        let counted = self.run(count, |(j, size)| {
            sizes[j] += size;
            pairs += size;
            if pairs > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        counted.continue_value().map(|()| sizes)
    }

    /// Hands `add` the entries of the candidates that have a `place`, each with that place.
    fn list(
        &self,
        place: impl Fn(usize) -> Option<usize> + Sync,
        mut add: impl FnMut(usize, (usize, f64)),
    ) {
        let list = |group: &[usize], found: &mut Vec<_>| {
            self.near(group, |j, lengths| {
                let Some(place) = place(j) else { return };
                let trips = group.iter().zip(lengths).filter(|(_, length)| length.is_finite());
                found.extend(trips.map(|(&index, &length)| (place, (index, length))));
            });
        };
        _ = self.run(list, |(place, entry)| {
            add(place, entry);
            ControlFlow::Continue(())
        });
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
    let sizes = searches.sizes(space.candidate_count(), most)?;
    let mut columns = Vec::from_iter(sizes.into_iter().map(Column::with_capacity));
    searches.list(Some, |j, entry| columns[j].push(entry));
    Some(columns)
}

/// Hands each of these candidates and its column to `finish`, in memory for a batch of them at a
/// time. The entries name bids by their index.
pub(crate) fn searched_columns(
    source: (&Network, &Space, f64),
    bids: &[Bid],
    of: &[usize],
    finish: impl Fn(usize, &[(usize, f64)]) -> f64 + Sync,
) -> Vec<f64> {
    in_batches(source, bids, of, BATCH_PATHS, finish)
}

fn in_batches(
    (network, space, within): (&Network, &Space, f64),
    bids: &[Bid],
    of: &[usize],
    most: usize,
    finish: impl Fn(usize, &[(usize, f64)]) -> f64 + Sync,
) -> Vec<f64> {
    let searches = |from: &[usize]| {
        let reach = |&at: &usize| Reach { customer: bids[at].customer, radius: bids[at].radius };
        Searches::new(network, &space.stop, within, from.iter().map(reach).collect())
    };
    let (all, count) = (Vec::from_iter(0..bids.len()), space.candidate_count());
    let (mut sizes, mut batches) = (vec![0; count], vec![of.to_vec()]);
    if bids.len().saturating_mul(of.len()) > most {
        let found = searches(&all).sizes(count, usize::MAX).unwrap_or_default();
        of.iter().for_each(|&j| sizes[j] = found[j].max(1));
        batches = network.batches(sizes.clone(), most, &space.stop);
    }
    let mut results = vec![0.0; count];
    for batch in &batches {
        let mut near = all.clone();
        if batches.len() > 1 {
            let Ok(distances) = space.distances(batch) else { break };
            near.retain(|&at| distances[bids[at].customer].low() < bids[at].radius);
        }
        let mut places = vec![None; count];
        batch.iter().enumerate().for_each(|(place, &j)| places[j] = Some(place));
        let mut columns = Vec::from_iter(batch.iter().map(|&j| Column::with_capacity(sizes[j])));
        let add = |place: usize, (index, length)| columns[place].push((near[index], length));
        searches(&near).list(|j| places[j], add);
        let found: Vec<_> = batch.par_iter().zip(columns).map(|(&j, it)| finish(j, &it)).collect();
        batch.iter().zip(found).for_each(|(&j, result)| results[j] = result);
    }
    of.iter().map(|&j| results[j]).collect()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::Form;

    #[test]
    fn every_size_of_batch_gives_each_candidate_the_customers_that_reach_it() {
        // One-way streets of ten nodes each, which do not meet.
        let edges = Vec::from_iter((0..60).filter(|i| i % 10 < 9).map(|i| (i, i + 1, 1.0)));
        let all = Vec::from_iter(0..60);
        let space = Space::network(60, &edges, true, all.clone(), all).unwrap();
        let Form::Network(network) = &space.form else { unreachable!() };
        let radius = |customer: usize| (customer % 7) as f64 + 0.5;
        let bid = |customer| Bid { customer, radius: radius(customer), ..Bid::default() };
        let bids = Vec::from_iter((5..60).map(bid));
        let of = Vec::from_iter((0..60).rev().filter(|j| j % 4 != 1));

        let term = |i: usize, length: f64| 100.0 * i as f64 + length;
        let expected = of.iter().map(|&j| {
            let near = (5..=j).filter(|&i| i / 10 == j / 10 && ((j - i) as f64) < radius(i));
            near.map(|i| term(i, (j - i) as f64)).sum::<f64>()
        });
        let expected = Vec::from_iter(expected);
        for most in [1, 7, 40, 1000, 10_000] {
            let found =
                in_batches((network, &space, f64::INFINITY), &bids, &of, most, |_, column| {
                    column.iter().map(|&(at, length)| term(bids[at].customer, length)).sum()
                });
            assert_eq!(found, expected, "{most}");
        }
    }
}
