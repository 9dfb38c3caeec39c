//! Upper bounds on each candidate's gain, −ρⱼ = Σᵢ max(0, λᵢ − wᵢ·dᵢⱼ).
//!
//! Only pairs with dᵢⱼ < λᵢ/wᵢ count. Their distances are measured once and kept, unless they are
//! many or needed only once.

use rayon::prelude::*;

use super::Numbers;
use super::near::{Bid, PairFinder};
use super::relaxation::{Fixing, Fixings, Relaxation};
use crate::space::sketch::positive;
use crate::space::{Form, Network, Points, Space};
use crate::{Enclosure, Stop};

/// The most pairs of points whose distances are kept, at 16 bytes each.
const KEPT: usize = 1 << 23;

/// The same in a network, where finding a distance again takes far longer.
const KEPT_PATHS: usize = 1 << 25;

/// Terms are added in blocks of this many, which keeps the bound on the error small.
const BLOCK: usize = 256;

/// The fewest customers that are worth handing to a thread.
const ROWS_PER_TASK: usize = 64;

/// Customers, each with a lower bound on its distance to one candidate.
pub(super) type Column = Vec<(usize, f64)>;

/// The objective within one band.
pub(super) struct BandCost {
    /// Low enough that a rounded product with one is not above the true product, underflow aside.
    weights: Vec<f64>,
    open_costs: Vec<f64>,
    below: f64,
}

impl BandCost {
    pub(super) fn new(mut weights: Vec<f64>, open_costs: Vec<f64>, below: f64) -> Self {
        // Two steps down outweigh the half step by which a product may round up.
        weights.iter_mut().for_each(|weight| *weight = positive(weight.next_down().next_down()));
        Self { weights, open_costs, below }
    }

    /// The customers that add to any gain.
    pub(super) fn bids(&self, multipliers: &Numbers) -> impl Iterator<Item = Bid> {
        multipliers.entries().filter(|entry| entry.1 > 0.0).map(|(customer, multiplier)| {
            let weight = self.weights[customer];
            let radius = (multiplier / weight).next_up().min(self.below);
            Bid { customer, multiplier, weight, radius }
        })
    }

    /// A lower bound on fⱼ + ρⱼ.
    fn value(&self, candidate: usize, gain: f64) -> f64 {
        (Enclosure::from(self.open_costs[candidate]) - gain.into()).low()
    }

    /// An upper bound on a gain. `bid` gives the multiplier and weight of an entry of the column.
    fn gain(&self, column: &[(usize, f64)], bid: impl Fn(usize) -> (f64, f64)) -> f64 {
        let term = |&(index, distance): &(usize, f64)| {
            let (multiplier, weight) = bid(index);
            self.offer(multiplier, weight, distance)
        };
        let blocks = column.chunks(BLOCK).map(|block| block.iter().map(term).sum::<f64>());
        Gain { blocks: blocks.sum(), last: 0.0, terms: column.len() }.raised()
    }

    /// What a customer adds to a gain, but for one rounding.
    #[inline]
    fn offer(&self, multiplier: f64, weight: f64, distance: f64) -> f64 {
        positive(if distance < self.below { multiplier } else { 0.0 } - weight * distance)
    }
}

/// A sum of offers: those of its whole blocks, and those of the last.
#[derive(Clone, Copy, Default)]
struct Gain {
    blocks: f64,
    last: f64,
    terms: usize,
}

impl Gain {
    fn add(&mut self, offer: f64) {
        (self.last, self.terms) = (self.last + offer, self.terms + 1);
        if self.terms.is_multiple_of(BLOCK) {
            self.blocks += std::mem::take(&mut self.last);
        }
    }

    /// An upper bound on the true sum.
    fn raised(self) -> f64 {
        raise(self.blocks + self.last, self.terms.min(BLOCK) + self.terms / BLOCK)
    }
}

