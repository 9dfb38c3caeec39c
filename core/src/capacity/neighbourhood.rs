//! Improves a large answer a neighbourhood of sites at a time (POPMUSIC, by Taillard and Voß).
//!
//! The customers of some neighbouring sites make a small program, which gets a bound and a short
//! tree of its own. Several with no site in common are solved side by side. When every site has
//! been near the middle of one that gained nothing, the neighbourhoods grow.

use core::ops::ControlFlow;

use super::certificate::Log;
use super::engine::Engine;
use super::load::Load;
use super::program::{Arc, Customers, Program, Rules, Service, Size};
use super::solution::{Members, Part, Solution};
use super::tree::Tree;
use super::tuning::*;
use crate::cover::clock::Clock;
use crate::locate::Progress;
use crate::space::NONE;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes, GiveUp, Random, select, sort};
use crate::{Real, Workers};

/// How far the neighbourhoods have come. It outlives a program.
pub(super) struct Sweep<'m> {
    /// How often they have grown.
    pub(super) level: u32,
    /// For each of all candidates, the level that it is yet to be tried at.
    pub(super) due: Array<'m, u8>,
}

/// What all neighbourhoods read.
#[derive(Clone, Copy)]
struct Whole<'a, T> {
    program: &'a Program<'a, T>,
    best: &'a Solution<'a, T>,
    members: &'a Members<'a>,
    multipliers: &'a Array<'a, T>,
    /// The lower, the more promising a candidate is.
    values: &'a Array<'a, T>,
    /// For each open site, the neighbourhood that has it.
    owners: &'a Array<'a, u32>,
    is_whole: bool,
}

/// One neighbourhood, and then the better answer that it has found.
struct Unit<'a, T> {
    number: u32,
    sites: &'a [u32],
    seed: u64,
    arena: Arena<'a>,
    work: u64,
    found: Option<Found<'a, T>>,
}

struct Found<'a, T> {
    /// The parts that it replaces.
    freed: &'a [u32],
    sites: &'a [u32],
    parts: &'a [Part<T>],
    /// How much more weight is unserved.
    lost: Load,
}

