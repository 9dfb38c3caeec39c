//! Solving one model: search, bound, search again where the bound points, and branch.

use super::bound::{Ascent, Pace, Value};
use super::certificate::BandKind;
use super::improve::Effort;
use super::model::Model;
use super::search::Search;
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
pub(super) struct Aim<T> {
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
    pub(super) fn solve_sum<S: Space<Real = T>>(&mut self, model: &Model<S>) -> Result<T, Error> {
        self.first_answer(model)?;
        Ok(match self.options.method {
            Method::Quick => T::ZERO,
            _ => self.minimize(model, &self.aim()),
        })
    }

    /// What the caller's options ask for.
    pub(super) fn aim(&self) -> Aim<T> {
        let branching = match self.options.method {
            Method::Exact => u64::MAX,
            _ => self.budget(BRANCHING_WORK) as u64,
        };
        Aim {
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
        model: &Model<S>,
    ) -> Result<(), Error> {
        let places = model.customers().max(model.candidates());
        let pooled = !self.options.shortlist.is_empty();
        let work = match self.options.method {
            Method::Quick if !pooled => self.budget(QUICK_WORK * places.min(200_000)),
            _ => 0,
        };
        self.trial.copy(&self.best);
        let effort = Effort { pooled: false, threshold: T::of(1e-4), work: work as u64 };
        self.improve(model, Effort { pooled, ..effort });
        // Only a matrix can lack a route.
        if S::AXES == 0 && !self.cost.is_finite() {
            self.connect(model)?;
            self.improve(model, effort);
        }
        Ok(())
    }

    /// Improves `best` and writes a band. Returns its bound.
    pub(super) fn minimize<S: Space<Real = T>>(&mut self, model: &Model<S>, aim: &Aim<T>) -> T {
        self.fixings.reset(model.existing);
        if !core::mem::replace(&mut self.warm, true) {
            self.guess_multipliers(model, self.cost.lesser(aim.cutoff));
        }
        let places = model.customers().max(model.candidates()).min(200_000);
        let mut bound = -T::INFINITY;
        for round in 0..aim.rounds {
            let pace = Pace {
                steps: self.budget(200 << (2 * round)),
                window: 40 << round,
                headway: T::of(0.03),
                ..self.pace(model, aim)
            };
            bound = self.ascend(model, pace).bound;
            let work = self.budget((KICKING_WORK * places) << round) as u64;
            for (fresh, work) in [(true, 0), (false, work)] {
                if bound < self.goal(model, aim) && !self.settled(aim) {
                    self.round_usage(T::of(0.01));
                    if !fresh && round > 0 {
                        self.trial.copy(&self.best);
                    }
                    self.improve(model, Effort { pooled: true, threshold: T::ZERO, work });
                }
            }
            if bound < self.goal(model, aim) && !self.settled(aim) {
                self.trial.copy(&self.best);
                self.improve(model, Effort { pooled: false, threshold: T::ZERO, work: 0 });
            }
            if bound >= self.goal(model, aim) || self.settled(aim) {
                break;
            }
        }
        let band = self.log.start_band(aim.kind, model.stated_cap());
        let bound = self.branch(model, aim, bound);
        self.log.end_band(band);
        model.round_up(bound.greater(T::ZERO))
    }

    #[inline(never)]
    fn guess_multipliers<S: Space<Real = T>>(&mut self, model: &Model<S>, upper: T) {
        let mut search = Search::new(model, 0, self.scratch.scratch());
        search.load(&self.best);
        // Cost falls as 1/√p in the plane, so that one more site is worth about this much.
        let price = model.p.map(|p| upper / T::count(2 * p));
        search.multipliers(price, upper / T::count(model.customers()), self.dual.multipliers);
    }

    /// Whether there is no point in going on, whatever the bound.
    pub(super) fn settled(&self, aim: &Aim<T>) -> bool {
        self.control.stopped || aim.any && self.cost < aim.cutoff
    }

    pub(super) fn goal<S: Space<Real = T>>(&self, model: &Model<S>, aim: &Aim<T>) -> T {
        model.goal(self.cost, aim.gap).lesser(model.goal(aim.cutoff, T::ZERO))
    }

    /// A pace of no steps, which only prices the multipliers.
    pub(super) fn pace<S: Space<Real = T>>(&self, model: &Model<S>, aim: &Aim<T>) -> Pace<T> {
        let (upper, goal) = (self.cost.lesser(aim.cutoff), self.goal(model, aim));
        Pace {
            upper,
            goal,
            steps: 0,
            window: 0,
            headway: T::ZERO,
            stride: T::of(0.1),
            turn: T::of(0.1),
        }
    }

    #[inline(never)]
    pub(super) fn ascend<S: Space<Real = T>>(
        &mut self,
        model: &Model<S>,
        pace: Pace<T>,
    ) -> Value<T> {
        let mut ascent = Ascent::new(model, &self.fixings, self.scratch.scratch());
        ascent.run(&mut self.dual, pace, &mut self.control, self.workers)
    }
}
