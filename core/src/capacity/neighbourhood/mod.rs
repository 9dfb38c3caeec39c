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
                rules: program.rules,
                customers: program.customers,
                sites: program.sites,
                starts: program.starts,
                arcs: program.arcs,
                best,
                members: &members,
                multipliers: &engine.ascent.multipliers,
                values: &engine.relaxation.selection.values,
                owners: &owners,
                is_whole: engine.relaxation.is_whole,
            };
            let give_up = clock.give_up;
            clock.pulse.spread(workers, units.iter_mut().flatten(), |unit, pulse| {
                unit.found = unit.solve(&whole, &mut Clock::nested(pulse, give_up));
            });
            for unit in units.iter().flatten() {
                clock.work += unit.work + 8 * (customers + sites) as u64;
                self.merge(unit, program, &mut engine.search.best);
            }
            let best = &mut engine.search.best;
            let kept = gather(&mut best.parts, |part| part.customer != NONE);
            best.parts.truncate(kept);
            best.rate(program.rules, program.customers, program.sites, program.pulse);
            clock.show_cost(best.score.cost);
        }
        true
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