impl Sweep<'_> {
    /// How many sites a neighbourhood has now, unless that would be most of the `open` ones.
    pub(super) fn size(&self, customers: usize, open: usize) -> Option<usize> {
        let least = (FIRST_CUSTOMERS * open / customers).max(FIRST_SITES);
        let size = (0..self.level).fold(least, |size, _| size + size.div_ceil(GROWTH_SHARE));
        (size * 3 <= open * 2 && size <= MOST_SITES).then_some(size)
    }

    /// Works until the deadline, and says whether there is more to try.
    pub(super) fn run<T: Real>(
        &mut self,
        engine: &mut Engine<T>,
        mut arena: Arena,
        workers: &impl Workers,
        deadline: u64,
        clock: &mut Clock<T>,
    ) -> bool {
        let (customers, sites) = (engine.program.customers.len(), engine.program.sites.len());
        let lists = Bytes::NONE.array::<u32>(sites).times(3).array::<T>(sites);
        if !arena.holds(lists.and(Members::bytes(customers, sites))) {
            return false;
        }
        let mut members = Members::new(customers, sites, &mut arena);
        let (mut owners, mut picked) = (arena.dirty(sites), List::new(sites, &mut arena));
        let mut closeness =
            Closeness { of: arena.filled(sites, T::ZERO), near: List::new(sites, &mut arena) };
        while clock.is_before(deadline) && !engine.is_closed() {
            let (program, best) = (&engine.program, &engine.search.best);
            let Some(size) = self.size(customers, best.sites().count()) else { return false };
            members.index(best);
            owners.fill(NONE);
            picked.clear();
            let mut ends = [0; NEIGHBOURHOODS];
            let (first, mut count) = (engine.random.below(sites), 0);
            for seed in (first..sites).chain(0..first).filter(|&site| best.is_open[site] == 1) {
                let is_due = u32::from(self.due[program.sites.outer[seed] as usize]) <= self.level;
                let Some(end) = ends.get_mut(count) else { break };
                if is_due && owners[seed] == NONE {
                    let start = picked.len();
                    if closeness.gather(
                        program,
                        (best, &members),
                        (seed, size),
                        &owners,
                        &mut picked,
                        &mut engine.random,
                    ) {
                        picked
                            .iter()
                            .skip(start)
                            .for_each(|&site| owners[site as usize] = count as u32);
                        (*end, count) = (picked.len(), count + 1);
                    } else {
                        picked.truncate(start);
                    }
                }
            }
            if count == 0 {
                self.level += 1;
                continue;
            }
            let each = Bytes::NONE.array::<u8>(arena.bytes_left() / count / 8 * 8);
            let (mut arenas, mut start) = (arena.scratch().parts(each), 0);
            let mut units: [_; NEIGHBOURHOODS] = core::array::from_fn(|number| {
                let end = ends.get(number).copied().filter(|_| number < count)?;
                let sites = picked.get(core::mem::replace(&mut start, end)..end)?;
                let (seed, arena) = (engine.random.bits(), arenas.next().unwrap_or_default());
                Some(Unit { number: number as u32, sites, seed, arena, work: 0, found: None })
            });
            let whole = Whole {
                program,
                best,
                members: &members,
                multipliers: &engine.ascent.multipliers,
                values: &engine.relaxation.selection.values,
                owners: &owners,
                is_whole: engine.relaxation.is_whole,
            };
            let give_up = clock.give_up;
            workers
                .spread(units.iter_mut().flatten(), |unit| unit.found = unit.solve(whole, give_up));
            for unit in units.iter().flatten() {
                clock.work += unit.work + 8 * (customers + sites) as u64;
                self.merge(unit, program, &mut engine.search.best);
            }
            let best = &mut engine.search.best;
            let kept = crate::support::gather(&mut best.parts, |part| part.customer != NONE);
            best.parts.truncate(kept);
            best.rate(&program.rules, program.customers, program.sites);
            clock.cost = clock.cost.lesser(best.score.cost);
        }
        true
    }

    /// Takes over what a neighbourhood has found, and marks the parts that it replaces.
    fn merge<T: Real>(&mut self, unit: &Unit<T>, program: &Program<T>, best: &mut Solution<T>) {
        let outer = |site: u32| program.sites.outer[site as usize] as usize;
        // Another of the same batch may have taken a site, or what a share had to spare.
        let fits = |found: &&Found<T>| {
            let is_free =
                |site: &u32| best.is_open[*site as usize] == 0 || unit.sites.contains(site);
            let is_short = matches!(program.rules.service, Service::Share(allowed)
                if found.lost > Load::ZERO && best.score.lost + found.lost > allowed);
            found.sites.iter().all(is_free) && !is_short
        };
        let before = best.parts.len();
        let found = unit.found.as_ref().filter(fits);
        let Some(found) =
            found.filter(|it| it.parts.iter().all(|&part| best.parts.push(part).is_ok()))
        else {
            best.parts.truncate(before);
            let middle = unit.sites.iter().take(unit.sites.len().div_ceil(MIDDLE_SHARE));
            return middle.for_each(|&site| self.due[outer(site)] = self.level as u8 + 1);
        };
        found.freed.iter().for_each(|&part| best.parts[part].customer = NONE);
        unit.sites.iter().for_each(|&site| best.is_open[site as usize] = 0);
        for &site in found.sites {
            best.is_open[site as usize] = 1;
            if 1.0 == 0.0 || !unit.sites.contains(&site) {
                self.due[outer(site)] = 0;
            }
        }
        self.due[outer(unit.sites[0])] = self.level as u8 + 1;
        best.score.lost += found.lost;
    }
}

/// How strongly the customers of a growing neighbourhood are drawn to each other site.
struct Closeness<'m, T> {
    of: Array<'m, T>,
    /// The sites where that is not 0.
    near: List<'m, u32>,
}

impl<T: Real> Closeness<'_, T> {
    /// Adds up to `size` sites around a seed to `picked`. It fails if one of them has an owner.
    fn gather(
        &mut self,
        program: &Program<T>,
        (best, members): (&Solution<T>, &Members),
        (seed, size): (usize, usize),
        owners: &Array<u32>,
        picked: &mut List<u32>,
        random: &mut Random,
    ) -> bool {
        while let Some(site) = self.near.pop() {
            self.of[site as usize] = T::ZERO;
        }
        let mut site = seed;
        for rank in 1..=size {
            if owners[site] != NONE {
                return false;
            }
            self.draw(site as u32, -T::MAX);
            _ = picked.push(site as u32);
            // Those near the seed count most, which keeps the neighbourhood round.
            let own = members.of(site);
            let pull =
                (T::ONE + random.fraction()) / T::count(rank * own.len().clamp(1, SAMPLED_MEMBERS));
            for &part in own.iter().step_by(own.len() / SAMPLED_MEMBERS + 1) {
                let row =
                    program.row(best.parts[part].customer as usize).iter().map(|arc| arc.site);
                let others =
                    row.filter(|&it| it as usize != site && best.is_open[it as usize] == 1);
                others
                    .zip(1..=NEAR_SITES)
                    .for_each(|(other, order)| self.draw(other, pull / T::count(order)));
            }
            let drawn = self.near.iter().map(|&it| it as usize).filter(|&it| self.of[it] > T::ZERO);
            let closest = drawn.reduce(|a, b| if self.of[b] > self.of[a] { b } else { a });
            // Under a radius a site may have no neighbour, but the next in order is still near.
            let next = (site..best.is_open.len()).chain(0..site);
            let next =
                || next.into_iter().find(|&it| best.is_open[it] == 1 && self.of[it] == T::ZERO);
            let Some(next) = closest.or_else(next) else { break };
            site = next;
        }
        true
    }

    fn draw(&mut self, site: u32, pull: T) {
        if self.of[site as usize] == T::ZERO {
            _ = self.near.push(site);
        }
        self.of[site as usize] += pull;
    }
}

