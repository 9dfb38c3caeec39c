//! Raising the bound with the volume algorithm of Barahona and Anbil.
//!
//! It steps from the best multipliers along a running average of subgradients. The same average of the
//! chosen sites estimates the linear relaxation. Each multiplier moves in proportion to its size,
//! so that cities and hamlets converge together. Most steps price only a working set of
//! candidates; a bound is taken only from a step that prices them all.

use super::relaxation::{Relaxation, Value};
use super::{Dual, Fixings};
use crate::locate::control::Control;
use crate::locate::model::SiteModel;
use crate::space::Space;
use crate::space::layout::Size;
use crate::support::lanes::Lanes;
use crate::support::memory::{Arena, Bytes, copy};
use crate::{Real, Workers};

/// The share of a mean multiplier by which even the smallest may move.
const FLOOR: f64 = 0.1;

/// The steps without a gain after which the step size shrinks.
const PATIENCE: usize = 10;

/// When an ascent ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule<T> {
    /// The cost of a known answer.
    pub(crate) upper: T,
    /// A bound that is enough.
    pub(crate) goal: T,
    pub(crate) steps: usize,
    /// It gives up when `window` steps close less than `least_progress` of the distance to the goal.
    pub(crate) window: usize,
    pub(crate) least_progress: T,
    /// The first step's length, as a share of what would reach `upper`.
    pub(crate) step_size: T,
    /// The most that one subgradient turns the direction. Less is slower, but ends higher.
    pub(crate) most_share: T,
}

/// How far an ascent has come.
struct Iterate<T> {
    /// At the center, among the candidates in play.
    value: Value<T>,
    step_size: T,
    /// How fast the bound should rise along the direction.
    norm: T,
    /// Steps since the center last moved.
    misses: usize,
    step: usize,
}

pub(crate) struct Ascent<'a, S: Space> {
    model: &'a SiteModel<'a, S>,
    relaxation: Relaxation<'a, S>,
    center: &'a mut [Lanes<S::Real>],
    trial: &'a mut [Lanes<S::Real>],
    direction: &'a mut [Lanes<S::Real>],
    subgradient: &'a mut [Lanes<S::Real>],
    /// A multiplier moves as if it were this much larger, or less if its weight is below the mean.
    floor: S::Real,
}

