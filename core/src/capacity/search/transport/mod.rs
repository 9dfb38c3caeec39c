//! The transportation problem: the cheapest way to divide the customers among the open sites.
//!
//! Everyone starts at the cheapest site. A site with too much raises its price until load leaves,
//! along the shortest path of moves to a site with room. So every part is always at a cheapest site
//! for the prices, and only full sites have one, which makes the result optimal. Loads move exactly.

mod paths;
mod prices;

use bytemuck::{Pod, Zeroable};

use super::choices::Choices;
use crate::Real;
use paths::Paths;

use crate::capacity::knapsack::{Knapsack, Offer};
use crate::capacity::load::Load;
use crate::capacity::program::{Program, Size};
use crate::capacity::solution::{Solution, most_parts};
use crate::capacity::tuning::*;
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

pub(crate) struct Transport<'m, T> {
    /// For each site, what a unit of size pays. Going unserved is a last site, with room for all.
    pub(crate) prices: Array<'m, T>,
    rooms: Array<'m, Load>,
    heads: Array<'m, u32>,
    flows: List<'m, Flow>,
    /// The first of the flows that are not in use.
    unused: u32,
    /// The memory of the [`Paths`], which are on the stack only while they are sought.
    paths: Arena<'m>,
    offers: Array<'m, Offer<T>>,
    knapsack: Knapsack<'m, T>,
}

impl<'m, T: Real> Transport<'m, T> {
    pub(crate) const fn bytes(Size { customers, sites, .. }: Size) -> Bytes {
        let nodes = sites.saturating_add(1);
        let lists = Bytes::NONE.array::<u32>(nodes).array::<T>(nodes).array::<Load>(nodes);
        let paths = Paths::<T>::bytes(customers, nodes);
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
            paths: arena.split(Paths::<T>::bytes(customers, nodes)),
            offers: arena.dirty(customers),
            knapsack: Knapsack::new(customers, arena),
        }
    }

    /// Brings the prices near their best, and leaves everyone whole at a cheapest site, which may
    /// then have a little too much. Where sites have many customers, that is far quicker than paths.
    pub(crate) fn balance(
        &mut self,
        program: &Program<T>,
        choices: &Choices<T>,
        rounds: usize,
        clock: &mut Clock<T>,
    ) {
        for _ in 0..rounds {
            self.begin(program, choices, BALANCING_PASSES, clock);
            (0..program.sites.len()).for_each(|site| self.cheapen(program, choices, site));
        }
        self.begin(program, choices, BALANCING_PASSES, clock);
    }

    /// Solves the problem from the present prices. Unless it `fills` the sites that have both a
    /// price and room, it is optimal only from prices of 0. If the caller gives up, what is still
    /// too much goes unserved.
    pub(crate) fn solve(
        &mut self,
        program: &Program<T>,
        choices: &Choices<T>,
        fills: bool,
        clock: &mut Clock<T>,
    ) {
        self.begin(program, choices, SHEDDING_PASSES, clock);
        let mut memory = core::mem::take(&mut self.paths);
        self.move_parts(program, choices, fills, memory.scratch(), clock);
        self.paths = memory;
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    fn move_parts(
        &mut self,
        program: &Program<T>,
        choices: &Choices<T>,
        fills: bool,
        mut arena: Arena,
        clock: &mut Clock<T>,
    ) {
        let paths = &mut Paths::new(program.customers.len(), self.prices.len(), &mut arena);
        // Rounded prices give no guarantee that this ends.
        let mut tries = 0..MOST_PATHS * (program.customers.len() + program.sites.len());
        let give_up = clock.give_up;
        let mut may_go_on = || tries.next().is_some() && !give_up.is_due();
        for site in 0..program.sites.len() {
            while self.rooms[site] < Load::ZERO {
                if !(may_go_on() && self.relieve(paths, program, choices, site, &mut clock.work)) {
                    self.abandon(choices, site);
                }
            }
        }
        while fills && may_go_on() && self.fill(paths, program, choices, &mut clock.work) {}
    }

    /// Seats everyone at a cheapest site, and lets whole customers leave those that have too much.
    fn begin(
        &mut self,
        program: &Program<T>,
        choices: &Choices<T>,
        passes: usize,
        clock: &mut Clock<T>,
    ) {
        let (customers, nowhere) = (program.customers.len(), program.sites.len());
        self.seat(program, choices);
        clock.work += 16 * customers as u64 + 2 * nowhere as u64;
        for _ in 0..passes {
            let (mut moved, mut sites) = (0, 0);
            for site in 0..nowhere {
                if self.rooms[site] < Load::ZERO {
                    (moved, sites) = (moved + self.shed(program, choices, site), sites + 1);
                }
            }
            clock.work += core::mem::take(&mut self.knapsack.work) * 2;
            if moved <= SHED_A_SITE * sites || clock.give_up.is_due() {
                return;
            }
        }
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    fn seat(&mut self, program: &Program<T>, choices: &Choices<T>) {
        let demands = &program.customers.demands;
        crate::support::copy(&mut self.rooms, &program.sites.capacities.loads);
        self.rooms[program.sites.len()] = Load::ALL;
        self.heads.fill(NONE);
        self.flows.clear();
        self.unused = NONE;
        for (customer, &load) in demands.loads.iter().enumerate() {
            let (choice, _) =
                choices.cheapest(customer, demands.sizes[customer], &self.prices, NONE);
            _ = self.flows.push(Flow { load, customer: customer as u32, choice, next: NONE });
            self.link(choices, customer as u32);
            program.pulse.count_terms(choices.span(customer).len());
        }
    }

    /// Writes the parts.
    pub(crate) fn export(&self, program: &Program<T>, choices: &Choices<T>, to: &mut Solution<T>) {
        to.parts.clear();
        for flow in self.flows.iter().filter(|flow| flow.choice != NONE) {
            _ = to.parts.push(choices.part(program, flow.customer, flow.choice, flow.load));
        }
    }

    pub(crate) fn room(&self, site: usize) -> Load {
        self.rooms[site]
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
            let known = self.flows[target].load;
            self.flows[target].load = known + load;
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
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn abandon(&mut self, choices: &Choices<T>, site: usize) {
        let flow = self.heads[site];
        let Flow { load, customer, next, .. } = self.flows[flow];
        (self.heads[site], self.rooms[site]) = (next, self.rooms[site] + load);
        self.flows[flow].choice = choices.span(customer as usize).end as u32 - 1;
        self.link(choices, flow);
    }
}
