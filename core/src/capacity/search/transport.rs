//! The transportation problem: the cheapest way to divide the customers among the open sites.
//!
//! Everyone starts at the cheapest site. A site with too much raises its price until load leaves,
//! along the shortest path of moves to a site with room. So every part is always at a cheapest site
//! for the prices, and only full sites have one, which makes the result optimal. Loads move exactly.

use bytemuck::{Pod, Zeroable};

use super::super::heap::Heap;
use super::super::knapsack::{Knapsack, Offer};
use super::super::load::Load;
use super::super::program::{Program, Size};
use super::super::solution::{Solution, most_parts};
use super::super::tuning::*;
use super::choices::{Choice, Choices};
use crate::Real;
use crate::cover::clock::Clock;
use crate::space::NONE;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes};

/// Some of a customer's load, in the list of its site.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Flow {
    load: Load,
    customer: u32,
    choice: u32,
    next: u32,
}

/// How a search came to a site.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Label<T> {
    distance: T,
    flow: u32,
    choice: u32,
}

pub(crate) struct Transport<'m, T> {
    /// For each site, what a unit of size pays. Going unserved is a last site, with room for all.
    pub(crate) prices: Array<'m, T>,
    rooms: Array<'m, Load>,
    heads: Array<'m, u32>,
    flows: List<'m, Flow>,
    /// The first of the flows that are not in use.
    unused: u32,
    labels: Array<'m, Label<T>>,
    reached: List<'m, u32>,
    heap: Heap<'m, T>,
    offers: Array<'m, Offer<T>>,
    knapsack: Knapsack<'m, T>,
}

impl<'m, T: Real> Transport<'m, T> {
    const UNREACHED: Label<T> = Label { distance: T::INFINITY, flow: NONE, choice: NONE };

    pub(crate) const fn bytes(Size { customers, sites, .. }: Size) -> Bytes {
        let nodes = sites.saturating_add(1);
        let lists = Bytes::NONE.array::<u32>(nodes).times(2).array::<T>(nodes).array::<Load>(nodes);
        let paths = Heap::<T>::bytes(nodes).array::<Label<T>>(nodes);
        let shedding = Knapsack::<T>::bytes(customers).array::<Offer<T>>(customers);
        lists.array::<Flow>(most_parts(customers, sites)).and(paths).and(shedding)
    }

    pub(crate) fn new(Size { customers, sites, .. }: Size, arena: &mut Arena<'m>) -> Self {
        let nodes = sites + 1;
        Self {
            prices: arena.filled(nodes, T::ZERO),
            rooms: arena.dirty(nodes),
            heads: arena.dirty(nodes),
            flows: List::new(most_parts(customers, sites), arena),
            unused: NONE,
            labels: arena.filled(nodes, Self::UNREACHED),
            reached: List::new(nodes, arena),
            heap: Heap::new(nodes, arena),
            offers: arena.dirty(customers),
            knapsack: Knapsack::new(customers, arena),
        }
    }

    /// Starts from the present prices, and lets whole customers leave sites that have too much.
    ///
    /// That is quick, and comes close where sites have many customers. Prices other than 0 are a
    /// guess, after which the result may not be optimal.
    pub(crate) fn begin(
        &mut self,
        program: &Program<T>,
        choices: &Choices<T>,
        clock: &mut Clock<T>,
    ) {
        let (demands, nowhere) = (&program.customers.demands, program.sites.len());
        crate::support::copy(&mut self.rooms, &program.sites.capacities.loads);
        self.rooms[nowhere] = Load::ALL;
        self.heads.fill(NONE);
        self.flows.clear();
        self.unused = NONE;
        for (customer, &load) in demands.loads.iter().enumerate() {
            let (choice, _) =
                choices.cheapest(customer, demands.sizes[customer], &self.prices, NONE);
            _ = self.flows.push(Flow { load, customer: customer as u32, choice, next: NONE });
            self.link(choices, customer as u32);
        }
        clock.work += 16 * demands.loads.len() as u64 + 2 * nowhere as u64;
        for _ in 0..SHEDDING_PASSES {
            let (mut moved, mut sites) = (0, 0);
            for site in 0..nowhere {
                if self.rooms[site] < Load::ZERO {
                    (moved, sites) = (moved + self.shed(program, choices, site), sites + 1);
                }
            }
            clock.work += core::mem::take(&mut self.knapsack.work) * 3;
            if moved <= SHED_A_SITE * sites {
                return;
            }
        }
    }

