//! The generalised assignment problem: each customer goes whole to one of the open sites.
//!
//! In an *ejection chain* a customer takes the place of another, which takes a third one's, until
//! one finds room. A move and a swap are the shortest chains. They are sought best first, by the
//! prices of the transportation problem. No site ever has too much; customers go unserved instead.

use bytemuck::{Pod, Zeroable};

use super::choices::{Choice, Choices};
use crate::Real;
use crate::capacity::heap::Heap;
use crate::capacity::load::Load;
use crate::capacity::program::{Program, Service, Size};
use crate::capacity::solution::Solution;
use crate::capacity::tuning::*;
use crate::cover::clock::Clock;
use crate::space::NONE;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes};

/// The work of a chain that takes no longer than a step.
const WORK_A_STEP: usize = 16;

/// A customer, in the list of its site.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Seat<T> {
    cost: T,
    /// The cost of its cheapest other choice, without and with prices.
    exit: T,
    priced_exit: T,
    choice: u32,
    site: u32,
    next: u32,
    previous: u32,
}

/// How a search came to eject a customer.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Link<T> {
    /// What the chain has cost so far.
    cost: T,
    /// Who takes its place, and by which choice.
    by: u32,
    choice: u32,
    /// Twice the number of the search, and one more once it has been followed.
    stamp: u32,
}

/// What the assignment is of.
#[derive(Clone, Copy)]
pub(crate) struct Market<'a, T> {
    pub(crate) program: &'a Program<'a, T>,
    pub(crate) choices: &'a Choices<'a, T>,
    pub(crate) prices: &'a Array<'a, T>,
}

pub(crate) struct Chains<'m, T> {
    seats: Array<'m, Seat<T>>,
    heads: Array<'m, u32>,
    rooms: Array<'m, Load>,
    links: Array<'m, Link<T>>,
    /// For each site, the last search that entered it, and how often.
    visits: Array<'m, [u32; 2]>,
    stamp: u32,
    heap: Heap<'m, T>,
    pending: List<'m, u32>,
    work: u64,
}

impl<'m, T: Real> Chains<'m, T> {
    pub(crate) const fn bytes(Size { customers, sites, .. }: Size) -> Bytes {
        let nodes = sites.saturating_add(1);
        let sites = Bytes::NONE.array::<u32>(nodes).array::<Load>(nodes).array::<[u32; 2]>(nodes);
        let lists = sites.array::<Seat<T>>(customers).array::<Link<T>>(customers);
        lists.array::<u32>(customers).and(Heap::<T>::bytes(customers))
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(crate) fn new(program: &Program<T>, arena: &mut Arena<'m>) -> Self {
        let (customers, sites) = (program.customers.len(), program.sites.len());
        Self {
            seats: arena.dirty(customers),
            heads: arena.dirty(sites + 1),
            rooms: arena.dirty(sites + 1),
            links: arena.dirty(customers),
            visits: arena.dirty(sites + 1),
            stamp: 0,
            heap: Heap::new(customers, arena),
            pending: List::new(customers, arena),
            work: 0,
        }
    }

    /// Seats each customer at the site that it `wishes` if there is room, or else nowhere.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(crate) fn begin(&mut self, market: Market<T>, wishes: &[u32]) {
        let Market { program, choices, .. } = market;
        crate::support::copy(&mut self.rooms, &program.sites.capacities.loads);
        self.rooms[program.sites.len()] = Load::ALL;
        self.heads.fill(NONE);
        self.links.fill(Link::zeroed());
        self.visits.fill([0; 2]);
        self.stamp = 0;
        for (customer, &wish) in wishes.iter().enumerate() {
            let load = program.customers.demands.loads[customer];
            let wished = choices.of(customer).find(|it| it.1.site == wish);
            let choice = wished.filter(|_| load <= self.rooms[wish as usize]).map(|it| it.0);
            self.seat(market, customer, choice.unwrap_or(choices.span(customer).end as u32 - 1));
        }
        self.work += 30 * wishes.len() as u64;
    }

