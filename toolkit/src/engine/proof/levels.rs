//! Proving a median or facility location as a cover, whose cuts close many separate gaps at once.
//!
//! Only the candidates that the root's reduced costs leave take part. A customer's nearest few make a
//! set, and if no site is in that, it pays for the way to the next. So each set is a customer of the
//! cover. The sets end at a *reach*, which grows for a customer that a cheap answer sends beyond it.

use std::collections::HashMap;

use minisum_core::cover::stepwise::Errand;
use minisum_core::cover::{Goal, Options};
use minisum_core::locate::facility::OpenCost;
use minisum_verifier::locate::Levels;
use rayon::prelude::*;

use super::covers::{self, Cover, Host, Rows};
use super::frontier::Tree;
use super::sum::Sum;
use super::tuning::*;
use super::{fill, positions};
use crate::base::Watch;
use crate::engine::index::Index;
use crate::{Progress, Result};

/// How many customers' pairs are held at a time.
const CHUNK: usize = 1024;

/// Improves the answer and the bound. Returns the proof of the latter, if it is better than before.
/// It branches only if the cuts have closed the share `least_gain` of the gap.
pub(super) fn prove(
    sum: &mut Sum,
    index: &mut dyn Index,
    (multipliers, least_gain): (&[f64], f64),
    watch: &mut Watch,
) -> Result<Option<Levels>> {
    let Some(root) = Root::new(sum, index, multipliers) else { return Ok(None) };
    let (mut is_far, mut best) = (vec![false; multipliers.len()], None);
    while !watch.is_stopped() {
        let Some(mut sets) = Sets::new(sum, index, &root, &is_far) else { break };
        let (bound, beyond) = sets.solve(sum, index, (&root, least_gain), watch)?;
        if bound > sum.bound {
            (sum.bound, best) = (bound, Some(sets.proof));
        }
        let is_news = beyond.iter().any(|&customer| !is_far[customer]);
        beyond.into_iter().for_each(|customer| is_far[customer] = true);
        if sum.bound >= sum.goal() || !is_news {
            break;
        }
    }
    Ok(best)
}

/// What the multipliers show. Candidates are named by position, and customers by index.
struct Root<'a> {
    multipliers: &'a [f64],
    /// The positions of the customers, and of the candidates.
    positions: [Vec<usize>; 2],
    bound: f64,
    /// What a site costs beyond its opening, if their number is limited.
    price: f64,
    /// For each candidate, the bound if it is open.
    if_open: Vec<f64>,
}

