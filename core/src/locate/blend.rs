//! The centdian, as medians under falling caps.

use super::improve::SearchLimits;
use super::log::Log;
use super::minimize::Settings;
use super::model::SiteModel;
use super::search::SwapSearch;
use super::solver::Solver;
use super::{Error, Method};
use crate::space::Space;
use crate::{Real, Workers};

/// The most cost bands without a proof in view, and the most caps that the search alone tries.
const CAPS: usize = 8;

/// The solver keeps the answer with the shortest longest trip in `kept[0]`, and the best in `kept[1]`.
pub(super) struct Blend<'a, S: Space> {
    model: &'a SiteModel<'a, S>,
    center_weight: S::Real,
    /// Of the best answer.
    cost: S::Real,
    radius: S::Real,
}

impl<'a, T: Real, S: Space<Real = T>> Blend<'a, S> {
    pub(super) fn new(model: &'a SiteModel<'a, S>, center_weight: T) -> Self {
        Self { model, center_weight, cost: T::INFINITY, radius: T::INFINITY }
    }

    pub(super) fn solve(mut self, solver: &mut Solver<T, impl Workers>) -> Result<T, Error> {
        if self.center_weight == T::ZERO {
            return solver.solve_sum(self.model);
        }
        solver.control.nested = true;
        solver.first_answer(self.model)?;
        self.consider(solver);
        solver.kept[0].copy(&solver.best);
        let mut floor = T::ZERO;
        // Otherwise even a longest trip of 0 would save next to nothing.
        if self.center_weight * self.radius > self.cost * T::of(0.001) {
            let (widest, warm) = (self.radius, solver.warm);
            let tightest = solver.shorten(self.model, T::ZERO, 1);
            self.try_caps(solver, tightest, widest);
            if solver.options.method != Method::Quick
                && self.center_weight * self.radius > self.cost * T::of(0.1)
            {
                floor = solver.bound_radius(self.model, tightest, false).0;
                solver.warm = false;
            } else {
                solver.warm = warm;
            }
        }
        let bound = match solver.options.method {
            Method::Quick => T::ZERO,
            _ => self.descend(solver, floor),
        };
        solver.best.copy(&solver.kept[1]);
        Ok(bound)
    }

    /// Keeps the solver's `best` if it is the best blend so far. Returns its longest trip.
    fn consider(&mut self, solver: &mut Solver<T, impl Workers>) -> T {
        let mut search = SwapSearch::new(self.model, 0, solver.scratch.scratch());
        search.load(&solver.best);
        let (radius, cost) =
            (search.radius(), search.cost() + self.center_weight * search.radius());
        if cost < self.cost {
            (self.cost, self.radius) = (cost, radius);
            solver.kept[1].copy(&solver.best);
            solver.control.progress.cost = cost;
        }
        radius
    }

    /// Searches for a median under a cap, from `trial`. Says whether it found one.
    fn search(&mut self, solver: &mut Solver<T, impl Workers>, cap: T) -> bool {
        let capped = self.model.with_cap(cap);
        let work = solver.cover_budget(&capped, 1);
        solver.cost = T::INFINITY;
        let effort = SearchLimits { pooled: false, threshold: T::of(1e-4), work: work / 4 };
        solver.improve(&capped, effort);
        if !solver.cost.is_finite() && solver.cover(&capped, work).is_some() {
            solver.improve(&capped, effort);
        }
        solver.cost.is_finite() && self.consider(solver) < cap
    }

    /// Relaxes the cap from the tightest answer to the widest, then tightens it from the best.
    fn try_caps(&mut self, solver: &mut Solver<T, impl Workers>, tightest: T, widest: T) {
        solver.trial.copy(&solver.kept[0]);
        for step in 0..CAPS {
            let share = T::count(step * step) / T::count(CAPS * CAPS);
            self.search(
                solver,
                (tightest + (widest - tightest) * share) * T::of(1.0001) + T::MIN_POSITIVE,
            );
        }
        for _ in 0..CAPS {
            let cost = self.cost;
            solver.trial.copy(&solver.kept[1]);
            if self.radius <= tightest
                || !self.search(solver, self.model.cap_under(self.radius))
                || self.cost == cost
            {
                break;
            }
        }
    }

    /// Writes the bands down to a longest trip of `floor`, and returns their bound.
    fn descend(&mut self, solver: &mut Solver<T, impl Workers>, floor: T) -> T {
        let (model, weight) = (self.model, self.center_weight);
        let (exact, gap) = (solver.options.method == Method::Exact, solver.options.gap);
        let room = Log::band_bytes::<T>(model.customers()).times(2);
        let (mut capped, mut proven, mut settings) = (*model, T::INFINITY, solver.settings());
        solver.trial.copy(&solver.kept[1]);
        let mut lowest = T::INFINITY;
        for band in 1.. {
            // What this band must show, with room for the tolerance of its own proof.
            let level = |cost: T, proven: T| {
                match model.whole {
                    true => (cost * (T::ONE - gap)).ceil(),
                    false => cost * (T::ONE - gap.greater(model.tolerance() * T::TWO)),
                }
                .lesser(proven)
            };
            let is_last = !solver.log.holds(room)
                || solver.control.stopped
                || !exact && band > solver.budget(4 * CAPS);
            if self.radius < capped.cap {
                solver.trial.copy(&solver.kept[1]);
            }
            self.search(solver, capped.cap);
            let (work, cutoff) = (solver.control.work, level(self.cost, proven) - weight * floor);
            let cutoff =
                if model.whole { cutoff.ceil() } else { cutoff * (T::ONE + model.tolerance()) };
            let bound =
                solver.minimize(&capped, &Settings { cutoff: cutoff.greater(T::ZERO), ..settings });
            let radius = if solver.cost.is_finite() { self.consider(solver) } else { capped.cap };
            if !exact {
                settings.branching = settings.branching.saturating_sub(solver.control.work - work);
            }
            settings.rounds = 1;

            let mut from = model
                .round_up((level(self.cost, proven) - bound) / weight)
                .lesser(model.cap_under(radius));
            if bound < solver.goal(&capped, &Settings { cutoff, ..settings }) {
                // The band is not proven, so it may as well give up some bound for a longer step.
                from = from.lesser(floor + (radius - floor) * T::of(0.85));
            }
            let next = model.with_cap(if model.whole { from.floor() } else { from });
            if is_last || next.stated_cap() <= floor || next.cap >= capped.cap {
                return lowest.lesser(bound + weight * floor);
            }
            if bound + weight * next.stated_cap()
                < level(self.cost, proven) * (T::ONE - model.tolerance())
            {
                proven = bound + weight * next.stated_cap();
            }
            lowest = lowest.lesser(bound + weight * next.stated_cap());
            solver.control.progress.bound = lowest.lesser(bound + weight * floor);
            solver.trial.copy(&solver.best);
            capped = next;
        }
        T::ZERO
    }
}
