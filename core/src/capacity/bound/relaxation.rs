//! The bound, and its subgradient, for one set of multipliers.

use core::ops::Range;

use bytemuck::Zeroable;

use super::selection::{Allowed, Selection};
use crate::Real;
use crate::capacity::knapsack::{Knapsack, Offer, Packing};
use crate::capacity::load::Load;
use crate::capacity::program::{CLOSED, Customers, FREE, OPEN, Program, Service, Size, accumulate};
use crate::capacity::tuning::*;
use crate::cover::pulse::Pulse;
use crate::space::NONE;
use crate::support::{Arena, Array, Bytes, Sum, copy};

/// About so many arcs are looked at between two counts of the steps.
const RUN_ARCS: usize = 512;

/// What a tree has decided.
pub(crate) struct Decisions<'m> {
    pub(crate) states: Array<'m, u8>,
    /// The arc that each customer must take, or [`NONE`].
    pub(crate) forced: Array<'m, u32>,
    /// The arcs that may not be taken. It is empty where there is no tree.
    pub(crate) is_banned: Array<'m, u8>,
    /// The capacities, less the loads that are forced.
    pub(crate) rooms: Array<'m, Load>,
}

/// Each candidate's offers, from the customers that it tempts.
struct Bids<'m, T> {
    offers: Array<'m, Offer<T>>,
    starts: Array<'m, u32>,
    ends: Array<'m, u32>,
    /// The last of each. Its price bounds the next gain, and is seldom far off.
    packings: Array<'m, Packing<T>>,
    knapsack: Knapsack<'m, T>,
}

impl<T: Real> Bids<'_, T> {
    fn span(&self, site: usize) -> Range<usize> {
        self.starts[site] as usize..self.ends[site] as usize
    }

    fn gain(&mut self, program: &Program<T>, site: usize, room: &Load, is_whole: bool) -> T {
        let span = self.span(site);
        let offers = self.offers.get_mut(span).unwrap_or_default();
        self.packings[site] =
            self.knapsack.pack(offers, &program.customers.demands, *room, is_whole, program.pulse);
        self.packings[site].gain
    }
}

pub(crate) struct Relaxation<'m, T> {
    pub(crate) decisions: Decisions<'m>,
    pub(crate) selection: Selection<'m, T>,
    /// Whether knapsacks take only whole customers.
    pub(crate) is_whole: bool,
    /// For each customer, 1 less how often the last evaluation served it.
    pub(crate) subgradient: Array<'m, T>,
    /// What the last bound had besides the values of its sites.
    pub(crate) base: T,
    bids: Bids<'m, T>,
    /// For the customers that a share may leave out.
    spare: Array<'m, Offer<T>>,
}

impl<'m, T: Real> Relaxation<'m, T> {
    pub(crate) const fn bytes(size: Size, has_tree: bool) -> Bytes {
        let Size { customers, sites, arcs, .. } = size;
        let lists = Bytes::NONE.array::<u32>(sites).times(2).array::<Packing<T>>(sites);
        let bids = lists.array::<Offer<T>>(arcs).and(Knapsack::<T>::bytes(customers));
        let decisions = Bytes::NONE.array::<u8>(sites).array::<u32>(customers).array::<Load>(sites);
        let own = Bytes::NONE.array::<T>(customers).array::<Offer<T>>(customers);
        let bans = if has_tree { arcs } else { 0 };
        bids.and(decisions).array::<u8>(bans).and(own).and(Selection::<T>::bytes(sites))
    }

