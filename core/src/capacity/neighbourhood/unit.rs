//! One neighbourhood: its program, cut from the whole, and the search on it.

use crate::Real;
use crate::capacity::certificate::Log;
use crate::capacity::engine::Engine;
use crate::capacity::load::Load;
use crate::capacity::program::{Arc, Customers, Program, Rules, Service, Sites, Size, span};
use crate::capacity::solution::{Members, Part, Solution, keep};
use crate::capacity::tree::Tree;
use crate::capacity::tuning::*;
use crate::cover::clock::Clock;

use crate::space::NONE;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes, Random, runs, select, sort};

/// What all neighbourhoods read. It has a program's lists, but not its pulse, which no thread may share.
pub(super) struct Whole<'a, T> {
    pub(super) rules: &'a Rules<T>,
    pub(super) customers: &'a Customers<'a, T>,
    pub(super) sites: &'a Sites<'a, T>,
    pub(super) starts: &'a [u32],
    pub(super) arcs: &'a [Arc<T>],
    pub(super) best: &'a Solution<'a, T>,
    pub(super) members: &'a Members<'a>,
    pub(super) multipliers: &'a Array<'a, T>,
    /// The lower, the more promising a candidate is.
    pub(super) values: &'a Array<'a, T>,
    /// For each open site, the neighbourhood that has it.
    pub(super) owners: &'a Array<'a, u32>,
    pub(super) is_whole: bool,
}

/// One neighbourhood, and then the better answer that it has found.
pub(super) struct Unit<'a, T> {
    pub(super) number: u32,
    pub(super) sites: &'a [u32],
    pub(super) seed: u64,
    pub(super) arena: Arena<'a>,
    pub(super) work: u64,
    pub(super) found: Option<Found<'a, T>>,
}

pub(super) struct Found<'a, T> {
    /// The parts that it replaces.
    pub(super) freed: &'a [u32],
    pub(super) sites: &'a [u32],
    pub(super) parts: &'a [Part<T>],
    /// How much more weight is unserved.
    pub(super) lost: Load,
}

impl<T: Real> Whole<'_, T> {
    fn row(&self, customer: usize) -> &[Arc<T>] {
        self.arcs.get(span(self.starts, customer)).unwrap_or_default()
    }

    /// So many customers, each with the share that some of its parts are.
    #[inline(never)]
    fn shares<'p, 'm>(
        &self,
        own: impl Iterator<Item = (&'p [u32], &'p u32)>,
        count: usize,
        arena: &mut Arena<'m>,
    ) -> Customers<'m, T> {
        let (mut customers, all) = (Customers::new(count, arena), self.customers);
        for (at, (parts, &id)) in own.enumerate() {
            let (id, load) =
                (id as usize, parts.iter().map(|&part| self.best.parts[part].load).sum());
            let share = all.fraction(id, load);
            customers.demands.set(at, load);
            customers.weights.set(at, all.weight(id, share));
            customers.rates[at] = all.rates[id] * share;
            customers.penalties[at] = all.penalties[id] * share;
            customers.total += load;
        }
        customers
    }
}

/// Spends a neighbourhood's work on its program, and says how much that was.
#[inline(never)]
fn search<T: Real>(
    engine: &mut Engine<T>,
    size: Size,
    mut arena: Arena,
    clock: &mut Clock<T>,
) -> u64 {
    engine.restart(T::ZERO, clock);
    let deadline = (clock.work * NEIGHBOURHOOD_STEPS).min(MOST_NEIGHBOURHOOD_WORK);
    engine.ascend(NEIGHBOURHOOD_ROOT_STEPS, NEIGHBOURHOOD_PATIENCE, clock);
    if engine.program.rules.is_travel_free {
        let Engine { search, program, random, ascent, .. } = engine;
        search.exchange(program, (ascent.bound, deadline / 2), random, arena.scratch(), clock);
    }
    if !engine.is_closed() {
        Tree::new(size, &mut arena).run(engine, &mut Log::default(), true, deadline, clock);
    }
    clock.work + 4 * size.arcs as u64
}

impl<'a, T: Real> Unit<'a, T> {
    /// Makes its program and solves it, if the memory allows.
    #[inline(never)]
    pub(super) fn solve(&mut self, whole: &Whole<T>, clock: &mut Clock<T>) -> Option<Found<'a, T>> {
        let (pulse, arena) = (clock.pulse, &mut core::mem::take(&mut self.arena));
        let mut random = Random::new(self.seed);
        let freed = self.free_parts(whole, &mut random, arena)?;
        let customer = |part: &u32| whole.best.parts[*part].customer;
        let groups = || runs(freed, customer);
        let count = groups().count();
        let lists = Bytes::NONE.array::<u32>(count + 1).times(2).and(Customers::<T>::bytes(count));
        let numbers = Bytes::NONE.array::<u32>(whole.sites.len()).times(2);
        if count == 0 || !arena.holds(lists.and(numbers)) {
            return None;
        }
        let ids = arena.collect(count, groups().filter_map(|parts| parts.first().map(customer)));
        let customers = whole.shares(groups().zip(ids), count, arena);

