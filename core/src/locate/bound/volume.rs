//! Raising the bound with the volume algorithm.
//!
//! It steps from the best multipliers along a running average of subgradients. The same average of
//! the chosen sites estimates the linear relaxation. Each multiplier moves in proportion to its
//! size, so that cities and hamlets converge together. Most steps price only a working set of
//! candidates, whose value is no bound. Nothing promises the best multipliers, but any give a true
//! bound. A step takes one pricing and O(n) time besides, and memory is O(n).
//!
//! Source: Barahona and Anbil, "The volume algorithm: producing primal solutions with a subgradient
//! method", as COIN-OR's Vol describes it.

use super::relaxation::{Bound, Evaluation, Relaxation};
use super::{Dual, Fixings};
use crate::locate::control::Control;
use crate::locate::model::SiteModel;
use crate::locate::tuning::*;
use crate::space::{Size, Space};
use crate::support::{Arena, Bytes, Lanes, copy, quotient, vectorised};
use crate::{Real, Workers};

/// When an ascent ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule<T> {
    /// The cost of a known answer.
    pub(crate) upper: T,
    /// A bound that is enough.
    pub(crate) goal: T,
    pub(crate) steps: usize,
    /// It gives up when `window` steps close less than `least_progress` of the distance to the
    /// goal.
    pub(crate) window: usize,
    pub(crate) least_progress: T,
    /// The most that one subgradient turns the direction. Less is slower, but ends higher.
    pub(crate) most_share: T,
    /// The first step size, and after how many steps without a gain it shrinks.
    pub(crate) pace: (T, usize),
}

/// How far an ascent has come.
struct Iterate<T> {
    schedule: Schedule<T>,
    /// At the center, among the candidates in play.
    evaluation: Evaluation<T>,
    step_size: T,
    /// How fast the bound should rise along the direction.
    norm: T,
    /// Steps since the center last moved.
    misses: usize,
    step: usize,
    /// With a router, the steps before the next full pricing.
    run: usize,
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
        let each = Bytes::NONE.array::<Lanes<T>>(size.customers.blocks());
        each.times(4).and(Relaxation::<S>::bytes(size))
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn new(
        model: &'a SiteModel<'a, S>,
        fixings: &'a Fixings<'a>,
        mut arena: Arena<'a>,
    ) -> Self {
        let relaxation = Relaxation::new(model, fixings, &mut arena);
        let mut array = || arena.dirty(model.layout.size.customers.blocks()).into_slice();
        let (center, trial, direction, subgradient) = (array(), array(), array(), array());
        Self { model, relaxation, center, trial, direction, subgradient, floor: T::ZERO }
    }