/// An upper bound on a sum of terms that are not negative, if none went through more than
/// `roundings` operations. The last part stands for products that underflowed.
pub(super) fn raise(sum: f64, roundings: usize) -> f64 {
    sum * (1.0 + (roundings + 2) as f64 * f64::EPSILON) + f64::MIN_POSITIVE
}

/// Where the distances of the pairs that count come from.
pub(super) enum Pairs<'a> {
    /// A column for each candidate, whose entries name customers by their place in `customers`.
    Kept {
        customers: Vec<usize>,
        columns: Vec<Column>,
    },
    Measured(&'a Points, &'a Stop),
    Searched(&'a Network, &'a Space<'a>),
}

impl<'a> Pairs<'a> {
    /// Prepares for `uses` lists of multipliers, which reach no further than `radii`.
    pub(super) fn new(space: &'a Space, radii: &[f64], uses: usize) -> Self {
        let customers: Vec<_> = (0..radii.len()).filter(|&i| radii[i] > 0.0).collect();
        let (count, stop) = (space.candidate_count(), &space.stop);
        let columns = match &space.form {
            Form::Points(points) if uses <= 1 => return Self::Measured(points, stop),
            Form::Points(points) => {
                let reach = |&i: &usize| Bid { customer: i, radius: radii[i], ..Bid::default() };
                let finder = PairFinder::new(points, stop, customers.iter().map(reach).collect());
                let all: Vec<_> = (0..count).collect();
                if finder.sizes(&all).into_iter().sum::<usize>() > KEPT {
                    return Self::Measured(points, stop);
                }
                finder.columns(&all, |column| column)
            }
            Form::Matrix(entries) => {
                let column = |all: &[f64]| {
                    let near = customers.iter().enumerate().filter(|(_, i)| all[**i] < radii[**i]);
                    near.map(|(index, &i)| (index, all[i])).collect()
                };
                entries.par_chunks(space.customer_count()).map(column).collect()
            }
            Form::Trips(trips) => {
                let mut places = vec![0; radii.len()];
                customers.iter().enumerate().for_each(|(place, &i)| places[i] = place);
                let column = |j| {
                    let near = trips.to(j).filter(|&(i, length)| length < radii[i]);
                    near.map(|(i, length)| (places[i], length)).collect()
                };
                (0..count).into_par_iter().map(column).collect()
            }
            Form::Network(network) => {
                let kept = (uses > 1).then(|| columns(network, space, &customers, radii)).flatten();
                let Some(columns) = kept else { return Self::Searched(network, space) };
                columns
            }
        };
        Self::Kept { customers, columns }
    }

    /// Tight lower bounds on fⱼ + ρⱼ for these candidates.
    pub(super) fn values(&self, terms: &BandCost, multipliers: &Numbers, of: &[usize]) -> Vec<f64> {
        match self {
            Self::Kept { customers, columns } => {
                let mut bids = vec![(0.0, 0.0); customers.len()];
                let mut next = 0;
                for bid in terms.bids(multipliers).filter(|bid| bid.radius > 0.0) {
                    // Multipliers mostly come in the customers' order.
                    if customers.get(next) != Some(&bid.customer) {
                        next = customers.partition_point(|&customer| customer < bid.customer);
                    }
                    bids[next] = (bid.multiplier, bid.weight);
                    next += 1;
                }
                of.iter().map(|&j| terms.value(j, terms.gain(&columns[j], |i| bids[i]))).collect()
            }
            Self::Measured(points, stop) => measure(
                &PairFinder::new(points, stop, terms.bids(multipliers).collect()),
                terms,
                of,
            ),
            Self::Searched(network, space) => {
                let gains = searched_gains(network, space, terms, multipliers);
                of.iter().map(|&j| terms.value(j, gains[j].raised())).collect()
            }
        }
    }

