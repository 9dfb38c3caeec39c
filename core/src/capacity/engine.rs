//! The bound and the search of one program, each of which feeds the other.

use super::bound::{Ascent, Relaxation};
use super::program::{Program, Size};
use super::search::Search;
use super::tuning::*;
use crate::Real;
use crate::cover::clock::Clock;
use crate::support::{Arena, Array, Bytes, Random};

pub(super) struct Engine<'m, T> {
    pub(super) program: Program<'m, T>,
    pub(super) relaxation: Relaxation<'m, T>,
    pub(super) ascent: Ascent<'m, T>,
    pub(super) search: Search<'m, T>,
    pub(super) random: Random,
    /// The sites of the best dive whose rows were too short for a plan, and its bound.
    pub(super) stray: Array<'m, u8>,
    pub(super) stray_bound: T,
    /// Whether it searches between steps.
    pub(super) searches: bool,
    /// The work of the bound that the search may still match. It may be in debt.
    credit: i64,
    tries: u32,
}

impl<'m, T: Real> Engine<'m, T> {
    pub(super) const fn bytes(size: Size, has_tree: bool) -> Bytes {
        let bound = Relaxation::<T>::bytes(size, has_tree).and(Ascent::<T>::bytes(size, has_tree));
        bound.and(Search::<T>::bytes(size)).array::<u8>(size.sites)
    }

    #[inline(never)]
    pub(super) fn new(
        program: Program<'m, T>,
        size: Size,
        has_tree: bool,
        seed: u64,
        arena: &mut Arena<'m>,
    ) -> Self {
        Self {
            relaxation: Relaxation::new(&program, has_tree, arena),
            ascent: Ascent::new(&program, has_tree, arena),
            search: Search::new(size, arena),
            program,
            random: Random::new(seed),
            stray: arena.dirty(size.sites),
            stray_bound: T::INFINITY,
            searches: true,
            credit: 0,
            tries: 0,
        }
    }

    /// The least bound that leaves nothing to gain.
    pub(super) fn cutoff(&self) -> T {
        self.program.rules.cutoff(self.search.best.score.cost)
    }

    pub(super) fn is_closed(&self) -> bool {
        self.program.rules.closes(self.ascent.bound, self.search.best.score.cost)
    }

    pub(super) fn restart(&mut self, kept: T, clock: &mut Clock<T>) {
        self.ascent.restart(&self.program, &mut self.relaxation, kept);
        self.charge(clock);
    }

    /// Takes a step, and says whether another is worth it.
    pub(super) fn step(&mut self, patience: u32, clock: &mut Clock<T>) -> bool {
        if self.is_closed() {
            return false;
        }
        // Steps toward the cutoff itself would shrink as it came near, and never pass it.
        let cutoff = self.cutoff();
        let cost = self.search.best.score.cost;
        let target =
            if cost.is_finite() { cost + cost * T::of(OVERSHOOT) } else { cutoff * T::TWO };
        let goes_on = self.ascent.step(&self.program, &mut self.relaxation, target, patience);
        self.charge(clock);
        goes_on && clock.proceed()
    }

    /// Takes up to so many steps, with searches in between. Says whether the bound has stalled.
    pub(super) fn ascend(&mut self, steps: usize, patience: u32, clock: &mut Clock<T>) -> bool {
        let mut last = self.ascent.bound;
        for step in 1..=steps {
            if !self.step(patience, clock) {
                self.try_search(T::INFINITY, clock);
                return true;
            }
            if step.is_multiple_of(SEARCH_STEPS) {
                self.ascent.fit_strides(&self.program);
                self.try_search(T::of(ROOT_SEARCH_SHARE), clock);
            }
            if step.is_multiple_of(patience as usize * STALL_PATIENCES) {
                let (bound, cutoff) = (self.ascent.bound, self.cutoff());
                let gap = (cutoff - bound).lesser(bound.abs() * T::of(MOST_GAP));
                if bound - last < gap * T::of(STALL_SHARE) && self.ascent.pace < T::of(STALL_PACE) {
                    return true;
                }
                last = bound;
            }
        }
        false
    }

    /// Searches from the relaxation, unless that has had more than its `share` of the bound's work.
    pub(super) fn try_search(&mut self, share: T, clock: &mut Clock<T>) {
        let is_due = self.searches && (self.credit >= 0 || !share.is_finite());
        if !is_due || self.is_closed() || clock.is_stopped {
            return;
        }
        let (program, before) = (&self.program, clock.work);
        self.tries += 1;
        if self.tries.is_multiple_of(SAMPLE_TRIES) && share.is_finite() {
            self.search.try_sample(program, &self.ascent.openness, &mut self.random, clock);
        } else {
            self.search.try_relaxed(program, &self.relaxation, clock);
        }
        self.credit =
            self.credit.min(0) - (T::of_i64((clock.work - before) as i64) / share).to_i64();
        clock.show_cost(self.search.best.score.cost);
    }

    pub(super) fn charge(&mut self, clock: &mut Clock<T>) {
        let work = self.relaxation.take_work();
        (clock.work, self.credit) = (clock.work + work, self.credit + work as i64);
    }
}
