//! Proving a median or facility location: by cuts on its levels, or else by a tree on its sites.

use minisum_core::locate::Options;

use super::tuning::*;
use super::{levels, sites};
use crate::base::Watch;
use crate::engine::index::{Index, with_index};
use crate::engine::run::{Found, Run};
use crate::{Progress, Result};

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

pub(super) fn prove(
    run: &Run,
    mut found: Found,
    options: Options<f64>,
    watch: &mut Watch,
) -> Result<Found> {
    let Run { instance, space, task, .. } = *run;
    let multipliers = found.multipliers();
    let (bound, mut certificate) = found.proof.take().unwrap_or_default();
    let (sites, cost) = (found.sites.clone(), found.cost);
    let sum = &mut Sum { run, options, is_whole: false, sites, cost, bound };
    with_index(instance, space, |index| {
        sum.is_whole = has_whole_costs(run, index);
        // A result has a format for its own proof, and none for those of the optima that it cites.
        let has_many = run.is_stated && sum.sites.len() >= task.existing.len() + LEVEL_SITES;
        if has_many && !multipliers.is_empty() {
            certificate.levels = levels::prove(sum, index, (&multipliers, LEVEL_GAIN), watch)?;
        }
        Ok(())
    })?;
    if sum.bound < sum.goal() && !watch.is_stopped() {
        let (bound, tree) = sites::prove(sum, multipliers, watch)?;
        if bound > sum.bound {
            (sum.bound, certificate) = (bound, tree);
        }
    }
    if sum.cost < found.cost {
        found = run.evaluate(&sum.sites, options)?;
    }
    Ok(Found { proof: Some((sum.bound.min(found.cost), certificate)), ..found })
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