    /// Moves all that is still too much. If the caller gives up, the rest goes unserved.
    pub(crate) fn finish(
        &mut self,
        program: &Program<T>,
        choices: &Choices<T>,
        clock: &mut Clock<T>,
    ) {
        for site in 0..program.sites.len() {
            while self.rooms[site] < Load::ZERO {
                let end = match clock.give_up.is_due() {
                    true => None,
                    false => self.find_path(program, choices, site, &mut clock.work),
                };
                if end.is_none_or(|end| !self.augment(choices, site, end)) {
                    self.abandon(choices, site);
                }
                while let Some(site) = self.reached.pop() {
                    self.labels[site as usize] = Self::UNREACHED;
                }
            }
        }
    }

    /// Writes the parts.
    pub(crate) fn export(&self, program: &Program<T>, choices: &Choices<T>, to: &mut Solution<T>) {
        to.parts.clear();
        for flow in self.flows.iter().filter(|flow| flow.choice != NONE) {
            _ = to.parts.push(choices.part(program, flow.customer, flow.choice, flow.load));
        }
    }

    /// Each part's customer, choice and load.
    pub(crate) fn flows(&self) -> impl Iterator<Item = (usize, u32, Load)> {
        let used = self.flows.iter().filter(|flow| flow.choice != NONE);
        used.map(|flow| (flow.customer as usize, flow.choice, flow.load))
    }

    fn link(&mut self, choices: &Choices<T>, flow: u32) {
        let site = choices.all[self.flows[flow].choice as usize].site as usize;
        self.flows[flow].next = core::mem::replace(&mut self.heads[site], flow);
        self.rooms[site] -= self.flows[flow].load;
    }

    /// Raises a site's price as far as it stays full, and counts the customers that leave.
    fn shed(&mut self, program: &Program<T>, choices: &Choices<T>, site: usize) -> usize {
        let (demands, mut len) = (&program.customers.demands, 0);
        // No customer is divided yet, so each has the flow with its own number.
        let mut owner = core::mem::replace(&mut self.heads[site], NONE);
        while let Some(&Flow { choice, next, .. }) = self.flows.get(owner as usize) {
            let size = demands.sizes[owner as usize];
            let (tag, elsewhere) = choices.cheapest(owner as usize, size, &self.prices, choice);
            let here = choices.all[choice as usize].cost + size * self.prices[site];
            self.offers[len] = Offer { profit: (elsewhere - here).greater(T::ZERO), owner, tag };
            (owner, len) = (next, len + 1);
        }
        self.rooms[site] = program.sites.capacities.loads[site];
        let offers = self.offers.get_mut(..len).unwrap_or_default();
        let packing = self.knapsack.pack(offers, demands, self.rooms[site], false);
        self.prices[site] += packing.price;
        let staying = packing.taken as usize + 1;
        for at in 0..len {
            let Offer { owner, tag, .. } = self.offers[at];
            if at >= staying {
                self.flows[owner].choice = tag;
            }
            self.link(choices, owner);
        }
        // Ties could go round for ever.
        if { packing.price } > T::ZERO { len.saturating_sub(staying) } else { 0 }
    }