    /// Improves `dual`, and returns its bound. If that is short of the goal, the prices are its
    /// own.
    pub(crate) fn run(
        &mut self,
        dual: &mut Dual<T>,
        schedule: Schedule<T>,
        control: &mut Control<T>,
        workers: &impl Workers,
    ) -> Bound<T> {
        let Schedule { upper, goal, steps, window, least_progress, .. } = schedule;
        self.floor = upper / T::count(self.model.customers()) * T::of(LEAST_MOVE);
        let blocks = dual.multipliers.iter_mut().enumerate();
        blocks.for_each(|(block, multipliers)| self.model.restrain(block, multipliers));
        copy(self.center, dual.multipliers);
        self.relaxation.widen();
        let all = self.relaxation.len;
        // The primal–dual steps know which candidates matter.
        if S::SCOPE.extras && core::mem::take(&mut dual.steps) > 0 {
            self.relaxation.enlist_used(&dual.usage);
        }
        let evaluation = self.relaxation.evaluate(self.center, &mut dual.prices, control, workers);
        self.relaxation.subgradient(self.center, self.direction, control.pulse);
        self.average_usage(dual, T::ONE);
        let (norm, step_size) = (self.mix(T::ZERO), schedule.pace.0);
        control.pulse.count_blocks(2 * self.center.len());
        let mut at = Iterate {
            schedule,
            evaluation,
            step_size,
            norm,
            misses: 0,
            step: 0,
            run: ROUTED_RUN.0,
        };
        let (mut best, mut is_priced) = (evaluation.bound(), !self.relaxation.is_narrowed());
        // After a repair, no candidate outside the working set has a price below this level.
        let mut level = None;
        let (mut mark, mut marked) = (best.value, 0);
        while best.value < goal && steps > 0 {
            if S::SCOPE.extras && !self.relaxation.is_narrowed() {
                self.relaxation.narrow(&dual.prices, &mut dual.usage);
            }
            let narrowed = self.relaxation.is_narrowed();
            // Steps must be compared with the center among the same candidates.
            if narrowed || matches!(at.evaluation, Evaluation::Restricted { .. }) {
                at.evaluation =
                    self.relaxation.evaluate(self.center, &mut dual.prices, control, workers);
            }
            is_priced &= !narrowed;
            if S::SCOPE.extras
                && let (Evaluation::Restricted { value, .. }, Some(level)) = (at.evaluation, level)
            {
                let value = value - self.relaxation.excess(&dual.prices, level);
                if value > best.value {
                    best = Bound::bare(value);
                    copy(dual.multipliers, self.center);
                }
            }
            control.show_bound(best.value);
            if at.step >= marked + window {
                if best.value - mark < (goal - best.value) * least_progress {
                    break;
                }
                (mark, marked) = (best.value, at.step);
            }
            let is_over = at.step >= steps || !control.proceed();
            if best.value >= goal || at.norm <= T::ZERO || is_over {
                break;
            }
            // A working set's value is no bound, so it goes on beyond the goal.
            let (enough, before) = (if narrowed { upper } else { goal }, at.evaluation.value());
            let mut run = quotient(all, self.relaxation.len).clamp(FEWEST_STEPS, MOST_STEPS);
            if self.is_cautious() {
                run = at.run;
            }
            for _ in 0..run {
                if at.evaluation.value() < enough && at.norm > T::ZERO && control.proceed() {
                    self.advance(&mut at, dual, control, workers);
                }
            }
            (at.step, is_priced) = (at.step + 1, false);

            self.relaxation.widen();
            let mut full = at.evaluation;
            level = if let Evaluation::Restricted { last, .. } = full { Some(last) } else { None };
            if narrowed {
                full = self.relaxation.evaluate(self.center, &mut dual.prices, control, workers);
            }
            let bound = full.bound();
            if self.model.is_routed() {
                let (hoped, (fewest, most)) = (at.evaluation.value(), ROUTED_RUN);
                let is_confirmed = hoped == before || bound.value > (before + hoped) * T::HALF;
                at.run =
                    if is_confirmed { (2 * at.run).min(most) } else { (at.run / 2).max(fewest) };
            }
            if bound.value >= best.value {
                best = bound;
                copy(dual.multipliers, self.center);
            }
            if let Some(level) = level.filter(|_| S::SCOPE.extras && bound.value < goal) {
                self.relaxation.repair(
                    [self.center, self.trial],
                    &mut dual.prices,
                    level,
                    control,
                    workers,
                );
            }
            // A repair that was stopped promises nothing.
            level = level.filter(|_| !control.is_stopped());
        }
        if !is_priced && best.value < goal {
            self.relaxation.widen();
            let priced =
                self.relaxation.evaluate(dual.multipliers, &mut dual.prices, control, workers);
            best =
                if let Evaluation::Full(bound) = priced { bound } else { Bound::bare(best.value) };
        }
        if control.is_stopped() && best.value < T::ZERO {
            best = Bound::bare(dual.abandon());
        }
        control.show_bound(best.value);
        control.work += self.relaxation.work;
        best
    }

    /// Whether it takes many short steps between full pricings, as those are dear.
    #[inline(always)]
    fn is_cautious(&self) -> bool {
        self.model.is_routed() && self.relaxation.is_narrowed()
    }