impl<'a, T: Real, S: Space<Real = T>> Ascent<'a, S> {
    pub(crate) const fn bytes(size: Size) -> Bytes {
        Bytes::NONE
            .array::<Lanes<T>>(size.customers.blocks())
            .times(4)
            .and(Relaxation::<S>::bytes(size))
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn new(
        model: &'a SiteModel<'a, S>,
        fixings: &'a Fixings<'a>,
        mut arena: Arena<'a>,
    ) -> Self {
        let relaxation = Relaxation::new(model, fixings, &mut arena);
        let mut array = || arena.dirty(model.layout.size.customers.blocks()).into_slice();
        Self {
            model,
            relaxation,
            center: array(),
            trial: array(),
            direction: array(),
            subgradient: array(),
            floor: T::ZERO,
        }
    }

    /// Improves `dual`, and returns its value.
    pub(crate) fn run(
        &mut self,
        dual: &mut Dual<T>,
        schedule: Schedule<T>,
        control: &mut Control<T>,
        workers: &impl Workers,
    ) -> Value<T> {
        self.floor = schedule.upper / T::count(self.model.customers()) * T::of(FLOOR);
        copy(self.center, dual.multipliers);
        self.relaxation.widen();
        let all = self.relaxation.len;
        let sampled = schedule.steps > 0 && self.relaxation.sample(dual);
        let value = self.relaxation.evaluate(self.center, &mut dual.prices, workers);
        self.relaxation.subgradient(self.center, self.direction);
        self.average_usage(dual, T::ONE);
        let norm = self.mix(T::ZERO);
        let mut iterate =
            Iterate { value, step_size: schedule.step_size, norm, misses: 0, step: 0 };
        let (mut best, mut level, mut priced) = (value, None, !sampled);
        if sampled {
            best.bound = -T::INFINITY;
        }
        let (mut mark, mut marked) = (best.bound, 0);
        while best.bound < schedule.goal && schedule.steps > 0 {
            if !self.relaxation.narrowed {
                self.relaxation.narrow(&dual.prices, &mut dual.usage);
            }
            let narrowed = self.relaxation.narrowed;
            // The value of an earlier working set is no bound, even if all are in play now.
            if narrowed || level.is_some() {
                iterate.value = self.relaxation.evaluate(self.center, &mut dual.prices, workers);
            }
            if narrowed {
                let excess =
                    level.map_or(T::INFINITY, |level| self.relaxation.excess(&dual.prices, level));
                if iterate.value.bound - excess > best.bound {
                    best.bound = iterate.value.bound - excess;
                    copy(dual.multipliers, self.center);
                }
                priced = false;
            }
            control.show_bound(best.bound);
            if iterate.step >= marked + schedule.window {
                if best.bound - mark < (schedule.goal - best.bound) * schedule.least_progress {
                    break;
                }
                (mark, marked) = (best.bound, iterate.step);
            }
            let is_over = iterate.step >= schedule.steps || !control.proceed();
            if best.bound >= schedule.goal || iterate.norm <= T::ZERO || is_over {
                break;
            }
            for _ in 0..(all / self.relaxation.len.max(1)).clamp(10, 30) {
                // A working set's value is no bound, so it goes on beyond the goal.
                let enough = if narrowed { schedule.upper } else { schedule.goal };
                if iterate.value.bound < enough && iterate.norm > T::ZERO && control.proceed() {
                    self.advance(&mut iterate, dual, schedule, workers);
                }
            }
            iterate.step += 1;

            self.relaxation.widen();
            let value = match narrowed {
                true => self.relaxation.evaluate(self.center, &mut dual.prices, workers),
                false => iterate.value,
            };
            priced = narrowed && value.bound >= schedule.goal;
            if value.bound >= best.bound {
                best = value;
                copy(dual.multipliers, self.center);
            }
            level = narrowed.then_some(iterate.value.last);
            if narrowed && !priced {
                let multipliers = [&mut *self.center, &mut *self.trial];
                self.relaxation.repair(multipliers, &mut dual.prices, iterate.value.last, workers);
            }
        }
        if !priced && best.bound < schedule.goal {
            self.relaxation.widen();
            best = self.relaxation.evaluate(dual.multipliers, &mut dual.prices, workers);
        }
        control.show_bound(best.bound);
        control.work += self.relaxation.work;
        best
    }

    /// Tries one step, and moves the center there if that is higher.
    fn advance(
        &mut self,
        iterate: &mut Iterate<T>,
        dual: &mut Dual<T>,
        schedule: Schedule<T>,
        workers: &impl Workers,
    ) {
        let Schedule { upper, most_share, .. } = schedule;
        iterate.step += 1;
        let distance = (upper - iterate.value.bound) * T::of(1.05) + upper * T::of(1e-5);
        self.step(iterate.step_size * distance / iterate.norm);
        let value = self.relaxation.evaluate(self.trial, &mut dual.prices, workers);
        self.relaxation.subgradient(self.trial, self.subgradient);
        let most = (T::ONE / T::count(iterate.step + 1)).greater(most_share);
        let (share, onward) = self.best_share(most);
        self.average_usage(dual, share);
        if value.bound > iterate.value.bound {
            core::mem::swap(&mut self.center, &mut self.trial);
            (iterate.value, iterate.misses) = (value, 0);
            if onward {
                iterate.step_size = (iterate.step_size * T::of(1.1)).lesser(T::TWO);
            }
        } else {
            iterate.misses += 1;
            if iterate.misses >= PATIENCE {
                (iterate.step_size, iterate.misses) = (iterate.step_size * T::of(0.66), 0);
            }
        }
        iterate.norm = self.mix(share);
    }

    fn average_usage(&self, dual: &mut Dual<T>, share: T) {
        for candidate in self.relaxation.members() {
            let usage = &mut dual.usage[candidate];
            // The comparison also clears whatever a first step finds there.
            *usage = if share < T::ONE && *usage > T::EPSILON {
                *usage * (T::ONE - share)
            } else {
                T::ZERO
            };
        }
        self.relaxation.chosen().for_each(|candidate| dual.usage[candidate] += share);
    }

    /// How far each multiplier of a block moves per unit of direction: not at all, if that is below 0.
    #[cfg_attr(feature = "std", inline(always))]
    fn scales(
        model: &SiteModel<S>,
        floor: T,
        block: usize,
        center: &Lanes<T>,
        direction: &Lanes<T>,
    ) -> Lanes<T> {
        let (weights, per_weight) =
            (model.weights(block), T::count(model.customers()) / model.total_weight);
        Lanes::each(|k| {
            let share = if weights[k] > T::ZERO {
                (weights[k] * per_weight).lesser(T::ONE)
            } else {
                T::ONE
            };
            if (center[k] > T::ZERO) | (direction[k] > T::ZERO) {
                center[k] + floor * share
            } else {
                T::ZERO
            }
        })
    }

    #[inline(never)]
    fn step(&mut self, length: T) {
        let (model, floor) = (self.model, self.floor);
        model.vectors.run(
            #[inline(always)]
            || {
                let blocks =
                    self.trial.iter_mut().zip(self.center.iter()).zip(self.direction.iter());
                for (block, ((trial, center), direction)) in blocks.enumerate() {
                    let scales = Self::scales(model, floor, block, center, direction);
                    let moves = Lanes::each(|k| (length * direction[k]).lesser(T::ONE) * scales[k]);
                    *trial = Lanes::each(|k| (center[k] + moves[k]).greater(T::ZERO));
                }
            },
        );
    }

    /// The share of the new subgradient that makes the direction shortest, and whether the two agree.
    #[inline(never)]
    fn best_share(&self, most: T) -> (T, bool) {
        let (model, floor) = (self.model, self.floor);
        let [old, both, new] = model.vectors.run(
            #[inline(always)]
            || {
                let [mut old, mut both, mut new] = [Lanes::all(T::ZERO); 3];
                let blocks =
                    self.subgradient.iter().zip(self.center.iter()).zip(self.direction.iter());
                for (block, ((subgradient, center), direction)) in blocks.enumerate() {
                    let scales = Self::scales(model, floor, block, center, direction);
                    old = Lanes::each(|k| old[k] + scales[k] * direction[k] * direction[k]);
                    both = Lanes::each(|k| both[k] + scales[k] * direction[k] * subgradient[k]);
                    new = Lanes::each(|k| new[k] + scales[k] * subgradient[k] * subgradient[k]);
                }
                [old.sum(), both.sum(), new.sum()]
            },
        );
        let share = (old - both) / (old - both - both + new);
        (share.lesser(most).greater(most * T::of(0.1)), both >= T::ZERO)
    }

    /// Mixes the subgradient into the direction, and returns how fast the bound should rise along that.
    #[inline(never)]
    fn mix(&mut self, share: T) -> T {
        let (model, floor) = (self.model, self.floor);
        model.vectors.run(
            #[inline(always)]
            || {
                let mut norm = Lanes::all(T::ZERO);
                let blocks =
                    self.direction.iter_mut().zip(self.center.iter()).zip(self.subgradient.iter());
                for (block, ((direction, center), subgradient)) in blocks.enumerate() {
                    if share > T::ZERO {
                        let mixed =
                            Lanes::each(|k| direction[k] + share * (subgradient[k] - direction[k]));
                        // Subnormal numbers are slow.
                        *direction = Lanes::each(|k| {
                            if mixed[k].abs() > T::EPSILON { mixed[k] } else { T::ZERO }
                        });
                    }
                    let scales = Self::scales(model, floor, block, center, direction);
                    norm = Lanes::each(|k| norm[k] + scales[k] * direction[k] * direction[k]);
                }
                norm.sum()
            },
        )
    }
}