    #[inline(never)]
    pub(crate) fn new(program: &Program<T>, has_tree: bool, arena: &mut Arena<'m>) -> Self {
        let (customers, sites, arcs) =
            (program.customers.len(), program.sites.len(), program.arcs.len());
        let mut starts = arena.filled(sites, 0);
        program.arcs.iter().for_each(|arc| starts[arc.site as usize] += 1);
        accumulate(&mut starts);
        program.pulse.count_terms(arcs);
        let bids = Bids {
            offers: arena.dirty(arcs),
            starts,
            ends: arena.dirty(sites),
            packings: arena.filled(sites, Packing::zeroed()),
            knapsack: Knapsack::new(customers, arena),
        };
        let mut decisions = Decisions {
            states: arena.dirty(sites),
            forced: arena.filled(customers, NONE),
            is_banned: arena.filled(if has_tree { arcs } else { 0 }, 0),
            rooms: arena.dirty(sites),
        };
        copy(&mut decisions.states, &program.sites.states);
        copy(&mut decisions.rooms, &program.sites.capacities.loads);
        decisions.rooms.iter_mut().for_each(|room| *room += program.rules.slack);
        Self {
            decisions,
            selection: Selection::new(sites, arena),
            is_whole: !program.rules.is_split,
            subgradient: arena.filled(customers, T::ZERO),
            base: T::ZERO,
            bids,
            spare: arena.dirty(customers),
        }
    }

    /// The work since it was last asked.
    pub(crate) fn take_work(&mut self) -> u64 {
        let [bids, selection] = [&mut self.bids.knapsack, &mut self.selection.knapsack];
        core::mem::take(&mut bids.work) + core::mem::take(&mut selection.work)
    }

    /// A bound, from multipliers that are not negative, nor above a penalty that may be paid.
    pub(crate) fn evaluate(&mut self, program: &Program<T>, multipliers: &[T]) -> T {
        let total = self.collect_offers(program, multipliers);
        self.base = total - noise(total);
        if let Service::Share(allowed) = &program.rules.service {
            self.leave_out(program, multipliers, allowed);
        }
        let bound = self.choose(program);
        self.count_served(program);
        bound
    }

