//! A first answer: open what is worth the most, and then close what is not needed.

use super::{Search, worth};
use crate::Real;
use crate::cover::program::{Limit, Program};
use crate::cover::tuning::*;

impl<T: Real> Search<'_, T> {
    /// Opens the candidates that pass, and makes an answer of them greedily. Returns what the last
    /// site was worth.
    #[inline(never)]
    pub(in crate::cover) fn complete(
        &mut self,
        program: &Program<T>,
        passes: &dyn Fn(usize) -> bool,
    ) -> T {
        for at in 0..self.pool.len() as u32 {
            if passes(self.pool[at] as usize) {
                self.open(program, self.pool[at] as usize);
            }
        }
        self.ceiling =
            if program.limit == Limit::Sites { program.room + T::HALF } else { T::INFINITY };
        self.trim(program);
        self.fill(program);
        let weakest = self.sites.top().map(|site| worth(self.scores[site], program.amounts[site]));
        while let Some(site) = self.sites.top().filter(|&site| self.can_spare(program, site)) {
            self.close(program, site);
            if !self.is_answer(program) {
                self.open(program, site);
                break;
            }
        }
        self.record(program);
        weakest.unwrap_or(T::ZERO)
    }

    /// Opens candidates of nearly the greatest worth, until they are an answer or no more may open.
    fn fill(&mut self, program: &Program<T>) {
        for &candidate in self.pool.iter().filter(|&&it| !self.sites.contains(it as usize)) {
            self.scores[candidate as usize] = T::INFINITY;
        }
        let mut threshold = T::INFINITY;
        loop {
            let mut next = None;
            for at in 0..self.pool.len() as u32 {
                let candidate = self.pool[at] as usize;
                let cost = program.amounts[candidate];
                if self.sites.contains(candidate) || self.scores[candidate] == T::ZERO {
                    continue;
                }
                // Gains only fall, so an old one that is too small need not be counted again.
                if worth(self.scores[candidate], cost) >= threshold {
                    self.scores[candidate] = self.gain(program, candidate);
                }
                let found = worth(self.scores[candidate], cost);
                if found < threshold || self.scores[candidate] == T::ZERO {
                    next = Some(found.greater(next.unwrap_or(T::ZERO)));
                } else if self.is_complete(program, cost) {
                    return;
                } else {
                    self.open(program, candidate);
                }
            }
            self.work += self.pool.len() as u64;
            program.pulse.count(self.pool.len());
            let Some(greatest) = next else { return };
            threshold = greatest * T::of(GREEDY_SHARE);
        }
    }

    fn is_complete(&self, program: &Program<T>, next_cost: T) -> bool {
        match program.limit {
            Limit::Sites => self.expense + next_cost >= self.ceiling,
            _ => self.is_answer(program),
        }
    }

    fn can_spare(&self, program: &Program<T>, site: usize) -> bool {
        let room = if program.limit == Limit::Weight { program.room - self.lost } else { T::ZERO };
        self.scores[site] <= room && program.limit != Limit::Sites
    }
}