    /// Finds places for the unserved, largest first. They may push out smaller customers, and do
    /// so at once if they `insist`.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(crate) fn serve(&mut self, market: Market<T>, insist: bool, clock: &mut Clock<T>) {
        let (nowhere, loads) =
            (market.program.sites.len(), &market.program.customers.demands.loads);
        for round in 0..SERVING_ROUNDS {
            self.pending.clear();
            let mut customer = self.heads[nowhere];
            while let Some(seat) = self.seats.get(customer as usize) {
                _ = self.pending.push(customer);
                customer = seat.next;
            }
            clock.pulse.sort_distinct(&mut self.pending, |&a, &b| {
                (loads[a as usize], b) > (loads[b as usize], a)
            });
            // The last few may need a chain across everything.
            let links =
                (SERVING_PASSES * loads.len() / self.pending.len().max(1)).max(SERVING_LINKS);
            let mut has_moved = false;
            for at in 0..self.pending.len() as u32 {
                let customer = self.pending[at] as usize;
                if clock.give_up.is_due() {
                    return;
                }
                let may_push =
                    round + 1 < SERVING_ROUNDS && market.program.rules.service == Service::Everyone;
                has_moved |= insist && round == 0 && self.push_in(market, customer)
                    || self.follow(market, customer, links)
                    || may_push && self.push_in(market, customer);
            }
            clock.work += core::mem::take(&mut self.work);
            if !has_moved {
                return;
            }
        }
    }

    /// Follows chains until none gains, or the work is done.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(crate) fn improve(&mut self, market: Market<T>, deadline: u64, clock: &mut Clock<T>) {
        let (count, mut idle) = (self.seats.len(), 0);
        for customer in (0..count).cycle() {
            if idle == count || clock.work > deadline {
                return;
            }
            clock.pulse.count(1);
            let Seat { cost, exit, .. } = self.seats[customer];
            let gains = exit < cost
                && self.is_tempted(market, customer)
                && self.follow(market, customer, IMPROVING_LINKS);
            idle = if gains { 0 } else { idle + 1 };
            clock.work += 2 + core::mem::take(&mut self.work);
        }
    }

    pub(crate) fn export(&self, Market { program, choices, .. }: Market<T>, to: &mut Solution<T>) {
        to.parts.clear();
        for ((seat, &load), customer) in
            self.seats.iter().zip(&*program.customers.demands.loads).zip(0..)
        {
            _ = to.parts.push(choices.part(program, customer, seat.choice, load));
        }
    }

    /// Whether another site is cheaper for a customer, if only the room that it lacks has a price.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn is_tempted(&self, Market { program, choices, prices }: Market<T>, customer: usize) -> bool {
        let Seat { cost: own, site: here, .. } = self.seats[customer];
        let size = program.customers.demands.sizes[customer];
        let paid = own + size * prices[here as usize];
        choices.of(customer).take_while(|it| { it.1.cost } < own).any(
            |(_, Choice { cost, site, .. })| {
                program.pulse.count(1);
                let lacking = (size - self.rooms[site as usize].size()).greater(T::ZERO);
                cost + lacking * prices[site as usize] * T::of(LACKING_PRICE) < paid
            },
        )
    }

    fn seat(
        &mut self,
        Market { program, choices, prices }: Market<T>,
        customer: usize,
        choice: u32,
    ) {
        let (Choice { cost, site, .. }, demands) =
            (choices.all[choice as usize], &program.customers.demands);
        let exit =
            choices.of(customer).find(|it| it.0 != choice).map_or(T::INFINITY, |it| it.1.cost);
        let (_, priced_exit) = choices.cheapest(customer, demands.sizes[customer], prices, choice);
        program.pulse.count_terms(choices.span(customer).len());
        let next = core::mem::replace(&mut self.heads[site as usize], customer as u32);
        self.seats.get_mut(next as usize).into_iter().for_each(|it| it.previous = customer as u32);
        self.seats[customer] = Seat { cost, exit, priced_exit, choice, site, next, previous: NONE };
        self.rooms[site as usize] -= demands.loads[customer];
    }

    fn shift(&mut self, market: Market<T>, customer: usize, choice: u32) {
        let Seat { site, next, previous, .. } = self.seats[customer];
        match self.seats.get_mut(previous as usize) {
            Some(seat) => seat.next = next,
            None => self.heads[site as usize] = next,
        }
        self.seats.get_mut(next as usize).into_iter().for_each(|it| it.previous = previous);
        self.rooms[site as usize] += market.program.customers.demands.loads[customer];
        self.seat(market, customer, choice);
    }

    /// Makes the best chain from a customer that is found among so many `links`, if it gains.
    fn follow(&mut self, market: Market<T>, start: usize, links: usize) -> bool {
        let loads = &market.program.customers.demands.loads;
        let Seat { cost: own, site: origin, .. } = self.seats[start];
        self.stamp = self.stamp.wrapping_add(2);
        self.heap.clear();
        self.heap.push(start, T::ZERO);
        self.links[start] = Link { cost: T::ZERO, by: NONE, choice: NONE, stamp: self.stamp };
        let (mut best, mut end) = (own - own * T::EPSILON * T::of(LEAST_GAIN_STEPS), None);
        for _ in 0..links {
            let Some((customer, key)) = self.heap.pop() else { break };
            if key >= best && end.is_some() {
                break;
            }
            self.links[customer].stamp = self.stamp + 1;
            let before = self.work;
            for (choice, Choice { cost, site, .. }) in market.choices.of(customer) {
                let cost = self.links[customer].cost + cost;
                self.work += 8;
                if cost >= best {
                    break;
                }
                let is_back = site == origin && customer != start;
                if !is_back && self.passes(customer, site) {
                    continue;
                }
                let freed = if is_back { loads[start] } else { Load::ZERO };
                let lacking = loads[customer] - self.rooms[site as usize] - freed;
                if lacking <= Load::ZERO {
                    (best, end) = (cost, Some((customer, choice)));
                } else if !is_back {
                    let link = Link { cost, by: customer as u32, choice, stamp: self.stamp };
                    self.eject(loads, site as usize, lacking, link, best);
                }
            }
            market.program.pulse.count(1 + (self.work - before) as usize / WORK_A_STEP);
        }
        let Some((mut customer, mut choice)) = end else { return false };
        while customer != NONE as usize {
            self.shift(market, customer, choice);
            (customer, choice) = (self.links[customer].by as usize, self.links[customer].choice);
        }
        true
    }

    /// Whether the chain that ends at a customer has been at a site.
    fn passes(&self, mut customer: usize, site: u32) -> bool {
        while let Some(seat) = self.seats.get(customer) {
            if seat.site == site {
                return true;
            }
            customer = self.links[customer].by as usize;
        }
        false
    }

    /// Queues the customers of a site that can make room, and whose chains could beat the `best`.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn eject(&mut self, loads: &Array<Load>, site: usize, lacking: Load, link: Link<T>, best: T) {
        let [stamp, visits] = self.visits[site];
        let visits = if stamp == self.stamp { visits } else { 0 };
        if visits >= SITE_VISITS {
            return;
        }
        self.visits[site] = [self.stamp, visits + 1];
        let mut member = self.heads[site] as usize;
        while let Some(&Seat { cost, exit, priced_exit, next, .. }) = self.seats.get(member) {
            let cost = link.cost - cost;
            self.work += 5;
            if cost + exit < best && loads[member] >= lacking {
                let Link { cost: known, stamp, .. } = self.links[member];
                if stamp != self.stamp + 1 && (stamp != self.stamp || cost < known) {
                    self.links[member] = Link { cost, ..link };
                    self.heap.push(member, cost + priced_exit);
                    self.work += 10;
                }
            }
            member = next as usize;
        }
    }

    /// Seats an unserved customer at the best site where smaller ones can leave for less than its
    /// penalty. Those go unserved for now.
    fn push_in(&mut self, market: Market<T>, customer: usize) -> bool {
        let Market { program, choices, prices } = market;
        let demands = &program.customers.demands;
        let (load, size) = (demands.loads[customer], demands.sizes[customer]);
        let mut best = (NONE, self.seats[customer].cost);
        for (choice, Choice { cost, site, .. }) in choices.of(customer) {
            let priced = cost + size * prices[site as usize];
            program.pulse.count(1);
            let mut room = self.rooms[site as usize];
            let mut member = if priced < best.1 { self.heads[site as usize] } else { NONE };
            while let Some(seat) = self.seats.get(member as usize).filter(|_| room < load) {
                let own = demands.loads[member as usize];
                (room, member) = (room + if own < load { own } else { Load::ZERO }, seat.next);
            }
            if priced < best.1 && room >= load {
                best = (choice, priced);
            }
        }
        let Some(&Choice { site, .. }) = choices.all.get(best.0 as usize) else { return false };
        while self.rooms[site as usize] < load {
            let lacking = (load - self.rooms[site as usize]).size::<T>();
            let (mut member, mut cheapest) =
                (self.heads[site as usize] as usize, (NONE as usize, T::ZERO));
            while let Some(&Seat { cost, priced_exit, next, .. }) = self.seats.get(member) {
                let loss = (priced_exit - cost) / demands.sizes[member].lesser(lacking);
                let helps = demands.loads[member] < load && demands.loads[member] > Load::ZERO;
                if helps && (cheapest.0 == NONE as usize || loss < cheapest.1) {
                    cheapest = (member, loss);
                }
                (member, self.work) = (next as usize, self.work + 8);
                program.pulse.count(1);
            }
            self.shift(market, cheapest.0, choices.span(cheapest.0).end as u32 - 1);
        }
        self.shift(market, customer, best.0);
        true
    }
}
