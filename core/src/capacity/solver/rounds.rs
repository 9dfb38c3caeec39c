//! Rounds of raising the bound on a working set, improving the plan, and pricing all candidates.
//!
//! The bound comes first, since dives and neighbourhoods go by its multipliers. Once it has stalled,
//! the rounds only search.

use super::{Shared, Solver};
use crate::capacity::engine::Engine;
use crate::capacity::neighbourhood::Sweep;
use crate::capacity::tuning::*;
use crate::cover::clock::Clock;
use crate::locate::Method;
use crate::support::Arena;
use crate::{Real, Workers};

/// What a round does on its program.
#[derive(Clone, Copy)]
struct Round {
    is_first: bool,
    is_small: bool,
    steps: usize,
    /// How many dives there are at most, and with how much care.
    dives: usize,
    care: usize,
    sweeps: bool,
    budget: u64,
}

/// What it has come to.
struct Outcome<T> {
    /// The bound, if no other candidate undercuts the threshold.
    hope: T,
    threshold: T,
    has_settled: bool,
    has_neighbourhoods: bool,
}

impl Round {
    #[inline(never)]
    fn run<T: Real>(
        self,
        engine: &mut Engine<T>,
        sweep: &mut Sweep,
        workers: &impl Workers,
        mut arena: Arena,
        clock: &mut Clock<T>,
    ) -> Outcome<T> {
        let (start, patience) = (clock.work, if self.is_small { SMALL_PATIENCE } else { PATIENCE });
        // On a large program, only a dive makes good plans of the relaxation's answers.
        engine.searches = self.is_small;
        engine.ascent.pace = engine.ascent.pace.greater(T::of(LEAST_ROUND_PACE));
        engine.restart(if self.is_first { T::ZERO } else { T::of(DIRECTION_KEPT) }, clock);
        let has_settled = engine.ascend(self.steps, patience, clock);
        engine.relaxation.evaluate(&engine.program, &engine.ascent.multipliers);
        let threshold = engine.relaxation.selection.threshold(&engine.program.sites.states);
        let (hope, bound_work) = (engine.ascent.bound, clock.work - start);

        let deadline = clock.work + self.budget / DIVING_SHARE;
        for dive in 0..self.dives {
            if dive == 0 || clock.is_before(deadline) {
                engine.dive(self.care, arena.scratch(), clock);
            }
        }
        let mut has_neighbourhoods = !self.is_small;
        if self.sweeps {
            let share = if self.steps == 0 { self.budget / LATE_ROUNDS } else { bound_work };
            let deadline = self.budget.min(clock.work + share);
            if engine.program.rules.is_travel_free {
                let limits =
                    (engine.ascent.bound, clock.work + deadline.saturating_sub(clock.work) / 2);
                engine.search.exchange(
                    &engine.program,
                    limits,
                    &mut engine.random,
                    arena.scratch(),
                    clock,
                );
            }
            has_neighbourhoods &= sweep.run(engine, arena, workers, deadline, clock);
            if !self.is_small && !engine.is_closed() && clock.proceed() {
                engine.search.polish(&engine.program, clock);
            }
        }
        Outcome { hope, threshold, has_settled, has_neighbourhoods }
    }
}

impl<T: Real, W: Workers> Solver<'_, '_, T, W> {
    #[inline(never)]
    pub(super) fn take_rounds(&mut self, budget: u64) {
        let (is_small, is_quick) = (self.is_small(), self.options.method == Method::Quick);
        let is_cover = self.shared.problem.rules.is_travel_free;
        let (mut is_stalled, mut has_dived, mut last, mut idle) = (false, false, -T::INFINITY, 0);
        for number in 0.. {
            let (clock, before) = (&mut self.shared.clock, self.shared.best.score);
            let may_go_on = clock.is_before(budget) || number == 0 && !clock.is_stopped;
            if !may_go_on || self.is_closed() {
                return;
            }
            if !is_small {
                self.shared.reach(ROW_SITES);
                self.shared.set.admit(self.shared.problem, &self.shared.multipliers);
            }
            let size = self.shared.fit(self.program_bytes(), false);
            let is_all = size.sites == self.selection.values.len();
            // Such a plan has come from groups, and a dive would take long to match it.
            let is_rough = self.is_rough() && before.cost.is_finite() && !is_cover;
            let is_ripe = is_stalled || !is_rough && (is_quick || number >= BOUND_ROUNDS);
            let dives = !(is_small || is_rough || has_dived);
            let round = Round {
                is_first: number == 0,
                is_small,
                steps: match () {
                    _ if is_stalled && !dives => 0,
                    _ if is_quick || is_stalled => QUICK_STEPS,
                    _ if is_small => ROOT_STEPS,
                    _ if is_all => FULL_ROUND_STEPS,
                    _ => ROUND_STEPS,
                },
                dives: if dives && is_ripe { DIVES } else { usize::from(dives && number == 0) },
                care: if is_ripe && !is_quick { DIVE_CARE } else { 1 },
                sweeps: is_ripe || is_small || is_cover,
                budget,
            };
            has_dived |= is_ripe;
            let (sweep, workers) = (&mut self.sweep, self.workers);
            let outcome = self.shared.with_engine(
                size,
                false,
                self.scratch.scratch(),
                &mut |engine, arena, clock| round.run(engine, sweep, workers, arena, clock),
            );

            let score = self.shared.best.score;
            let gap = (score.cost - self.bound)
                .lesser(self.bound.greater(outcome.hope) * T::of(MOST_GAP));
            if round.steps == 0 {
                let gains =
                    before.cost - score.cost > gap * T::of(LATE_GAIN) || !score.cost.is_finite();
                idle = if gains { 0 } else { idle + 1 };
            } else if !(is_stalled || is_quick && is_all) {
                let priced = self.price(outcome.threshold).map_or(-T::INFINITY, |it| it.bound);
                let little = gap.greater(T::ZERO) * T::of(ROUND_GAIN);
                let is_true = outcome.hope - priced <= little;
                is_stalled = is_true && (outcome.has_settled || priced - last <= little)
                    || number >= MOST_BOUND_ROUNDS;
                last = priced;
            }
            is_stalled |= is_quick;
            self.try_rival();
            let is_spent =
                !outcome.has_neighbourhoods || idle >= if is_rough { 1 } else { IDLE_ROUNDS };
            let is_vast = size.customers > VAST_CUSTOMERS * self.shared.best.sites().count();
            let is_enough =
                is_quick || is_vast && score.cost - self.bound < score.cost * T::of(VAST_GAP);
            if is_small || is_stalled && is_spent || is_rough && is_enough {
                return;
            }
            if !is_all && self.shared.clock.proceed() {
                self.renew_members(outcome.threshold, is_stalled || !is_rough);
            }
        }
    }

    /// Follows the last pricing, and if the round `searches`, adds candidates around the sites.
    #[inline(never)]
    fn renew_members(&mut self, threshold: T, searches: bool) {
        let runs = self.member_runs();
        let Shared { set, survey, best, random, .. } = &mut self.shared;
        set.renew(&self.selection.values, threshold, runs);
        if searches {
            let share = T::of(SURROUND_SHARE) * (T::of(0.25) + random.fraction());
            set.surround(
                *survey,
                best,
                (SURROUNDING_MEMBERS, share),
                random,
                self.scratch.scratch(),
            );
        }
    }
}
