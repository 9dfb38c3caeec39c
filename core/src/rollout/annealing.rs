//! Simulated annealing over orders: take one site out, and put the best of a few candidates in at
//! the best place.
//!
//! One replay of the order prices every place at once, and ends once no candidate has a place
//! that could be accepted. Memory is O(K) for K sites. Orders are
//! compared by a high power of their ratios, so that steps other than the worst count too, and a
//! slightly worse one may be accepted. It promises only to keep the best order that it meets.

use super::best::BestOrder;
use super::paced::SITES_PER_BLOCK;
use super::tuning::*;
use super::{Draft, Options};
use crate::Real;
use crate::space::Space;
use crate::support::{Arena, Array, Bytes, LANES, Random, copy};

pub(super) const fn bytes<T: Real>(steps: usize) -> Bytes {
    Bytes::NONE.array::<T>(steps)
}

struct Annealing<'a, 's, 'm, 'c, 'b, S: Space> {
    draft: &'a mut Draft<'s, 'm, 'c, S>,
    best: &'a mut BestOrder<'b, S::Real>,
    random: Random,
    /// For each size, the ratio of the draft's order.
    ratios: Array<'a, S::Real>,
}

impl<T: Real, S: Space<Real = T>> Draft<'_, '_, '_, S> {
    /// Offers `best` the orders that the search meets.
    #[inline(never)]
    pub(super) fn anneal(&mut self, best: &mut BestOrder<T>, options: &Options<T>, arena: Arena) {
        let (steps, random, mut arena) = (self.order.len(), Random::new(options.seed), arena);
        Annealing { draft: self, best, random, ratios: arena.dirty(steps) }.run(options.effort);
    }
}

