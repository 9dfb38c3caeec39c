//! Getting every customer within the cap, by raising the penalties of those that stay outside.
//!
//! Each step makes the best swap that serves one such customer, even at a loss. The growing
//! penalties reshape the cost until a local optimum is none.

use super::{NONE, SwapSearch};
use crate::Real;
use crate::locate::tuning::*;
use crate::space::routed::Router;
use crate::space::{Anchor, Space};
use crate::support::{LANES, Walk, lanes_in};

impl<T: Real, S: Space<Real = T>> SwapSearch<'_, S> {
    /// Takes up to this many steps, and says whether everyone is served.
    pub(crate) fn cover(&mut self, steps: usize) -> bool {
        let penalty = self.model.penalty();
        for _ in 0..steps {
            let Some(customer) = self.unserved.pick(&mut self.random) else { break };
            self.serve(customer);
            let mut walk = Walk::new(self.model.layout.size.customers);
            while let Some(block) = walk.next(|node| self.unserved.node(node)) {
                let Some(penalties) = self.penalties.get_mut(block) else { break };
                lanes_in(self.unserved.block(block)).for_each(|lane| penalties[lane] += penalty);
            }
        }
        self.set_tabu([NONE; 2]);
        self.unserved.is_empty()
    }

    #[inline(always)]
    fn serve(&mut self, customer: usize) {
        // The active set is free here, and holds the candidates that could serve the customer.
        self.active.drain();
        self.work += 4;
        self.activate_near(customer);
        let (mut best, mut most) = ([NONE; 2], -T::INFINITY);
        for _ in 0..COVER_PROBES {
            let Some(candidate) = self.active.pick(&mut self.random) else { break };
            self.active.remove(candidate);
            // A router lists none that is too far, and would have to search for the distance.
            let covers = self.model.is_routed()
                || self.model.layout.seen_distance(customer, candidate) < self.model.cap;
            if covers && candidate as u32 != self.tabu[1] {
                let offer = self.probe(candidate);
                if offer.profit > most {
                    (best, most) = ([candidate as u32, offer.closed], offer.profit);
                }
            }
        }
        self.apply(best);
        self.set_tabu(best);
    }

    /// Activates the closed candidates that may be within the cap of a customer.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn activate_near(&mut self, customer: usize) {
        let (layout, cap) = (self.model.layout, self.model.cap);
        let is_near = |length: T| length < cap && length <= layout.horizon;
        if let Some(bundles) = layout.space.bundles() {
            for (candidate, bundle) in bundles.of_block(customer / LANES) {
                let is_near = bundles.length(bundle, customer).is_some_and(is_near);
                if is_near && !self.open.contains(candidate) {
                    self.active.insert(candidate);
                    self.work += 1;
                }
            }
            return;
        }
        if let Some(router) = layout.space.router() {
            return router.near_customer(customer, self.model.reach(), &mut |candidate, length| {
                if is_near(length) && !self.open.contains(candidate) {
                    self.active.insert(candidate);
                    self.work += 1;
                }
            });
        }
        let mut scan = layout.around(Anchor::Customer(customer), self.model.reach());
        while let Some((block, mut lanes)) = layout.nearby(&mut scan, None) {
            if !S::INDEXED {
                let far = |&lane: &usize| !is_near(layout.distance(customer, block * LANES + lane));
                lanes_in(lanes).filter(far).for_each(|lane| lanes &= !(1 << lane));
            }
            self.active.set_block(block, lanes & !self.open.block(block));
            self.work += 1;
        }
    }
}
