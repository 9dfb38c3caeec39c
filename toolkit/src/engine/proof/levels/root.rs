//! The reduced costs that decide which candidates take part.

use rayon::prelude::*;

use super::CHUNK;
use crate::engine::index::{Index, positions};
use crate::engine::proof::sum::Sum;
use crate::engine::proof::tuning::*;

/// What the multipliers show. Candidates are named by position, and customers by index.
pub(super) struct Root<'a> {
    pub(super) multipliers: &'a [f64],
    /// The positions of the customers, and of the candidates.
    pub(super) positions: [Vec<usize>; 2],
    pub(super) bound: f64,
    /// What a site costs beyond its opening, if their number is limited.
    pub(super) price: f64,
    /// For each candidate, the bound if it is open.
    pub(super) if_open: Vec<f64>,
}

impl<'a> Root<'a> {
    /// `None` if the multipliers reach too many pairs.
    pub(super) fn new(sum: &Sum, index: &dyn Index, multipliers: &'a [f64]) -> Option<Self> {
        let (weights, order) = (sum.run.instance.weights(), index.orders()[1]);
        let positions = index.orders().map(positions);
        let mut prices = Vec::from_iter(order.iter().map(|&it| opening(sum, it as usize)));
        let (mut pairs, all) = (0, Vec::from_iter(0..weights.len()));
        let near = |&i: &usize| match multipliers[i] > 0.0 {
            true => index.near(positions[0][i], (multipliers[i] / weights[i]).min(horizon(sum))),
            false => Vec::new(),
        };
        for chunk in all.chunks(CHUNK) {
            for (&i, near) in chunk.iter().zip(Vec::from_par_iter(chunk.par_iter().map(near))) {
                pairs += near.len();
                for (candidate, distance) in near {
                    prices[candidate as usize] += (weights[i] * distance - multipliers[i]).min(0.0);
                }
            }
            if pairs > LEVEL_PAIRS {
                return None;
            }
        }
        let existing = Vec::from_iter(sum.run.task.existing.iter().map(|&it| positions[1][it]));
        let mut bound =
            multipliers.iter().chain(existing.iter().map(|&it| &prices[it])).sum::<f64>();
        existing.iter().for_each(|&site| prices[site] = f64::NEG_INFINITY);
        let mut sorted = prices.clone();
        sorted.sort_unstable_by(f64::total_cmp);
        let count = sum.run.task.p.unwrap_or_else(|| sorted.partition_point(|&price| price < 0.0));
        bound += sorted[existing.len()..count].iter().sum::<f64>();
        let last = sum.run.task.p.map_or(0.0, |p| sorted[p - 1]);
        let if_open = prices.iter().map(|price| bound + (price - last).max(0.0)).collect();
        Some(Self { multipliers, positions, bound, price: -last, if_open })
    }
}

/// No trip is longer.
pub(super) fn horizon(sum: &Sum) -> f64 {
    sum.run.task.radius().unwrap_or(f64::MAX)
}

pub(super) fn opening(sum: &Sum, candidate: usize) -> f64 {
    let cost = sum.run.task.open_costs.get(candidate).copied().unwrap_or(0.0);
    if sum.run.task.existing.contains(&candidate) { 0.0 } else { cost }
}