    /// Dijkstra's method, to the nearest site with room. Raises the prices on the way.
    fn find_path(
        &mut self,
        program: &Program<T>,
        choices: &Choices<T>,
        start: usize,
        work: &mut u64,
    ) -> Option<usize> {
        self.heap.clear();
        self.reach(start, Label { distance: T::ZERO, ..Self::UNREACHED });
        let mut limit = T::INFINITY;
        let (end, length) = loop {
            let (site, distance) = self.heap.pop()?;
            if self.rooms[site] > Load::ZERO {
                break (site, distance);
            }
            let mut flow = self.heads[site];
            while let Some(&Flow { customer, choice: own, next, .. }) =
                self.flows.get(flow as usize)
            {
                let size = program.customers.demands.sizes[customer as usize];
                let (here, per_size) = (choices.all[own as usize].cost, T::ONE / size);
                *work += 12;
                let others = choices.of(customer as usize).take_while(|_| size > T::ZERO);
                for (choice, Choice { cost, site: to, .. }) in others {
                    let (to, change) = (to as usize, (cost - here) * per_size - self.prices[site]);
                    if distance + change > limit {
                        break;
                    }
                    *work += 3;
                    let distance =
                        (distance + (change + self.prices[to]).greater(T::ZERO)).lesser(T::MAX);
                    if distance < limit && distance < { self.labels[to].distance } {
                        self.reach(to, Label { distance, flow, choice });
                        limit = if self.rooms[to] > Load::ZERO { distance } else { limit };
                    }
                }
                flow = next;
            }
        };
        for &site in self.reached.iter() {
            let rise = length - self.labels[site as usize].distance;
            self.prices[site as usize] += rise.greater(T::ZERO);
        }
        Some(end)
    }

    fn reach(&mut self, site: usize, label: Label<T>) {
        if { self.labels[site].distance } == T::INFINITY {
            _ = self.reached.push(site as u32);
        }
        self.labels[site] = label;
        self.heap.push(site, label.distance);
    }

    /// Moves as much along the path as it can take. It is false if there is no room to note that.
    fn augment(&mut self, choices: &Choices<T>, start: usize, end: usize) -> bool {
        let site_of = |flow: Flow| choices.all[flow.choice as usize].site as usize;
        let mut load = self.rooms[end].min(Load::ZERO - self.rooms[start]);
        let mut site = end;
        while site != start {
            let flow = self.flows[self.labels[site].flow];
            (load, site) = (load.min(flow.load), site_of(flow));
        }
        // From the end, so that no site has too much if this stops halfway.
        site = end;
        while site != start {
            let Label { flow, choice, .. } = self.labels[site];
            site = site_of(self.flows[flow]);
            if !self.shift(choices, flow, choice, load) {
                return false;
            }
        }
        true
    }

    /// Gives some of a flow's load to another choice of its customer.
    fn shift(&mut self, choices: &Choices<T>, flow: u32, choice: u32, load: Load) -> bool {
        let Flow { customer, choice: own, load: all, .. } = self.flows[flow];
        let [from, to] = [own, choice].map(|it| choices.all[it as usize].site as usize);
        let mut target = self.heads[to];
        while let Some(other) = self.flows.get(target as usize).filter(|it| it.choice != choice) {
            target = other.next;
        }
        if load == all {
            self.unlink(from, flow);
        }
        if target == NONE {
            let new = Flow { load, customer, choice, next: NONE };
            if let Some(slot) = self.flows.get_mut(self.unused as usize) {
                target = core::mem::replace(&mut self.unused, core::mem::replace(slot, new).next);
            } else if let Ok(index) = self.flows.push(new) {
                target = index;
            } else {
                return false;
            }
            self.link(choices, target);
        } else {
            self.flows[target].load = self.flows[target].load + load;
            self.rooms[to] -= load;
        }
        if load != all {
            self.flows[flow].load = all - load;
        }
        self.rooms[from] += load;
        true
    }

    fn unlink(&mut self, site: usize, flow: u32) {
        let (next, mut before) = (self.flows[flow].next, self.heads[site]);
        if before == flow {
            self.heads[site] = next;
        } else {
            while let Some(other) = self.flows.get(before as usize).filter(|it| it.next != flow) {
                before = other.next;
            }
            self.flows[before].next = next;
        }
        (self.flows[flow].choice, self.flows[flow].next) = (NONE, self.unused);
        self.unused = flow;
    }

    /// Leaves one flow of a site unserved.
    fn abandon(&mut self, choices: &Choices<T>, site: usize) {
        let flow = self.heads[site];
        let Flow { load, customer, next, .. } = self.flows[flow];
        (self.heads[site], self.rooms[site]) = (next, self.rooms[site] + load);
        self.flows[flow].choice = choices.span(customer as usize).end as u32 - 1;
        self.link(choices, flow);
    }
}
