//! The few candidates that most steps of an ascent price.
//!
//! Multipliers that are raised against a working set overshoot in its gaps, and there the
//! relaxation would open a whole cluster of neighbours. So after each full pricing they are lowered
//! just enough around the worst candidate of each gap, which then joins the set.

use super::relaxation::Relaxation;
use crate::locate::control::Control;
use crate::locate::tuning::*;
use crate::space::Space;
use crate::support::{Array, LANES, Lanes, gather, heapsort, select, vectorised};
use crate::{Real, Workers};

impl<T: Real, S: Space<Real = T>> Relaxation<'_, S> {
    /// After a full pricing, lowers the multipliers until nothing outside the set is below `level`.
    /// `spare` is overwritten.
    #[inline(never)]
    pub(super) fn repair(
        &mut self,
        [multipliers, spare]: [&mut [Lanes<T>]; 2],
        prices: &mut Array<T>,
        level: T,
        control: &mut Control<T>,
        workers: &impl Workers,
    ) {
        let list = self.list.get_mut(..self.len).unwrap_or_default();
        let count =
            gather(list, |&j| prices[j as usize] < level && !self.members.contains(j as usize));
        let list = list.get_mut(..count).unwrap_or_default();
        heapsort(list, |&a, &b| prices[a as usize] < prices[b as usize]);
        // Most are mended along with a worse neighbour, which threads can find out side by side.
        let batch = spare.len().clamp(1, REPAIR_BLOCKS) * LANES;
        for batch in self.list.get(..count).unwrap_or_default().chunks(batch) {
            if !control.proceed() {
                break;
            }
            control.pulse.spread(
                workers,
                batch.chunks(LANES).zip(&mut *spare),
                |(candidates, prices), pulse| {
                    for (&candidate, price) in candidates.iter().zip(&mut prices.0) {
                        *price = self.price(multipliers, candidate as usize, pulse);
                    }
                },
            );
            for (&candidate, &price) in batch.iter().zip(spare.iter().flat_map(|it| &it.0)) {
                let candidate = candidate as usize;
                let price = if price < level {
                    self.price(multipliers, candidate, control.pulse)
                } else {
                    price
                };
                if price < level {
                    let gain = self.model.opening(candidate) - price;
                    self.lower(multipliers, candidate, ((level - price) / gain).lesser(T::ONE));
                    self.members.insert(candidate);
                }
                prices[candidate] = price;
            }
        }
        self.work += count as u64 * self.pricing_work;
    }

    /// Takes a share of what each customer offers a candidate from its multiplier.
    #[inline(never)]
    fn lower(&self, multipliers: &mut [Lanes<T>], candidate: usize, share: T) {
        let (model, layout) = (self.model, self.model.layout);
        vectorised!(model.vectors, {
            let mut scan = layout.scan(candidate);
            let to = &mut Lanes::<T>::zeros();
            while let Some(block) = layout.reached(&mut scan, &self.reach, to) {
                let Some(own) = multipliers.get_mut(block) else { break };
                let weights = model.weights(block);
                let offer = |k| (own[k] - weights[k] * to[k]).greater(T::ZERO);
                *own = Lanes::each(|k| {
                    own[k] - if to[k] < model.cap { share * offer(k) } else { T::ZERO }
                });
            }
        });
    }

    /// After a full pricing, puts only the working set in play, if that is worth it. The set keeps
    /// its cheap members and those in use, and gains the cheapest of each neighbourhood.
    #[inline(never)]
    pub(super) fn narrow(&mut self, prices: &Array<T>, usage: &mut Array<T>) {
        let (all, sites) = (self.len, self.chosen + EXTRA_SITES);
        if all < sites * WORTH_NARROWING {
            return;
        }
        self.narrowed = true;
        self.relist();
        let kept = sites * KEPT_MEMBERS;
        let list = self.list.get_mut(..self.len).unwrap_or_default();
        select(list, kept, |&a, &b| prices[a as usize] < prices[b as usize]);
        list.iter().skip(kept).for_each(|&candidate| self.members.remove(candidate as usize));

        let each = if self.model.is_routed() { ROUTED_NEIGHBOURHOODS } else { NEIGHBOURHOODS };
        let stratum = all / (sites * each).max(1);
        let (mut seen, mut best) = (0, 0);
        for candidate in self.fixings.free.iter() {
            if seen == 0 || prices[candidate] < prices[best] {
                best = candidate;
            }
            seen += 1;
            if seen >= stratum {
                self.members.insert(best);
                seen = 0;
            }
            if usage[candidate] > T::of(IN_USE) {
                self.members.insert(candidate);
            } else {
                usage[candidate] = T::ZERO;
            }
        }
        self.relist();
    }

    /// Adds the candidates that are in use to the set.
    pub(super) fn enlist_used(&mut self, usage: &Array<T>) {
        let used = self.fixings.free.iter().filter(|&candidate| usage[candidate] > T::ZERO);
        used.for_each(|candidate| self.members.insert(candidate));
    }

    /// What a value of the working set may exceed a bound by, if nothing else is below `level`.
    pub(super) fn excess(&self, prices: &Array<T>, level: T) -> T {
        self.chosen().fold(T::ZERO, |sum, site| sum + (prices[site] - level).greater(T::ZERO))
    }
}
