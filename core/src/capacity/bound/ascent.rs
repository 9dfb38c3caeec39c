//! Raising the bound by the volume algorithm (Barahona and Anbil).
//!
//! It steps from the best multipliers along an average of subgradients. The same average of the
//! relaxed answers estimates the linear relaxation, which guides the search and the tree.

use super::Relaxation;
use crate::Real;
use crate::capacity::program::{Customers, Program, Service, Size};
use crate::capacity::tuning::*;
use crate::support::{Arena, Array, Bytes, copy};

pub(crate) struct Ascent<'m, T> {
    /// The best so far.
    pub(crate) multipliers: Array<'m, T>,
    pub(crate) bound: T,
    /// No multiplier is above its ceiling.
    pub(crate) ceilings: Array<'m, T>,
    pub(crate) direction: Array<'m, T>,
    /// How far each site is open, on average.
    pub(crate) openness: Array<'m, T>,
    /// The same for each arc, times `usage_scale`. It is empty where there is no tree.
    usage: Array<'m, T>,
    usage_scale: T,
    /// The share of the gap that a step would close if the bound were linear.
    pub(crate) pace: T,
    /// The most that one step counts in the averages.
    pub(crate) most_mix: T,
    failures: u32,
    trial: Array<'m, T>,
    /// How far each multiplier moves, since weights may differ by orders of magnitude.
    strides: Array<'m, T>,
    /// The size of the multipliers' sum, or a guess at it.
    scale: T,
}

impl<'m, T: Real> Ascent<'m, T> {
    pub(crate) const fn bytes(size: Size, has_tree: bool) -> Bytes {
        let usage = if has_tree { size.arcs } else { 0 };
        Bytes::NONE.array::<T>(size.customers).times(5).array::<T>(size.sites).array::<T>(usage)
    }

    pub(crate) fn new(program: &Program<T>, has_tree: bool, arena: &mut Arena<'m>) -> Self {
        let customers = program.customers.len();
        let mut ceilings = arena.filled(customers, T::MAX);
        if program.rules.service == Service::Priced {
            copy(&mut ceilings, &program.customers.penalties);
        }
        Self {
            multipliers: arena.filled(customers, T::ZERO),
            bound: -T::INFINITY,
            ceilings,
            direction: arena.filled(customers, T::ZERO),
            openness: arena.filled(program.sites.len(), T::ZERO),
            usage: arena.dirty(if has_tree { program.arcs.len() } else { 0 }),
            usage_scale: T::ONE,
            pace: T::of(FIRST_PACE),
            most_mix: T::of(MOST_MIX),
            failures: 0,
            trial: arena.dirty(customers),
            strides: arena.dirty(customers),
            scale: T::ZERO,
        }
    }

    /// Starts again from its multipliers, and keeps this share of its averages.
    pub(crate) fn restart(
        &mut self,
        program: &Program<T>,
        relaxation: &mut Relaxation<T>,
        kept: T,
    ) {
        for (multiplier, &ceiling) in self.multipliers.iter_mut().zip(self.ceilings.iter()) {
            *multiplier = multiplier.lesser(ceiling);
        }
        self.fit_strides(program);
        self.bound = relaxation.evaluate(program, &self.multipliers);
        self.usage.fill(T::ZERO);
        (self.usage_scale, self.failures) = (T::ONE, 0);
        self.average(program, relaxation, T::ONE - kept);
    }

    pub(crate) fn fit_strides(&mut self, program: &Program<T>) {
        let sum = self.multipliers.iter().fold(T::ZERO, |sum, &it| sum + it);
        let count = T::count(self.multipliers.len());
        program.pulse.count(2 * self.multipliers.len());
        self.scale =
            if sum > T::ZERO { sum } else { (program.rules.most / count).greater(T::MIN_POSITIVE) };
        let Customers { rates, demands, total, .. } = program.customers;
        let [per_rate, per_size] = [rates.iter().fold(T::ZERO, |sum, &it| sum + it), total.size()]
            .map(|sum| if sum > T::ZERO { count / sum * T::HALF } else { T::ZERO });
        for (customer, stride) in self.strides.iter_mut().enumerate() {
            let least = match program.rules.is_travel_free {
                true => T::of(LEAST_COVER_STRIDE),
                false => {
                    let stake = rates[customer] * per_rate + demands.sizes[customer] * per_size;
                    (stake + T::of(LEAST_STRIDE_STAKE)) * T::of(LEAST_STRIDE)
                }
            };
            *stride = self.multipliers[customer] / self.scale * count + least;
        }
    }

