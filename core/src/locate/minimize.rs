//! Solving one model: search, bound, search again where the bound points, and branch.

use super::bound::{Ascent, Bound, PrimalDual, Schedule};
use super::improve::{Incumbent, SearchLimits};
use super::model::SiteModel;
use super::search::SwapSearch;
use super::solver::{Solver, Spare};
use super::tuning::*;
use super::{BandKind, Error, Method};
use crate::space::Space;
use crate::support::{BitSet, quotient};
use crate::{Real, Workers};

/// How much to prove about a model.
#[derive(Clone, Copy, Debug)]
pub(super) struct Settings<T> {
    /// With [`BandKind::Uncovered`], any answer under the cutoff settles the question.
    pub(super) kind: BandKind,
    /// Answers that cost this much are of no interest, even if there are no better ones.
    pub(super) cutoff: T,
    pub(super) gap: T,
    /// How many times to raise the bound and search again, before branching.
    pub(super) rounds: usize,
    /// Whether a gap that branching leaves is worth more searches.
    pub(super) persists: bool,
    /// The most work to spend on branching.
    pub(super) branching: u64,
}

impl<T: Real> Settings<T> {
    /// The bound that is enough, beside an answer of this cost.
    pub(super) fn goal<S: Space<Real = T>>(&self, model: &SiteModel<S>, cost: T) -> T {
        model.goal(cost, self.gap).lesser(model.goal(self.cutoff, T::ZERO))
    }
}

