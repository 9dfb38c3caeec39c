//! A bound on the longest trip, from a cover of some customers.
//!
//! If more than p sites are needed to have those within a radius, every answer has a longer trip.

use rayon::prelude::*;

use super::{Problem, Subset};
use crate::cover::{self, Goal};
use crate::space::{Form, Space};
use crate::{Enclosure, Error, error};

/// How many customers' candidates are listed before the memory is looked at again.
const BATCH: usize = 64;

pub(super) fn bound(problem: &Problem, proof: &Subset) -> Result<f64, Error> {
    let Subset { within, customers, steps } = proof;
    let refuse = |cause: &str| Error::Certificate(format!("subset: {cause}"));
    let p = problem.site_count.ok_or_else(|| refuse("the number of sites is not limited"))?;
    if !(0.0..=error::LARGEST).contains(within) {
        return Err(refuse(&format!("`within` is {within:e}, which is out of range")));
    }
    let mut places = vec![None; problem.space.customer_count()];
    for (place, &customer) in customers.iter().enumerate() {
        let slot = places.get_mut(customer);
        let slot = slot.ok_or_else(|| refuse(&format!("there is no customer {customer}")))?;
        if slot.replace(place).is_some() {
            return Err(refuse(&format!("customer {customer} is listed twice")));
        }
    }
    let rows = candidates_of(problem.space, *within, customers, &places)?;
    let mut costs = vec![1.0; problem.space.candidate_count()];
    problem.existing.iter().for_each(|&site| costs[site] = 0.0);
    let weights = vec![1.0; rows.len()];
    let lists = cover::Lists { goal: Goal::Everyone, rows, weights: &weights, costs: &costs };
    let new_sites = lists.bound(problem.existing, steps, &problem.space.stop)?;
    if new_sites <= p.saturating_sub(problem.existing.len()) as f64 {
        return Ok(0.0);
    }
    let longest = match problem.space.is_whole() {
        true => Enclosure::from(within.floor()) + 1.0.into(),
        false => Enclosure::from(*within),
    };
    Ok((longest * problem.center_weight.into()).low())
}

/// For each of the `customers`, the candidates within the radius, in rising order. `places` says
/// where each customer is in that list.
fn candidates_of(
    space: &Space,
    radius: f64,
    customers: &[usize],
    places: &[Option<usize>],
) -> Result<Vec<Vec<u32>>, Error> {
    let mut rows = Vec::new();
    if let Form::Matrix(_) | Form::Trips(_) = space.form {
        // A table is kept by candidate.
        rows.resize(customers.len(), Vec::new());
        for candidate in 0..space.candidate_count() {
            let near = space.within(candidate, radius).into_iter();
            near.filter_map(|it| places[it as usize])
                .for_each(|at| rows[at].push(candidate as u32));
        }
        return Ok(rows);
    }
    let row = |&customer: &usize| {
        let near = space.candidates_within(customer, radius).into_iter();
        let mut row = Vec::from_iter(near.map(|candidate| candidate as u32));
        row.sort_unstable();
        row
    };
    let (mut pairs, mut afforded) = (0, 0);
    for batch in customers.chunks(BATCH) {
        space.stop.check()?;
        let first = rows.len();
        rows.par_extend(batch.par_iter().map(row));
        pairs += rows[first..].iter().map(Vec::len).sum::<usize>();
        if pairs > afforded {
            // Reductions list the pairs again, by candidate.
            afforded = 2 * pairs;
            error::room(afforded.saturating_mul(2 * size_of::<u32>()))?;
        }
    }
    Ok(rows)
}
