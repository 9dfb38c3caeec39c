//! Getting every customer within the cap, by raising the fines of those that stay outside.
//!
//! Each step makes the best swap that serves one such customer, even at a loss. The growing fines
//! reshape the cost until a local optimum is none.

use super::{NONE, Search};
use crate::Real;
use crate::space::Space;
use crate::space::hierarchy::Walk;
use crate::space::layout::Place;
use crate::support::lanes::{LANES, Lanes, lanes_in};

/// How many candidates a step probes.
const TRIES: usize = 32;

impl<T: Real, S: Space<Real = T>> Search<'_, S> {
    /// Takes up to this many steps, and says whether everyone is served.
    pub(crate) fn cover(&mut self, steps: usize) -> bool {
        let fine = self.model.fine();
        for _ in 0..steps {
            let Some(customer) = self.unserved.pick(&mut self.random) else { break };
            self.serve(customer);
            let mut walk = Walk::new(self.model.layout.size.customers);
            while let Some(block) = walk.next(|node| self.unserved.node(node)) {
                let Some(fines) = self.fines.get_mut(block) else { break };
                lanes_in(self.unserved.block(block)).for_each(|lane| fines[lane] += fine);
            }
        }
        self.set_tabu([NONE; 2]);
        self.unserved.is_empty()
    }

    fn serve(&mut self, customer: usize) {
        let (layout, cap) = (self.model.layout, self.model.cap);
        // The dirty set is free here, and holds the candidates that could serve the customer.
        self.dirty.drain();
        self.work += 4;
        let mut vicinity = layout.around(Place::Customer(customer), cap);
        while let Some((block, mut lanes)) = layout.nearby(&mut vicinity, None) {
            if S::AXES == 0 {
                let far = |&lane: &usize| layout.distance(customer, block * LANES + lane) >= cap;
                lanes_in(lanes).filter(far).for_each(|lane| lanes &= !(1 << lane));
            }
            self.dirty.set_block(block, lanes & !self.open.block(block));
            self.work += 1;
        }
        let (mut best, mut most) = ([NONE; 2], -T::INFINITY);
        for _ in 0..TRIES {
            let Some(candidate) = self.dirty.pick(&mut self.random) else { break };
            self.dirty.remove(candidate);
            if self.covers(candidate, customer) && candidate as u32 != self.tabu[1] {
                let offer = self.probe(candidate);
                if offer.profit > most {
                    (best, most) = ([candidate as u32, offer.closed], offer.profit);
                }
            }
        }
        self.apply(best);
        self.set_tabu(best);
    }

    /// By the distance that the search itself would see.
    #[inline(never)]
    fn covers(&self, candidate: usize, customer: usize) -> bool {
        let (layout, to) = (self.model.layout, &mut Lanes::all(T::ZERO));
        layout.measure(&layout.origin(candidate), customer / LANES, to);
        to[customer] < self.model.cap
    }
}
