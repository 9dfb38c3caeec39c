//! Improves a large answer a neighbourhood of sites at a time (POPMUSIC, by Taillard and Voß).
//!
//! The customers of some neighbouring sites make a small program, which gets a bound and a short
//! tree of its own. Several with no site in common are solved side by side. When every site has
//! been near the middle of one that gained nothing, the neighbourhoods grow.

mod closeness;
mod unit;

use super::engine::Engine;
use super::load::Load;
use super::program::{Program, Service};
use super::solution::{Members, Solution};
use super::tuning::*;
use crate::cover::clock::Clock;
use crate::space::NONE;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes, gather};
use crate::{Real, Workers};
use closeness::Closeness;
use unit::{Found, Unit, Whole};

/// How far the neighbourhoods have come. It outlives a program.
pub(super) struct Sweep<'m> {
    /// How often they have grown.
    pub(super) level: u32,
    /// For each of all candidates, the level that it is yet to be tried at.
    pub(super) due: Array<'m, u8>,
}

/// Neighbourhoods that have no site in common.
struct Batch<'m, T> {
    members: Members<'m>,
    /// For each open site, the neighbourhood that has it.
    owners: Array<'m, u32>,
    /// The sites of each in turn, and where they end.
    picked: List<'m, u32>,
    ends: [usize; NEIGHBOURHOODS],
    count: usize,
    closeness: Closeness<'m, T>,
}

impl<'m, T: Real> Batch<'m, T> {
    const fn bytes(customers: usize, sites: usize) -> Bytes {
        Bytes::NONE
            .array::<u32>(sites)
            .times(3)
            .array::<T>(sites)
            .and(Members::bytes(customers, sites))
    }

    #[inline(never)]
    fn new(customers: usize, sites: usize, arena: &mut Arena<'m>) -> Self {
        Self {
            members: Members::new(customers, sites, arena),
            owners: arena.dirty(sites),
            picked: List::new(sites, arena),
            ends: [0; NEIGHBOURHOODS],
            count: 0,
            closeness: Closeness {
                of: arena.filled(sites, T::ZERO),
                near: List::new(sites, arena),
            },
        }
    }
}

impl Sweep<'_> {
    /// How many sites a neighbourhood has now, unless that would be most of the `open` ones.
    pub(super) fn size(&self, customers: usize, open: usize) -> Option<usize> {
        let least = (FIRST_CUSTOMERS * open / customers.max(1)).max(FIRST_SITES);
        let size = (0..self.level).fold(least, |size, _| size + size.div_ceil(GROWTH_SHARE));
        (size * 3 <= open * 2 && size <= MOST_SITES).then_some(size)
    }

    /// Works until the deadline, and says whether there is more to try.
    #[inline(never)]
    pub(super) fn run<T: Real>(
        &mut self,
        engine: &mut Engine<T>,
        mut arena: Arena,
        workers: &impl Workers,
        deadline: u64,
        clock: &mut Clock<T>,
    ) -> bool {
        let (customers, sites) = (engine.program.customers.len(), engine.program.sites.len());
        if !arena.holds(Batch::<T>::bytes(customers, sites)) {
            return false;
        }
        let mut batch = Batch::new(customers, sites, &mut arena);
        while clock.is_before(deadline) && !engine.is_closed() {
            let open = engine.search.best.sites().count();
            let Some(size) = self.size(customers, open) else { return false };
            self.pick(&mut batch, engine, size);
            if batch.count == 0 {
                self.level += 1;
                continue;
            }
            self.solve(&batch, engine, arena.scratch(), workers, clock);
            let (program, best) = (&engine.program, &mut engine.search.best);
            let kept = gather(&mut best.parts, |part| part.customer != NONE);
            best.parts.truncate(kept);
            best.rate(program.rules, program.customers, program.sites, program.pulse);
            clock.show_cost(best.score.cost);
        }
        true
    }

    /// Makes a batch of neighbourhoods of this size, around sites that are due.
    #[inline(never)]
    fn pick<T: Real>(&self, batch: &mut Batch<T>, engine: &mut Engine<T>, size: usize) {
        let Batch { members, owners, picked, ends, count, closeness } = batch;
        let (program, best, random) = (&engine.program, &engine.search.best, &mut engine.random);
        members.index(best);
        owners.fill(NONE);
        picked.clear();
        *count = 0;
        let (sites, first) = (program.sites.len(), random.below(program.sites.len()));
        for seed in (first..sites).chain(0..first).filter(|&site| best.is_open[site] == 1) {
            let is_due = u32::from(self.due[program.sites.outer[seed] as usize]) <= self.level;
            let Some(end) = ends.get_mut(*count) else { break };
            if is_due && owners[seed] == NONE {
                let start = picked.len();
                if closeness.gather(program, (best, members), (seed, size), owners, picked, random)
                {
                    picked
                        .iter()
                        .skip(start)
                        .for_each(|&site| owners[site as usize] = *count as u32);
                    (*end, *count) = (picked.len(), *count + 1);
                } else {
                    picked.truncate(start);
                }
            }
        }
    }

    /// Solves a batch, and takes over what it finds.
    #[inline(never)]
    fn solve<T: Real>(
        &mut self,
        batch: &Batch<T>,
        engine: &mut Engine<T>,
        mut arena: Arena,
        workers: &impl Workers,
        clock: &mut Clock<T>,
    ) {
        let each = Bytes::NONE.array::<u8>(arena.bytes_left() / batch.count.max(1) / 8 * 8);
        let (mut arenas, mut start) = (arena.scratch().parts(each), 0);
        let mut units = [const { None }; NEIGHBOURHOODS];
        for ((unit, &end), number) in units.iter_mut().zip(&batch.ends).zip(0..batch.count as u32) {
            let sites =
                batch.picked.get(core::mem::replace(&mut start, end)..end).unwrap_or_default();
            let (seed, arena) = (engine.random.bits(), arenas.next().unwrap_or_default());
            *unit = Some(Unit { number, sites, seed, arena, work: 0, found: None });
        }
        let program @ Program { rules, customers, sites, starts, arcs, .. } = &engine.program;
        let whole = Whole {
            rules,
            customers,
            sites,
            starts,
            arcs,
            best: &engine.search.best,
            members: &batch.members,
            multipliers: &engine.ascent.multipliers,
            values: &engine.relaxation.selection.values,
            owners: &batch.owners,
            is_whole: engine.relaxation.is_whole,
        };
        let give_up = clock.give_up;
        clock.pulse.spread(workers, units.iter_mut().flatten(), |unit, pulse| {
            unit.found = unit.solve(&whole, &mut Clock::nested(pulse, give_up));
        });
        for unit in units.iter().flatten() {
            clock.work += unit.work + 8 * (customers.len() + sites.len()) as u64;
            self.merge(unit, program, &mut engine.search.best);
        }
    }

    /// Takes over what a neighbourhood has found, and marks the parts that it replaces.
    #[inline(never)]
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
            if !unit.sites.contains(&site) {
                self.due[outer(site)] = 0;
            }
        }
        unit.sites.iter().take(1).for_each(|&seed| self.due[outer(seed)] = self.level as u8 + 1);
        best.score.lost += found.lost;
    }
}