    /// How far an arc is taken, on average.
    pub(crate) fn usage(&self, arc: usize) -> T {
        self.usage[arc] / self.usage_scale
    }

    /// Takes a step toward a bound of `target`. It is false once no direction is left.
    pub(crate) fn step(
        &mut self,
        program: &Program<T>,
        relaxation: &mut Relaxation<T>,
        target: T,
        patience: u32,
    ) -> bool {
        let Some(norm) = self.move_trial(program, target) else { return false };
        let bound = relaxation.evaluate(program, &self.trial);
        self.judge_trial(program, relaxation, [norm, bound], patience);
        true
    }

    /// Sets the trial a step from the best multipliers. Gives the norm of its direction, if there is one.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn move_trial(&mut self, program: &Program<T>, target: T) -> Option<T> {
        let (mut norm, count) = (T::ZERO, self.multipliers.len());
        program.pulse.count(count);
        for at in 0..count {
            let (multiplier, direction) = (self.multipliers[at], self.direction[at]);
            let limit = if direction > T::ZERO { self.ceilings[at] } else { T::ZERO };
            self.trial[at] =
                if multiplier == limit { T::ZERO } else { self.strides[at] * direction };
            norm += self.trial[at] * direction;
        }
        if norm <= T::EPSILON * T::EPSILON || !self.bound.is_finite() {
            return None;
        }
        // A poor answer, or none, says little about how far the bound can rise.
        let gap = (target - self.bound).lesser(self.scale.greater(self.bound) * T::of(MOST_GAP));
        let length = self.pace * gap / norm;
        for at in 0..count {
            let moved = self.multipliers[at] + length * self.trial[at];
            self.trial[at] = moved.greater(T::ZERO).lesser(self.ceilings[at]);
        }
        Some(norm)
    }

    /// Turns the direction by the trial's subgradient, and keeps the trial if its bound is the best.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn judge_trial(
        &mut self,
        program: &Program<T>,
        relaxation: &Relaxation<T>,
        [norm, bound]: [T; 2],
        patience: u32,
    ) {
        let (mut own, mut mixed, count) = (T::ZERO, T::ZERO, self.multipliers.len());
        program.pulse.count(count);
        for at in 0..count {
            let slope = relaxation.subgradient[at];
            let is_free = self.trial[at] < self.ceilings[at] && self.trial[at] > T::ZERO;
            let weighed = if is_free { self.strides[at] * slope } else { T::ZERO };
            (own, mixed) = (own + weighed * slope, mixed + weighed * self.direction[at]);
        }
        // The mix that leaves the shortest direction.
        let most = self.most_mix;
        let mix = ((norm - mixed) / (own + norm - mixed - mixed))
            .lesser(most)
            .greater(most * T::of(LEAST_MIX_SHARE));
        self.average(program, relaxation, mix);
        if bound > self.bound {
            core::mem::swap(&mut self.multipliers, &mut self.trial);
            (self.bound, self.failures) = (bound, 0);
            if mixed >= T::ZERO {
                self.pace = (self.pace * T::of(FASTER)).lesser(T::of(MOST_PACE));
            }
        } else {
            self.failures += 1;
            if self.failures >= patience {
                (self.pace, self.failures) = (self.pace * T::of(SLOWER), 0);
            }
        }
    }

    /// Mixes this much of the last relaxed answer into the averages.
    fn average(&mut self, program: &Program<T>, relaxation: &Relaxation<T>, mix: T) {
        program.pulse.count(self.direction.len() + self.openness.len());
        for (mean, &slope) in self.direction.iter_mut().zip(relaxation.subgradient.iter()) {
            *mean += mix * (slope - *mean);
        }
        self.openness.iter_mut().for_each(|mean| *mean *= T::ONE - mix);
        // Raising the scale lowers all usage at once.
        self.usage_scale = if mix < T::ONE { self.usage_scale / (T::ONE - mix) } else { T::ONE };
        if self.usage_scale > T::of(1e20) {
            for usage in self.usage.iter_mut() {
                *usage = *usage / self.usage_scale;
                program.pulse.count(1);
            }
            self.usage_scale = T::ONE;
        }
        for &site in relaxation.selection.chosen.iter() {
            self.openness[site as usize] += mix;
            if !self.usage.is_empty() {
                for (offer, share) in relaxation.served(site as usize) {
                    self.usage[offer.tag as usize] += mix * share * self.usage_scale;
                    program.pulse.count(1);
                }
            }
        }
    }
}
