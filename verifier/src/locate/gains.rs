//! Upper bounds on each candidate's gain, −ρⱼ = Σᵢ max(0, λᵢ − wᵢ·dᵢⱼ).
//!
//! Only pairs with dᵢⱼ < λᵢ/wᵢ count. Their distances are measured once and kept, unless they are
//! many or needed only once.

use rayon::prelude::*;

use super::Numbers;
use super::near::{Bid, PairFinder};
use super::paths::{columns, searched_gains};
use super::relaxation::{Fixing, Fixings, Relaxation};
use crate::space::sketch::positive;
use crate::space::{Form, Network, Points, Space};
use crate::{Enclosure, Error, Stop, error};

/// The most pairs of points whose distances are kept, at 16 bytes each.
const KEPT: usize = 1 << 23;

/// Terms are added in blocks of this many, which keeps the bound on the error small.
const BLOCK: usize = 256;

/// Customers, each with a lower bound on its distance to one candidate.
pub(crate) type Column = Vec<(usize, f64)>;

/// The objective within one band.
pub(crate) struct BandCost {
    /// Low enough that a rounded product with one is not above the true product, underflow aside.
    weights: Vec<f64>,
    open_costs: Vec<f64>,
    below: f64,
    unserved_cost: Option<f64>,
}

impl BandCost {
    pub(crate) fn new(
        mut weights: Vec<f64>,
        open_costs: Vec<f64>,
        below: f64,
        unserved_cost: Option<f64>,
    ) -> Self {
        // Two steps down outweigh the half step by which a product may round up.
        weights.iter_mut().for_each(|weight| *weight = positive(weight.next_down().next_down()));
        Self { weights, open_costs, below, unserved_cost }
    }

    /// A lower bound on the sum of the multipliers, of which none counts for more than its customer
    /// would pay to go unserved.
    pub(super) fn total(&self, multipliers: &Numbers) -> f64 {
        let counted = |(customer, multiplier): (usize, f64)| match self.unserved_cost {
            Some(cost) => {
                (Enclosure::from(self.weights[customer]) * cost.into()).min(multiplier.into())
            }
            None => multiplier.into(),
        };
        multipliers.entries().map(counted).sum::<Enclosure>().low()
    }

    /// The customers that add to any gain.
    pub(crate) fn bids(&self, multipliers: &Numbers) -> impl Iterator<Item = Bid> {
        let positive = multipliers.entries().filter(|entry| entry.1 > 0.0);
        positive.map(|(customer, multiplier)| self.bid(customer, multiplier))
    }

    /// A customer's bid, whose radius means nothing unless the multiplier is positive.
    #[inline]
    pub(crate) fn bid(&self, customer: usize, multiplier: f64) -> Bid {
        let weight = self.weights[customer];
        let radius = (multiplier / weight).next_up().min(self.below);
        Bid { customer, multiplier, weight, radius }
    }

    /// A lower bound on fⱼ + ρⱼ.
    pub(crate) fn value(&self, candidate: usize, gain: f64) -> f64 {
        (Enclosure::from(self.open_costs[candidate]) - gain.into()).low()
    }

    /// An upper bound on a gain. `bid` gives the multiplier and weight of an entry of the column.
    fn gain(&self, column: &[(usize, f64)], bid: impl Fn(usize) -> (f64, f64)) -> f64 {
        let term = |&(index, distance): &(usize, f64)| {
            let (multiplier, weight) = bid(index);
            self.offer(multiplier, weight, distance)
        };
        let blocks = column.chunks(BLOCK).map(|block| block.iter().map(term).sum::<f64>());
        Gain { blocks: blocks.sum(), last: 0.0, terms: column.len() }.raised(0)
    }

    /// What a customer adds to a gain, but for one rounding.
    #[inline]
    pub(crate) fn offer(&self, multiplier: f64, weight: f64, distance: f64) -> f64 {
        positive(if distance < self.below { multiplier } else { 0.0 } - weight * distance)
    }
}

/// A sum of offers: those of its whole blocks, and those of the last.
#[derive(Clone, Copy, Default)]
pub(crate) struct Gain {
    blocks: f64,
    last: f64,
    terms: usize,
}

impl Gain {
    #[inline]
    pub(crate) fn add(&mut self, offer: f64) {
        (self.last, self.terms) = (self.last + offer, self.terms + 1);
        if self.terms.is_multiple_of(BLOCK) {
            self.blocks += std::mem::take(&mut self.last);
        }
    }

    /// An upper bound on the true sum, if each term went through `earlier` additions before.
    pub(crate) fn raised(self, earlier: usize) -> f64 {
        raise(self.blocks + self.last, earlier + self.terms.min(BLOCK) + self.terms / BLOCK)
    }
}

