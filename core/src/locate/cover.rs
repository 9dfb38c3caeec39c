//! Set cover: whether p sites can have every customer within a cap.
//!
//! The search looks for such sites, and the bound on the fewest that a cover needs shows that there
//! are none. The center, the centdian and matrices that lack routes all come down to this.

use super::improve::Incumbent;
use super::minimize::Settings;
use super::model::SiteModel;
use super::search::SwapSearch;
use super::solver::{Solver, Spare};
use super::tuning::*;
use super::{BandKind, Error, Method};
use crate::space::Space;
use crate::support::BitSet;
use crate::{Real, Workers};

pub(super) enum Cover {
    Found,
    /// The log now holds the proof, and nothing else.
    Impossible,
    Unknown,
}

impl<'m, T: Real, S: Space<Real = T>, W: Workers> Solver<'_, 'm, S, W> {
    /// Searches from `sites`, for about this much work, for some that serve everyone. On success it
    /// replaces them, and returns their longest trip.
    pub(super) fn cover(
        &mut self,
        model: &SiteModel<S>,
        sites: &mut BitSet,
        work: u64,
    ) -> Option<T> {
        let mut search =
            SwapSearch::new(model, self.random.bits(), self.control.pulse, self.scratch.scratch());
        search.load(sites).complete();
        let mut covered = search.cover(1);
        while !covered && search.work < work && self.control.proceed() {
            covered = search.cover(SLICE_STEPS);
        }
        self.control.work += search.work;
        covered.then(|| {
            sites.copy(&search.open);
            search.radius()
        })
    }

    /// The work of one attempt at a cover.
    pub(super) fn cover_budget(&self, model: &SiteModel<S>) -> u64 {
        self.budget(COVER_WORK * model.places().min(COVER_PLACES)) as u64
    }

    /// Replaces `sites` with some that every customer has a route to, or says who has none.
    #[inline(never)]
    pub(super) fn connect(
        &mut self,
        model: &SiteModel<S>,
        sites: &mut BitSet<'m>,
        spare: &mut Spare<'m, 2>,
    ) -> Result<(), Error> {
        let layout = model.layout;
        let alone = (0..model.customers()).filter(|&customer| !layout.has_route(customer));
        if let Some(customer) = alone.map(|customer| layout.customers.index(customer)).min() {
            return Err(Error::Unreachable(customer));
        }
        let left_out = SwapSearch::new(model, 0, self.control.pulse, self.scratch.scratch())
            .load(sites)
            .unserved();
        let left_out = layout.customers.index(left_out.unwrap_or(0));
        let work = self.cover_budget(model) * CONNECT_EFFORT;
        if self.cover(&model.weightless(), sites, work).is_some() {
            return Ok(());
        }
        let nested = core::mem::replace(&mut self.control.nested, true);
        self.dual.is_warm = false;
        // Whatever the effort, as there is no answer at all without a cover.
        let branching = if self.method() == Method::Exact { u64::MAX } else { BRANCH_WORK as u64 };
        let cover = self.decide_cover(model, sites, branching, spare);
        (self.control.nested, self.dual.is_warm, self.log.len) = (nested, false, 0);
        match cover {
            Cover::Found => Ok(()),
            Cover::Impossible => Err(Error::Unreachable(left_out)),
            Cover::Unknown => Err(Error::Unserved(left_out)),
        }
    }

    /// Bounds the number of sites that a cover needs. It replaces `sites` with the best that it
    /// meets, which may be fewer than p.
    pub(super) fn decide_cover(
        &mut self,
        model: &SiteModel<S>,
        sites: &mut BitSet<'m>,
        branching: u64,
        spare: &mut Spare<'m, 2>,
    ) -> Cover {
        let allowed = model.p().unwrap_or(model.candidates()) - model.existing.count();
        let (kind, cutoff) = (BandKind::Uncovered, T::count(allowed + 1));
        let settings = Settings {
            kind,
            cutoff,
            gap: T::ZERO,
            rounds: COVER_ROUNDS,
            persists: false,
            branching,
        };
        let (start, best) = (self.log.len, Incumbent { sites, cost: T::INFINITY });
        let (cost, bound) = self.minimize(&model.covering(), &settings, best, spare);
        if cost >= cutoff && bound >= cutoff {
            self.log.keep_only(start);
            return Cover::Impossible;
        }
        self.log.len = start;
        if cost < cutoff { Cover::Found } else { Cover::Unknown }
    }
}
