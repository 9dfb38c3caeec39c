//! Leaving out less weight for the same expense, by swaps that may lose a little.
//!
//! One pass over a candidate's customers finds the site that it best replaces. The swap is made
//! unless it loses more than a random threshold, which falls as the search cools. For a share, each
//! answer lowers the ceiling on the expense.

use super::{Search, share};
use crate::Real;
use crate::cover::program::{Limit, Program};
use crate::cover::tuning::*;

impl<T: Real> Search<'_, T> {
    /// What a swap may lose at first.
    pub(super) fn heat(&self) -> T {
        self.sites.top().map_or(T::ZERO, |site| self.scores[site]) * T::of(HEAT)
    }

    /// Takes steps for about so much work.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn anneal(&mut self, program: &Program<T>, work: u64, heat: T) {
        let until = self.work + work;
        self.trim(program);
        while self.work < until {
            self.work += PROBE_WORK;
            program.pulse.count(1);
            let Some(&candidate) = self.pool.get(self.random.below(self.pool.len())) else {
                return;
            };
            let chance: T = self.random.fraction();
            if self.sites.contains(candidate as usize)
                || !self.try_opening(program, candidate as usize, heat * chance * chance)
            {
                continue;
            }
            let is_better = match program.limit {
                Limit::Sites => self.lost < self.cost - self.margin,
                _ => self.is_answer(program),
            };
            if is_better {
                self.record(program);
                self.trim(program);
            }
        }
    }

    /// Opens a candidate in place of the sites that make room for it, unless that loses more than
    /// `threshold`.
    fn try_opening(&mut self, program: &Program<T>, candidate: usize, threshold: T) -> bool {
        let (rows, mut gain) = (self.pairs.of_column(candidate), T::ZERO);
        for &row in rows {
            let ([count, owner], penalty) =
                (self.covers[row as usize], self.penalties[row as usize]);
            gain += if count == 0 { penalty } else { T::ZERO };
            if count == 1 {
                share(&mut self.touched, &mut self.shared, owner, penalty);
            }
        }
        self.work += 2 * rows.len() as u64;
        program.pulse.count_terms(rows.len() + self.touched.len());
        let excess = self.expense + program.amounts[candidate] - self.ceiling;
        let (mut replaced, mut least) = (None, T::INFINITY);
        for site in self.touched.iter().map(|&site| site as usize).chain(self.sites.top()) {
            let loss = self.scores[site] - core::mem::take(&mut self.shared[site]);
            if loss < least && program.amounts[site] > excess {
                (replaced, least) = (Some(site), loss);
            }
        }
        self.touched.clear();
        match replaced {
            _ if gain == T::ZERO && excess < T::ZERO => return false,
            _ if excess < T::ZERO => {}
            Some(site) if least - gain <= threshold => self.close(program, site),
            // Where costs differ, several cheap sites may do less than one dear one.
            _ if program.amounts[candidate] < self.ceiling && self.is_dear(program, excess) => {
                return self.try_replacing_several(program, candidate, threshold);
            }
            _ => return false,
        }
        self.open(program, candidate);
        true
    }

    fn is_dear(&self, program: &Program<T>, excess: T) -> bool {
        self.sites.top().is_some_and(|site| program.amounts[site] <= excess)
    }

    fn try_replacing_several(
        &mut self,
        program: &Program<T>,
        candidate: usize,
        threshold: T,
    ) -> bool {
        let (before, mut closed) = (self.lost, heapless::Vec::<u32, MOST_REPLACED>::new());
        self.open(program, candidate);
        while let Some(site) = self.sites.top().filter(|&site| site != candidate) {
            if self.expense < self.ceiling || closed.push(site as u32).is_err() {
                break;
            }
            self.close(program, site);
        }
        if self.expense < self.ceiling && self.lost - before <= threshold {
            return true;
        }
        self.close(program, candidate);
        closed.iter().for_each(|&site| self.open(program, site as usize));
        false
    }
}
