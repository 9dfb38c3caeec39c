//! A random walk over swaps that may lose, for problems whose relaxation is no guide.
//!
//! There the good answers lie far apart, and kicks that must gain at once never leave the first. The
//! heat is not given but follows the share of moves that are taken, so it suits any scale of costs.

use super::{NONE, SwapSearch};
use crate::Real;
use crate::locate::tuning::*;
use crate::space::Space;
use crate::support::BitSet;

impl<T: Real, S: Space<Real = T>> SwapSearch<'_, S> {
    /// Walks for about so much work, and keeps in `best` the cheapest sites that it meets. They cost
    /// `least`, and the walk has its `heat`, before and after.
    pub(crate) fn anneal(&mut self, work: u64, best: &mut BitSet, [least, heat]: &mut [T; 2]) {
        let (until, mut cost) = (self.work + work, self.cost_with_penalties());
        while self.is_before(until) {
            let mut taken = 0;
            for _ in 0..HEAT_PROBES {
                let Some(step) = self.draw_move(*heat) else { continue };
                (cost, taken) = (cost + self.apply(step), taken + 1);
                // The running sum drifts, so it only says when to count.
                if cost < *least - self.threshold && self.cost() < *least {
                    *least = self.cost();
                    best.copy(&self.open);
                }
            }
            *heat *= T::of(if taken < HEAT_MOVES { HEAT_STEP } else { 1.0 / HEAT_STEP });
            *heat = heat.lesser(*least).greater(self.threshold);
        }
    }

    /// The best move of a random candidate, or the best closing, if it loses little enough.
    fn draw_move(&mut self, heat: T) -> Option<[u32; 2]> {
        self.work += 1;
        // Each further unit of heat is half as likely.
        let halvings = T::count(self.random.bits().trailing_zeros() as usize);
        let allowed = heat * (halvings + self.random.fraction());
        let candidate = self.random.below(self.model.candidates());
        if self.open.contains(candidate) {
            let may_close = self.model.p().is_none() && self.count > self.model.fewest_sites();
            return (may_close && self.best_drop.1 > -allowed).then_some([NONE, self.best_drop.0]);
        }
        let offer = self.probe(candidate);
        (offer.profit > -allowed).then_some([candidate as u32, offer.closed])
    }

    fn cost_with_penalties(&self) -> T {
        let unserved = T::count(self.unserved.count()) * self.model.penalty();
        self.cost_without_penalties() + unserved
    }
}
