//! The sets of each customer's nearest candidates, which are the customers of the cover.

use std::collections::HashMap;

use minisum_verifier::locate::Levels;
use rayon::prelude::*;

use super::CHUNK;
use super::root::{Root, horizon};
use crate::engine::index::Index;
use crate::engine::proof::covers::Rows;
use crate::engine::proof::sum::Sum;
use crate::engine::proof::tuning::*;

/// No reach is longer, so that the verifier takes it.
const LONGEST: f64 = 1e100;

/// The cover. Its candidates are named by their places in the proof's list.
pub(super) struct Sets {
    pub(super) proof: Levels,
    /// For each position, its place.
    pub(super) places: Vec<Option<u32>>,
    pub(super) rows: Rows,
    /// For each row, its part of the root's multipliers.
    pub(super) multipliers: Vec<f64>,
    /// What the customers pay whatever the sites, less the price of p sites.
    pub(super) constant: f64,
    /// The least bound of the answers that have a candidate which is not listed.
    pub(super) others: f64,
}

impl Sets {
    /// `None` if it would be too large.
    pub(super) fn new(
        sum: &Sum,
        index: &dyn Index,
        root: &Root,
        (is_far, price): (&[bool], Option<f64>),
    ) -> Option<Self> {
        let mut sets = Self::of_candidates(sum, index, root);
        let new = sum.run.task.p.map_or(0, |p| p - sum.run.task.existing.len());
        (sets.proof.price, sets.constant) = (price, -price.unwrap_or(0.0) * new as f64);
        let (weights, all) = (sum.run.instance.weights(), Vec::from_iter(0..is_far.len()));
        let mut numbers = HashMap::new();
        for chunk in all.chunks(CHUNK) {
            let trips = |&i: &usize| sets.trips(sum, index, root, (i, is_far[i]));
            for (&i, (trips, reach)) in
                chunk.iter().zip(Vec::from_par_iter(chunk.par_iter().map(trips)))
            {
                let own = Vec::from_iter(trips.chunk_by(|a, b| a.1 == b.1));
                let mut set = Vec::new();
                sets.constant += weights[i] * trips.first().map_or(reach, |trip| trip.1);
                for (at, tier) in own.iter().enumerate() {
                    set.extend(tier.iter().map(|trip| trip.0));
                    set.sort_unstable();
                    let row =
                        *numbers.entry(set.clone()).or_insert_with(|| sets.add_row(&set, sum));
                    let (from, to) = (tier[0].1, own.get(at + 1).map_or(reach, |next| next[0].1));
                    let (from, to) = (weights[i] * from, weights[i] * to);
                    sets.proof.weights[row] += to - from;
                    sets.multipliers[row] += (root.multipliers[i].min(to) - from).max(0.0);
                    if sets.rows.terms() > LEVEL_TERMS {
                        return None;
                    }
                }
                let tiers = own.iter().map(|tier| tier.iter().map(|trip| trip.0).collect());
                sets.proof.tiers.push(tiers.collect());
                sets.proof.reaches.push(reach);
            }
        }
        Some(sets)
    }

    /// With the candidates that a better answer may have, and no rows yet.
    fn of_candidates(sum: &Sum, index: &dyn Index, root: &Root) -> Self {
        // The margin is for the rounding of the prices.
        let enough = sum.cost * (1.0 + TOLERANCE);
        let mut is_listed = Vec::from_iter(root.if_open.iter().map(|&bound| bound < enough));
        sum.sites.iter().for_each(|&site| is_listed[root.positions[1][site]] = true);
        let (mut candidates, mut places) = (Vec::new(), Vec::new());
        for (&candidate, is_listed) in index.orders()[1].iter().zip(is_listed) {
            places.push(is_listed.then_some(candidates.len() as u32));
            candidates.extend(is_listed.then_some(candidate as usize));
        }
        let proof = Levels::new(root.multipliers.to_vec(), candidates);
        let (rows, multipliers) = Default::default();
        Self { proof, places, rows, multipliers, constant: 0.0, others: sum.cost }
    }

    /// A customer's trips to the candidates that are nearer than its reach, nearest first, and that reach.
    fn trips(
        &self,
        sum: &Sum,
        index: &dyn Index,
        root: &Root,
        (customer, is_far): (usize, bool),
    ) -> (Vec<(u32, f64)>, f64) {
        let weight = sum.run.instance.weights()[customer];
        if weight == 0.0 {
            return (Vec::new(), 0.0);
        }
        // A longer trip alone lifts the root's bound above the best cost.
        let (own, gap) = (root.multipliers[customer] / weight, (sum.cost - root.bound) / weight);
        let farthest = if sum.is_whole { (own + gap).ceil() } else { own + gap };
        let farthest = farthest.min(sum.run.task.unserved_cost.unwrap_or(LONGEST));
        let mut radius =
            if is_far { farthest } else { (own * LEVEL_REACH.powi(2)).max(farthest / 1024.0) };
        loop {
            radius = radius.min(farthest);
            let near =
                index.near(root.positions[0][customer], radius.min(horizon(sum))).into_iter();
            let place = |(candidate, distance): (u32, f64)| {
                Some((self.places[candidate as usize]?, distance))
            };
            let mut trips = Vec::from_iter(near.filter_map(place));
            trips.sort_unstable_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
            let beyond =
                trips.chunk_by(|a, b| a.1 == b.1).map(|tier| tier[0].1).filter(|&it| it > own);
            let last = beyond.skip(LEVEL_TIERS - 1).find(|&it| it > own * LEVEL_REACH);
            if let Some(reach) =
                last.filter(|_| !is_far).or((radius >= farthest).then_some(farthest))
            {
                trips.retain(|trip| trip.1 < reach);
                return (trips, reach);
            }
            radius = (radius * 1.5).max(f64::MIN_POSITIVE);
        }
    }

    /// The number of sites in the cover, unless it is free.
    pub(super) fn limit(&self, sum: &Sum) -> Option<usize> {
        sum.run.task.p.filter(|_| self.proof.price.is_none())
    }

    /// Without a limit on sites, going without a set is a candidate of its own.
    fn add_row(&mut self, set: &[u32], sum: &Sum) -> usize {
        let row = self.rows.len();
        let own = self.limit(sum).is_none().then_some((self.proof.candidates.len() + row) as u32);
        self.rows.push(set.iter().copied().chain(own));
        self.proof.weights.push(0.0);
        self.multipliers.push(0.0);
        row
    }
}
