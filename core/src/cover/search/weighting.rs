//! Covering everyone for less, by raising the penalties of those who stay uncovered.
//!
//! The sites always cost less than the best cover so far. Each step closes the site that is missed
//! least, and opens the best candidate of an uncovered customer. The growing penalties reshape the
//! scores until a local optimum is none. This is known as row weighting local search.
//!
//! Where all sites cost the same, a step is the best swap that covers such a customer. That takes
//! longer, but can move a site a little, which is what a tight cover mostly needs.

use super::{Search, share, worth};
use crate::Real;
use crate::cover::program::Program;
use crate::cover::tuning::*;

impl<T: Real> Search<'_, T> {
    /// Takes steps for about so much work.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn weigh(&mut self, program: &Program<T>, work: u64) {
        if !core::mem::replace(&mut self.keeps_gains, true) {
            for at in 0..self.pool.len() as u32 {
                let candidate = self.pool[at] as usize;
                if !self.sites.contains(candidate) {
                    self.scores[candidate] = self.gain(program, candidate);
                }
            }
        }
        let costs = self.pool.iter().map(|&candidate| program.amounts[candidate as usize]);
        let (cheapest, until) = (costs.fold(T::INFINITY, T::lesser), self.work + work);
        let is_even = self.pool.iter().all(|&it| program.amounts[it as usize] == cheapest);
        self.work += self.pool.len() as u64;
        program.pulse.count_terms(self.pool.len());
        while self.work < until {
            self.step = self.step.wrapping_add(1);
            self.work += FLIP_WORK;
            program.pulse.count(1);
            if self.uncovered.is_empty() {
                self.record(program);
            }
            if !is_even && let Some(site) = self.weakest() {
                self.close(program, site);
            }
            self.trim(program);
            if is_even && let Some([candidate, site]) = self.best_swap(program) {
                self.open(program, candidate);
                self.close(program, site);
            }
            while self.expense + cheapest < self.ceiling
                && let Some(candidate) = self.strongest(program)
                && self.expense + program.amounts[candidate] < self.ceiling
            {
                self.open(program, candidate);
            }
            for &row in self.uncovered.iter() {
                let candidates = self.pairs.of_row(row as usize);
                self.penalties[row as usize] += T::ONE;
                candidates.iter().for_each(|&it| self.scores[it as usize] += T::ONE);
                self.work += candidates.len() as u64;
                program.pulse.count_terms(candidates.len());
            }
        }
    }

    /// A candidate of a random uncovered row and the site that it best replaces, of those that the last
    /// step did not move. Of equal swaps it takes the one whose two have rested longest.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn best_swap(&mut self, program: &Program<T>) -> Option<[usize; 2]> {
        let row = *self.uncovered.get(self.random.below(self.uncovered.len()))?;
        let Self { pairs, sites, covers, penalties, scores, touched, shared, step, .. } = self;
        let rest = |it: u32| step.wrapping_sub(sites.ages[it as usize]);
        let near_top = sites.all().iter().copied().take(3).filter(|&site| rest(site) > 1);
        let weakest = near_top.reduce(|a, b| if sites.is_above(b, a) { b } else { a });
        let (mut best, mut most) = (None, (-T::INFINITY, 0));
        for &candidate in pairs.of_row(row as usize).iter().filter(|&&it| rest(it) > 1) {
            let rows = pairs.of_column(candidate as usize);
            for &row in rows {
                if let [1, owner] = covers[row as usize] {
                    share(touched, shared, owner, penalties[row as usize]);
                }
            }
            for site in touched.iter().copied().chain(weakest) {
                let loss = scores[site as usize] - core::mem::take(&mut shared[site as usize]);
                let swap =
                    (scores[candidate as usize] - loss, rest(site).saturating_add(rest(candidate)));
                if swap > most && rest(site) > 1 {
                    (best, most) = (Some([candidate as usize, site as usize]), swap);
                }
            }
            program.pulse.count_terms(rows.len() + touched.len());
            touched.clear();
            self.work += 2 * rows.len() as u64 + PROBE_WORK;
        }
        best
    }

    fn is_tabu(&self, candidate: u32) -> bool {
        self.step.wrapping_sub(self.sites.ages[candidate as usize]) <= TABU_STEPS
    }

    /// The site that is missed least, of those near the top that have not just opened.
    fn weakest(&self) -> Option<usize> {
        let near_top = self.sites.all().iter().copied().take(2 * TABU_STEPS as usize + 1);
        let allowed = near_top.filter(|&site| !self.is_tabu(site));
        let best = allowed.reduce(|a, b| if self.sites.is_above(b, a) { b } else { a });
        best.map(|site| site as usize).or(self.sites.top())
    }

    /// The best candidate of a random uncovered row, of those that have not just closed.
    fn strongest(&mut self, program: &Program<T>) -> Option<usize> {
        let row = *self.uncovered.get(self.random.below(self.uncovered.len()))?;
        let candidates = self.pairs.of_row(row as usize);
        let mut best = *candidates.get(self.random.below(candidates.len()))? as usize;
        let (mut most, mut oldest) = (-T::ONE, 0);
        for candidate in candidates.iter().map(|&it| it as usize) {
            let found = worth(self.scores[candidate], program.amounts[candidate]);
            let age = self.sites.ages[candidate];
            if (found > most || found == most && age < oldest) && !self.is_tabu(candidate as u32) {
                (best, most, oldest) = (candidate, found, age);
            }
        }
        self.work += 2 * candidates.len() as u64;
        program.pulse.count(candidates.len());
        Some(best)
    }
}
