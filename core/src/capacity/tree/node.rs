//! One node of the tree: its bound, a search, and the sites that the bound fixes.

use super::{Frame, Tree};
use crate::Real;
use crate::capacity::certificate::Log;
use crate::capacity::engine::Engine;
use crate::capacity::program::{CLOSED, FREE, OPEN, Service};
use crate::capacity::tuning::*;
use crate::cover::clock::Clock;
use crate::support::copy;

impl<T: Real> Tree<'_, T> {
    /// Bounds a node and fixes what that allows. Gives its branch, unless it is a leaf.
    pub(super) fn visit(
        &mut self,
        engine: &mut Engine<T>,
        log: &mut Log,
        clock: &mut Clock<T>,
    ) -> Option<Frame<T>> {
        let is_root = self.frames.is_empty();
        let is_settled = self.settle(engine, clock);
        if !is_settled {
            self.ascend(engine, is_root, clock);
            self.learn(engine);
        }
        if is_settled || engine.is_closed() {
            self.least = self.least.lesser(engine.ascent.bound);
            log.multipliers(&engine.ascent.multipliers, engine.relaxation.is_whole);
            return None;
        }
        engine.relaxation.evaluate(&engine.program, &engine.ascent.multipliers);
        engine.try_search(T::of(TREE_SEARCH_SHARE), clock);
        log.multipliers(&engine.ascent.multipliers, engine.relaxation.is_whole);
        self.fix(engine, log);
        let bound = engine.relaxation.choose(&engine.program);
        engine.charge(clock);
        if engine.program.rules.closes(bound, engine.search.best.score.cost) {
            self.least = self.least.lesser(bound);
            return None;
        }
        let (branch, share) = self.pick(engine);
        Some(Frame { bound, share, branch, trail: self.trail.len() as u32, is_second: 0 })
    }

    /// Takes steps for as long as they may yet reach the cutoff.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn ascend(&mut self, engine: &mut Engine<T>, is_root: bool, clock: &mut Clock<T>) {
        engine.ascent.pace = T::of(NODE_PACE);
        engine.restart(T::ZERO, clock);
        let (window, patience) = (NODE_WINDOW, NODE_PATIENCE);
        let mut last = engine.ascent.bound;
        for step in 1..=NODE_STEPS {
            if !engine.step(patience, clock) {
                return;
            }
            if step.is_multiple_of(window) {
                let bound = engine.ascent.bound;
                let is_slow = (bound - last) * T::of(NODE_HOPE) < engine.cutoff() - bound;
                if is_slow && (!is_root || step >= window * ROOT_WINDOWS) {
                    return;
                }
                last = bound;
            }
        }
    }

    /// Where nothing is left to branch on, finds the best multipliers directly, and says so.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn settle(&mut self, engine: &mut Engine<T>, clock: &mut Clock<T>) -> bool {
        let rules = engine.program.rules;
        if !engine.relaxation.is_decided(&engine.program)
            || !rules.is_split && Self::pick_arc(engine).is_some()
        {
            return false;
        }
        let Engine { program, relaxation, ascent, search, .. } = engine;
        let states = &relaxation.decisions.states;
        let is_full = rules.p == Some(states.iter().filter(|&&state| state == OPEN).count());
        if rules.is_split {
            let is_open = |site: usize| states[site] == OPEN || states[site] == FREE && !is_full;
            search.divide_exactly(program, &is_open, &mut ascent.multipliers, clock);
        } else {
            copy(&mut ascent.multipliers, &program.customers.penalties);
        }
        // Penalties that may not be paid point the way in which the bound has no end.
        for factor in [T::ONE, T::of(RAY_FACTOR), T::of(RAY_FACTOR), T::ZERO] {
            engine
                .ascent
                .multipliers
                .iter_mut()
                .for_each(|it| *it = (*it * factor).lesser(T::of(RAY_LIMIT) * rules.most));
            engine.restart(T::ZERO, clock);
            if !rules.is_split {
                engine.try_search(T::INFINITY, clock);
            }
            if engine.is_closed() || rules.service == Service::Priced {
                break;
            }
        }
        true
    }

    /// Fixes each free site whose other side the bound rules out.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn fix(&mut self, engine: &mut Engine<T>, log: &mut Log) {
        let (cutoff, sites) = (engine.cutoff(), engine.program.sites);
        let Engine { program, relaxation, .. } = engine;
        let free = relaxation.decisions.states.iter().filter(|&&state| state == FREE).count();
        self.fixings.clear();
        // Where the total capacity binds, a site's own value says too little.
        let bound = relaxation.choose(program);
        let resolves =
            bound > relaxation.base + relaxation.selection.plain && free <= RESOLVED_SITES;
        for site in 0..sites.len() {
            if relaxation.decisions.states[site] != FREE {
                continue;
            }
            program.pulse.count(1);
            let (is_chosen, flipped) = if resolves {
                relaxation.choose(program);
                let is_chosen = relaxation.selection.chosen.contains(&(site as u32));
                relaxation.decisions.states[site] = if is_chosen { CLOSED } else { OPEN };
                let flipped = relaxation.choose(program);
                relaxation.decisions.states[site] = FREE;
                (is_chosen, flipped)
            } else {
                if relaxation.base + relaxation.selection.flip(site).1 < cutoff {
                    relaxation.refine(program, site);
                }
                let (is_chosen, sum) = relaxation.selection.flip(site);
                (is_chosen, relaxation.base + sum)
            };
            if flipped >= cutoff {
                self.least = self.least.lesser(flipped);
                _ = self
                    .fixings
                    .push([site as u32, u32::from(if is_chosen { OPEN } else { CLOSED })]);
            }
        }
        for &[site, state] in self.fixings.iter() {
            relaxation.decisions.states[site as usize] = state as u8;
            _ = self.trail.push(site);
            log.fix(sites.outer[site as usize], state as u8 == OPEN);
        }
    }
}
