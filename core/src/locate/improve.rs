//! Running searches: from the best answer, or from the bound's estimate of the relaxation.

use super::Method;
use super::model::SiteModel;
use super::search::{Journal, SwapSearch};
use super::solver::Solver;
use crate::space::Space;
use crate::space::layout::Size;
use crate::support::memory::Bytes;
use crate::{Real, Workers};

/// How many searches kick at once, given the memory. It is fixed, so that threads change nothing.
pub(super) const CREW: usize = 4;

/// The moves that each may hand to the others in one round.
const KEPT_MOVES: usize = 4096;

/// The work between two calls of the callback.
const SLICE: u64 = 200_000;

/// For one search of a crew.
pub(super) const fn crew_bytes<S: Space>(size: Size) -> Bytes {
    SwapSearch::<S>::bytes(size, true).and(Journal::bytes(KEPT_MOVES))
}

/// What a search does after it has p sites.
#[derive(Clone, Copy, Debug)]
pub(super) struct SearchLimits<T> {
    /// Probe only the solver's pool.
    pub(super) pooled: bool,
    /// Ignore gains below this fraction of one site's cost.
    pub(super) threshold: T,
    /// Kick for this much work.
    pub(super) work: u64,
}

impl<T: Real, W: Workers> Solver<'_, '_, T, W> {
    /// Improves `trial`, keeps it if it beats `best`, and returns its longest trip.
    pub(super) fn improve<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
        effort: SearchLimits<T>,
    ) -> T {
        let size = model.layout.size;
        let crewed = self.options.method != Method::Quick
            && effort.work > SLICE
            && self.scratch.holds(crew_bytes::<S>(size).times(CREW));
        let mut arena = self.scratch.scratch();
        let memory = arena.split(SwapSearch::<S>::bytes(size, model.capped));
        let mut search = SwapSearch::new(model, self.random.bits(), memory);
        search.load(&self.trial);
        search.complete();
        search.focus(effort.pooled.then_some(&self.pool), effort.threshold);
        search.activate_all();
        while !search.descend_for(SLICE) && self.control.proceed() {}

        let mut journal = Journal::new(arena.split(Journal::bytes(0)));
        let end = search.work + if crewed { 0 } else { effort.work };
        search.focus(effort.pooled.then_some(&self.pool), effort.threshold);
        while search.work < end && self.control.proceed() {
            let pause = end.min(search.work + SLICE);
            while search.work < pause {
                journal.clear();
                search.kick(&mut journal);
            }
            self.control.show_cost(search.cost());
        }
        self.trial.copy(&search.open);
        self.control.work += search.work;
        let (mut cost, mut radius) = (search.cost(), search.radius());
        self.offer(cost);
        if crewed {
            // A round must be long enough to pay for setting up its searches.
            let round = u64::from(effort.work as u32 / 48).max(size.customers.places as u64 * 16);
            let mut left = effort.work;
            while left > 0 && self.control.proceed() {
                (cost, radius) = self.kick_together(model, SearchLimits { work: round, ..effort });
                self.offer(cost);
                left = left.saturating_sub(round * CREW as u64);
            }
        }
        radius
    }

    /// Keeps `trial`, which has this cost, if it is the best so far.
    pub(super) fn offer(&mut self, cost: T) {
        if cost < self.cost || !self.cost.is_finite() {
            self.best.copy(&self.trial);
            self.cost = cost;
            self.control.show_cost(cost);
        }
    }

    /// Lets each of a crew kick its own copy of `trial`, and then merges what they gained.
    #[inline(never)]
    fn kick_together<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
        effort: SearchLimits<T>,
    ) -> (T, T) {
        let each = SwapSearch::<S>::bytes(model.layout.size, true);
        let (trial, pool, seed) =
            (&self.trial, effort.pooled.then_some(&self.pool), self.random.bits());
        let mut searches = self.scratch.scratch();
        let mut journals = searches.split(Journal::bytes(KEPT_MOVES).times(CREW));
        let units = journals
            .scratch()
            .parts(Journal::bytes(KEPT_MOVES))
            .zip(searches.scratch().parts(each));
        self.workers.spread(units.zip(0..), |((journal, memory), unit): (_, u64)| {
            let mut search = SwapSearch::new(model, seed ^ unit, memory);
            search.load(trial);
            let mut journal = Journal::new(journal);
            search.focus(pool, effort.threshold);
            while search.work < effort.work && journal.has_room() {
                search.kick(&mut journal);
            }
            journal.close();
        });
        let mut search = SwapSearch::new(model, seed, searches);
        search.load(trial);
        for journal in journals.parts(Journal::bytes(KEPT_MOVES)) {
            search.replay(&Journal::new(journal));
        }
        self.control.work += effort.work * CREW as u64;
        self.trial.copy(&search.open);
        (search.cost(), search.radius())
    }

    /// Samples `trial` from the usage at even steps, so that each region gets its share of sites,
    /// and pools the candidates that are in use.
    pub(super) fn round_usage(&mut self, least: T) {
        self.trial.copy(&self.fixings.opened);
        self.pool.copy(&self.best);
        self.pool.join(&self.fixings.opened);
        let mut ahead: T = self.random.fraction();
        for candidate in self.fixings.free.iter() {
            let usage = self.dual.usage[candidate];
            ahead -= usage;
            if ahead < T::ZERO {
                self.trial.insert(candidate);
                ahead += T::ONE;
            }
            if usage > least {
                self.pool.insert(candidate);
            }
        }
    }
}
