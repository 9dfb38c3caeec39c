//! Proofs that need a heap and threads, and so go on from where the core's solver ends.

mod bisection;
mod center;
mod covers;
mod effects;
mod frontier;
mod levels;
mod median;
mod radii;
mod sites;
mod subset;
mod sum;
#[cfg(test)]
mod tests;
mod thinning;
mod tuning;

use minisum_core::locate::{Method, Options};
use minisum_verifier::result::Problem;

use super::reserve::leave_time_for_a_tree;
use super::run::{Found, Run};
use crate::Result;
use crate::base::Watch;
use tuning::*;

impl Run<'_> {
    /// The method of the core's solver, which comes first.
    pub(super) fn first_method(&self) -> Method {
        match (self.task.problem, self.method) {
            (Problem::Center, Method::Bounded | Method::Exact) if center::replaces_bound(self) => {
                Method::Quick
            }
            (Problem::Center | Problem::Median | Problem::Facility, Method::Exact) => {
                Method::Bounded
            }
            (_, method) => method,
        }
    }

    /// Its effort, in percent.
    pub(super) fn first_effort(&self) -> Option<u32> {
        (self.task.problem == Problem::Center && center::is_for_subsets(self))
            .then_some(START_EFFORT)
    }

    /// Improves what the core has found with these options, as far as the method asks.
    pub(super) fn go_on(
        &self,
        mut found: Found,
        options: Options<f64>,
        watch: &mut Watch,
    ) -> Result<Found> {
        if self.method != Method::Quick {
            // No proof is needed for a bound of 0.
            found.proof.get_or_insert_default();
        }
        let enough = found.cost * (1.0 - options.stated_gap().max(2.0 * TOLERANCE));
        let is_proven = found.proof.as_ref().map_or(0.0, |proof| proof.0) >= enough;
        let is_sum = matches!(self.task.problem, Problem::Median | Problem::Facility);
        let has_more =
            self.task.problem == Problem::Center || is_sum && self.method == Method::Exact;
        if is_proven || !has_more || watch.is_stopped() {
            return Ok(found);
        }
        if self.is_stated {
            leave_time_for_a_tree(&watch.deadline);
        }
        match is_sum {
            true => median::prove(self, found, options, watch),
            false => center::solve(self, found, options, watch),
        }
    }
}