/// An upper bound on a sum of terms that are not negative, if none went through more than
/// `roundings` operations. The last part stands for products that underflowed.
pub(super) fn raise(sum: f64, roundings: usize) -> f64 {
    sum * (1.0 + (roundings + 2) as f64 * f64::EPSILON) + f64::MIN_POSITIVE
}

/// Where the distances of the pairs that count come from.
pub(crate) enum Pairs<'a> {
    /// A column for each candidate, whose entries name customers by their place in `customers`.
    Kept {
        customers: Vec<usize>,
        columns: Vec<Column>,
    },
    /// These two hold the radius that a pair must be within.
    Measured(&'a Points, &'a Stop, f64),
    Searched(&'a Network, &'a Space<'a>, f64),
}

impl<'a> Pairs<'a> {
    /// Prepares for `uses` lists of multipliers, which reach no further than `radii`. A lower
    /// bound on a distance may be `within` the problem's radius where the distance is not, so close
    /// calls are decided exactly.
    pub(crate) fn new(space: &'a Space, radii: &[f64], within: f64, uses: usize) -> Self {
        let customers: Vec<_> = (0..radii.len()).filter(|&i| radii[i] > 0.0).collect();
        let (count, stop) = (space.candidate_count(), &space.stop);
        let columns = match &space.form {
            Form::Points(points) if uses <= 1 => return Self::Measured(points, stop, within),
            Form::Points(points) => {
                let finder = finder_within(points, space, within, (&customers, radii));
                let all: Vec<_> = (0..count).collect();
                if finder.sizes(&all).into_iter().sum::<usize>() > KEPT {
                    return Self::Measured(points, stop, within);
                }
                finder.columns(&all, |_, column| column)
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
                let kept = columns(network, space, (within, uses), &customers, radii);
                let Some(columns) = kept else { return Self::Searched(network, space, within) };
                columns
            }
        };
        Self::Kept { customers, columns }
    }

    /// For each customer, lower bounds on its distances to at least those of these candidates that
    /// are nearer than its radius, each by its place in `of`. `None` if they are too many to keep.
    pub(super) fn by_customer(
        space: &Space,
        radii: &[f64],
        within: f64,
        of: &[usize],
    ) -> Result<Option<Vec<Column>>, Error> {
        // A pair is held by candidate and by customer, in lists that grow by doubling.
        let room = |pairs: usize| error::room(pairs.saturating_mul(4 * size_of::<(usize, f64)>()));
        let mut trips = vec![Column::new(); radii.len()];
        let mut add = |customers: &[usize], place: usize, column: &Column| {
            let allowed = column.iter().filter(|entry| entry.1 <= within);
            allowed.for_each(|&(at, distance)| trips[customers[at]].push((place, distance)));
        };
        if let Form::Points(points) = &space.form {
            let customers = Vec::from_iter((0..radii.len()).filter(|&i| radii[i] > 0.0));
            let finder = finder_within(points, space, within, (&customers, radii));
            // The sizes count whole boxes, and so several times too many.
            let pairs = finder.sizes(of).into_iter().sum::<usize>();
            if pairs > 8 * KEPT {
                return Ok(None);
            }
            room(pairs)?;
            let columns = finder.columns(of, |_, column| column);
            columns.iter().enumerate().for_each(|(place, column)| add(&customers, place, column));
        } else {
            let Pairs::Kept { customers, columns } = Pairs::new(space, radii, within, usize::MAX)
            else {
                return Ok(None);
            };
            room(of.iter().map(|&j| columns[j].len()).sum())?;
            of.iter().enumerate().for_each(|(place, &j)| add(&customers, place, &columns[j]));
        }
        Ok(Some(trips))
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
            Self::Measured(points, stop, within) => measure(
                &PairFinder::new(points, stop, *within, terms.bids(multipliers).collect()),
                terms,
                of,
            ),
            Self::Searched(network, space, within) => {
                let gains = searched_gains(network, space, *within, terms, multipliers);
                of.iter().map(|&j| terms.value(j, gains[j])).collect()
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
        let Self::Measured(points, stop, within) = self else {
            return self.values(terms, multipliers, of);
        };
        let finder = PairFinder::new(points, stop, *within, terms.bids(multipliers).collect());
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

/// Finds the pairs of these customers that are nearer than their radii.
fn finder_within<'a>(
    points: &'a Points,
    space: &'a Space,
    within: f64,
    (customers, radii): (&[usize], &[f64]),
) -> PairFinder<'a> {
    let reach = |&i: &usize| Bid { customer: i, radius: radii[i], ..Bid::default() };
    PairFinder::new(points, &space.stop, within, customers.iter().map(reach).collect())
}

fn measure(finder: &PairFinder, terms: &BandCost, of: &[usize]) -> Vec<f64> {
    let bid = |index: usize| (finder.bids[index].multiplier, finder.bids[index].weight);
    let gains = finder.columns(of, |_, column| terms.gain(&column, bid));
    of.iter().zip(gains).map(|(&j, gain)| terms.value(j, gain)).collect()
}
