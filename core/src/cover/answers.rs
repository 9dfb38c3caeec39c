//! How the solver uses the search, and keeps each level's best answer.

use super::program::Limit;
use super::program::Program;
use super::solver::Solver;
use super::tuning::*;
use crate::Real;
use crate::support::Sum;

impl<T: Real> Solver<'_, '_, T> {
    /// Takes the chosen sites as an answer if they are the best so far, with the search's best if
    /// it `has_searched`, which add `cost`.
    pub(super) fn offer(&mut self, cost: T, has_searched: bool) {
        let cost = self.program.spent + cost;
        if cost < self.level.upper {
            self.level.upper = cost;
            self.answers.truncate(self.level.answer);
            let found: &[u32] = if has_searched { &self.search.best } else { &[] };
            let sites = self.chosen.iter().skip(self.level.chosen).chain(found);
            sites.for_each(|&site| _ = self.answers.push(site));
            if self.level.depth == 0 {
                self.clock.show_cost(cost);
            }
        }
    }

    /// Starts a search from the candidates that pass. Returns what its weakest site is worth.
    pub(super) fn start_search(&mut self, passes: &dyn Fn(&Program<T>, usize) -> bool) -> T {
        self.search.begin(&self.program, self.to_beat(), &|_| true);
        self.search.complete(&self.program, &|it| passes(&self.program, it))
    }

    /// Lets the search go on for so much work, unless it meets this bound.
    pub(super) fn go_on_searching(&mut self, work: u64, bound: T) {
        // An answer that costs no more than this has a goal that the bound meets.
        let enough = self.round_up(bound) - self.program.spent + self.to_beat().1;
        self.search.improve(&self.program, work, enough, &mut self.clock);
        if core::mem::take(&mut self.search.is_improved) {
            self.offer(self.search.cost, true);
        }
    }

    /// What the rest of the best answer costs, and by how much another must beat that.
    pub(super) fn to_beat(&self) -> (T, T) {
        let Self { level, program, .. } = self;
        let size = if level.upper.is_finite() { level.upper } else { T::ZERO };
        (level.upper - program.spent, (self.grain * T::HALF).greater(size * Self::tolerance()))
    }

    /// Its pool has the candidates whose reduced cost is at most `share` of their cost, and
    /// under a limit on sites, small beside the gap to the relaxation's `bound`.
    pub(super) fn start_from_relaxation(&mut self, share: T, bound: T) {
        let (to_beat, gap) = (self.to_beat(), self.level.upper - bound);
        let Self { program, search, relaxation, .. } = self;
        // The gap arises where the relaxation has fractions of sites, and each is a small part of it.
        let doubt =
            |&it: &u32| program.usage[it as usize].lesser(T::ONE - program.usage[it as usize]);
        let fractions = Sum::of(program.candidates.iter().map(doubt)) + T::ONE;
        program.pulse.count(program.candidates.len());
        let most = if program.limit == Limit::Sites { gap / fractions } else { T::INFINITY };
        search.most_heat = most * T::of(GAP_HEAT);
        let most = most * share * T::of(GAP_POOL);
        let is_cheap =
            |it| relaxation.reduced[it] <= (relaxation.scale(program, it) * share).lesser(most);
        search.begin(program, to_beat, &|it| program.usage[it] > T::ZERO || is_cheap(it));
        search.complete(program, &|it| program.usage[it] > T::of(START_USAGE));
    }
}
