//! Simulated annealing over orders: take one site out, and put the best of a few candidates in at
//! the best place.
//!
//! One replay of the order prices every place at once, in O(K) memory for K sites. Orders are
//! compared by a high power of their ratios, so that steps other than the worst count too, and a
//! slightly worse one may be accepted. It promises only to keep the best order that it meets.

use super::best::BestOrder;
use super::tuning::*;
use super::{Draft, Options};
use crate::Real;
use crate::space::Space;
use crate::support::{Arena, Array, Bytes, LANES, Random, copy};

pub(super) const fn bytes<T: Real>(steps: usize) -> Bytes {
    Bytes::NONE.array::<T>(steps).array::<[T; BATCH]>(steps)
}

struct Annealing<'a, 'm, 'b, S: Space> {
    draft: &'a mut Draft<'m, S>,
    best: &'a mut BestOrder<'b, S::Real>,
    random: Random,
    /// For each size, the penalties up to it, without the site that was taken out.
    without: Array<'a, S::Real>,
    /// For each size, the penalty once each of the batch is added.
    with: Array<'a, [S::Real; BATCH]>,
}

impl<T: Real, S: Space<Real = T>> Draft<'_, S> {
    /// Offers `best` the orders that the search meets.
    pub(super) fn anneal(&mut self, best: &mut BestOrder<T>, options: &Options<T>, arena: Arena) {
        let (steps, random, mut arena) = (self.order.len(), Random::new(options.seed), arena);
        let (without, with) = (arena.dirty(steps), arena.dirty(steps));
        Annealing { draft: self, best, random, without, with }.run(options.effort);
    }
}

impl<T: Real, S: Space<Real = T>> Annealing<'_, '_, '_, S> {
    fn run(&mut self, effort: u32) {
        let share = |budget: u64| budget / (100 * CYCLES) * u64::from(effort);
        let free = self.draft.order.len() - self.draft.fixed;
        let (moves, work) = (share(MOVES * free as u64), share(WORK));
        for _ in 0..CYCLES {
            copy(&mut self.draft.order, self.best.order);
            let start = self.draft.service.work;
            for done in 0..moves {
                if self.best.ratio() <= T::ONE || !self.best.proceed() {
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

    /// Makes a move, unless it raises the penalty too much for the percent of the cycle `left`.
    fn step(&mut self, left: u64) {
        let temperature = T::count((left * left) as usize) * T::of(TEMPERATURE);
        let squarings = if left > LATE_PERCENT { EARLY_SQUARINGS } else { LATE_SQUARINGS };
        let (steps, fixed) = (self.draft.order.len(), self.draft.fixed);
        let place = fixed + scaled(&mut self.random, steps - fixed);
        let (batch, first) = (self.batch(place), fixed.max(place / PLACE_RANGE));
        let (Draft { service, order, .. }, best) = (&mut *self.draft, &mut *self.best);
        let record = best.ratio().lesser(T::MAX);
        service.reset(&[]);
        self.without[0] = T::ZERO;
        for (size, plan) in best.plans.iter().enumerate() {
            let penalty = |cost| {
                let ratio = (plan.ratio(cost) / record).lesser(T::of(WORST_RATIO));
                (0..squarings).fold(ratio, |x, _| (x * x).greater(T::of(LEAST_PENALTY)))
            };
            if size >= first {
                let cost = service.total();
                self.with[size] = batch.map(|site| penalty(cost - service.gain(site)));
            }
            if size + 1 < steps {
                service.add(order[size + usize::from(size >= place)]);
                self.without[size + 1] = self.without[size] + penalty(service.total());
            }
            service.work += service.distances.len() as u64;
        }

        let (mut now, mut choice) = (T::ZERO, (T::INFINITY, 0, place));
        for (slot, &site) in batch.iter().enumerate() {
            let mut after = T::ZERO;
            for at in (first..steps).rev() {
                after += self.with[at].get(slot).copied().unwrap_or_default();
                let total = self.without[at] + after;
                if (site, at) == (order[place], place) {
                    now = total;
                } else if total < choice.0 {
                    choice = (total, site, at);
                }
            }
        }
        let (total, site, at) = choice;
        if total <= now * (T::ONE + temperature * self.random.fraction()) {
            (place..at).for_each(|to| order[to] = order[to + 1]);
            (at..place).rev().for_each(|from| order[from + 1] = order[from]);
            order[at] = site;
            if !best.offer(self.draft).is_finite() {
                copy(&mut self.draft.order, best.order);
            }
        }
    }
}

/// A number below `limit`, in which each doubling is as likely as the next.
fn scaled(random: &mut Random, limit: usize) -> usize {
    let bits = random.below((usize::BITS - limit.leading_zeros()) as usize);
    random.below(limit.min(2 << bits))
}