    /// Tries one step, and moves the center there if that is higher.
    fn advance(
        &mut self,
        at: &mut Iterate<T>,
        dual: &mut Dual<T>,
        control: &mut Control<T>,
        workers: &impl Workers,
    ) {
        let (Schedule { upper, most_share, .. }, value) = (at.schedule, at.evaluation.value());
        at.step += 1;
        if self.is_cautious() {
            at.step_size = at.step_size.lesser(T::of(ROUTED_STEP));
        }
        let distance = (upper - value) * T::of(OVERSHOOT) + upper * T::of(LEAST_GAP);
        self.step(at.step_size * distance / at.norm);
        // A pass over the multipliers takes as long as one over two distances each.
        let pass = 2 * self.center.len();
        control.pulse.count_blocks(2 * pass);
        let evaluation = self.relaxation.evaluate(self.trial, &mut dual.prices, control, workers);
        self.relaxation.subgradient(self.trial, self.subgradient, control.pulse);
        // The first steps may have the share of a plain mean.
        let (share, onward) = self.best_share((T::ONE / T::count(at.step + 1)).greater(most_share));
        self.average_usage(dual, share);
        control.pulse.count_blocks(pass);
        at.misses += 1;
        if evaluation.value() > value {
            core::mem::swap(&mut self.center, &mut self.trial);
            (at.evaluation, at.misses) = (evaluation, 0);
            if onward {
                at.step_size = (at.step_size * T::of(STEP_GROWTH)).lesser(T::TWO);
            }
        } else if at.misses >= at.schedule.pace.1 {
            (at.step_size, at.misses) = (at.step_size * T::of(STEP_DECAY), 0);
        }
        at.norm = self.mix(share);
        control.pulse.count_blocks(pass);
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

    /// How far each multiplier of a block moves per unit of direction. None moves below 0, or
    /// above what going unserved costs.
    #[cfg_attr(feature = "std", inline(always))]
    fn scales(
        model: &SiteModel<S>,
        floor: T,
        block: usize,
        center: &Lanes<T>,
        direction: &Lanes<T>,
    ) -> Lanes<T> {
        let weights = model.weights(block);
        let per_weight = T::count(model.customers()) / model.total_weight;
        let mut scales = Lanes::each(|k| {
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
        });
        if model.may_skip() {
            let is_free =
                |k: usize| (center[k] < weights[k] * model.cap) | (direction[k] < T::ZERO);
            scales.update(|k, scale| if is_free(k) { scale } else { T::ZERO });
        }
        scales
    }

    #[inline(never)]
    fn step(&mut self, length: T) {
        let (model, floor) = (self.model, self.floor);
        vectorised!(model.vectors, {
            let blocks = self.trial.iter_mut().zip(self.center.iter()).zip(self.direction.iter());
            for (block, ((trial, center), direction)) in blocks.enumerate() {
                let scales = Self::scales(model, floor, block, center, direction);
                let moved = |k| center[k] + (length * direction[k]).lesser(T::ONE) * scales[k];
                trial.set(|k, _| moved(k).greater(T::ZERO));
                model.restrain(block, trial);
            }
        });
    }

    /// The share of the new subgradient that makes the direction shortest, and whether the two
    /// agree.
    #[inline(never)]
    fn best_share(&self, most: T) -> (T, bool) {
        let (model, floor) = (self.model, self.floor);
        let [old, both, new] = vectorised!(model.vectors, {
            let (old, both) = (&mut Lanes::<T>::zeros(), &mut Lanes::<T>::zeros());
            let new = &mut Lanes::<T>::zeros();
            let blocks = self.subgradient.iter().zip(self.center.iter()).zip(self.direction.iter());
            for (block, ((subgradient, center), direction)) in blocks.enumerate() {
                let scales = Self::scales(model, floor, block, center, direction);
                old.update(|k, it| it + scales[k] * direction[k] * direction[k]);
                both.update(|k, it| it + scales[k] * direction[k] * subgradient[k]);
                new.update(|k, it| it + scales[k] * subgradient[k] * subgradient[k]);
            }
            [old.sum(), both.sum(), new.sum()]
        });
        let share = (old - both) / (old - both - both + new);
        (share.lesser(most).greater(most * T::of(LEAST_SHARE)), both >= T::ZERO)
    }

    /// Mixes the subgradient into the direction, and returns how fast the bound should rise along
    /// that.
    #[inline(never)]
    fn mix(&mut self, share: T) -> T {
        let (model, floor) = (self.model, self.floor);
        vectorised!(model.vectors, {
            let mut norm = Lanes::<T>::zeros();
            let blocks = self.direction.iter_mut().zip(&*self.center).zip(&*self.subgradient);
            for (block, ((direction, center), subgradient)) in blocks.enumerate() {
                if share > T::ZERO {
                    direction.set(|k, it| {
                        let mixed = it + share * (subgradient[k] - it);
                        // Subnormal numbers are slow.
                        if mixed.abs() > T::EPSILON { mixed } else { T::ZERO }
                    });
                }
                let scales = Self::scales(model, floor, block, center, direction);
                norm.update(|k, it| it + scales[k] * direction[k] * direction[k]);
            }
            norm.sum()
        })
    }
}
