//! Changes of one site's price, by which many whole customers move at once.

use super::{Flow, Transport};
use crate::Real;
use crate::capacity::knapsack::{Offer, Packing};
use crate::capacity::load::Load;
use crate::capacity::program::Program;
use crate::capacity::search::choices::Choices;
use crate::space::NONE;

impl<T: Real> Transport<'_, T> {
    /// Lists what a site's customers would lose by leaving, each tagged with its next choice. Gives
    /// their number, and the packing that keeps those with most to lose in a `room`.
    fn weigh_members(
        &mut self,
        program: &Program<T>,
        choices: &Choices<T>,
        site: usize,
        room: Load,
    ) -> (usize, Packing<T>) {
        let (demands, mut len) = (&program.customers.demands, 0);
        // No customer is divided yet, so each has the flow with its own number.
        let mut owner = self.heads[site];
        while let Some(&Flow { choice, next, .. }) = self.flows.get(owner as usize) {
            let size = demands.sizes[owner as usize];
            let (tag, elsewhere) = choices.cheapest(owner as usize, size, &self.prices, choice);
            let here = choices.all[choice as usize].cost + size * self.prices[site];
            self.offers[len] = Offer { profit: (elsewhere - here).greater(T::ZERO), owner, tag };
            program.pulse.count_terms(choices.span(owner as usize).len());
            (owner, len) = (next, len + 1);
        }
        let offers = self.offers.get_mut(..len).unwrap_or_default();
        (len, self.knapsack.pack(offers, demands, room, false, program.pulse))
    }

    /// Raises a site's price as far as it stays full, and counts the customers that leave.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn shed(
        &mut self,
        program: &Program<T>,
        choices: &Choices<T>,
        site: usize,
    ) -> usize {
        let capacity = program.sites.capacities.loads[site];
        let (len, Packing { price, taken, .. }) =
            self.weigh_members(program, choices, site, capacity);
        (self.heads[site], self.rooms[site]) = (NONE, capacity);
        self.prices[site] += price;
        let staying = taken as usize + 1;
        for at in 0..len {
            let Offer { owner, tag, .. } = self.offers[at];
            if at >= staying {
                self.flows[owner].choice = tag;
            }
            self.link(choices, owner);
        }
        // Ties could go round for ever.
        if price > T::ZERO { len.saturating_sub(staying) } else { 0 }
    }

    /// Lowers the price of a site that has room, to fill that. As many should come as the same rise
    /// would drive off.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn cheapen(&mut self, program: &Program<T>, choices: &Choices<T>, site: usize) {
        if !(self.rooms[site] > Load::ZERO && self.prices[site] > T::ZERO) {
            return;
        }
        let kept = program.sites.capacities.loads[site] - self.rooms[site] - self.rooms[site];
        self.prices[site] = match kept > Load::ZERO {
            true => (self.prices[site] - self.weigh_members(program, choices, site, kept).1.price)
                .greater(T::ZERO),
            false => self.prices[site] * T::HALF,
        };
    }
}
