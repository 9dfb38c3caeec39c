//! The best order of a few candidates.
//!
//! An order is a path through the sets of sites, and its ratio is that of its worst set. So a
//! depth-first search enters only sets that beat the record, and never again one that led nowhere.
//! That takes O(2ᵐ·m) steps in place of m!, and a bit for each set.

use super::best::{BestOrder, PROVEN};
use super::{Draft, prefix};
use crate::Real;
use crate::space::{Size, Space};
use crate::support::{Arena, Bytes};

pub(super) const fn bytes(size: Size) -> Bytes {
    let sets: usize =
        if size.candidates.places <= PROVEN { 1 << size.candidates.places } else { 0 };
    Bytes::NONE.array::<u8>(sets.div_ceil(8))
}

impl<T: Real, S: Space<Real = T>> Draft<'_, '_, '_, S> {
    /// Offers `best` ever better orders, until none is left.
    #[inline(never)]
    pub(super) fn enumerate(&mut self, best: &mut BestOrder<T>, mut arena: Arena) {
        let candidates = self.service.candidates();
        let mut dead = arena.filled((1_usize << candidates).div_ceil(8), 0_u8);
        let (mut depth, mut next) = (self.fixed, 0);
        while self.service.caller.watch.ask() {
            let record = best.ratio();
            let Some(plan) = best.plans.get(depth) else {
                if best.offer(self) >= record {
                    return;
                }
                (depth, next) = (self.fixed, 0);
                continue;
            };
            let here = prefix(&self.order, depth).iter().fold(0_usize, |set, site| set | 1 << site);
            let is_promising = |&site: &usize| {
                let there = here | 1 << site;
                if there == here || dead[there / 8] >> (there % 8) & 1 == 1 {
                    return false;
                }
                self.rewind(depth);
                self.service.add(site);
                let beats = plan.ratio(self.service.cost()) < record;
                dead[there / 8] |= u8::from(!beats) << (there % 8);
                beats
            };
            if let Some(site) = (next..candidates).find(is_promising) {
                (self.order[depth], depth, next) = (site, depth + 1, 0);
            } else if depth > self.fixed {
                dead[here / 8] |= 1 << (here % 8);
                (depth, next) = (depth - 1, self.order[depth - 1] + 1);
            } else {
                return;
            }
        }
    }
}
