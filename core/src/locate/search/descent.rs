//! Descent: probe active candidates at random, and take each move that gains.

use super::{Journal, Move, NONE, SwapSearch};
use crate::Real;
use crate::locate::model::OpenCost;
use crate::locate::tuning::*;
use crate::space::routed::Router;
use crate::space::{Anchor, Space};
use crate::support::{BitSet, LANES, Lanes, vectorised};

impl<'a, T: Real, S: Space<Real = T>> SwapSearch<'a, S> {
    /// From now on probes only the `pool`, and ignores gains below a fraction of one site's cost.
    pub(crate) fn focus(&mut self, pool: Option<&'a BitSet<'a>>, fraction: T) {
        let cost = self.cost_without_penalties();
        let noise = T::EPSILON * T::of(NOISE_GAIN);
        let has_steps = self.model.is_capped() || self.model.may_skip();
        let penalty = if has_steps { self.model.penalty() } else { T::ZERO };
        (self.pool, self.is_rough) = (pool, fraction > T::ZERO);
        self.threshold =
            cost / T::count(self.count.max(1)) * fraction.greater(noise) + penalty * T::EPSILON;
    }

    /// Makes the whole pool active.
    pub(crate) fn activate_all(&mut self) {
        match self.pool {
            Some(pool) => self.active.copy(pool),
            None => self.active.fill(self.model.layout.size.candidates),
        }
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn activate(&mut self, block: usize, lanes: u16) {
        let lanes = self.pool.map_or(lanes, |pool| lanes & pool.block(block));
        self.active.set_block(block, self.active.block(block) | lanes);
    }

    /// Activates the candidates that the `moved` customers of a block list within `reach`.
    pub(super) fn activate_listed(&mut self, block: usize, moved: u16, reach: T) {
        let Some(bundles) = self.model.layout.space.bundles() else { return };
        let mut seen = 0;
        for (candidate, bundle) in bundles.of_block(block) {
            if bundle.shortest() > reach {
                break;
            }
            if bundle.lanes() & moved != 0 && !self.active.contains(candidate) {
                self.activate(candidate / LANES, 1 << (candidate % LANES));
            }
            seen += 1;
        }
        self.work += (seen / LANES) as u64;
    }

    /// Where candidates are customers, or routes are listed, moving the customers has done this.
    #[inline(never)]
    pub(super) fn activate_around(&mut self, site: usize) {
        let layout = self.model.layout;
        if layout.space.bundles().is_some() || layout.properties.shared {
            return;
        }
        if !S::INDEXED {
            self.activate_all();
        } else {
            let (mut scan, mut radius) = (layout.scan(site), T::ZERO);
            let to = &mut Lanes::<T>::zeros();
            while let Some(block) = layout.reached(&mut scan, &self.reach, to) {
                let Some([_, second]) = self.distances.get(block) else { break };
                let within = (0..LANES).filter(|&lane| to[lane] <= second[lane]);
                radius = within.fold(radius, |radius, lane| radius.greater(second[lane]));
            }
            let radius = radius.lesser(layout.horizon) * T::of(ACTIVE_RADIUS);
            if let Some(router) = layout.space.router() {
                let activate = &mut |near: usize| self.activate(near / LANES, 1 << (near % LANES));
                return router.near_candidate(site, radius, activate);
            }
            let mut scan = layout.around(Anchor::Candidate(site), radius);
            while let Some((block, lanes)) = layout.nearby(&mut scan, None) {
                self.activate(block, lanes);
            }
        }
    }

    /// Descends for about `work`, and says whether nothing is left to try.
    pub(crate) fn descend_for(&mut self, work: u64) -> bool {
        self.descend(self.work + work, None);
        self.active.is_empty()
    }

    /// Returns the change in cost. With a journal, it stops when that is full.
    pub(super) fn descend(&mut self, until: u64, mut journal: Option<&mut Journal>) -> T {
        let mut change = T::ZERO;
        while self.is_before(until) && !journal.as_ref().is_some_and(|journal| journal.is_full()) {
            let Some(step) = self.next_move(until) else { break };
            let added = self.apply(step);
            if added < -self.threshold * T::HALF {
                change += added;
                journal.iter_mut().for_each(|journal| journal.push(step));
            } else {
                // Rounding in the losses promised a gain that is not there.
                self.apply([step[1], step[0]]);
                self.threshold = (self.threshold * T::TWO).greater(T::MIN_POSITIVE).greater(added);
            }
        }
        change
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    fn next_move(&mut self, until: u64) -> Option<Move> {
        if self.model.p().is_none()
            && self.count > self.model.fewest_sites()
            && self.best_drop.1 > self.threshold
        {
            return Some([NONE, self.best_drop.0]);
        }
        // Neighbours are alike only where distance alone sets them apart, and matter only if many.
        let alike = S::INDEXED
            && (!self.model.is_capped() || self.model.has_only_parts() && self.unserved.is_empty())
            && self.model.cap <= self.model.layout.horizon
            && (self.pool.is_none() || self.is_rough)
            && self.model.candidates() > SKIP_DENSITY * self.count
            && matches!(self.model.open_cost, OpenCost::Same(_));
        while self.is_before(until) {
            let candidate = self.active.pick(&mut self.random)?;
            self.active.remove(candidate);
            if self.open.contains(candidate) || candidate as u32 == self.tabu[1] {
                continue;
            }
            let offer = self.probe(candidate);
            if offer.profit > self.threshold {
                return Some([candidate as u32, offer.closed]);
            }
            if alike && offer.profit < T::ZERO && offer.profit.is_finite() {
                self.deactivate_around(candidate, offer.skip_radius());
            }
        }
        None
    }

    #[inline(never)]
    fn deactivate_around(&mut self, candidate: usize, radius: T) {
        let layout = self.model.layout;
        self.work += 4;
        if let Some(router) = layout.space.router() {
            let is_dense = self.model.candidates() / ROUTED_SKIP_DENSITY > self.count;
            let radius = if is_dense { radius } else { radius * T::of(ROUTED_SKIP) };
            // A candidate that reaches no weight gives no radius.
            let radius = if radius.is_finite() { radius } else { T::ZERO };
            return router.near_candidate(candidate, radius, &mut |near| self.active.remove(near));
        }
        vectorised!(self.model.vectors, {
            let mut scan = layout.around(Anchor::Candidate(candidate), radius);
            while let Some((block, lanes)) = layout.nearby(&mut scan, Some(&self.active)) {
                self.active.set_block(block, self.active.block(block) & !lanes);
            }
        });
    }
}
