//! The least L over the cases of a tree.
//!
//! Every figure here is a lower bound at all times. Work is spent on raising only those that the
//! least can depend on, so what is skipped may cost digits, but never the proof.

use rayon::prelude::*;

use super::choice::Choice;
use super::gains::{Gains, Shared, forced_load};
use super::problem::Unserved;
use super::tree::{Decisions, Family, Tree};
use super::units::Units;
use super::{Node, Problem, fractional};
use crate::locate::{BandCost, Fixing, Fixings, Numbers, Pairs};
use crate::{Enclosure, Error, cover};

/// Bounds that differ by less than this share of the multipliers' sum count as tied.
const TIE: f64 = 1e-14;

/// How many rough values are made tight beyond those that must be, at first. It then doubles.
const AHEAD: usize = 16;

pub(super) fn least(problem: &Problem, nodes: &[Node]) -> Result<f64, Error> {
    let tree = Tree::new(problem, nodes).map_err(Error::Certificate)?;
    let (shared, trips) = (prepare(problem, &tree), Trips::new(problem, nodes)?);
    let least_in = |family: &Family| match problem.space.stop.is_due() {
        true => f64::INFINITY,
        false => least_in(&shared, &tree, &trips, family).unwrap_or(f64::INFINITY),
    };
    // Where the pairs are not kept, each family fills the threads, and much memory, on its own.
    Ok(match shared.pairs {
        Pairs::Kept { .. } => {
            tree.families.par_iter().map(least_in).reduce(|| f64::INFINITY, f64::min)
        }
        _ => tree.families.iter().map(least_in).fold(f64::INFINITY, f64::min),
    })
}

fn prepare<'a>(problem: &'a Problem<'a>, tree: &Tree) -> Shared<'a> {
    let (space, within) = (problem.space, problem.within);
    let weights = (0..space.customer_count()).map(|i| problem.travel_weight(i)).collect();
    let terms = BandCost::new(weights, problem.open_costs.clone(), within.next_up(), None);
    // How far each customer's multipliers ever reach, so that distances are measured only once.
    let mut greatest = vec![0.0f64; space.customer_count()];
    for multipliers in tree.nodes.iter().filter_map(|node| node.multipliers.as_ref()) {
        multipliers.entries().for_each(|(i, multiplier)| greatest[i] = greatest[i].max(multiplier));
    }
    let mut radii = vec![0.0; space.customer_count()];
    terms.bids(&Numbers::Dense(greatest)).for_each(|bid| radii[bid.customer] = bid.radius);
    let pairs = Pairs::new(space, &radii, within, tree.families.len());
    Shared { problem, units: Units::new(&problem.limits), terms, pairs }
}

/// The pairs that a tree branches on, and what each costs if it may be used.
struct Trips {
    /// Rising, as `(candidate, customer)`.
    pairs: Vec<(usize, usize)>,
    costs: Vec<Option<Enclosure>>,
}

impl Trips {
    fn new(problem: &Problem, nodes: &[Node]) -> Result<Self, Error> {
        let mut pairs = Vec::from_iter(nodes.iter().filter_map(Node::pair));
        pairs.sort_unstable();
        pairs.dedup();
        let trips = Vec::from_iter(pairs.iter().map(|&(j, i)| (i, j)));
        let lengths = problem.space.lengths(&trips, problem.within)?;
        let cost = |(length, &(i, _)): (Option<Enclosure>, &(usize, usize))| {
            Some(length? * problem.travel_weight(i).into())
        };
        Ok(Self { pairs, costs: lengths.into_iter().zip(&trips).map(cost).collect() })
    }

    /// What the forced customers pay, if they can all go where they must.
    fn cost(&self, units: &Units, decisions: &Decisions) -> Option<Enclosure> {
        let fits = |site: usize| forced_load(units, decisions, site) <= units.capacities[site];
        if !decisions.forced.chunk_by(|a, b| a.0 == b.0).all(|run| fits(run[0].0)) {
            return None;
        }
        let cost = |pair| self.costs[self.pairs.partition_point(|it| it < pair)];
        decisions.forced.iter().map(cost).sum()
    }
}

/// The least L over the cases that end in a family, or `None` if no plan is in any.
fn least_in(shared: &Shared, tree: &Tree, trips: &Trips, family: &Family) -> Option<f64> {
    let (problem, owner) = (shared.problem, &tree.nodes[family.owner]);
    let decisions = tree.decisions(family.first)?;
    let forced = trips.cost(&shared.units, &decisions)?;
    let mut multipliers = vec![0.0; problem.space.customer_count()];
    owner.multipliers.iter().flat_map(Numbers::entries).for_each(|(i, it)| multipliers[i] = it);
    // A forced customer leaves the relaxation, and pays for its trip instead.
    decisions.forced.iter().for_each(|pair| multipliers[pair.1] = 0.0);
    let total = (counted(problem, &multipliers) + forced).low();

    let gains =
        Gains::new(shared, &decisions, multipliers, owner.fractional || problem.limits.split);
    let mut values = Values::new(shared, gains, total, &tree.fixings(family.first));
    let members = family.members.iter().take_while(|_| !problem.space.stop.is_due());
    members.map(|&index| values.least_at(&tree.nodes[index], tree.fixings(index))).reduce(f64::min)
}

