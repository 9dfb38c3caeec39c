//! The bound of some multipliers over all candidates, whose pairs are never kept.

use super::bound::{Allowed, Selection, allowance, noise};
use super::knapsack::{Knapsack, Offer};
use super::problem::Problem;
use super::program::Service;
use super::survey::{Survey, for_each};
use super::tuning::*;
use crate::cover::clock::Clock;
use crate::cover::pulse::Pulse;
use crate::support::{Arena, Array, Bytes, Sum, parts_of};
use crate::{Real, Workers};

/// What one thread needs.
struct Packer<'m, T> {
    offers: Array<'m, Offer<T>>,
    knapsack: Knapsack<'m, T>,
    /// The last knapsack's. Neighbours have much the same, and any price bounds a gain.
    price: T,
}

/// The multipliers, and all else that a candidate's value depends on.
#[derive(Clone, Copy)]
pub(super) struct Pricing<'a, T> {
    pub(super) problem: &'a Problem<'a, T>,
    pub(super) multipliers: &'a Array<'a, T>,
    pub(super) is_whole: bool,
    /// A value that is surely above this need not be exact.
    pub(super) threshold: T,
}

/// A bound, and the part of it that is not the values of the sites.
#[derive(Clone, Copy)]
pub(super) struct Priced<T> {
    pub(super) bound: T,
    pub(super) base: T,
    pub(super) work: u64,
}

impl<'m, T: Real> Packer<'m, T> {
    const fn bytes(customers: usize) -> Bytes {
        Knapsack::<T>::bytes(customers).array::<Offer<T>>(customers)
    }

    fn new(customers: usize, arena: &mut Arena<'m>) -> Self {
        Self {
            offers: arena.dirty(customers),
            knapsack: Knapsack::new(customers, arena),
            price: T::ZERO,
        }
    }

    /// A candidate's value, and whether it is exact. If not, it is a lower bound.
    fn value(
        &mut self,
        pricing: Pricing<T>,
        survey: &dyn Survey<T>,
        site: usize,
        pulse: &Pulse<T>,
    ) -> (T, bool) {
        let Pricing { problem: Problem { rules, customers, sites, .. }, multipliers, .. } = pricing;
        let room = sites.capacities.loads[site] + rules.slack;
        let (mut len, mut gain) = (0, self.price * room.size());
        for_each(survey, site, pulse, |customer, distance| {
            let travel =
                if rules.is_travel_free { T::ZERO } else { customers.rates[customer] * distance };
            let profit = multipliers[customer] - travel;
            self.offers[len] = Offer { profit, owner: customer as u32, tag: 0 };
            gain += (profit - self.price * customers.demands.sizes[customer]).greater(T::ZERO);
            len += usize::from(profit > T::ZERO);
        });
        self.knapsack.work += 100 + 4 * len as u64;
        if sites.costs[site] - gain > pricing.threshold {
            return (sites.costs[site] - gain, false);
        }
        let offers = self.offers.get_mut(..len).unwrap_or_default();
        let packing = self.knapsack.pack(offers, &customers.demands, room, pricing.is_whole, pulse);
        self.price = packing.price;
        (sites.costs[site] - packing.gain, true)
    }
}

impl<T: Real> Pricing<'_, T> {
    /// The least scratch memory.
    pub(super) const fn bytes(customers: usize) -> Bytes {
        Packer::<T>::bytes(customers)
    }

    /// Leaves each candidate's value in the selection. There is no bound if the caller gives up.
    pub(super) fn run(
        self,
        survey: &mut dyn Survey<T>,
        selection: &mut Selection<T>,
        workers: &impl Workers,
        clock: &Clock<T>,
        mut scratch: Arena,
    ) -> Option<Priced<T>> {
        let Clock { pulse, give_up, .. } = *clock;
        let Problem { rules, customers, sites, .. } = self.problem;
        let radius = |customer: usize| match (self.multipliers[customer], customers.rates[customer])
        {
            (multiplier, _) if multiplier <= T::ZERO => -T::ONE,
            (_, rate) if rules.is_travel_free || rate == T::ZERO => T::INFINITY,
            (multiplier, rate) => multiplier / rate,
        };
        survey.set_radii(&radius, sites.len());
        pulse.count(customers.len());
        let (survey, each) = (&*survey, Packer::<T>::bytes(customers.len()));
        let run = parts_of(sites.len(), scratch.room_for(each).min(PRICING_UNITS)).max(PRICING_RUN);
        let mut works = [0; PRICING_UNITS];
        let runs = selection.values.chunks_mut(run).zip(selection.is_exact.chunks_mut(run));
        let units = runs.zip(scratch.scratch().parts(each)).zip(&mut works).enumerate();
        pulse.spread(workers, units, |(number, (((values, is_exact), mut arena), work)), pulse| {
            let mut packer = Packer::new(customers.len(), &mut arena);
            let slots = values.iter_mut().zip(is_exact).take_while(|_| !give_up.is_due());
            for (site, (value, is_exact)) in (number * run..).zip(slots) {
                let found = packer.value(self, survey, site, pulse);
                (*value, *is_exact) = (found.0, found.1.into());
            }
            *work = packer.knapsack.work;
        });
        if give_up.is_due() {
            return None;
        }

        let mut packer = Packer::new(customers.len(), &mut scratch);
        let total = Sum::of(self.multipliers.iter().copied());
        let mut base = total - noise(total);
        if let Service::Share(allowed) = rules.service {
            let multipliers = self.multipliers.iter().copied();
            base -= allowance(
                customers,
                allowed,
                multipliers,
                &mut packer.knapsack,
                &mut packer.offers,
                pulse,
            )
            .gain;
        }
        let allowed = Allowed { rules, sites, states: &sites.states, customers, pulse };
        let exact = Self { threshold: T::INFINITY, ..self };
        let bound = base
            + selection.choose(&allowed, &mut |site| packer.value(exact, survey, site, pulse).0);
        Some(Priced { bound, base, work: works.iter().sum::<u64>() + packer.knapsack.work })
    }
}
