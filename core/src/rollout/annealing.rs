//! A search over orders: take one site out, and put the best of a few candidates in at the best place.
//!
//! One replay of the order prices every place at once. Orders are compared by a high power of their
//! ratios, so that steps other than the worst count too, and a slightly worse one may be accepted.

use core::ops::ControlFlow;

use super::Options;
use super::best::BestOrder;
use crate::Real;
use crate::space::Space;
use crate::space::service::Service;
use crate::support::memory::{Arena, Array, Bytes, copy};
use crate::support::random::Random;

/// The candidates that a move tries.
const BATCH: usize = 8;

/// The moves for each step of the order, unless `WORK` ends them first.
const MOVES: u64 = 400;
const WORK: u64 = 1_000_000_000;

/// How often the search cools down, each time from the best order.
const CYCLES: u64 = 4;

pub(super) const fn bytes<T: Real>(steps: usize) -> Bytes {
    Bytes::NONE.array::<T>(steps).array::<[T; BATCH]>(steps)
}

struct Annealing<'a, T> {
    order: Array<'a, usize>,
    fixed: usize,
    random: Random,
    /// For each size, the penalties up to it, without the site that was taken out.
    without: Array<'a, T>,
    /// For each size, the penalty once each of the batch is added.
    with: Array<'a, [T; BATCH]>,
}

pub(super) fn search<T: Real, S: Space<Real = T>>(
    service: &mut Service<S>,
    record: &mut BestOrder<T>,
    options: &Options<T>,
    order: &mut [usize],
    mut arena: Arena,
    callback: &mut dyn FnMut(T) -> ControlFlow<()>,
) {
    let (steps, fixed) = (order.len(), options.existing.len());
    let (without, with) = (arena.dirty(steps), arena.dirty(steps));
    let mut search =
        Annealing { order: order.into(), fixed, random: Random::new(options.seed), without, with };
    let share = |budget: u64| budget / (100 * CYCLES) * u64::from(options.effort);
    let (moves, work) = (share(MOVES * (steps - fixed) as u64), share(WORK));
    for _ in 0..CYCLES {
        copy(&mut search.order, record.order());
        let start = service.work;
        for done in 0..moves {
            let percent =
                (done * 100 / moves.max(1)).max((service.work - start) * 100 / work.max(1));
            if record.ratio() <= T::ONE || callback(record.ratio()).is_break() {
                return;
            }
            let Some(left) = 99_u64.checked_sub(percent) else { break };
            let temperature = T::count((left * left) as usize) * T::of(0.5e-4);
            search.step(service, record, temperature, if left > 30 { 7 } else { 9 });
        }
    }
}

impl<T: Real> Annealing<'_, T> {
    /// A number below `limit`, in which each doubling is as likely as the next.
    fn scaled(&mut self, limit: usize) -> usize {
        let bits = self.random.below((usize::BITS - limit.leading_zeros()) as usize);
        self.random.below(limit.min(2 << bits))
    }

    /// The site itself, its neighbours, and sites of the plans of about its size.
    fn batch<S: Space<Real = T>>(
        &mut self,
        service: &Service<S>,
        record: &BestOrder<T>,
        place: usize,
    ) -> [usize; BATCH] {
        let (site, count) = (self.order[place], service.candidates());
        let mut batch = [site; BATCH];
        for (slot, entry) in batch.iter_mut().enumerate().skip(1) {
            let size = self.random.below(self.order.len().min(3 * place + 4));
            let planned =
                record.plans.get(size).and_then(|plan| plan.sites.get(self.random.below(size + 1)));
            let near = service.positions[site] as usize
                ^ (1 + self.scaled(count / place.saturating_add(1) + 16));
            let other = if slot < 3 {
                planned.copied()
            } else {
                Some(service.layout.candidates.index(near % count.max(1)))
            };
            *entry = other.filter(|other| !self.order.contains(other)).unwrap_or(site);
        }
        batch
    }

    /// Makes a move, unless it raises the penalty by more than `temperature`. The penalty of a step is
    /// its ratio, squared so many times.
    fn step<S: Space<Real = T>>(
        &mut self,
        service: &mut Service<S>,
        record: &mut BestOrder<T>,
        temperature: T,
        squarings: u32,
    ) {
        let steps = self.order.len();
        let place = self.fixed + self.scaled(steps - self.fixed);
        let (batch, first) = (self.batch(service, record, place), self.fixed.max(place / 3));
        let best = record.ratio().lesser(T::MAX);
        service.reset(&[]);
        self.without[0] = T::ZERO;
        for (size, plan) in record.plans.iter().enumerate() {
            // The limit keeps the power finite in `f32`.
            let penalty = |cost| {
                (0..squarings).fold((plan.ratio(cost) / best).lesser(T::of(1.15)), |x, _| {
                    (x * x).greater(T::of(1e-15))
                })
            };
            if size >= first {
                let cost = service.total();
                self.with[size] = batch.map(|site| penalty(cost - service.gain(site)));
            }
            if size + 1 < steps {
                service.add(self.order[size + usize::from(size >= place)]);
                self.without[size + 1] = self.without[size] + penalty(service.total());
            }
            service.work += service.distances.len() as u64;
        }

        let (mut now, mut choice) = (T::ZERO, (T::INFINITY, 0, place));
        for (slot, &site) in batch.iter().enumerate() {
            let with = |size: usize| self.with[size].get(slot).copied().unwrap_or_default();
            let mut after = T::ZERO;
            for at in (first..steps).rev() {
                after += with(at);
                let total = self.without[at] + after;
                if (site, at) == (self.order[place], place) {
                    now = total;
                } else if total < choice.0 {
                    choice = (total, site, at);
                }
            }
        }
        let (total, site, at) = choice;
        if total <= now * (T::ONE + temperature * self.random.fraction()) {
            (place..at).for_each(|to| self.order[to] = self.order[to + 1]);
            (at..place).rev().for_each(|from| self.order[from + 1] = self.order[from]);
            self.order[at] = site;
            if !record.offer(service, &self.order).is_finite() {
                copy(&mut self.order, record.order());
            }
        }
    }
}
