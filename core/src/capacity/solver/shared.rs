//! What lasts from one program to the next, and how a program gets it and gives it back.

use crate::Real;
use crate::capacity::engine::Engine;
use crate::capacity::problem::Problem;
use crate::capacity::program::{Program, Size};
use crate::capacity::solution::Solution;
use crate::capacity::survey::Survey;
use crate::capacity::tuning::*;
use crate::capacity::working_set::{Rows, USED, WorkingSet};
use crate::cover::clock::Clock;
use crate::support::{Arena, Array, Random, copy};

/// What is done with a program, in the memory that it leaves.
type Work<'a, T, R> = &'a mut dyn FnMut(&mut Engine<T>, Arena, &mut Clock<T>) -> R;

pub(super) struct Shared<'s, 'm, T> {
    pub(super) problem: &'s Problem<'m, T>,
    pub(super) survey: &'s mut dyn Survey<T>,
    pub(super) set: WorkingSet<'s, T>,
    pub(super) best: Solution<'m, T>,
    /// Sites that may beat the best with rows of their own, if its guide is below the best cost.
    pub(super) rival: Solution<'m, T>,
    /// Where the ascent stands.
    pub(super) multipliers: Array<'m, T>,
    pub(super) direction: Array<'m, T>,
    pub(super) pace: T,
    /// Whether knapsacks take only whole customers.
    pub(super) is_whole: bool,
    pub(super) random: Random,
    pub(super) clock: Clock<'s, T>,
}

impl<T: Real> Shared<'_, '_, T> {
    /// Makes the program that was counted last, lets `work` run on it, and keeps what that finds.
    #[inline(never)]
    pub(super) fn with_engine<R>(
        &mut self,
        size: Size,
        has_tree: bool,
        mut arena: Arena,
        work: Work<T, R>,
    ) -> R {
        let Problem { rules, customers, .. } = self.problem;
        let rows = self.set.rows(self.problem, self.survey, &self.best, size, &mut arena);
        let Rows { sites, starts, arcs } = &rows;
        let mut arena = arena.scratch();
        let program = Program { pulse: self.clock.pulse, rules, customers, sites, starts, arcs };
        let mut engine = Engine::new(program, size, has_tree, self.random.bits(), &mut arena);
        self.give_to(&mut engine);
        let result = work(&mut engine, arena, &mut self.clock);
        self.take_from(&engine);
        result
    }

    #[inline(never)]
    fn give_to(&mut self, engine: &mut Engine<T>) {
        self.clock.work += ARC_WORK * engine.program.arcs.len() as u64;
        engine.search.best.adopt(&self.best, &|site| self.set.numbers[site]);
        let ascent = &mut engine.ascent;
        for (customer, ceiling) in ascent.ceilings.iter_mut().enumerate() {
            // Beyond that, it would tempt candidates that its row lacks.
            let rate = engine.program.rate(customer);
            if rate > T::ZERO {
                *ceiling = ceiling.lesser(rate * self.set.radii[customer]);
            }
        }
        copy(&mut ascent.multipliers, &self.multipliers);
        copy(&mut ascent.direction, &self.direction);
        (ascent.pace, engine.relaxation.is_whole) = (self.pace, self.is_whole);
    }

    #[inline(never)]
    fn take_from(&mut self, engine: &Engine<T>) {
        let sites = engine.program.sites;
        self.best.adopt(&engine.search.best, &|site| sites.outer[site]);
        self.clock.show_cost(self.best.score.cost);
        self.set.note_needs(self.problem, &self.best);
        if engine.stray_bound.is_finite() {
            self.rival.is_open.fill(0);
            for (&site, &is_open) in sites.outer.iter().zip(engine.stray.iter()) {
                self.rival.is_open[site as usize] = is_open;
            }
            self.rival.score.guide = engine.stray_bound;
        }
        copy(&mut self.multipliers, &engine.ascent.multipliers);
        copy(&mut self.direction, &engine.ascent.direction);
        self.pace = engine.ascent.pace;
        for (&site, &openness) in sites.outer.iter().zip(engine.ascent.openness.iter()) {
            self.set.is_member[site as usize] =
                if openness > T::of(USED_OPENNESS) { USED } else { 1 };
        }
    }

    pub(super) fn fit(&mut self, bytes: usize, is_all_open: bool) -> Size {
        self.set.fit(self.problem, self.survey, &self.best, (bytes, is_all_open), &mut self.random)
    }

    pub(super) fn reach(&mut self, sites: usize) {
        self.clock.work += self.set.reach(self.problem, self.survey, &self.best, sites);
    }
}