impl<'a, T: Real> Unit<'a, T> {
    /// Makes its program and solves it, if the memory allows.
    fn solve(&mut self, whole: Whole<T>, give_up: GiveUp) -> Option<Found<'a, T>> {
        let (outer, arena) = (whole.program, &mut core::mem::take(&mut self.arena));
        let mut random = Random::new(self.seed);
        let freed = self.free_parts(whole, &mut random, arena)?;
        let customer = |part: &u32| whole.best.parts[*part].customer;
        let groups = || freed.chunk_by(|a, b| customer(a) == customer(b));
        let count = groups().count();
        let lists = Bytes::NONE.array::<u32>(count + 1).times(2).and(Customers::<T>::bytes(count));
        let numbers = Bytes::NONE.array::<u32>(outer.sites.len()).times(2);
        if count == 0 || !arena.holds(lists.and(numbers)) {
            return None;
        }
        let ids = arena.collect(count, groups().filter_map(|parts| parts.first().map(customer)));
        let mut customers = Customers::new(count, arena);
        for (at, (parts, &id)) in groups().zip(ids).enumerate() {
            let (id, all) = (id as usize, outer.customers);
            let load = parts.iter().map(|&part| whole.best.parts[part].load).sum();
            let share = all.fraction(id, load);
            customers.demands.set(at, load);
            customers.weights.set(at, all.weight(id, share));
            (customers.rates[at], customers.penalties[at]) =
                (all.rates[id] * share, all.penalties[id] * share);
            customers.total += load;
        }

        let mut numbers = arena.filled(outer.sites.len(), NONE);
        let candidates = self.candidates(whole, freed, &mut numbers, &mut random, arena);
        let rows = || {
            ids.iter().map(|&id| {
                outer.row(id as usize).iter().filter(|arc| numbers[arc.site as usize] != NONE)
            })
        };
        let mut starts = arena.filled(count + 1, 0);
        rows().enumerate().for_each(|(at, row)| starts[at + 1] = starts[at] + row.count() as u32);
        let arcs = starts[count] as usize;
        let size = Size { customers: count, sites: candidates.len(), arcs, choices: arcs };
        let own = super::program::Sites::<T>::bytes(size.sites)
            .array::<Arc<T>>(arcs)
            .array::<u32>(size.sites);
        let results = Solution::<T>::bytes(count, size.sites);
        if !arena
            .holds(own.and(results).and(Engine::<T>::bytes(size, true)).and(Tree::<T>::bytes(size)))
        {
            return None;
        }
        let sites = outer.sites.among(candidates, customers.total, arena);
        let arcs = arena.collect(
            arcs,
            rows().flatten().map(|arc| Arc { site: numbers[arc.site as usize], ..*arc }),
        );

        let mut before = Solution::new(count, size.sites, arena);
        self.sites.iter().for_each(|&site| before.is_open[numbers[site as usize] as usize] = 1);
        for (parts, customer) in groups().zip(0..) {
            for part in parts.iter().map(|&part| whole.best.parts[part]) {
                let site = numbers.get(part.site as usize).copied().unwrap_or(NONE);
                before.parts.push(Part { customer, site, ..part }).ok()?;
            }
        }
        before.rate(&outer.rules, &customers, &sites);
        let rules = self.rules(whole, &before);
        before.rate(&rules, &customers, &sites);

        let mut scratch = arena.scratch();
        let program =
            Program { rules, customers: &customers, sites: &sites, starts: &starts, arcs };
        let mut engine = Engine::new(program, size, true, random.bits(), &mut scratch);
        super::solution::keep(&mut engine.search.best, &before);
        for (at, &id) in ids.iter().enumerate() {
            let share = outer.customers.fraction(id as usize, customers.demands.loads[at]);
            engine.ascent.multipliers[at] = whole.multipliers[id as usize] * share;
        }
        engine.relaxation.is_whole = whole.is_whole;
        let mut goes_on = |_: &Progress<T>| ControlFlow::Continue(());
        let clock = &mut Clock::new(&mut goes_on, give_up);
        engine.restart(T::ZERO, clock);
        let deadline = clock.work * NEIGHBOURHOOD_STEPS;
        engine.ascend(NEIGHBOURHOOD_ROOT_STEPS, 5, clock);
        if !engine.is_closed() {
            Tree::new(size, &mut scratch).run(&mut engine, &mut Log::default(), deadline, clock);
        }
        self.work = clock.work + 4 * arcs.len() as u64;

