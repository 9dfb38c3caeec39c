//! A median or facility location while it is being proven.

use minisum_core::locate::{Method, Options};

use super::tuning::TOLERANCE;
use crate::Progress;
use crate::base::Watch;
use crate::engine::index::Index;
use crate::engine::run::Run;

/// The problem, and its best answer so far.
pub(super) struct Sum<'a> {
    pub(super) run: &'a Run<'a>,
    pub(super) options: Options<'a, f64>,
    /// Every answer costs a whole number.
    pub(super) is_whole: bool,
    pub(super) sites: Vec<usize>,
    pub(super) cost: f64,
    /// The best bound that has a proof.
    pub(super) bound: f64,
}

/// Whether every answer costs a whole number.
pub(super) fn has_whole_costs(Run { instance, task, .. }: &Run, index: &dyn Index) -> bool {
    let factors = [instance.weights(), &task.open_costs, task.unserved_cost.as_slice()];
    index.is_whole() && factors.into_iter().flatten().all(|it| it.fract() == 0.0)
}

impl Sum<'_> {
    pub(super) fn offer(&mut self, sites: Vec<usize>, cost: f64) {
        if cost < self.cost {
            (self.sites, self.cost) = (sites, cost);
        }
    }

    /// Offers these sites, or else what a search makes of them if they are not p.
    pub(super) fn offer_sites(&mut self, sites: &[usize]) {
        let found = match self.run.task.p {
            Some(p) if p != sites.len() => {
                let options = self.options.start(sites).shortlist(&[]).multipliers(&[]).effort(0);
                let quick = Run { method: Method::Quick, is_stated: false, ..*self.run };
                quick.solve(options, &mut Watch::default())
            }
            _ => self.run.evaluate(sites, self.options),
        };
        // Sites that leave someone out are no answer.
        found.into_iter().for_each(|found| self.offer(found.sites, found.cost));
    }

    /// The least bound that shows that no answer beats the best by more than the gap.
    pub(super) fn goal(&self) -> f64 {
        self.goal_for(self.cost)
    }

    pub(super) fn goal_for(&self, cost: f64) -> f64 {
        let close = cost * (1.0 - self.options.stated_gap().max(TOLERANCE));
        // With whole costs, any bound above the next lower one rounds up to this.
        if self.is_whole { close.min(close.ceil() - 0.9999) } else { close }
    }

    pub(super) fn round_up(&self, bound: f64) -> f64 {
        let bound = bound.min(self.cost).max(0.0);
        if self.is_whole { bound.ceil() } else { bound }
    }

    pub(super) fn progress(&self, bound: f64) -> Progress {
        let lower_bound = Some(self.round_up(bound).max(self.bound).min(self.cost));
        Progress { cost: Some(self.cost), lower_bound, ..Progress::default() }
    }
}
