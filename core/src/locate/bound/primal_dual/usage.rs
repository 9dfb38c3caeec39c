//! The candidates' half of a step: who is in play, at what price, and how their usage moves.

use super::{Customers, PrimalDual, RUNS, Relaxation};
use crate::locate::control::Pulse;
use crate::locate::tuning::*;
use crate::space::Space;
use crate::support::lanes::{HALF, total};
use crate::support::{Array, BitSet, Lanes, parts_of, pieces, vectorised};
use crate::{Real, Workers};

impl<T: Real, S: Space<Real = T>> PrimalDual<'_, S> {
    /// Puts in play the candidates in use, the open ones, and this step's sample.
    ///
    /// Equally many are drawn from each site to the next in k-d order, so that a site's region gets
    /// as many in the country as in a city.
    pub(super) fn enlist(&mut self, sites: &BitSet, step: usize) {
        let stretches = sites.count() + 1;
        let draws = parts_of((stretches + SAMPLE_SITES) * SAMPLE, stretches);
        // Multiples of the golden ratio leave the smallest holes.
        let turn = T::count(step) * T::of(0.618_033_988_749_895);
        let (offset, mut start) = (turn - turn.floor(), 0);
        let Relaxation { fixings, members, reach, .. } = &mut self.relaxation;
        for end in sites.iter().chain([self.model.candidates()]) {
            let stride = T::count(end - start) / T::count(draws);
            for draw in 0..draws {
                let candidate = start + ((T::count(draw) + offset) * stride).to_usize();
                if fixings.free.contains(candidate) {
                    members.insert(candidate);
                }
            }
            start = end;
        }
        members.join(&fixings.opened);
        reach
            .blocks
            .set_all(|block| self.customers.reaches.get(block).copied().unwrap_or_default());
        self.relaxation.narrowed = true;
        self.relaxation.relist();
    }

    /// Fills the quotes and the runs of the candidates in play.
    pub(super) fn quote(&mut self, usage: &Array<T>, pulse: &Pulse<T>, workers: &impl Workers) {
        let (quotes, runs) = (core::mem::take(&mut self.quotes), core::mem::take(&mut self.runs));
        let list = self.relaxation.list.get(..self.relaxation.len).unwrap_or_default();
        let each = parts_of(list.len(), MOST_UNITS as usize).max(UNIT_CANDIDATES);
        let units = pieces(quotes, each).zip(pieces(runs, each)).take(parts_of(list.len(), each));
        pulse.spread(workers, units.enumerate(), |(unit, (quotes, runs)), pulse| {
            let list = list.get(unit * each..).unwrap_or_default();
            for ((&candidate, quote), runs) in list.iter().zip(quotes).zip(runs) {
                (*quote, *runs) = self.quote_one(candidate as usize, usage[candidate as usize]);
                pulse.count_blocks(self.relaxation.pricing_work as usize);
            }
        });
        (self.quotes, self.runs) = (quotes, runs);
    }

    fn quote_one(&self, candidate: usize, usage: T) -> ([T; 2], u16) {
        let (model, layout, reach) = (self.model, self.model.layout, &self.relaxation.reach);
        let (Customers { multipliers, servers, .. }, each) = (&self.customers, self.run_blocks());
        let (mut run, mut runs) = (0, 0);
        // The stake is the sum of the multipliers that pay toward it. `shared` counts each of them
        // once for every candidate that serves its customer.
        let [gain, stake, shared] = vectorised!(model.vectors, {
            let (mut scan, to) = (layout.scan(candidate), &mut Lanes::<T>::zeros());
            let [mut gain, mut stake, mut shared] = [[T::ZERO; HALF]; 3];
            while let Some(block) = layout.reached(&mut scan, reach, to) {
                let Some((own, servers)) = multipliers.get(block).zip(servers.get(block)) else {
                    break;
                };
                let weights = model.weights(block);
                for half in [0, HALF] {
                    for at in 0..HALF {
                        let k = half + at;
                        let offer = own[k] - weights[k] * to[k];
                        let staked = if offer > T::ZERO { own[k] } else { T::ZERO };
                        gain[at] += offer.greater(T::ZERO);
                        stake[at] += staked;
                        shared[at] += staked * servers[k];
                    }
                }
                while block >= (run + 1) * each {
                    run += 1;
                }
                runs |= 1 << (run % RUNS);
            }
            [total(&gain), total(&stake), total(&shared)]
        });
        // The price swings with the stake, so a greater one calls for a shorter step.
        let opening = model.opening(candidate);
        let stake = stake.greater(opening - self.level).greater(T::MIN_POSITIVE);
        let seed = T::of(SEED_USAGE) / (shared / stake + T::ONE);
        ([opening - gain, (usage + seed) * T::of(USAGE_STEP) / stake], runs)
    }

    /// Moves usage to the candidates that are cheaper than the level, and from the others.
    pub(super) fn move_usage(&mut self, usage: &mut Array<T>, pace: T) {
        if let Some(p) = self.model.p() {
            self.find_level(usage, pace, p);
        }
        for entry in 0..self.relaxation.len {
            let (candidate, after, _) = self.moved(entry, usage, pace);
            let before = core::mem::replace(&mut usage[candidate], after);
            if let Some([_, seen]) = self.quotes.get_mut(entry) {
                // Customers see the usage of one step ahead, which damps the swing between the two.
                *seen = after + (after - before);
            }
            if after == T::ZERO {
                self.relaxation.members.remove(candidate);
            }
        }
    }

    /// Seeks the level at which the moved usage adds up to `p`. That sum rises with the level in
    /// straight pieces, so it takes Newton's steps, within a bracket.
    fn find_level(&mut self, usage: &Array<T>, pace: T, p: usize) {
        let (mut low, mut high) = (self.level * T::TWO, self.level * T::HALF);
        for _ in 0..LEVEL_STEPS {
            let (mut excess, mut slope) = (-T::count(p), T::ZERO);
            for (_, after, rate) in (0..self.relaxation.len).map(|it| self.moved(it, usage, pace)) {
                (excess, slope) = (excess + after, slope + rate);
            }
            if excess.abs() <= T::count(p) * T::of(LEVEL_SLACK) {
                return;
            }
            (low, high) = if excess > T::ZERO { (low, self.level) } else { (self.level, high) };
            let next = self.level - excess / slope;
            self.level = if next > low && next < high { next } else { (low + high) * T::HALF };
        }
    }

    /// An entry's candidate, its usage after this step, and how fast that would rise with the level.
    #[cfg_attr(feature = "std", inline(always))]
    fn moved(&self, entry: usize, usage: &Array<T>, pace: T) -> (usize, T, T) {
        let candidate = self.relaxation.list[entry] as usize;
        let [price, rate] = self.quotes.get(entry).copied().unwrap_or_default();
        let free = usage[candidate] + pace * rate * (self.level - price);
        let least =
            if self.relaxation.fixings.opened.contains(candidate) { T::ONE } else { T::ZERO };
        let after = free.greater(least).lesser(T::ONE);
        (candidate, after, if after == free { pace * rate } else { T::ZERO })
    }
}
