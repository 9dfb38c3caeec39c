//! Solving the cover, and turning what it finds into answers.

use minisum_core::cover::stepwise::Errand;
use minisum_core::cover::{Goal, Options};
use minisum_core::locate::facility::OpenCost;
use minisum_verifier::locate::Levels;

use super::root::{Root, horizon, opening};
use super::sets::Sets;
use crate::base::Watch;
use crate::engine::index::Index;
use crate::engine::proof::covers::{self, Cover, Host};
use crate::engine::proof::frontier::Tree;
use crate::engine::proof::sum::Sum;
use crate::{Progress, Result};

pub(super) struct Outcome {
    pub(super) bound: f64,
    /// The customers whose reach was too short.
    pub(super) beyond: Vec<usize>,
    /// The best cover that it found, and its cost with the sets' constant.
    pub(super) cover: Option<(Vec<usize>, f64)>,
}

impl Sets {
    /// Writes the proof's steps.
    pub(super) fn solve(
        &mut self,
        sum: &mut Sum,
        index: &mut dyn Index,
        (root, least_gain): (&Root, f64),
        watch: &mut Watch,
    ) -> Result<Outcome> {
        let Levels { candidates, weights, .. } = &self.proof;
        let place = |&site: &usize| self.places[root.positions[1][site]].map(|it| it as usize);
        let existing = Vec::from_iter(sum.run.task.existing.iter().filter_map(place));
        let mut start = Vec::from_iter(sum.sites.iter().filter_map(place));
        let mut costs = Vec::from_iter(candidates.iter().map(|&it| opening(sum, it)));
        if let Some(price) = self.proof.price {
            costs.fill(price);
            existing.iter().for_each(|&place| costs[place] = 0.0);
        }
        let limit = self.limit(sum);
        if limit.is_none() {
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
            goal: limit.map_or(Goal::Everyone(OpenCost::Each(&costs)), Goal::Sites),
            options: options.gap(gap.min(1.0)).existing(&existing).start(&start),
            host: Truncated {
                sum,
                index,
                root,
                sets: self,
                least: f64::INFINITY,
                sites: None,
                beyond: Vec::new(),
            },
            work: 0,
        };
        let errand = Errand::WarmRoot(&self.multipliers, limit.map_or(0.0, |_| root.price));
        let show = &mut |host: &Truncated, it: &Progress| {
            watch.see(&host.progress(it.lower_bound.unwrap_or(0.0))).is_continue()
        };
        let mut tree = Tree::new(cover.start((errand, u64::MAX), show)?);
        let bound = self.constant + tree.bound();
        if (bound - root.bound).max(0.0) >= (cover.host.best() - root.bound) * least_gain {
            tree.grow(&mut cover, usize::MAX, watch)?;
        }
        let Truncated { sum, least, sites, beyond, .. } = &mut cover.host;
        let bound = sum.round_up((self.constant + tree.bound().min(*least)).min(self.others));
        let (beyond, cover) =
            (std::mem::take(beyond), sites.take().zip(Some(self.constant + *least)));
        self.proof.steps = covers::certificate(tree);
        Ok(Outcome { bound, beyond, cover })
    }
}

/// The problem, as a cover sees it that counts no trip beyond its reach.
struct Truncated<'a, 's> {
    sum: &'a mut Sum<'s>,
    index: &'a mut dyn Index,
    root: &'a Root<'a>,
    sets: &'a Sets,
    /// The cost of the best cover, and its sites.
    least: f64,
    sites: Option<Vec<usize>>,
    /// The customers that a cover has sent too far. The tree ends once there are any.
    beyond: Vec<usize>,
}

impl Truncated<'_, '_> {
    /// No bound can be higher. Under a price, a cover of another size may beat the best answer.
    fn best(&self) -> f64 {
        self.sum.cost.min(self.sets.constant + self.least)
    }
}

impl Host for Truncated<'_, '_> {
    fn cutoff(&self) -> f64 {
        self.best() - self.sets.constant
    }

    fn goal(&self) -> f64 {
        if self.beyond.is_empty() {
            self.sum.goal_for(self.best()) - self.sets.constant
        } else {
            f64::NEG_INFINITY
        }
    }

    fn offer(&mut self, places: Vec<usize>, cost: f64) {
        let Self { sum, index, root, sets, .. } = self;
        let sites =
            Vec::from_iter(places.iter().filter_map(|&it| sets.proof.candidates.get(it).copied()));
        if cost < self.least {
            (self.least, self.sites) = (cost, Some(sites.clone()));
        }
        sum.offer_sites(&sites);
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
