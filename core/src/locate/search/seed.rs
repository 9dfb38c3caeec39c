//! First sites: rounds of sampling in proportion to cost.
//!
//! In a good answer all sites serve about the same cost. Customers are in k-d order, so a sample at
//! even steps of cost spreads new sites in just that way. It takes O(n log p) time.

use super::{NONE, SwapSearch, pay, penalties_of};
use crate::Real;
use crate::locate::tuning::*;
use crate::space::{Space, nearest_candidate};
use crate::support::{LANES, Lanes, Sum, quotient};

impl<T: Real, S: Space<Real = T>> SwapSearch<'_, S> {
    /// Opens or closes sites until there are p of them, or at least one.
    #[inline(never)]
    pub(crate) fn complete(&mut self) {
        let (least, most) = self.model.p().map_or((1, usize::MAX), |p| (p, p));
        while self.count > most {
            let spare = Some(self.best_drop.0).filter(|&site| site != NONE);
            let any =
                || self.open.iter().find(|&site| self.may_close(site)).map(|site| site as u32);
            let Some(site) = spare.or_else(any) else { break };
            self.apply([NONE, site]);
        }
        let mut unused = 0..self.model.candidates();
        while self.count < least {
            let (before, wanted) =
                (self.count, (least - self.count).min(quotient(self.count, SEED_GROWTH) + 1));
            for entry in 0..self.sample(wanted) {
                let site = self.candidate_for(entry);
                if site != NONE && self.count < least {
                    self.apply([site, NONE]);
                }
            }
            if self.count == before {
                // Nobody gains from another site, so any will do.
                for _ in 0..wanted {
                    let Some(site) = unused.find(|&site| !self.open.contains(site)) else { return };
                    self.apply([site as u32, NONE]);
                }
            }
        }
    }

    fn costs(&self, block: usize) -> Lanes<T> {
        let weights = self.model.weights(block);
        let penalties = penalties_of(self.penalties, block);
        let Some([first, _]) = self.distances.get(block) else { return Lanes::<T>::zeros() };
        Lanes::each(|lane| pay::<T, S>(weights[lane], penalties[lane], self.model.cap, first[lane]))
    }

    /// Lists up to so many customers, and returns how many.
    #[inline(never)]
    fn sample(&mut self, wanted: usize) -> usize {
        let blocks = self.distances.len();
        let step = Sum::of((0..blocks).map(|block| self.costs(block).sum())) / T::count(wanted);
        let (mut ahead, mut picked) = (step * self.random.fraction(), 0);
        // Sites open only after the pass, or they would lower the costs that it has yet to see.
        for block in 0..blocks {
            for (lane, &cost) in self.costs(block).0.iter().enumerate() {
                ahead -= cost;
                if ahead < T::ZERO && cost > T::ZERO && picked < wanted {
                    self.pick(picked, block * LANES + lane);
                    (ahead, picked) = (ahead + step, picked + 1);
                }
            }
        }
        picked
    }

    /// Exchanges an entry in the list of sampled customers. That borrows the refunds, so it must
    /// end as zeros.
    fn pick(&mut self, entry: usize, customer: usize) -> usize {
        let picks: &mut [u32] = bytemuck::try_cast_slice_mut(&mut self.refunds).unwrap_or_default();
        picks.get_mut(entry).map_or(0, |pick| core::mem::replace(pick, customer as u32) as usize)
    }

    /// Takes a customer off the list, and gives its nearest closed candidate if that is nearer than
    /// its site.
    #[inline(never)]
    fn candidate_for(&mut self, entry: usize) -> u32 {
        let (layout, customer) = (self.model.layout, self.pick(entry, 0));
        if layout.properties.shared {
            return if self.open.contains(customer) { NONE } else { customer as u32 };
        }
        let Some([first, _]) = self.distances.get(customer / LANES) else { return NONE };
        let closed = |site| (!self.open.contains(site)).then_some(0);
        nearest_candidate(layout, customer, first[customer], SEED_WIDENINGS, closed).0
    }
}