impl<T: Real, S: Space<Real = T>> Annealing<'_, '_, '_, '_, '_, S> {
    fn run(&mut self, effort: u32) {
        let share = |budget: u64| budget / (100 * CYCLES) * u64::from(effort);
        let free = self.draft.order.len() - self.draft.fixed;
        let (moves, work) = (share(MOVES * free as u64), share(WORK));
        for _ in 0..CYCLES {
            copy(&mut self.draft.order, self.best.order);
            self.replay();
            let start = self.draft.service.work;
            for done in 0..moves {
                if self.best.ratio() <= T::ONE || !self.draft.service.caller.watch.ask() {
                    return;
                }
                let spent = (self.draft.service.work - start) * 100 / work.max(1);
                let percent = spent.max(done * 100 / moves.max(1));
                let Some(left) = 99_u64.checked_sub(percent) else { break };
                self.step(left);
            }
        }
    }

    /// The site itself, sites of the plans of about its size, and its neighbours.
    #[inline(never)]
    fn batch(&mut self, place: usize) -> [usize; BATCH] {
        let (Draft { service, order, .. }, plans) = (&*self.draft, self.best.plans);
        let (site, count) = (order[place], service.candidates());
        let mut batch = [site; BATCH];
        for (slot, entry) in batch.iter_mut().enumerate().skip(1) {
            let size = self.random.below(order.len().min(PLACE_RANGE * place + EXTRA_PLANS));
            let planned = plans.get(size).and_then(|it| it.sites.get(self.random.below(size + 1)));
            // In k-d order, a position that differs in its low bits is near. The range is about
            // one site's share of the candidates.
            let bits = 1 + scaled(&mut self.random, count / place.saturating_add(1) + LANES);
            let near = (service.positions[site] as usize ^ bits) % count.max(1);
            let near = Some(service.layout.candidates.index(near));
            let other = if slot <= PLANNED { planned.copied() } else { near };
            *entry = other.filter(|other| !order.contains(other)).unwrap_or(site);
        }
        batch
    }

    /// Fills the ratios, and returns the worst. It is infinite if the first site leaves someone out.
    fn replay(&mut self) -> T {
        let Draft { service, order, .. } = &mut *self.draft;
        service.reset(&[]);
        let (mut total, mut worst) = (service.total(), T::ONE);
        for ((&site, plan), ratio) in order.iter().zip(self.best.plans).zip(self.ratios.iter_mut())
        {
            total = service.add_to_total(site, total);
            *ratio = plan.ratio(total);
            worst =
                if service.farthest() < service.cap { worst.greater(*ratio) } else { T::INFINITY };
        }
        worst
    }

    /// Makes a move, unless it raises the penalty too much for the percent of the cycle `left`.
    fn step(&mut self, left: u64) {
        let temperature = T::count((left * left) as usize) * T::of(TEMPERATURE);
        let squarings = if left > LATE_PERCENT { EARLY_SQUARINGS } else { LATE_SQUARINGS };
        let record = self.best.ratio().lesser(T::MAX);
        let penalty = |ratio: T| {
            let ratio = (ratio / record).lesser(T::of(WORST_RATIO));
            (0..squarings).fold(ratio, |x, _| (x * x).greater(T::of(LEAST_PENALTY)))
        };
        let now = self.ratios.iter().fold(T::ZERO, |sum, &ratio| sum + penalty(ratio));
        let limit = now * (T::ONE + temperature * self.random.fraction());
        let (steps, fixed) = (self.draft.order.len(), self.draft.fixed);
        self.draft.service.caller.count(steps / SITES_PER_BLOCK);
        let place = fixed + scaled(&mut self.random, steps - fixed);
        let Some((site, at)) = self.best_move(place, limit, &penalty) else { return };
        let order = &mut self.draft.order;
        (place..at).for_each(|to| order[to] = order[to + 1]);
        (at..place).rev().for_each(|from| order[from + 1] = order[from]);
        order[at] = site;
        let worst = self.replay();
        if worst < record {
            self.best.offer(self.draft);
        } else if !worst.is_finite() {
            copy(&mut self.draft.order, self.best.order);
            self.replay();
        }
    }

    /// The candidate of a batch and the new place that replace the site at `place` best, if the sum
    /// of their penalties is within a `limit`.
    #[inline(never)]
    fn best_move(
        &mut self,
        place: usize,
        limit: T,
        penalty: &dyn Fn(T) -> T,
    ) -> Option<(usize, usize)> {
        let (batch, first) = (self.batch(place), self.draft.fixed.max(place / PLACE_RANGE));
        let Draft { service, order, .. } = &mut *self.draft;
        service.reset(&[]);
        // The sums up to this size: without a new site, and with each at its best place so far.
        let (mut without, mut with) = (T::ZERO, [(T::INFINITY, place); BATCH]);
        let mut total = service.total();
        for (size, plan) in self.best.plans.iter().enumerate() {
            for (slot, (&site, (sum, at))) in batch.iter().zip(&mut with).enumerate() {
                // The old site is in the first slot, and fills those that have no other.
                let is_move = site != order[place] || slot == 0 && size != place;
                if is_move && size >= first && without < *sum {
                    (*sum, *at) = (without, size);
                }
                if *sum <= limit {
                    *sum += penalty(plan.ratio(total - service.gain(site)));
                }
            }
            if without > limit && with.iter().all(|&(sum, _)| sum > limit) {
                return None;
            }
            if size + 1 < order.len() {
                total = service.add_to_total(order[size + usize::from(size >= place)], total);
                without += penalty(plan.ratio(total));
            }
        }
        let mut best: Option<(T, usize, usize)> = None;
        for (&site, &(sum, at)) in batch.iter().zip(&with) {
            if sum <= limit && best.is_none_or(|best| sum < best.0) {
                best = Some((sum, site, at));
            }
        }
        best.map(|(_, site, at)| (site, at))
    }
}

/// A number below `limit`, in which each doubling is as likely as the next.
fn scaled(random: &mut Random, limit: usize) -> usize {
    let bits = random.below((usize::BITS - limit.leading_zeros()) as usize);
    random.below(limit.min(2 << bits))
}