        pulse.count(4 * count);
        let mut numbers = arena.filled(whole.sites.len(), NONE);
        let candidates = self.candidates(whole, freed, &mut numbers, &mut random, arena);
        pulse.count(count + whole.sites.len());
        let rows = || {
            ids.iter().map(|&id| {
                let row = whole.row(id as usize);
                pulse.count_terms(row.len());
                row.iter().filter(|arc| numbers[arc.site as usize] != NONE)
            })
        };
        let mut starts = arena.filled(count + 1, 0);
        rows().enumerate().for_each(|(at, row)| starts[at + 1] = starts[at] + row.count() as u32);
        let arcs = starts[count] as usize;
        let size = Size { customers: count, sites: candidates.len(), arcs, choices: arcs };
        let own = Sites::<T>::bytes(size.sites).array::<Arc<T>>(arcs).array::<u32>(size.sites);
        let results = Solution::<T>::bytes(count, size.sites);
        if !arena
            .holds(own.and(results).and(Engine::<T>::bytes(size, true)).and(Tree::<T>::bytes(size)))
        {
            return None;
        }
        let sites = whole.sites.among(candidates, customers.total, arena);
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
        before.rate(whole.rules, &customers, &sites, pulse);
        let rules = self.rules(whole, &before);
        before.rate(&rules, &customers, &sites, pulse);

        let mut scratch = arena.scratch();
        let program = Program {
            pulse,
            rules: &rules,
            customers: &customers,
            sites: &sites,
            starts: &starts,
            arcs,
        };
        let mut engine = Engine::new(program, size, true, random.bits(), &mut scratch);
        keep(&mut engine.search.best, &before);
        for (at, &id) in ids.iter().enumerate() {
            let share = whole.customers.fraction(id as usize, customers.demands.loads[at]);
            engine.ascent.multipliers[at] = whole.multipliers[id as usize] * share;
        }
        engine.relaxation.is_whole = whole.is_whole;
        self.work = search(&mut engine, size, scratch, clock);

        let (old, new) = (before.score, engine.search.best.score);
        if !new.beats(old) {
            return None;
        }
        keep(&mut before, &engine.search.best);
        for part in before.parts.iter_mut() {
            part.customer = *ids.get(part.customer as usize)?;
            part.site = candidates.get(part.site as usize).copied().unwrap_or(NONE);
        }
        let sites = arena
            .collect(size.sites, before.sites().filter_map(|site| candidates.get(site).copied()));
        Some(Found { freed, sites, parts: before.parts.into_slice(), lost: new.lost - old.lost })
    }

    /// The parts of its sites, and the unserved that are nearest to one of them, by customer.
    #[inline(never)]
    fn free_parts(
        &self,
        whole: &Whole<T>,
        random: &mut Random,
        arena: &mut Arena<'a>,
    ) -> Option<&'a [u32]> {
        let Whole { best, members, owners, .. } = whole;
        let served = || self.sites.iter().flat_map(|&site| members.of(site as usize));
        let unserved = members.of(whole.sites.len());
        let most = served().count() + unserved.len();
        arena.holds(Bytes::NONE.array::<u32>(most)).then_some(())?;
        // Those with no site in reach go to the first neighbourhood, a run of them at a time.
        let strays = served().count().max(FIRST_CUSTOMERS);
        let first = random.below(unserved.len()).saturating_sub(strays / 2);
        let is_own = |&(at, &part): &(usize, &u32)| {
            let mut row = whole.row(best.parts[part].customer as usize).iter();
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
    #[inline(never)]
    fn candidates(
        &self,
        whole: &Whole<T>,
        freed: &[u32],
        numbers: &mut Array<u32>,
        random: &mut Random,
        arena: &mut Arena<'a>,
    ) -> &'a [u32] {
        let Whole { best, values, .. } = whole;
        let mut list = List::new(whole.sites.len(), arena);
        for part in freed.iter().map(|&part| best.parts[part]) {
            let is_near = |arc: &&Arc<T>| {
                part.site == NONE || whole.rules.is_travel_free || { arc.distance } <= {
                    part.distance
                }
            };
            for arc in whole.row(part.customer as usize).iter().take_while(is_near) {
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
    #[inline(never)]
    fn rules(&self, whole: &Whole<T>, before: &Solution<T>) -> Rules<T> {
        let (rules, score) = (*whole.rules, whole.best.score);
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
        Rules { p: rules.p.map(|_| self.sites.len()), service, grain, gap, floor: T::ZERO, ..rules }
    }
}