impl<'m, T: Real, S: Space<Real = T>, W: Workers> Solver<'_, 'm, S, W> {
    /// The whole of a median or facility problem. Returns the bound.
    #[inline(always)]
    pub(super) fn solve_sum(
        &mut self,
        model: &SiteModel<S>,
        sites: &mut BitSet<'m>,
        [_, _, spare @ ..]: &mut Spare<'m>,
    ) -> Result<T, Error> {
        let cost = self.first_answer(model, sites, spare)?;
        Ok(match self.method() {
            Method::Quick => T::ZERO,
            // The report names a customer that is left out.
            _ if !cost.is_finite() => T::ZERO,
            _ => {
                let settings = Settings { persists: true, ..self.settings() };
                self.minimize(model, &settings, Incumbent { sites, cost }, spare).1
            }
        })
    }

    /// What the caller's options ask for.
    pub(super) fn settings(&self) -> Settings<T> {
        let (kind, gap) = (BandKind::Cost, self.options.gap);
        let branching = match self.method() {
            Method::Exact => u64::MAX,
            _ => self.budget(BRANCH_WORK) as u64,
        };
        Settings { kind, cutoff: T::INFINITY, gap, rounds: ROUNDS, persists: false, branching }
    }

    /// Searches from `sites` to an answer that serves everyone, and returns its cost. Under a
    /// radius, that is infinite if it finds none.
    #[inline(never)]
    pub(super) fn first_answer(
        &mut self,
        model: &SiteModel<S>,
        sites: &mut BitSet<'m>,
        spare: &mut Spare<'m, 2>,
    ) -> Result<T, Error> {
        let [trial, shortlist] = spare;
        model.layout.mark(self.options.shortlist, shortlist, trial);
        let pool = (!shortlist.is_empty()).then_some(&*shortlist);
        let kicks = self.method() == Method::Quick && pool.is_none();
        let work = if kicks { self.budget(quick_work(model)) } else { 0 };
        let limits = SearchLimits { pool: None, threshold: T::of(ROUGH_GAIN), work: work as u64 };
        trial.copy(sites);
        if model.is_capped() && model.layout.is_limited() && sites.is_empty() {
            self.ease_in(model, trial, sites);
        }
        let mut best = Incumbent { sites, cost: T::INFINITY };
        self.improve(model, trial, &SearchLimits { pool, ..limits }, &mut best);
        if model.is_capped() && !best.cost.is_finite() {
            let mut limits = limits;
            if S::MAY_LACK_ROUTES && !self.options.limits.is_strict() {
                self.connect(model, best.sites, spare)?;
            } else {
                // Kicks only, as the covering solver is better at this, and can give a start.
                limits.work += self.cover_budget(model);
            }
            let [trial, _] = spare;
            trial.copy(best.sites);
            self.improve(model, trial, &limits, &mut best);
        }
        Ok(best.cost)
    }

    /// Gives `sites` a start under a radius, by descents in which going unserved costs ever more.
    /// Once everyone must be served few swaps are left, so the sites should follow the weight first.
    #[inline(never)]
    fn ease_in(&mut self, model: &SiteModel<S>, sites: &mut BitSet, spare: &mut BitSet<'m>) {
        let limits = SearchLimits { pool: None, threshold: T::of(ROUGH_GAIN), work: 0 };
        let mut easy = SiteModel { cap: model.reach(), capped: false, may_skip: true, ..*model };
        let nested = core::mem::replace(&mut self.control.nested, true);
        for _ in 0..EASY_DESCENTS {
            self.improve(&easy, sites, &limits, &mut Incumbent { sites: spare, cost: T::INFINITY });
            easy.cap *= T::of(EASY_GROWTH);
        }
        self.control.nested = nested;
    }

    /// Improves `best` and writes a band. Returns the new cost, and the band's bound.
    #[inline(always)]
    pub(super) fn minimize(
        &mut self,
        model: &SiteModel<S>,
        settings: &Settings<T>,
        best: Incumbent<'_, 'm, T>,
        [trial, pool]: &mut Spare<'m, 2>,
    ) -> (T, T) {
        self.fixings.reset(model.layout.size.candidates, model.existing);
        if !core::mem::replace(&mut self.dual.is_warm, true) {
            self.guess_multipliers(model, best.sites, best.cost.lesser(settings.cutoff));
        }
        let mut minimizer = Minimizer { solver: self, model, settings, best, trial, pool };
        let root = minimizer.solve_root();
        let band = minimizer.solver.log.start_band(settings.kind, model.stated_cap());
        let bound = minimizer.branch(root);
        minimizer.solver.log.end_band(band);
        if S::SCOPE.extras && settings.persists {
            minimizer.restart(bound);
            minimizer.anneal(bound);
        }
        (minimizer.best.cost, model.round_up(bound.greater(T::ZERO)))
    }

    /// Rounds the usage to `sites`, and puts the candidates that are used more than `least` in
    /// `pool`.
    #[inline(never)]
    fn round_usage(&mut self, least: T, sites: &mut BitSet, pool: &mut BitSet) {
        sites.copy(&self.fixings.opened);
        pool.copy(&self.fixings.opened);
        // Even steps through the usage, in k-d order, give each region its share of sites.
        let mut ahead: T = self.random.fraction();
        for candidate in self.fixings.free.iter() {
            let usage = self.dual.usage[candidate];
            ahead -= usage;
            if ahead < T::ZERO {
                sites.insert(candidate);
                ahead += T::ONE;
            }
            if usage > least {
                pool.insert(candidate);
            }
        }
    }

    #[inline(never)]
    fn guess_multipliers(&mut self, model: &SiteModel<S>, sites: &BitSet, upper: T) {
        let price = model.worth_of_a_site(upper);
        let mut search = SwapSearch::new(model, 0, self.control.pulse, self.scratch.scratch());
        search.load(sites);
        search.multipliers(price, upper / T::count(model.customers()), self.dual.multipliers);
    }
}

/// What the quick method spends on kicks.
fn quick_work<S: Space>(model: &SiteModel<S>) -> usize {
    let places = model.places().min(KICK_PLACES);
    let each = match model.p() {
        Some(p) if S::IS_MAP && !model.is_capped() => {
            LEAST_QUICK_WORK + quotient(FEW_SITES_WORK, p) + quotient(places, QUICK_PLACES)
        }
        _ => QUICK_WORK,
    };
    let is_tiny = places < TINY_PLACES && !model.is_capped();
    each.min(if is_tiny { TINY_QUICK_WORK } else { QUICK_WORK }) * places
}

/// What the first round spends on kicks.
fn kick_work<S: Space>(model: &SiteModel<S>) -> usize {
    let places = model.places().min(KICK_PLACES);
    if is_small_map(model) { KICK_WORK * places / SMALL_MAP * places } else { KICK_WORK * places }
}

