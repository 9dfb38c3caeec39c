//! A plan from the relaxation: open the sites that it is surest of, let the bound settle, and repeat.

use super::engine::Engine;
use super::program::{FREE, OPEN};
use super::tuning::*;
use crate::Real;
use crate::cover::clock::Clock;
use crate::support::list::List;
use crate::support::{Arena, Bytes, copy, parts_of};

impl<T: Real> Engine<'_, T> {
    /// The more `care`, the fewer sites open at once, and the longer the bound settles. It leaves
    /// the ascent as it was, and does nothing without some memory.
    #[inline(never)]
    pub(super) fn dive(&mut self, care: usize, mut arena: Arena, clock: &mut Clock<T>) {
        let (customers, sites) = (self.program.customers.len(), self.program.sites.len());
        let lists =
            Bytes::NONE.array::<T>(customers).times(2).array::<u8>(customers).array::<u32>(sites);
        if self.is_closed() || !arena.holds(lists) {
            return;
        }
        let multipliers = arena.collect(customers, self.ascent.multipliers.iter().copied());
        let direction = arena.collect(customers, self.ascent.direction.iter().copied());
        let (mut is_taken, mut order) = (arena.dirty(customers), List::new(sites, &mut arena));
        let pace = self.ascent.pace;
        let first_pace = T::of(DIVE_PACE) * (T::HALF + self.random.fraction());
        for _ in 0..DIVE_ROUNDS {
            if !(clock.proceed() && self.open_surest(care * DIVE_SHARE, &mut order, &mut is_taken))
            {
                break;
            }
            self.ascent.pace = first_pace;
            self.restart(T::of(DIVE_KEPT), clock);
            for _ in 0..care * DIVE_STEPS {
                // The cutoff is no target: a dive's bound may pass it, and only its end gives a plan.
                let target = self.ascent.bound + self.ascent.bound.abs() * T::of(DIVE_GAP);
                self.ascent.step(
                    &self.program,
                    &mut self.relaxation,
                    target,
                    care as u32 * DIVE_PATIENCE,
                );
            }
            self.charge(clock);
        }
        self.relaxation.evaluate(&self.program, &self.ascent.multipliers);
        self.search.try_relaxed(&self.program, &self.relaxation, clock);
        if !self.search.trial.score.cost.is_finite() && self.ascent.bound < self.stray_bound {
            copy(&mut self.stray, &self.search.trial.is_open);
            self.stray_bound = self.ascent.bound;
        }
        copy(&mut self.relaxation.decisions.states, &self.program.sites.states);
        copy(&mut self.ascent.multipliers, multipliers);
        copy(&mut self.ascent.direction, direction);
        self.ascent.pace = pace;
        self.restart(T::of(DIRECTION_KEPT), clock);
    }

    /// Opens one in so many `parts` of the sites that are still to open: the most open ones that
    /// want different customers. Says
    /// whether any is left to open.
    fn open_surest(&mut self, parts: usize, order: &mut List<u32>, is_taken: &mut [u8]) -> bool {
        let Self { program, relaxation, ascent: super::bound::Ascent { openness, .. }, .. } = self;
        let states = &relaxation.decisions.states;
        order.clear();
        let is_wanted =
            |&site: &usize| states[site] == FREE && openness[site] > T::of(LEAST_OPENNESS);
        (0..states.len()).filter(is_wanted).for_each(|site| _ = order.push(site as u32));
        program.pulse.sort_short(order, |&a, &b| openness[a as usize] > openness[b as usize]);
        let open = states.iter().filter(|&&state| state == OPEN).count();
        let mass = order.iter().fold(T::HALF, |sum, &site| sum + openness[site as usize]);
        let left = program.rules.p.map_or(mass.to_usize(), |p| p - open);
        let (share, mut opened) = (parts_of(left, parts), 0);
        is_taken.fill(0);
        for site in order.iter().map(|&site| site as usize) {
            if opened == left || opened >= share && openness[site] < T::of(SURE_OPENNESS) {
                break;
            }
            relaxation.refine(program, site);
            let customers = || relaxation.served(site).map(|(offer, _)| offer.owner as usize);
            let shared = customers().filter(|&it| is_taken.get(it) == Some(&1)).count();
            if shared * DIVE_OVERLAP <= customers().count() {
                customers().for_each(|it| is_taken.get_mut(it).into_iter().for_each(|it| *it = 1));
                (relaxation.decisions.states[site], opened) = (OPEN, opened + 1);
            }
        }
        opened > 0
    }
}
