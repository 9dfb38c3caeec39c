//! Covering everyone for less, by raising the penalties of those who stay uncovered.
//!
//! The sites always cost less than the best cover so far. Each step closes the site that is missed
//! least, and opens the best candidate of an uncovered customer. The growing penalties reshape the
//! scores until a local optimum is none. This is known as row weighting local search.

use super::{Search, worth};
use crate::Real;
use crate::cover::program::Program;
use crate::cover::tuning::*;

impl<T: Real> Search<'_, T> {
    /// Takes steps for about so much work.
    pub(super) fn weigh(&mut self, program: &Program<T>, work: u64) {
        if !core::mem::replace(&mut self.keeps_gains, true) {
            for at in 0..self.pool.len() as u32 {
                let candidate = self.pool[at] as usize;
                if !self.sites.contains(candidate) {
                    self.scores[candidate] = self.gain(candidate);
                }
            }
        }
        let costs = self.pool.iter().map(|&candidate| program.amounts[candidate as usize]);
        let (cheapest, until) = (costs.fold(T::INFINITY, T::lesser), self.work + work);
        while self.work < until {
            self.step = self.step.wrapping_add(1);
            self.work += FLIP_WORK;
            if self.uncovered.is_empty() {
                self.record(program);
            }
            if let Some(site) = self.weakest() {
                self.close(program, site);
            }
            self.trim(program);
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
            }
        }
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
        Some(best)
    }
}
