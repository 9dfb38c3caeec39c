//! The definitions of capacities in `docs/certificates.md`, in plain rationals and by brute force.

use std::collections::BTreeMap;

use minisum_verifier::capacity::{Assignment, Node};
use minisum_verifier::locate::Numbers;
use num_rational::BigRational as Q;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::oracle::{Model, exact};

/// Under a split, every load and capacity is a multiple of this, and so are the best parts.
pub const PIECE: f64 = 0.75;

#[derive(Clone, Debug)]
pub struct Capacitated {
    pub model: Model,
    pub capacities: Vec<f64>,
    pub loads: Vec<f64>,
    pub split: bool,
    pub pays_travel: bool,
    pub within: Option<f64>,
    /// What each customer pays to go unserved.
    pub prices: Option<Vec<Q>>,
    pub share: Option<f64>,
}

pub struct Plan {
    pub cost: f64,
    pub sites: Vec<usize>,
    pub assignments: Vec<Assignment>,
}

/// A candidate, perhaps a customer, and whether the one opens or the other goes to it.
type Decision = (usize, Option<usize>, bool);

pub fn float(value: &Q) -> f64 {
    value.to_f64().unwrap()
}

impl Capacitated {
    /// cᵢⱼ, if the pair may be used.
    pub fn trip(&self, i: usize, j: usize) -> Option<Q> {
        let distance = self.model.distances[i][j].as_ref()?;
        let weight = if self.pays_travel { self.model.weights[i] } else { 0.0 };
        self.within.is_none_or(|it| *distance <= exact(it)).then(|| distance * exact(weight))
    }

    pub fn serves_everyone(&self) -> bool {
        self.prices.is_none() && self.share.is_none()
    }

    fn opening(&self, j: usize) -> f64 {
        if self.model.existing.contains(&j) { 0.0 } else { self.model.open_costs[j] }
    }

    pub fn optimum(&self) -> Option<Plan> {
        let plan = |sites: Vec<usize>| {
            let (mut cost, assignments) = self.assign(&sites)?;
            if let Some(share) = self.share {
                let spare = (1.0 - share) * self.model.weights.iter().sum::<f64>();
                cost = (cost <= spare + 1e-9).then_some(0.0)?;
            }
            cost += sites.iter().map(|&j| self.opening(j)).sum::<f64>();
            Some(Plan { cost, sites, assignments })
        };
        self.model.sets().filter_map(plan).min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// Tries every site for every piece of a customer. For a share, the cost is the weight lost.
    fn assign(&self, sites: &[usize]) -> Option<(f64, Vec<Assignment>)> {
        // All amounts here are whole multiples of 2⁻⁶⁰.
        let units = |amount: f64| (amount * (1u64 << 60) as f64) as i128;
        let rooms = Vec::from_iter(sites.iter().map(|&j| units(self.capacities[j])));
        let mut best = BTreeMap::from([(rooms, (0.0, Vec::new()))]);
        for (i, &load) in self.loads.iter().enumerate() {
            let pieces = if self.split { (load / PIECE).max(1.0) } else { 1.0 };
            let price = self.prices.as_ref().map(|prices| float(&prices[i]));
            let mut ways = Vec::from_iter(price.map(|price| (None, price)));
            ways.extend(self.share.map(|_| (None, self.model.weights[i])));
            let trips = sites.iter().enumerate();
            ways.extend(trips.filter_map(|(at, &j)| Some((Some(at), float(&self.trip(i, j)?)))));
            for _ in 0..pieces as usize {
                for (rooms, (cost, parts)) in std::mem::take(&mut best) {
                    for &(way, price) in &ways {
                        let (mut rooms, cost) = (rooms.clone(), cost + price / pieces);
                        way.into_iter().for_each(|at| rooms[at] -= units(load / pieces));
                        let is_better = best.get(&rooms).is_none_or(|known| cost < known.0);
                        if is_better && rooms.iter().all(|room| *room >= 0) {
                            let mut parts = parts.clone();
                            parts.extend(way.map(|at| (i, (sites[at], load / pieces))));
                            best.insert(rooms, (cost, parts));
                        }
                    }
                }
            }
        }
        let (cost, parts) = best.into_values().min_by(|a, b| a.0.total_cmp(&b.0))?;
        let assignment = |i: usize| {
            let own = Vec::from_iter(parts.iter().filter(|part| part.0 == i).map(|part| part.1));
            match own[..] {
                [] => Assignment::Unserved,
                [(site, _)] if !self.split => Assignment::Whole(site),
                _ => Assignment::Parts(own),
            }
        };
        Some((cost, (0..self.loads.len()).map(assignment).collect()))
    }

    /// The least L over the cases of a tree. `None` is infinity.
    pub fn bound(&self, tree: &[Node]) -> Option<Q> {
        self.walk(&mut tree.iter(), &Node::default(), &[])
    }

    fn walk<'a>(
        &self,
        nodes: &mut impl Iterator<Item = &'a Node>,
        owner: &Node,
        above: &[Decision],
    ) -> Option<Q> {
        let node = nodes.next().unwrap();
        let owner = if node.multipliers.is_some() { node } else { owner };
        let closes = node.close.iter().map(|&j| (j, None, false));
        let lists = Vec::from_iter(closes.chain(node.open.iter().map(|&j| (j, None, true))));
        let flip = |&(j, i, is): &Decision| self.case(owner, &[above, &[(j, i, !is)]].concat());
        let mut cases = Vec::from_iter(lists.iter().map(flip));
        match node.branch {
            None => cases.push(self.case(owner, &[above, &lists].concat())),
            Some(j) => cases.extend([true, false].map(|is| {
                self.walk(nodes, owner, &[above, &lists, &[(j, node.customer, is)]].concat())
            })),
        }
        cases.into_iter().flatten().min()
    }

