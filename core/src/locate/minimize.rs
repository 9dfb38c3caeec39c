//! Solving one model: search, bound, search again where the bound points, and branch.

use super::bound::{Ascent, Schedule, Value};
use super::certificate::BandKind;
use super::improve::SearchLimits;
use super::model::SiteModel;
use super::search::SwapSearch;
use super::solver::Solver;
use super::{Error, Method};
use crate::space::Space;
use crate::{Real, Workers};

/// What the default method may spend on branching.
const BRANCHING_WORK: usize = 10_000_000;

/// For each place, what the quick method spends on kicks.
const QUICK_WORK: usize = 100;

/// For each place, what the first round spends on kicks. Each round doubles it.
const KICKING_WORK: usize = 200;

/// How much to prove about a model.
#[derive(Clone, Copy, Debug)]
pub(super) struct Settings<T> {
    pub(super) kind: BandKind,
    /// Answers that cost this much are of no interest, even if there are no better ones.
    pub(super) cutoff: T,
    /// Any answer under the cutoff settles the question.
    pub(super) any: bool,
    pub(super) gap: T,
    /// How many times to raise the bound and search again, before branching.
    pub(super) rounds: usize,
    /// The most work to spend on branching.
    pub(super) branching: u64,
}

impl<T: Real, W: Workers> Solver<'_, '_, T, W> {
    /// The whole of a median or facility problem. Returns the bound.
    pub(super) fn solve_sum<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
    ) -> Result<T, Error> {
        self.first_answer(model)?;
        Ok(match self.options.method {
            Method::Quick => T::ZERO,
            _ => self.minimize(model, &self.settings()),
        })
    }

    /// What the caller's options ask for.
    pub(super) fn settings(&self) -> Settings<T> {
        let branching = match self.options.method {
            Method::Exact => u64::MAX,
            _ => self.budget(BRANCHING_WORK) as u64,
        };
        Settings {
            kind: BandKind::Cost,
            cutoff: T::INFINITY,
            any: false,
            gap: self.options.gap,
            rounds: 3,
            branching,
        }
    }

    /// Searches from the caller's sites to an answer that serves everyone.
    #[inline(never)]
    pub(super) fn first_answer<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
    ) -> Result<(), Error> {
        let places = model.customers().max(model.candidates());
        let pooled = !self.options.shortlist.is_empty();
        let work = match self.options.method {
            Method::Quick if !pooled => self.budget(QUICK_WORK * places.min(200_000)),
            _ => 0,
        };
        self.trial.copy(&self.best);
        let effort = SearchLimits { pooled: false, threshold: T::of(1e-4), work: work as u64 };
        self.improve(model, SearchLimits { pooled, ..effort });
        if S::MAY_LACK_ROUTES && !self.cost.is_finite() {
            self.connect(model)?;
            self.improve(model, effort);
        }
        Ok(())
    }

    /// Improves `best` and writes a band. Returns its bound.
    pub(super) fn minimize<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
        settings: &Settings<T>,
    ) -> T {
        self.fixings.reset(model.existing);
        if !core::mem::replace(&mut self.warm, true) {
            self.guess_multipliers(model, self.cost.lesser(settings.cutoff));
        }
        let places = model.customers().max(model.candidates()).min(200_000);
        let mut bound = -T::INFINITY;
        for round in 0..settings.rounds {
            let schedule = Schedule {
                steps: self.budget(200 << (2 * round)),
                window: 40 << round,
                least_progress: T::of(0.03),
                ..self.schedule(model, settings)
            };
            bound = self.ascend(model, schedule).bound;
            let work = self.budget((KICKING_WORK * places) << round) as u64;
            for (fresh, work) in [(true, 0), (false, work)] {
                if bound < self.goal(model, settings) && !self.is_done(settings) {
                    self.round_usage(T::of(0.01));
                    if !fresh && round > 0 {
                        self.trial.copy(&self.best);
                    }
                    self.improve(model, SearchLimits { pooled: true, threshold: T::ZERO, work });
                }
            }
            if bound < self.goal(model, settings) && !self.is_done(settings) {
                self.trial.copy(&self.best);
                self.improve(model, SearchLimits { pooled: false, threshold: T::ZERO, work: 0 });
            }
            if bound >= self.goal(model, settings) || self.is_done(settings) {
                break;
            }
        }
        let band = self.log.start_band(settings.kind, model.stated_cap());
        let bound = self.branch(model, settings, bound);
        self.log.end_band(band);
        model.round_up(bound.greater(T::ZERO))
    }

    #[inline(never)]
    fn guess_multipliers<S: Space<Real = T>>(&mut self, model: &SiteModel<S>, upper: T) {
        let mut search = SwapSearch::new(model, 0, self.scratch.scratch());
        search.load(&self.best);
        // Cost falls as 1/√p in the plane, so that one more site is worth about this much.
        let price = model.p.map(|p| upper / T::count(2 * p));
        search.multipliers(price, upper / T::count(model.customers()), self.dual.multipliers);
    }

    /// Whether there is no point in going on, whatever the bound.
    pub(super) fn is_done(&self, settings: &Settings<T>) -> bool {
        self.control.stopped || settings.any && self.cost < settings.cutoff
    }

    pub(super) fn goal<S: Space<Real = T>>(
        &self,
        model: &SiteModel<S>,
        settings: &Settings<T>,
    ) -> T {
        model.goal(self.cost, settings.gap).lesser(model.goal(settings.cutoff, T::ZERO))
    }

    /// A schedule of no steps, which only prices the multipliers.
    pub(super) fn schedule<S: Space<Real = T>>(
        &self,
        model: &SiteModel<S>,
        settings: &Settings<T>,
    ) -> Schedule<T> {
        let (upper, goal) = (self.cost.lesser(settings.cutoff), self.goal(model, settings));
        Schedule {
            upper,
            goal,
            steps: 0,
            window: 0,
            least_progress: T::ZERO,
            step_size: T::of(0.1),
            most_share: T::of(0.1),
        }
    }

    #[inline(never)]
    pub(super) fn ascend<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
        schedule: Schedule<T>,
    ) -> Value<T> {
        let mut ascent = Ascent::new(model, &self.fixings, self.scratch.scratch());
        ascent.run(&mut self.dual, schedule, &mut self.control, self.workers)
    }
}