impl<'a> Root<'a> {
    /// `None` if the multipliers reach too many pairs.
    fn new(sum: &Sum, index: &dyn Index, multipliers: &'a [f64]) -> Option<Self> {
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
fn horizon(sum: &Sum) -> f64 {
    sum.run.task.radius().unwrap_or(f64::MAX)
}

fn opening(sum: &Sum, candidate: usize) -> f64 {
    let cost = sum.run.task.open_costs.get(candidate).copied().unwrap_or(0.0);
    if sum.run.task.existing.contains(&candidate) { 0.0 } else { cost }
}

/// The cover. Its candidates are named by their places in the proof's list.
struct Sets {
    proof: Levels,
    /// For each position, its place.
    places: Vec<Option<u32>>,
    rows: Rows,
    /// For each row, its part of the root's multipliers.
    multipliers: Vec<f64>,
    /// What the customers pay whatever the sites.
    constant: f64,
    /// The least bound of the answers that have a candidate which is not listed.
    others: f64,
}

impl Sets {
    /// `None` if it would be too large.
    fn new(sum: &Sum, index: &dyn Index, root: &Root, is_far: &[bool]) -> Option<Self> {
        let mut sets = Self::of_candidates(sum, index, root);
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

    /// Without a limit on sites, going without a set is a candidate of its own.
    fn add_row(&mut self, set: &[u32], sum: &Sum) -> usize {
        let row = self.rows.len();
        let own = sum.run.task.p.is_none().then_some((self.proof.candidates.len() + row) as u32);
        self.rows.push(set.iter().copied().chain(own));
        self.proof.weights.push(0.0);
        self.multipliers.push(0.0);
        row
    }

    /// Writes the proof's steps. Returns its bound, and the customers whose reach was too short.
    fn solve(
        &mut self,
        sum: &mut Sum,
        index: &mut dyn Index,
        (root, least_gain): (&Root, f64),
        watch: &mut Watch,
    ) -> Result<(f64, Vec<usize>)> {
        let Levels { candidates, weights, .. } = &self.proof;
        let place = |&site: &usize| self.places[root.positions[1][site]].map(|it| it as usize);
        let existing = Vec::from_iter(sum.run.task.existing.iter().filter_map(place));
        let mut start = Vec::from_iter(sum.sites.iter().filter_map(place));
        let mut costs = Vec::from_iter(candidates.iter().map(|&it| opening(sum, it)));
        if sum.run.task.p.is_none() {
            start.sort_unstable();
            let has_site = |row| {
                self.rows.get(row).iter().any(|&it| start.binary_search(&(it as usize)).is_ok())
            };
            let lost = Vec::from_iter((0..weights.len()).filter(|&row| !has_site(row)));
            start.extend(lost.iter().map(|row| candidates.len() + row));
            costs.extend(weights);
        }
        let gap = sum.options.stated_gap() * sum.cost / (sum.cost - self.constant);
        let (stop, lent) = (watch.deadline.bound.clone(), &mut Vec::new());
        let is_due = || stop.is_due();
        let options = Options::default().seed(sum.options.stated_seed()).give_up(&is_due);
        let mut cover = Cover {
            coverage: self.rows.coverage((costs.len(), weights), lent)?,
            goal: sum.run.task.p.map_or(Goal::Everyone(OpenCost::Each(&costs)), Goal::Sites),
            options: options.gap(gap.min(1.0)).existing(&existing).start(&start),
            host: Truncated {
                sum,
                index,
                root,
                sets: self,
                least: f64::INFINITY,
                beyond: Vec::new(),
            },
            work: 0,
        };
        let errand = Errand::WarmRoot(&self.multipliers, root.price);
        let show = &mut |host: &Truncated, it: &Progress| {
            watch.see(&host.progress(it.lower_bound.unwrap_or(0.0))).is_continue()
        };
        let mut tree = Tree::new(cover.start((errand, u64::MAX), show)?);
        let (sum, bound) = (&cover.host.sum, self.constant + tree.bound());
        if (bound - root.bound).max(0.0) >= (sum.cost - root.bound) * least_gain {
            tree.grow(&mut cover, usize::MAX, watch)?;
        }
        let Truncated { sum, least, beyond, .. } = &mut cover.host;
        let bound = sum.round_up((self.constant + tree.bound().min(*least)).min(self.others));
        let beyond = std::mem::take(beyond);
        self.proof.steps = covers::certificate(tree);
        Ok((bound, beyond))
    }
}

/// No reach is longer, so that the verifier takes it.
const LONGEST: f64 = 1e100;

/// The problem, as a cover sees it that counts no trip beyond its reach.
struct Truncated<'a, 's> {
    sum: &'a mut Sum<'s>,
    index: &'a mut dyn Index,
    root: &'a Root<'a>,
    sets: &'a Sets,
    /// The cost of the best cover.
    least: f64,
    /// The customers that a cover has sent too far. The tree ends once there are any.
    beyond: Vec<usize>,
}

impl Host for Truncated<'_, '_> {
    fn cutoff(&self) -> f64 {
        self.sum.cost - self.sets.constant
    }

    fn goal(&self) -> f64 {
        if self.beyond.is_empty() {
            self.sum.goal() - self.sets.constant
        } else {
            f64::NEG_INFINITY
        }
    }

    fn offer(&mut self, places: Vec<usize>, cost: f64) {
        let Self { sum, index, root, sets, .. } = self;
        self.least = self.least.min(cost);
        let mut sites =
            Vec::from_iter(places.iter().filter_map(|&it| sets.proof.candidates.get(it).copied()));
        fill(&mut sites, sum.run.task.p.unwrap_or(0));
        let found = sum.run.evaluate(&sites, sum.options);
        found.into_iter().for_each(|found| sum.offer(found.sites, found.cost));
        if sets.constant + cost < sum.goal() {
            let nearest =
                index.assign(&Vec::from_iter(sites.iter().map(|&it| root.positions[1][it])));
            let is_beyond = |&i: &usize| {
                let trip = nearest[root.positions[0][i]].map_or(f64::INFINITY, |it| it.1);
                trip > sets.proof.reaches[i].min(horizon(sum))
            };
            self.beyond.extend((0..nearest.len()).filter(is_beyond));
        }
    }

    fn progress(&self, bound: f64) -> Progress {
        self.sum.progress(self.sets.constant + bound.min(self.least))
    }
}