    fn case(&self, owner: &Node, decided: &[Decision]) -> Option<Q> {
        let (n, m) = (self.loads.len(), self.capacities.len());
        let mut lambda = vec![Q::zero(); n];
        if let Some(Numbers::Dense(values)) = &owner.multipliers {
            lambda = values.iter().copied().map(exact).collect();
        }
        let homes = |i: usize| (0..m).filter(move |&j| decided.contains(&(j, Some(i), true)));
        let is_torn = decided.iter().any(|&(j, i, is)| decided.contains(&(j, i, !is)));
        if is_torn || (0..n).any(|i| homes(i).count() > 1) {
            return None;
        }
        let free = || (0..n).filter(|&i| homes(i).next().is_none());

        let mut values = Vec::new();
        for j in 0..m {
            let (mut room, mut gain) = (exact(self.capacities[j]), Q::zero());
            for i in (0..n).filter(|&i| homes(i).next() == Some(j)) {
                room -= exact(self.loads[i]);
                gain += &lambda[i] - self.trip(i, j)?;
            }
            if room.is_negative() {
                return None;
            }
            let allowed = free().filter(|&i| !decided.contains(&(j, Some(i), false)));
            let item = |i: usize| Some((&lambda[i] - self.trip(i, j)?, exact(self.loads[i])));
            let items = Vec::from_iter(allowed.filter_map(item));
            gain += knapsack(&items, &room, self.split || owner.fractional);
            values.push(exact(self.opening(j)) - gain);
        }

        let mut total: Q = lambda.iter().sum();
        if let Some(prices) = &self.prices {
            total -= free().map(|i| (&lambda[i] - &prices[i]).max(Q::zero())).sum::<Q>();
        }
        if let Some(share) = self.share {
            let weights = Vec::from_iter(self.model.weights.iter().copied().map(exact));
            let spare = (exact(1.0) - exact(share) + exact(1e-15)) * weights.iter().sum::<Q>();
            let items = Vec::from_iter(free().map(|i| (lambda[i].clone(), weights[i].clone())));
            total -= knapsack(&items, &spare, true);
        }

        let obeys = |set: &Vec<usize>| {
            decided.iter().all(|&(j, i, is)| i.is_some() && !is || set.contains(&j) == is)
        };
        let load: Q = self.loads.iter().copied().map(exact).sum();
        let holds =
            |set: &Vec<usize>| set.iter().map(|&j| exact(self.capacities[j])).sum::<Q>() >= load;
        let mut sets = Vec::from_iter(self.model.sets().filter(obeys));
        if self.serves_everyone() {
            sets.iter().find(|set| !set.is_empty() && holds(set))?;
            sets.retain(|set| self.model.p.is_some() || holds(set));
        }
        sets.iter().map(|set| set.iter().map(|&j| &values[j]).sum::<Q>() + &total).min()
    }
}

/// The best of all subsets of `(profit, weight)`, with a part of one more item if `is_fractional`.
fn knapsack(items: &[(Q, Q)], room: &Q, is_fractional: bool) -> Q {
    let mut items = Vec::from_iter(items.iter().filter(|item| item.0.is_positive()));
    // In this order, the item that is taken in part comes after those that are whole.
    items.sort_by(|a, b| (&b.0 * &a.1).cmp(&(&a.0 * &b.1)));
    let mut packings = vec![(Q::zero(), room.clone())];
    for (profit, weight) in items {
        for (gained, left) in packings.clone() {
            if *weight <= left {
                packings.push((gained + profit, left - weight));
            } else if is_fractional && left.is_positive() {
                packings.push((gained + profit * left / weight, Q::zero()));
            }
        }
    }
    packings.into_iter().map(|packing| packing.0).max().unwrap()
}