    /// Lets the `allowed` weight go unserved.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn leave_out(&mut self, program: &Program<T>, multipliers: &[T], allowed: &Load) {
        let forced = &self.decisions.forced;
        let own = |at: usize, it: T| if forced[at] == NONE { it } else { T::ZERO };
        let multipliers = multipliers.iter().enumerate().map(|(at, &it)| own(at, it));
        let (knapsack, spare) = (&mut self.bids.knapsack, &mut self.spare);
        let packing =
            allowance(program.customers, *allowed, multipliers, knapsack, spare, program.pulse);
        self.base -= packing.gain;
        for (offer, share) in packing.shares(spare).filter(|it| { it.0.profit } > T::ZERO) {
            self.subgradient[offer.owner as usize] -= share;
        }
    }

    /// Takes from the subgradient what the chosen sites serve.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn count_served(&mut self, program: &Program<T>) {
        for &site in self.selection.chosen.iter() {
            let offers = self.bids.offers.get(self.bids.span(site as usize)).unwrap_or_default();
            program.pulse.count_terms(offers.len());
            for (offer, share) in self.bids.packings[site as usize].shares(offers) {
                self.subgradient[offer.owner as usize] -= share;
            }
        }
    }

    /// The bound of the last multipliers, under the sites' present states, which may be stricter.
    pub(crate) fn choose(&mut self, program: &Program<T>) -> T {
        let Self { decisions: Decisions { states, rooms, .. }, bids, is_whole, .. } = self;
        let Program { rules, sites, customers, .. } = program;
        let allowed = Allowed { rules, sites, states, customers, pulse: program.pulse };
        let refine =
            &mut |site| sites.costs[site] - bids.gain(program, site, &rooms[site], *is_whole);
        self.base + self.selection.choose(&allowed, refine)
    }

    /// Makes a site's value exact.
    pub(crate) fn refine(&mut self, program: &Program<T>, site: usize) {
        let Self { decisions: Decisions { rooms, .. }, bids, is_whole, .. } = self;
        let costs = &program.sites.costs;
        let refine = &mut |site| costs[site] - bids.gain(program, site, &rooms[site], *is_whole);
        self.selection.make_exact(site, refine);
    }

    /// The customers that a chosen site takes, each as its offer, which is tagged with its arc.
    pub(crate) fn served(&self, site: usize) -> impl Iterator<Item = (Offer<T>, T)> {
        let offers = self.bids.offers.get(self.bids.span(site)).unwrap_or_default();
        self.bids.packings[site].shares(offers)
    }

    /// Whether only one set of sites is left.
    pub(crate) fn is_decided(&self, program: &Program<T>) -> bool {
        let count = |state| self.decisions.states.iter().filter(|&&it| it == state).count();
        let (open, free) = (count(OPEN), count(FREE));
        free == 0 || program.rules.p.is_some_and(|p| p == open || p == open + free)
    }

    /// Lists the offers, bounds the values, and gives the sum of the multipliers. A customer that
    /// is forced counts with its cost instead.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn collect_offers(&mut self, program: &Program<T>, multipliers: &[T]) -> T {
        let Self { decisions, bids, selection: Selection { values, is_exact, .. }, .. } = self;
        copy(&mut bids.ends, &bids.starts);
        is_exact.fill(0);
        for (site, value) in values.iter_mut().enumerate() {
            let worth = bids.packings[site].price * decisions.rooms[site].size();
            *value = program.sites.costs[site] - worth;
        }
        program.pulse.count(values.len());
        // A call within the loop over the customers would slow it, so it is counted a run at a time.
        let run = RUN_ARCS / (program.arcs.len() / multipliers.len().max(1)).max(1) + 1;
        let (mut total, mut first) = (Sum::default(), 0);
        while first < multipliers.len() {
            let customers = first..multipliers.len().min(first + run);
            let seen = self.collect_run(program, multipliers, customers, &mut total);
            self.bids.knapsack.work += 3 * seen as u64;
            program.pulse.count(run + seen);
            first += run;
        }
        self.bids.knapsack.work += 16 * multipliers.len() as u64;
        total.value()
    }

    /// Lists the offers of some customers and adds them to the `sum`. Gives the arcs that it has seen.
    #[inline(never)]
    fn collect_run(
        &mut self,
        program: &Program<T>,
        multipliers: &[T],
        customers: Range<usize>,
        sum: &mut Sum<T>,
    ) -> usize {
        let Self { decisions, bids, selection: Selection { values, .. }, .. } = self;
        let (mut total, mut seen) = (*sum, 0);
        for (&multiplier, customer) in
            multipliers.get(customers.clone()).unwrap_or_default().iter().zip(customers)
        {
            let rate = program.rate(customer);
            if let Some(arc) = program.arcs.get(decisions.forced[customer] as usize) {
                total += rate * arc.distance;
                self.subgradient[customer] = T::ZERO;
                continue;
            }
            total += multiplier;
            self.subgradient[customer] = T::ONE;
            let size = program.customers.demands.sizes[customer];

            for (arc, index) in program.row(customer).iter().zip(program.span(customer)) {
                let (site, profit) = (arc.site as usize, multiplier - rate * arc.distance);
                if profit <= T::ZERO {
                    break;
                }
                seen += 1;
                if decisions.states[site] == CLOSED || decisions.is_banned.get(index) == Some(&1) {
                    continue;
                }
                values[site] -= (profit - bids.packings[site].price * size).greater(T::ZERO);
                let end = bids.ends[site];
                bids.offers[end as usize] =
                    Offer { profit, owner: customer as u32, tag: index as u32 };
                bids.ends[site] = end + 1;
            }
        }
        *sum = total;
        seen
    }
}

/// More than rounding, here and in the verifier, can move a bound whose multipliers have this sum.
pub(crate) fn noise<T: Real>(total: T) -> T {
    total * (T::EPSILON * T::of(NOISE_STEPS)).greater(T::of(LEAST_NOISE))
}

/// The most multipliers that a share lets go, by leaving out the `allowed` weight.
pub(crate) fn allowance<T: Real>(
    customers: &Customers<T>,
    allowed: Load,
    multipliers: impl Iterator<Item = T>,
    knapsack: &mut Knapsack<T>,
    offers: &mut [Offer<T>],
    pulse: &Pulse<T>,
) -> Packing<T> {
    for ((offer, profit), owner) in offers.iter_mut().zip(multipliers).zip(0..) {
        *offer = Offer { profit, owner, tag: 0 };
    }
    // A plan keeps well within the verifier's slack, and a bound must allow for all of it.
    let slack = Load::below(T::of(2.0 * SHARE_SLACK)).0;
    knapsack.pack(offers, &customers.weights, allowed + slack, false, pulse)
}
