//! Running the swap search: a descent, and then kicks, by one search or by several side by side.

use super::Method;
use super::control::Control;
use super::model::SiteModel;
use super::search::{Journal, SwapSearch};
use super::solver::Solver;
use super::tuning::*;
use crate::space::Space;
use crate::support::BitSet;
use crate::{Real, Workers};

/// The best answer to a model so far.
pub(super) struct Incumbent<'a, 'm, T> {
    pub(super) sites: &'a mut BitSet<'m>,
    /// Infinite if the sites leave someone out, or have yet to be searched from.
    pub(super) cost: T,
}

impl<T: Real> Incumbent<'_, '_, T> {
    /// Keeps an answer, and shows its cost, if it is the best.
    pub(super) fn offer(&mut self, sites: &BitSet, cost: T, control: &Control<T>) {
        if cost < self.cost || !self.cost.is_finite() {
            self.sites.copy(sites);
            self.cost = cost;
            control.show_cost(cost);
        }
    }
}

/// What a search does after it has p sites.
#[derive(Clone, Copy, Debug)]
pub(super) struct SearchLimits<'a, T> {
    /// The candidates to probe, if not all.
    pub(super) pool: Option<&'a BitSet<'a>>,
    /// Ignore gains below this fraction of one site's cost.
    pub(super) threshold: T,
    /// Kick for this much work.
    pub(super) work: u64,
}

impl<T: Real, S: Space<Real = T>, W: Workers> Solver<'_, '_, S, W> {
    /// Improves `sites`, and offers them to `best`.
    #[cfg_attr(not(feature = "std"), inline(always))]
    pub(super) fn improve(
        &mut self,
        model: &SiteModel<S>,
        sites: &mut BitSet,
        limits: &SearchLimits<T>,
        best: &mut Incumbent<T>,
    ) {
        // In a network each search has a diagram of its own, which a quick answer is not worth.
        let is_parallel = S::SCOPE.extras
            && !(self.method() == Method::Quick && model.is_routed())
            && limits.work > SLICE_WORK
            && self.has_room_for_searches(model.layout.size);
        if is_parallel {
            self.improve_in_parallel(model, sites, limits, best);
        } else {
            self.improve_alone(model, sites, limits, best);
        }
    }

    #[inline(never)]
    fn improve_alone(
        &mut self,
        model: &SiteModel<S>,
        sites: &mut BitSet,
        limits: &SearchLimits<T>,
        best: &mut Incumbent<T>,
    ) {
        let (size, mut arena) = (model.layout.size, self.scratch.scratch());
        let memory = arena.split(SwapSearch::<S>::bytes(size, model.is_capped()));
        let mut search = SwapSearch::new(model, self.random.bits(), self.control.pulse, memory);
        search.load(sites).complete();
        search.focus(limits.pool, limits.threshold);
        search.activate_all();
        while !search.descend_for(SLICE_WORK) && self.control.proceed() {}

        let mut journal = Journal::new(arena.split(Journal::bytes(0)));
        let end = search.work + limits.work;
        // The threshold follows the cost, which has fallen.
        search.focus(limits.pool, limits.threshold);
        while search.work < end && self.control.proceed() {
            let pause = end.min(search.work + SLICE_WORK);
            while search.is_before(pause) {
                journal.clear();
                search.kick(&mut journal);
            }
            self.control.show_cost(search.cost());
        }
        sites.copy(&search.open);
        self.control.work += search.work;
        best.offer(sites, search.cost(), &self.control);
    }

    #[inline(never)]
    fn improve_in_parallel(
        &mut self,
        model: &SiteModel<S>,
        sites: &mut BitSet,
        limits: &SearchLimits<T>,
        best: &mut Incumbent<T>,
    ) {
        self.improve_alone(model, sites, &SearchLimits { work: 0, ..*limits }, best);
        let work = u64::from(limits.work as u32 / (MERGES * SEARCHES) as u32);
        let work =
            work.max(model.customers() as u64 * MERGE_WORK).min(limits.work / SEARCHES as u64);
        let mut left = limits.work;
        while left >= work && self.control.proceed() {
            let cost = self.kick_in_parallel(model, sites, &SearchLimits { work, ..*limits });
            best.offer(sites, cost, &self.control);
            left = left.saturating_sub(work * SEARCHES as u64);
        }
    }

    /// Lets several searches anneal a copy each of the best sites, for this much work in all, if
    /// there is the memory.
    #[inline(never)]
    pub(super) fn anneal(&mut self, model: &SiteModel<S>, work: usize, best: &mut Incumbent<T>) {
        let size = model.layout.size;
        if !self.has_room_for_searches(size) {
            return;
        }
        let mut arena = self.scratch.scratch();
        let heat = best.cost / T::count(best.sites.count().max(1)) * T::of(FIRST_HEAT);
        // For each search, where it stands, the best that it has met, and that cost with its heat.
        let mut walks: [_; SEARCHES] = core::array::from_fn(|_| {
            let mut sets = [(); 2].map(|()| BitSet::new(size.candidates, &mut arena));
            sets[0].copy(best.sites);
            (sets, [best.cost, heat])
        });
        // A slice must pay for setting up its search.
        let slice = SLICE_WORK.max(size.customers.places as u64 * MERGE_WORK);
        let mut left = work as u64;
        while left >= slice * SEARCHES as u64 && self.control.proceed() {
            let (seed, memory) =
                (self.random.bits(), arena.scratch().parts(SwapSearch::<S>::bytes(size, true)));
            self.control.pulse.spread(
                self.workers,
                walks.iter_mut().zip(memory).zip(0..),
                |((([sites, own], figures), memory), unit): (_, u64), pulse| {
                    let mut search = SwapSearch::new(model, seed ^ unit, pulse, memory);
                    search.load(sites).focus(None, T::ZERO);
                    search.anneal(slice, own, figures);
                    sites.copy(&search.open);
                },
            );
            for ([_, own], [least, _]) in &walks {
                best.offer(own, *least, &self.control);
            }
            left -= slice * SEARCHES as u64;
        }
    }

    /// Lets several searches kick a copy each of `sites`, merges their gains, and returns the cost.
    #[inline(never)]
    fn kick_in_parallel(
        &mut self,
        model: &SiteModel<S>,
        sites: &mut BitSet,
        limits: &SearchLimits<T>,
    ) -> T {
        let (seed, each_journal) = (self.random.bits(), Journal::bytes(JOURNAL_MOVES));
        let each_search = SwapSearch::<S>::bytes(model.layout.size, true);
        let mut searches = self.scratch.scratch();
        let mut journals = searches.split(each_journal.times(SEARCHES));
        let units =
            journals.scratch().parts(each_journal).zip(searches.scratch().parts(each_search));
        let own = self.control.pulse;
        own.spread(self.workers, units.zip(0..), |((journal, memory), unit): (_, u64), pulse| {
            let mut search = SwapSearch::new(model, seed ^ unit, pulse, memory);
            let mut journal = Journal::new(journal);
            search.load(sites).focus(limits.pool, limits.threshold);
            while search.is_before(limits.work) && journal.has_room() {
                search.kick(&mut journal);
            }
            journal.close();
        });
        let mut search = SwapSearch::new(model, seed, own, searches);
        search.load(sites);
        // A new journal on the same bytes reads what a search wrote there.
        journals.parts(each_journal).for_each(|journal| search.replay(&Journal::new(journal)));
        self.control.work += limits.work * SEARCHES as u64;
        sites.copy(&search.open);
        search.cost()
    }
}