/// Σ tᵢ: the sum of the multipliers, less what going unserved can save. Only its low end is proven.
fn counted(problem: &Problem, multipliers: &[f64]) -> Enclosure {
    let term = |(customer, &multiplier): (usize, &f64)| match problem.unserved_price(customer) {
        Some(price) => price.min(multiplier.into()),
        None => multiplier.into(),
    };
    let sum: Enclosure = multipliers.iter().enumerate().map(term).sum();
    let Unserved::BeyondShare(share) = problem.unserved else { return sum };
    let weights = problem.weights;
    let positive = multipliers.iter().zip(weights).filter(|it| *it.0 > 0.0);
    let mut items = Vec::from_iter(positive.map(|it| fractional::Item::new(*it.0, *it.1)));
    sum - fractional::most(&mut items, cover::spare_weight(weights, share).high()).into()
}

/// Lower bounds on fⱼ − Kⱼ in one family, which are made tight as they come to matter.
struct Values<'a> {
    shared: &'a Shared<'a>,
    gains: Gains<'a>,
    /// A lower bound on the rest of L.
    total: f64,
    /// The candidates that are not closed, rising.
    live: Vec<usize>,
    values: Vec<f64>,
    is_tight: Vec<bool>,
    ahead: usize,
}

impl<'a> Values<'a> {
    fn new(shared: &'a Shared<'a>, gains: Gains<'a>, total: f64, fixings: &Fixings) -> Self {
        let states = &fixings.states;
        let live = Vec::from_iter((0..states.len()).filter(|&j| states[j] != Fixing::Closed));
        let rough = gains.rough(&live);
        let is_tight = vec![rough.is_none(); live.len()];
        let found = rough.unwrap_or_else(|| gains.tight(&live));
        let values = live.iter().zip(found).map(|(&j, gain)| shared.terms.value(j, gain)).collect();
        Self { shared, gains, total, live, values, is_tight, ahead: AHEAD }
    }

    /// The least L over the cases that end at a node: its flips and, in a leaf, all that remains.
    fn least_at(&mut self, node: &Node, fixings: Fixings) -> f64 {
        let mut least = f64::INFINITY;
        if node.branch.is_none() {
            let mut rest = fixings.clone();
            node.apply_lists(&mut rest);
            least = self.choose(&rest).bound;
        }
        if !node.has_lists() {
            return least;
        }
        let choice = self.choose(&fixings);
        let quick = |values: &Self, j: usize, forced: Fixing| {
            let value = values.live.binary_search(&j).map_or(0.0, |at| values.values[at]);
            choice.with(j, fixings.states[j], value, forced)
        };
        let opened = node.close.iter().map(|&j| (j, Fixing::Open));
        let flips = opened.chain(node.open.iter().map(|&j| (j, Fixing::Closed)));
        let mut flips =
            Vec::from_iter(flips.map(|(j, forced)| (quick(self, j, forced), j, forced)));
        flips.sort_by(|a, b| a.0.total_cmp(&b.0));

        for (rank, &(first, j, forced)) in flips.iter().enumerate() {
            if first >= least || self.shared.problem.space.stop.is_due() {
                break;
            }
            if self.loose_place(j).is_some() {
                let next = flips[rank..].iter().filter_map(|flip| self.loose_place(flip.1));
                self.tighten(next.take(self.ahead).collect());
            }
            let mut bound = quick(self, j, forced).max(first);
            if bound + self.tie() < least {
                let mut flipped = fixings.clone();
                flipped.fix(&[j], forced);
                bound = bound.max(self.choose(&flipped).bound);
            }
            least = least.min(bound);
        }
        least
    }

    /// Solves a case, until no candidate with a rough value can be in its best set.
    fn choose(&mut self, fixings: &Fixings) -> Choice<'a> {
        loop {
            let choice = Choice::new(self.shared, self.total, (&self.live, &self.values), fixings);
            let state = |at: usize| fixings.states[self.live[at]];
            let matters = |&at: &usize| {
                let opened = choice.with(self.live[at], state(at), self.values[at], Fixing::Open);
                opened <= choice.bound + self.tie()
            };
            let loose = (0..self.live.len()).filter(|&at| !self.is_tight[at]);
            let (mut wanted, mut others): (Vec<_>, Vec<_>) =
                loose.filter(|&at| state(at) != Fixing::Closed).partition(matters);
            if wanted.is_empty() || choice.bound == f64::INFINITY {
                return choice;
            }
            // The next best are likely to matter once these have risen.
            let net = |&at: &usize| choice.net(self.live[at], self.values[at]);
            if self.ahead < others.len() {
                others.select_nth_unstable_by(self.ahead, |a, b| net(a).total_cmp(&net(b)));
            }
            wanted.extend(others.into_iter().take(self.ahead));
            self.tighten(wanted);
        }
    }

    /// Where a candidate is among the live ones, if its value is rough.
    fn loose_place(&self, candidate: usize) -> Option<usize> {
        self.live.binary_search(&candidate).ok().filter(|&at| !self.is_tight[at])
    }

    fn tighten(&mut self, mut places: Vec<usize>) {
        places.sort_unstable();
        places.dedup();
        let candidates = Vec::from_iter(places.iter().map(|&at| self.live[at]));
        for (at, gain) in places.into_iter().zip(self.gains.tight(&candidates)) {
            self.values[at] = self.values[at].max(self.shared.terms.value(self.live[at], gain));
            self.is_tight[at] = true;
        }
        self.ahead = self.ahead.saturating_mul(2);
    }

    fn tie(&self) -> f64 {
        TIE * self.total.abs()
    }
}
