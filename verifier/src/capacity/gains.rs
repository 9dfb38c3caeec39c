//! Upper bounds on each candidate's gain Kⱼ: its knapsack over the customers that it tempts.

use rayon::prelude::*;

use super::tree::Decisions;
use super::units::Units;
use super::{Problem, fractional, knapsack};
use crate::Enclosure;
use crate::locate::{BandCost, Bid, Gain, Numbers, PairFinder, Pairs, searched_columns};

/// Below this many columns that are kept, a second thread is not worth asking.
const PARALLEL: usize = 256;

/// What all the knapsacks of a certificate share.
pub(super) struct Shared<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) units: Units,
    pub(super) terms: BandCost,
    pub(super) pairs: Pairs<'a>,
}

/// The knapsacks of one list of multipliers, under some decisions on customers.
pub(super) struct Gains<'a> {
    shared: &'a Shared<'a>,
    decisions: &'a Decisions,
    is_fractional: bool,
    /// For kept columns, a bid for each of their customers. Otherwise those that tempt.
    bids: Vec<Bid>,
    finder: Option<PairFinder<'a>>,
}

impl<'a> Gains<'a> {
    /// `multipliers` has one for each customer, and 0 for those that are forced.
    pub(super) fn new(
        shared: &'a Shared<'a>,
        decisions: &'a Decisions,
        multipliers: Vec<f64>,
        is_fractional: bool,
    ) -> Self {
        let terms = &shared.terms;
        let bids: Vec<_> = match &shared.pairs {
            Pairs::Kept { customers, .. } => {
                customers.iter().map(|&i| terms.bid(i, multipliers[i])).collect()
            }
            _ => terms.bids(&Numbers::Dense(multipliers)).collect(),
        };
        let finder = match shared.pairs {
            Pairs::Measured(points, stop, within) => {
                Some(PairFinder::new(points, stop, within, bids.clone()))
            }
            _ => None,
        };
        Self { shared, decisions, is_fractional, bids, finder }
    }

    /// Quick bounds for these candidates, if there is a quicker way than [`Self::tight`].
    pub(super) fn rough(&self, of: &[usize]) -> Option<Vec<f64>> {
        if let Some(finder) = &self.finder {
            let loads = &self.shared.problem.limits.loads;
            let loads = Vec::from_iter(self.bids.iter().map(|bid| loads[bid.customer]));
            return Some(finder.rough_offers(of, |candidate, offers| {
                let item =
                    |&(index, offer): &(usize, f64)| fractional::Item::new(offer, loads[index]);
                fractional::most(&mut Vec::from_iter(offers.iter().map(item)), self.room(candidate))
            }));
        }
        let is_worth = !self.is_fractional && of.len() >= PARALLEL;
        (is_worth && matches!(self.shared.pairs, Pairs::Kept { .. })).then(|| self.solve(of, true))
    }

    /// The gains of these candidates, rounded up.
    pub(super) fn tight(&self, of: &[usize]) -> Vec<f64> {
        self.solve(of, self.is_fractional)
    }

    fn solve(&self, of: &[usize], is_fractional: bool) -> Vec<f64> {
        let gain = |j: usize, column: &[(usize, f64)]| self.gain(j, column, is_fractional);
        match (&self.shared.pairs, &self.finder) {
            (Pairs::Kept { columns, .. }, _) if of.len() < PARALLEL => {
                of.iter().map(|&j| gain(j, &columns[j])).collect()
            }
            (Pairs::Kept { columns, .. }, _) => {
                of.par_iter().map(|&j| gain(j, &columns[j])).collect()
            }
            (Pairs::Searched(network, space, within), _) => {
                searched_columns((network, space, *within), &self.bids, of, gain)
            }
            (_, Some(finder)) => finder.columns(of, |j, column| gain(j, &column)),
            (_, None) => vec![f64::INFINITY; of.len()],
        }
    }

    fn gain(&self, candidate: usize, column: &[(usize, f64)], is_fractional: bool) -> f64 {
        let Shared { problem, units, terms, .. } = self.shared;
        let forbidden = run(&self.decisions.forbidden, candidate);
        let offers = column.iter().filter_map(|&(index, distance)| {
            let Bid { customer, multiplier, weight, .. } = self.bids[index];
            let offer = terms.offer(multiplier, weight, distance);
            let counts = offer > 0.0 && forbidden.binary_search(&(candidate, customer)).is_err();
            counts.then_some((customer, offer))
        });
        if is_fractional {
            let mut items = Vec::with_capacity(column.len());
            let loads = &problem.limits.loads;
            items.extend(offers.map(|(i, offer)| fractional::Item::new(offer, loads[i])));
            return fractional::most(&mut items, self.room(candidate));
        }
        let room = units.capacities[candidate] - forced_load(units, self.decisions, candidate);
        if room < 0 || problem.space.stop.is_due() {
            return f64::INFINITY;
        }
        let mut items = Vec::with_capacity(column.len());
        items.extend(offers.map(|(i, offer)| knapsack::Item::new(offer, units.loads[i])));
        let packing = knapsack::pack(&mut items, room);
        let mut sum = Gain::default();
        items[..packing.taken].iter().for_each(|item| sum.add(item.profit));
        sum.add(packing.extra);
        sum.raised(1)
    }

    /// At least the capacity that its forced customers leave of a candidate.
    fn room(&self, candidate: usize) -> f64 {
        let limits = &self.shared.problem.limits;
        let forced = run(&self.decisions.forced, candidate).iter();
        let capacity = Enclosure::from(limits.capacities[candidate]);
        forced.fold(capacity, |room, pair| room - limits.loads[pair.1].into()).high().max(0.0)
    }
}

pub(super) fn forced_load(units: &Units, decisions: &Decisions, candidate: usize) -> i128 {
    run(&decisions.forced, candidate).iter().map(|pair| units.loads[pair.1]).sum()
}

/// A candidate's pairs, among rising ones.
fn run(pairs: &[(usize, usize)], candidate: usize) -> &[(usize, usize)] {
    let rest = &pairs[pairs.partition_point(|pair| pair.0 < candidate)..];
    &rest[..rest.partition_point(|pair| pair.0 == candidate)]
}
