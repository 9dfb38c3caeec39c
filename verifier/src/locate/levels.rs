//! A bound on a sum of trips, from a cover of their levels.
//!
//! Take some ever larger sets of a customer's candidates. If no site is in one, the trip is at least
//! as long as that to the nearest candidate outside it. So each set is a customer of a cover, whose
//! weight is what the trip costs more without it.

use std::collections::HashMap;

use super::gains::{BandCost, Column, Pairs};
use super::relaxation::{Fixing, Fixings, Relaxation};
use super::{Levels, Problem};
use crate::cover::{self, Goal};
use crate::{Enclosure, Error, error};

/// The most candidates in all sets together. Their number is the square of what a certificate lists.
const MOST_TERMS: usize = 1 << 28;

pub(super) fn bound(problem: &Problem, proof: &Levels) -> Result<f64, Error> {
    let places = validate(problem, proof).map_err(refuse)?;
    afford(proof)?;
    let terms = BandCost::new(
        problem.weights.clone(),
        problem.costs_to_open(),
        problem.within().next_up(),
        problem.limits.unserved_cost,
    );
    let others = least_with_others(problem, &terms, proof, &places);

    let Sets { rows, weights, constant } = Sets::new(problem, proof)?;
    error::count("weights of levels", proof.weights.len(), rows.len())
        .and_then(|()| error::amounts("weight", proof.weights.iter().copied()))
        .map_err(|error| refuse(error.to_string()))?;
    // The steps must meet the solver's own figures, so what those have too much is taken off.
    let stated = proof.weights.iter().zip(weights);
    let excess = stated.map(|(&own, proven)| (Enclosure::from(own) - proven).max(Enclosure::ZERO));
    let mut constant = constant - excess.sum();

    let existing = Vec::from_iter(problem.existing.iter().filter_map(|&site| places[site]));
    let open_costs = problem.costs_to_open();
    let mut costs = Vec::from_iter(proof.candidates.iter().map(|&it| open_costs[it]));
    let mut lists =
        cover::Lists { goal: Goal::Everyone, rows, weights: &proof.weights, costs: &[] };
    if let Some((p, price)) = problem.site_count.zip(proof.price) {
        // An answer gets back what its new sites cost in the cover.
        costs.fill(price);
        existing.iter().for_each(|&place| costs[place] = 0.0);
        let new = p.saturating_sub(existing.len());
        constant = constant - Enclosure::from(price) * (new as f64).into();
    }
    match problem.site_count.filter(|_| proof.price.is_none()) {
        Some(p) => lists.goal = Goal::Sites(p),
        None => {
            // Going without a set is a candidate of its own, which costs the set's weight.
            lists.rows.iter_mut().zip(costs.len() as u32..).for_each(|(row, own)| row.push(own));
            costs.extend(&proof.weights);
        }
    }
    lists.costs = &costs;
    let covered = lists.bound(&existing, &proof.steps, &problem.space.stop)?;
    let bound = if covered.is_finite() { (constant + covered.into()).low() } else { covered };
    // A NaN proves nothing.
    Ok(if bound > 0.0 && others > 0.0 { bound.min(others) } else { 0.0 })
}

fn refuse(cause: String) -> Error {
    Error::Certificate(format!("levels: {cause}"))
}

/// For each candidate, its place among those of the proof.
fn validate(problem: &Problem, proof: &Levels) -> Result<Vec<Option<usize>>, String> {
    let Levels { multipliers, candidates, reaches, tiers, .. } = proof;
    let customers = problem.space.customer_count();
    multipliers.validate(customers)?;
    let is_listed = problem.marks(candidates)?;
    if let Some(site) = problem.existing.iter().find(|&&site| !is_listed[site]) {
        return Err(format!("the existing candidate {site} is left out"));
    }
    if proof.price.is_some() && problem.site_count.is_none() {
        return Err("only a problem with a p has a price".into());
    }
    error::count("reaches", reaches.len(), customers)
        .and_then(|()| error::count("lists of tiers", tiers.len(), customers))
        .and_then(|()| error::amounts("reach", reaches.iter().copied()))
        .and_then(|()| error::amounts("price", proof.price))
        .map_err(|error| error.to_string())?;
    let mut places = vec![None; is_listed.len()];
    candidates.iter().enumerate().for_each(|(place, &it)| places[it] = Some(place));
    Ok(places)
}

/// Whether there is room for the sets.
fn afford(proof: &Levels) -> Result<(), Error> {
    let mut terms = proof.candidates.len();
    for tiers in &proof.tiers {
        let mut size = 0;
        for tier in tiers {
            size += tier.len();
            terms = terms.saturating_add(size);
        }
    }
    if terms > MOST_TERMS {
        return Err(refuse("its sets take more memory than a check may use".into()));
    }
    // Reductions list them again, by candidate.
    error::room(terms.saturating_mul(3 * size_of::<u32>()))
}

