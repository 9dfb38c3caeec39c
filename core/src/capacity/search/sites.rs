//! Moves of sites that keep their customers, and new sites for the unserved.

use bytemuck::{Pod, Zeroable};

use crate::Real;
use crate::capacity::load::Load;
use crate::capacity::program::{OPEN, Program, Service, Size};
use crate::capacity::solution::{Members, Part, Solution};
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes};

/// What some parts add up to at a candidate.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Tally<T> {
    cost: T,
    size: T,
    parts: u32,
}

pub(crate) struct Mover<'m, T> {
    members: Members<'m>,
    tallies: Array<'m, Tally<T>>,
    /// The candidates whose tally is not 0.
    touched: List<'m, u32>,
}

impl<'m, T: Real> Mover<'m, T> {
    pub(crate) const fn bytes(Size { customers, sites, .. }: Size) -> Bytes {
        Members::bytes(customers, sites).array::<Tally<T>>(sites).array::<u32>(sites)
    }

    pub(crate) fn new(program: &Program<T>, arena: &mut Arena<'m>) -> Self {
        let (customers, sites) = (program.customers.len(), program.sites.len());
        Self {
            members: Members::new(customers, sites, arena),
            tallies: arena.filled(sites, Tally::zeroed()),
            touched: List::new(sites, arena),
        }
    }

    /// Moves each site, with its price, to the cheapest candidate that can take all its customers.
    /// One with none closes, if the number of sites is free.
    pub(crate) fn centre(
        &mut self,
        program: &Program<T>,
        solution: &mut Solution<T>,
        prices: &mut Array<T>,
    ) -> bool {
        let (sites, mut has_moved) = (program.sites, false);
        self.members.index(solution);
        for site in (0..sites.len()).filter(|&site| sites.states[site] != OPEN) {
            let count = self.members.of(site).len() as u32;
            if count == 0 {
                continue;
            }
            self.tally(program, solution, site, &|part, share, distance| {
                share * program.customers.rates[part.customer as usize] * distance
            });
            let load: Load = self.members.of(site).iter().map(|&it| solution.parts[it].load).sum();
            // A rough assignment may give a site too much.
            let load = load.min(sites.capacities.loads[site]);
            let cost = |site: usize| sites.costs[site] + self.tallies[site].cost;
            let mut best = (site, cost(site) * (T::ONE - T::EPSILON * T::of(64.0)));
            for other in self.touched.iter().map(|&it| it as usize) {
                let can_take =
                    self.tallies[other].parts == count && sites.capacities.loads[other] >= load;
                if can_take && solution.is_open[other] == 0 && cost(other) < best.1 {
                    best = (other, cost(other));
                }
            }
            if best.0 != site {
                (solution.is_open[site], solution.is_open[best.0], has_moved) = (0, 1, true);
                prices[best.0] = prices[site];
                self.members
                    .of(site)
                    .iter()
                    .for_each(|&it| solution.parts[it].site = best.0 as u32);
            }
        }
        has_moved | (program.rules.p.is_none() && self.close_idle(program, solution))
    }

    fn close_idle(&mut self, program: &Program<T>, solution: &mut Solution<T>) -> bool {
        self.members.index(solution);
        let mut has_closed = false;
        for (site, is_open) in solution.is_open.iter_mut().enumerate() {
            if *is_open == 1
                && program.sites.states[site] != OPEN
                && self.members.of(site).is_empty()
            {
                (*is_open, has_closed) = (0, true);
            }
        }
        has_closed
    }

    /// Opens the candidates that save the unserved most, until each has room or no such candidate.
    pub(crate) fn add(&mut self, program: &Program<T>, solution: &mut Solution<T>) -> bool {
        let (Program { customers, sites, .. }, nowhere) = (program, program.sites.len());
        self.members.index(solution);
        self.tally(program, solution, nowhere, &|part, share, distance| {
            let customer = part.customer as usize;
            share
                * (customers.penalties[customer] - customers.rates[customer] * distance)
                    .greater(T::ZERO)
        });
        // From here on, the size of a site that has just opened is its room.
        const NEW: u8 = 2;
        let mut lost = solution.score.lost;
        for &index in self.members.of(nowhere) {
            if matches!(program.rules.service, Service::Share(allowed) if lost <= allowed) {
                break;
            }
            let Part { load, customer, .. } = solution.parts[index];
            let (size, mut best) = (load.size::<T>(), (None, T::ZERO));
            program.pulse.count(2 + program.row(customer as usize).len());
            for site in program.row(customer as usize).iter().map(|arc| arc.site as usize) {
                let Tally { cost: saving, size: asked, .. } = self.tallies[site];
                let room = sites.capacities.sizes[site];
                let holds = room >= size || program.rules.is_split && room > T::ZERO;
                let gain = match solution.is_open[site] {
                    NEW if asked >= size => T::MAX,
                    0 if holds && room < asked => saving * (room / asked) - sites.costs[site],
                    0 if holds => saving - sites.costs[site],
                    _ => continue,
                };
                best = if gain > best.1 { (Some(site), gain) } else { best };
            }
            let Some(site) = best.0 else { continue };
            let is_new = core::mem::replace(&mut solution.is_open[site], NEW) != NEW;
            let room = if is_new { sites.capacities.sizes[site] } else { self.tallies[site].size };
            self.tallies[site].size = room - size;
            lost -=
                customers.weight(customer as usize, customers.fraction(customer as usize, load));
        }
        let has_added = solution.is_open.contains(&NEW);
        solution.is_open.iter_mut().for_each(|it| *it = (*it).min(1));
        has_added
    }

    /// Adds up a `cost` of a site's parts, each with its share and distance, at each candidate.
    fn tally(
        &mut self,
        program: &Program<T>,
        solution: &Solution<T>,
        site: usize,
        cost: &impl Fn(Part<T>, T, T) -> T,
    ) {
        while let Some(site) = self.touched.pop() {
            self.tallies[site as usize] = Tally::zeroed();
        }
        for part in self.members.of(site).iter().map(|&it| solution.parts[it]) {
            let share = program.customers.fraction(part.customer as usize, part.load);
            let size = part.load.size::<T>();
            let row = program.row(part.customer as usize);
            program.pulse.count(1 + row.len());
            for arc in row {
                let old = self.tallies[arc.site as usize];
                if old.parts == 0 {
                    _ = self.touched.push(arc.site);
                }
                let cost = old.cost + cost(part, share, arc.distance);
                self.tallies[arc.site as usize] =
                    Tally { cost, size: old.size + size, parts: old.parts + 1 };
            }
        }
    }
}