    /// Like [`Self::values`], but tight only for the candidates of the best allowed set.
    pub(super) fn best_values(
        &self,
        terms: &BandCost,
        multipliers: &Numbers,
        of: &[usize],
        fixings: &Fixings,
        site_count: Option<usize>,
    ) -> Vec<f64> {
        let Self::Measured(points, stop) = self else { return self.values(terms, multipliers, of) };
        let finder = PairFinder::new(points, stop, terms.bids(multipliers).collect());
        let gains = of.iter().zip(finder.rough_gains(of));
        let mut values: Vec<_> = gains.map(|(&j, gain)| terms.value(j, gain)).collect();

        // The first round tightens the best set. That shows a value which the true best set does
        // not exceed, so the second round tightens all that can still be in it.
        let mut tight = vec![f64::INFINITY; of.len()];
        let mut limit = Relaxation::new(0.0, (of, &values), fixings, site_count).last_in;
        for _ in 0..2 {
            let matters = |k: usize| values[k] <= limit || fixings.states[of[k]] == Fixing::Open;
            let loose: Vec<_> =
                (0..of.len()).filter(|&k| tight[k].is_infinite() && matters(k)).collect();
            let candidates: Vec<_> = loose.iter().map(|&k| of[k]).collect();
            for (k, value) in loose.into_iter().zip(measure(&finder, terms, &candidates)) {
                (values[k], tight[k]) = (value, value);
            }
            if site_count.is_some() {
                let free =
                    |k: &usize| fixings.states[of[*k]] == Fixing::Free && tight[*k].is_finite();
                limit = (0..of.len()).filter(free).map(|k| tight[k]).fold(limit, f64::max);
            }
        }
        values
    }
}

fn measure(finder: &PairFinder, terms: &BandCost, of: &[usize]) -> Vec<f64> {
    let bid = |index: usize| (finder.bids[index].multiplier, finder.bids[index].weight);
    let gains = finder.columns(of, |column| terms.gain(&column, bid));
    of.iter().zip(gains).map(|(&j, gain)| terms.value(j, gain)).collect()
}

/// Hands each customer's near candidates to `take`, in order, for as long as that returns true.
fn each_row(
    network: &Network,
    stop: &Stop,
    reaches: &[(usize, f64)],
    mut take: impl FnMut(usize, Column) -> bool,
) -> bool {
    let near = |lengths: &mut Vec<f64>, &(customer, radius): &(usize, f64)| match stop.is_due() {
        true => Column::new(),
        false => network.near(customer, radius, lengths),
    };
    let rows = reaches.chunks(ROWS_PER_TASK * rayon::current_num_threads()).flat_map(|batch| {
        let batch = batch.par_iter().with_min_len(ROWS_PER_TASK / 4);
        batch.map_init(|| network.unreached(), near).collect::<Vec<_>>()
    });
    rows.enumerate().all(|(index, row)| !stop.is_due() && take(index, row))
}

/// The candidates' columns, unless they are too long to keep.
fn columns(
    network: &Network,
    space: &Space,
    customers: &[usize],
    radii: &[f64],
) -> Option<Vec<Column>> {
    let reaches = Vec::from_iter(customers.iter().map(|&i| (i, radii[i])));
    let (mut columns, mut pairs) = (vec![Column::new(); space.candidate_count()], 0);
    let is_whole = each_row(network, &space.stop, &reaches, |index, row| {
        pairs += row.len();
        row.into_iter().for_each(|(j, distance)| columns[j].push((index, distance)));
        pairs <= KEPT_PATHS
    });
    is_whole.then_some(columns)
}

/// Each candidate's gain, in memory for a few customers' paths at a time.
fn searched_gains(
    network: &Network,
    space: &Space,
    terms: &BandCost,
    multipliers: &Numbers,
) -> Vec<Gain> {
    let bids = Vec::from_iter(terms.bids(multipliers).filter(|bid| bid.radius > 0.0));
    let reaches = Vec::from_iter(bids.iter().map(|bid| (bid.customer, bid.radius)));
    let mut gains = vec![Gain::default(); space.candidate_count()];
    each_row(network, &space.stop, &reaches, |index, row| {
        let Bid { multiplier, weight, .. } = bids[index];
        row.into_iter().for_each(|(j, trip)| gains[j].add(terms.offer(multiplier, weight, trip)));
        true
    });
    gains
}