/// The least bound of the answers that have a candidate which the proof does not list.
fn least_with_others(
    problem: &Problem,
    terms: &BandCost,
    proof: &Levels,
    places: &[Option<usize>],
) -> f64 {
    let all = Vec::from_iter(0..places.len());
    let mut radii = vec![0.0; problem.space.customer_count()];
    terms.bids(&proof.multipliers).for_each(|bid| radii[bid.customer] = bid.radius);
    let pairs = Pairs::new(problem.space, &radii, problem.within(), 1);
    let values = pairs.values(terms, &proof.multipliers, &all);
    let mut fixings = Fixings::new(all.len(), problem.limits.unserved_cost.is_none());
    fixings.fix(problem.existing, Fixing::Open);
    let total = terms.total(&proof.multipliers);
    let relaxation = Relaxation::new(total, (&all, &values), &fixings, problem.site_count);
    let others = all.iter().filter(|&&it| places[it].is_none());
    let bounds = others.map(|&it| relaxation.with(Fixing::Free, values[it], Fixing::Open));
    bounds.fold(f64::INFINITY, |least, bound| least.min(if bound > 0.0 { bound } else { 0.0 }))
}

/// The distinct sets of all customers, in the order in which they first come.
struct Sets {
    rows: Vec<Vec<u32>>,
    weights: Vec<Enclosure>,
    /// What the customers pay whatever the sites.
    constant: Enclosure,
}

impl Sets {
    fn new(problem: &Problem, proof: &Levels) -> Result<Self, Error> {
        // Nobody pays more than it costs to go unserved.
        let most = problem.limits.unserved_cost.unwrap_or(f64::INFINITY);
        let reaches = Vec::from_iter(proof.reaches.iter().map(|reach| reach.min(most)));
        let trips =
            Pairs::by_customer(problem.space, &reaches, problem.within(), &proof.candidates)?;
        let trips = trips
            .ok_or_else(|| refuse("its reaches hold more pairs than a check may keep".into()))?;

        let (mut numbers, mut parts) = (HashMap::new(), Vec::<Vec<Enclosure>>::new());
        let (mut constant, mut tier_of) = (Vec::new(), vec![usize::MAX; proof.candidates.len()]);
        for (customer, tiers) in proof.tiers.iter().enumerate() {
            let weight = Enclosure::from(problem.weights[customer]);
            let nearest = nearest_outside(tiers, &trips[customer], reaches[customer], &mut tier_of)
                .map_err(|cause| refuse(format!("customer {customer}: {cause}")))?;
            constant.push(weight * nearest[0].into());
            let mut set = Vec::new();
            for (tier, ends) in tiers.iter().zip(nearest.windows(2)) {
                problem.space.stop.check()?;
                set.extend(tier);
                set.sort_unstable();
                let number = *numbers.entry(set.clone()).or_insert(parts.len());
                parts.resize(parts.len().max(number + 1), Vec::new());
                parts[number].push(weight * (Enclosure::from(ends[1]) - ends[0].into()));
            }
        }
        problem.space.stop.check()?;
        let mut rows = vec![Vec::new(); parts.len()];
        numbers.into_iter().for_each(|(set, number)| rows[number] = set);
        let weights = parts.into_iter().map(|parts| parts.into_iter().sum()).collect();
        Ok(Self { rows, weights, constant: constant.into_iter().sum() })
    }
}

/// For each k from 0, the least distance to a candidate outside the first k tiers, or `reach` if that
/// is less. `tier_of` holds `usize::MAX` before and after.
fn nearest_outside(
    tiers: &[Vec<u32>],
    trips: &Column,
    reach: f64,
    tier_of: &mut [usize],
) -> Result<Vec<f64>, String> {
    for (number, tier) in tiers.iter().enumerate() {
        if tier.is_empty() {
            return Err("a tier is empty".into());
        }
        for &place in tier {
            let slot = tier_of.get_mut(place as usize);
            let slot = slot.ok_or_else(|| format!("there is no candidate {place}"))?;
            if std::mem::replace(slot, number) != usize::MAX {
                return Err(format!("candidate {place} is listed twice"));
            }
        }
    }
    let mut nearest = vec![reach; tiers.len() + 1];
    for &(place, distance) in trips {
        let slot = &mut nearest[tier_of[place].min(tiers.len())];
        *slot = slot.min(distance);
    }
    (0..tiers.len()).rev().for_each(|k| nearest[k] = nearest[k].min(nearest[k + 1]));
    tiers.iter().flatten().for_each(|&place| tier_of[place as usize] = usize::MAX);
    Ok(nearest)
}