/// Whether it is a sum over few points, which is easy, and is what a device solves.
fn is_small_map<S: Space>(model: &SiteModel<S>) -> bool {
    S::IS_MAP && !model.is_capped() && model.places() < SMALL_MAP
}

/// One model while it is being solved.
pub(super) struct Minimizer<'a, 's, 'm, S: Space, W> {
    pub(super) solver: &'a mut Solver<'s, 'm, S, W>,
    pub(super) model: &'a SiteModel<'a, S>,
    pub(super) settings: &'a Settings<S::Real>,
    pub(super) best: Incumbent<'a, 'm, S::Real>,
    /// Memory for the start and the pool of a search. Neither is read after the step that fills it.
    pub(super) trial: &'a mut BitSet<'m>,
    pub(super) pool: &'a mut BitSet<'m>,
}

impl<T: Real, S: Space<Real = T>, W: Workers> Minimizer<'_, '_, '_, S, W> {
    /// Raises the bound and searches in turn, ever longer. Returns the bound.
    #[inline(never)]
    fn solve_root(&mut self) -> T {
        self.solver.dual.steps = 0;
        let mut bound = self.sprint();
        if bound.is_finite() && !self.falls_short(bound) {
            return bound;
        }
        for round in 0..self.settings.rounds {
            bound = self.raise_root(bound, round);
            let work = self.solver.budget(kick_work(self.model) << round);
            for kicks in [false, true] {
                if self.falls_short(bound) {
                    let work = if kicks { work as u64 } else { 0 };
                    self.search_relaxation(T::of(ROOT_USAGE), kicks && round > 0, work);
                }
            }
            if self.falls_short(bound) {
                self.trial.copy(self.best.sites);
                let limits = SearchLimits { pool: None, threshold: T::ZERO, work: 0 };
                self.solver.improve(self.model, self.trial, &limits, &mut self.best);
            }
            if !self.falls_short(bound) {
                break;
            }
        }
        bound
    }

    /// On a small map a search costs as little as a few steps, and the bound can meet the cost only
    /// once that is the best. So short, bold ascents take turns with searches. Returns the bound.
    fn sprint(&mut self) -> T {
        let mut bound = -T::INFINITY;
        let sprints = if is_small_map(self.model) { self.solver.budget(SPRINTS) } else { 0 };
        for _ in 0..sprints.min(SPRINTS) {
            let (most_share, pace) = (T::of(SPRINT_SHARE), (T::of(SPRINT_PACE.0), SPRINT_PACE.1));
            let (steps, window) = (FEWEST_STEPS, ROOT_WINDOW);
            bound =
                self.ascend(Schedule { steps, window, most_share, pace, ..self.schedule() }).value;
            if self.falls_short(bound) {
                self.search_relaxation(T::of(ROOT_USAGE), false, 0);
            }
            if !self.falls_short(bound) {
                break;
            }
        }
        bound
    }

    /// Raises the root's `bound` for one round.
    fn raise_root(&mut self, bound: T, round: usize) -> T {
        let has_room = self.solver.scratch.holds(PrimalDual::<S>::bytes(self.model.layout.size));
        // Lengths of very different sizes upset the primal–dual steps.
        let has_failed = round > 0 && bound < self.best.cost * T::of(1.0 - PRIMAL_DUAL_GAP);
        if S::SCOPE.extras
            && PrimalDual::suits(self.model)
            && has_room
            && self.best.cost.is_finite()
            && !has_failed
        {
            let steps = self.solver.budget(PRIMAL_DUAL_STEPS << round);
            return self.step_primal_dual(bound, Schedule { steps, ..self.schedule() });
        }
        if self.solver.dual.steps > 0 && bound <= T::ZERO {
            self.solver.guess_multipliers(self.model, self.best.sites, self.best.cost);
        }
        let scale = if self.model.is_routed() { ROUTED_STEPS } else { 1 };
        let steps = self.solver.budget((scale * ROOT_STEPS) << (2 * round));
        let window = (scale * ROOT_WINDOW) << round;
        self.ascend(Schedule { steps, window, ..self.schedule() }).value
    }

    #[inline(never)]
    fn step_primal_dual(&mut self, bound: T, schedule: Schedule<T>) -> T {
        let Solver { fixings, scratch, dual, control, workers, .. } = self.solver;
        let mut method = PrimalDual::new(self.model, fixings, scratch.scratch());
        method.run(dual, (self.best.sites, bound), schedule, control, *workers)
    }

    /// Searches from many roundings of the root's relaxation, if the problem is small enough.
    #[inline(never)]
    fn restart(&mut self, bound: T) {
        let width = ((T::ONE - bound / self.best.cost) / T::of(RESTART_GAP)).lesser(T::ONE);
        let size = (T::count(self.model.places()) / T::count(RESTART_PLACES)).lesser(T::ONE);
        let share = width * (size * size) * (size * size);
        let work = (T::count(self.solver.budget(RESTART_WORK)) * share).to_usize();
        let each = RESTART_KICKS.saturating_mul(self.model.places());
        if !self.falls_short(bound) || is_small_map(self.model) || work / FEWEST_RESTARTS < each {
            return;
        }
        // The tree has left the fixings and the usage of its last node.
        self.solver.fixings.reset(self.model.layout.size.candidates, self.model.existing);
        self.ascend(Schedule { steps: ROOT_STEPS, window: ROOT_STEPS, ..self.schedule() });
        let until = self.solver.control.work + work as u64;
        while self.solver.control.work < until && self.falls_short(bound) {
            self.search_relaxation(T::of(ROOT_USAGE), false, 0);
            // The best answer may have a site that the relaxation does not use at all.
            let limits = SearchLimits { pool: None, threshold: T::ZERO, work: each as u64 };
            self.solver.improve(self.model, self.trial, &limits, &mut self.best);
        }
    }

    /// Searches for the longer, the more a bound falls short.
    #[inline(never)]
    fn anneal(&mut self, bound: T) {
        if self.falls_short(bound) && self.best.cost.is_finite() {
            let width = ((T::ONE - bound / self.best.cost) / T::of(WIDE_GAP)).lesser(T::ONE);
            let work =
                T::count(self.solver.budget(ANNEAL_WORK)) * (width * width) * (width * width);
            self.solver.anneal(self.model, work.to_usize(), &mut self.best);
        }
    }

    /// Searches among the candidates that the relaxation uses more than `least`. It starts from the
    /// best sites, or else from a rounding of the relaxation.
    #[inline(always)]
    pub(super) fn search_relaxation(&mut self, least: T, from_best: bool, work: u64) {
        self.solver.round_usage(least, self.trial, self.pool);
        self.pool.join(self.best.sites);
        if from_best {
            self.trial.copy(self.best.sites);
        }
        let limits = SearchLimits { pool: Some(self.pool), threshold: T::ZERO, work };
        self.solver.improve(self.model, self.trial, &limits, &mut self.best);
    }

    /// Whether there is no point in going on, whatever the bound.
    pub(super) fn is_done(&self) -> bool {
        let Settings { kind, cutoff, .. } = *self.settings;
        self.solver.control.is_stopped() || kind == BandKind::Uncovered && self.best.cost < cutoff
    }

    /// Whether a bound leaves something to do.
    pub(super) fn falls_short(&self, bound: T) -> bool {
        bound < self.goal() && !self.is_done()
    }

    pub(super) fn goal(&self) -> T {
        self.settings.goal(self.model, self.best.cost)
    }

    /// The root's schedule, but with no steps: as it is, it only prices the multipliers.
    pub(super) fn schedule(&self) -> Schedule<T> {
        let (upper, goal) = (self.best.cost.lesser(self.settings.cutoff), self.goal());
        let (least_progress, most_share) = (T::of(ROOT_PROGRESS), T::of(ROOT_SHARE));
        Schedule {
            upper,
            goal,
            steps: 0,
            window: 0,
            least_progress,
            most_share,
            pace: (T::of(FIRST_STEP), PATIENCE),
        }
    }

    #[inline(never)]
    pub(super) fn ascend(&mut self, schedule: Schedule<T>) -> Bound<T> {
        let Solver { fixings, scratch, dual, control, workers, .. } = self.solver;
        Ascent::new(self.model, fixings, scratch.scratch()).run(dual, schedule, control, *workers)
    }
}