        let (old, new) = (before.score, engine.search.best.score);
        if !new.beats(old) {
            return None;
        }
        super::solution::keep(&mut before, &engine.search.best);
        for part in before.parts.iter_mut() {
            part.customer = *ids.get(part.customer as usize)?;
            part.site = candidates.get(part.site as usize).copied().unwrap_or(NONE);
        }
        let sites = arena
            .collect(size.sites, before.sites().filter_map(|site| candidates.get(site).copied()));
        Some(Found { freed, sites, parts: before.parts.into_slice(), lost: new.lost - old.lost })
    }

    /// The parts of its sites, and the unserved that are nearest to one of them, by customer.
    fn free_parts(
        &self,
        whole: Whole<T>,
        random: &mut Random,
        arena: &mut Arena<'a>,
    ) -> Option<&'a [u32]> {
        let Whole { program, best, members, owners, .. } = whole;
        let served = || self.sites.iter().flat_map(|&site| members.of(site as usize));
        let unserved = members.of(program.sites.len());
        let most = served().count() + unserved.len();
        arena.holds(Bytes::NONE.array::<u32>(most)).then_some(())?;
        // Those with no site in reach go to the first neighbourhood, a run of them at a time.
        let strays = served().count().max(FIRST_CUSTOMERS);
        let first = random.below(unserved.len()).saturating_sub(strays / 2);
        let is_own = |&(at, &part): &(usize, &u32)| {
            let mut row = program.row(best.parts[part].customer as usize).iter();
            match row.find(|arc| best.is_open[arc.site as usize] == 1) {
                Some(arc) => owners[arc.site as usize] == self.number,
                None => self.number == 0 && (first..first + strays).contains(&at),
            }
        };
        let mut freed = List::new(most, arena);
        served()
            .chain(unserved.iter().enumerate().filter(is_own).map(|it| it.1))
            .for_each(|&part| _ = freed.push(part));
        sort(&mut freed, |&a, &b| best.parts[a].customer < best.parts[b].customer);
        Some(freed.into_slice())
    }

    /// Its sites, and the most promising of the closed candidates that are nearer to one of its
    /// customers than the next site. They are in order, and `numbers` gives the place of each.
    fn candidates(
        &self,
        whole: Whole<T>,
        freed: &[u32],
        numbers: &mut Array<u32>,
        random: &mut Random,
        arena: &mut Arena<'a>,
    ) -> &'a [u32] {
        let Whole { program, best, values, .. } = whole;
        let mut list = List::new(program.sites.len(), arena);
        for part in freed.iter().map(|&part| best.parts[part]) {
            let is_near = |arc: &&Arc<T>| {
                part.site == NONE || program.rules.is_travel_free || { arc.distance } <= {
                    part.distance
                }
            };
            for arc in program.row(part.customer as usize).iter().take_while(is_near) {
                let site = arc.site as usize;
                if best.is_open[site] == 0 && numbers[site] == NONE {
                    numbers[site] = random.bits() as u32 >> 1;
                    _ = list.push(arc.site);
                }
            }
        }
        // Half are the best by the bound, and half are drawn from the rest.
        let half = self.sites.len() * CANDIDATES_A_SITE;
        select(&mut list, half, |&a, &b| values[a as usize] < values[b as usize]);
        let rest = list.get_mut(half..).unwrap_or_default();
        let drawn = self.sites.len() * DRAWN_A_SITE;
        select(rest, drawn, |&a, &b| numbers[a as usize] < numbers[b as usize]);
        list.iter().for_each(|&site| numbers[site as usize] = NONE);
        list.truncate(half + drawn);
        self.sites.iter().for_each(|&site| _ = list.push(site));
        sort(&mut list, |a, b| a < b);
        list.iter().zip(0..).for_each(|(&site, number)| numbers[site as usize] = number);
        list.into_slice()
    }

    /// The rules under which a better answer here is a better answer to the whole.
    fn rules(&self, whole: Whole<T>, before: &Solution<T>) -> Rules<T> {
        let (rules, score) = (whole.program.rules, whole.best.score);
        let service = match rules.service {
            Service::Everyone if before.score.cost.is_finite() => Service::Everyone,
            Service::Share(allowed) if score.lost <= allowed => {
                Service::Share(allowed - score.lost + before.score.lost)
            }
            _ => Service::Priced,
        };
        let grain = if service == Service::Priced && rules.service != service {
            T::ZERO
        } else {
            rules.grain
        };
        let gap = T::of(NEIGHBOURHOOD_GAP);
        Rules { p: rules.p.map(|_| self.sites.len()), service, grain, gap, ..rules }
    }
}
