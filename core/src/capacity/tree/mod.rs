//! Depth-first branch and bound, on sites and then on assignments, with reduced-cost fixing.
//!
//! The tree is written as it grows, and is the certificate. It can be ended at any node.

mod branching;
mod node;

use bytemuck::{Pod, Zeroable};

use super::certificate::Log;
use super::engine::Engine;
use super::program::{CLOSED, FREE, OPEN, Size};
use super::tuning::*;
use crate::Real;
use crate::cover::clock::Clock;
use crate::space::NONE;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes, copy};
use branching::Branch;

/// A branch on the way to the present node.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Frame<T> {
    bound: T,
    /// How far the branch's site or arc was taken.
    share: T,
    branch: Branch,
    /// How many sites were fixed before it.
    trail: u32,
    is_second: u32,
}

pub(super) struct Tree<'m, T> {
    frames: List<'m, Frame<T>>,
    trail: List<'m, u32>,
    /// The multipliers of the first frames, for their second subtrees to start from.
    saved: Array<'m, T>,
    /// The sites that a node fixes, each with its state.
    fixings: List<'m, [u32; 2]>,
    /// For each site and side, the sum and the number of the bound's rises per unit of change.
    rises: Array<'m, [[T; 2]; 2]>,
    all_rises: [[T; 2]; 2],
    /// The least bound of any case so far.
    least: T,
    /// Whether a subtree of assignments has been left unfinished.
    is_cut: bool,
}

impl<'m, T: Real> Tree<'m, T> {
    const fn depth(size: Size) -> usize {
        size.sites.saturating_add(size.customers.saturating_mul(DEPTH_A_CUSTOMER)).saturating_add(2)
    }

    const fn saved(size: Size) -> usize {
        let depth = if Self::depth(size) < SAVED_DEPTH { Self::depth(size) } else { SAVED_DEPTH };
        depth.saturating_mul(size.customers)
    }

    pub(super) const fn bytes(size: Size) -> Bytes {
        let sites = Bytes::NONE.array::<u32>(size.sites).array::<[u32; 2]>(size.sites);
        let frames = sites.array::<Frame<T>>(Self::depth(size)).array::<T>(Self::saved(size));
        frames.array::<[[T; 2]; 2]>(size.sites)
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn new(size: Size, arena: &mut Arena<'m>) -> Self {
        Self {
            frames: List::new(Self::depth(size), arena),
            trail: List::new(size.sites, arena),
            saved: arena.dirty(Self::saved(size)),
            fixings: List::new(size.sites, arena),
            rises: arena.filled(size.sites, [[T::ZERO; 2]; 2]),
            all_rises: [[T::ZERO; 2]; 2],
            least: T::INFINITY,
            is_cut: false,
        }
    }

    /// As [`Self::run`], in two passes if need be.
    ///
    /// Depth-first search can spend ages on proving what poor sites cost. So the first pass leaves
    /// long subtrees of assignments unfinished, and the second has the best sites to prune them by.
    #[inline(never)]
    pub(super) fn prove(
        &mut self,
        engine: &mut Engine<T>,
        log: &mut Log,
        deadline: u64,
        clock: &mut Clock<T>,
    ) -> T {
        let (start, before) = (log.len(), clock.work);
        let bound = self.run(engine, log, true, deadline, clock);
        let has_time = clock.is_before(deadline.saturating_sub(2 * (clock.work - before)));
        if !self.is_cut
            || !has_time
            || engine.program.rules.closes(bound, engine.search.best.score.cost)
        {
            return bound;
        }
        log.truncate(start);
        self.run(engine, log, false, deadline, clock)
    }

    /// Searches until all is closed or the work is done, and gives the bound. If it `cuts`, it leaves
    /// subtrees of assignments that take much of its time.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        engine: &mut Engine<T>,
        log: &mut Log,
        cuts: bool,
        deadline: u64,
        clock: &mut Clock<T>,
    ) -> T {
        let (mut is_possible, mut has_branched) = (true, false);
        // All nodes, and those since the last one above every assignment.
        let (mut nodes, mut below) = (0_usize, 0);
        (self.least, engine.ascent.most_mix) = (T::INFINITY, T::of(NODE_MIX));
        loop {
            clock.pulse.count_terms(self.frames.len() + engine.program.customers.len());
            let inherited = self.frames.last().map(|frame| frame.bound);
            let is_below = self.frames.iter().any(|frame| frame.branch.customer != NONE);
            (nodes, below) = (nodes + 1, if is_below { below + 1 } else { 0 });
            let is_cut = cuts && below > ASSIGNMENT_NODES + nodes / ASSIGNMENT_SHARE;
            self.is_cut |= is_cut;
            let may_go_on = !is_cut
                && clock.is_before(deadline)
                && log.has_room(&engine.program, self.frames.len());
            let ends = inherited.filter(|&bound| !may_go_on || bound >= engine.cutoff());
            let branch = if !is_possible || ends.is_some() {
                self.least = self.least.lesser(ends.filter(|_| is_possible).unwrap_or(T::INFINITY));
                None
            } else {
                self.visit(engine, log, clock)
            };
            if let Some(frame) = branch
                && self.frames.push(frame).is_ok()
            {
                let Branch { site, customer, .. } = frame.branch;
                log.branch(engine.program.sites.outer[site as usize], customer);
                let count = engine.ascent.multipliers.len();
                copy(
                    self.saved.get_mut((self.frames.len() - 1) * count..).unwrap_or_default(),
                    &engine.ascent.multipliers,
                );
                (is_possible, has_branched) = (self.take_first(engine, frame.branch), true);
                continue;
            }
            self.least = self.least.lesser(branch.map_or(T::INFINITY, |frame| frame.bound));
            log.leaf();
            let Some(next) = self.backtrack(engine) else { break };
            is_possible = next;
        }
        // The engine is left at the root.
        while let Some(site) = self.trail.pop() {
            engine.relaxation.decisions.states[site as usize] = FREE;
        }
        if has_branched {
            copy(&mut engine.ascent.multipliers, &self.saved);
        }
        self.least
    }

    /// Says whether that leaves any answers.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn take_first(
        &mut self,
        engine: &mut Engine<T>,
        Branch { site, customer, arc }: Branch,
    ) -> bool {
        if let Some(forced) = engine.relaxation.decisions.forced.get_mut(customer as usize) {
            *forced = arc;
            let load = engine.program.customers.demands.loads[customer as usize];
            engine.relaxation.decisions.rooms[site as usize] -= load;
        }
        self.decide(engine, site, OPEN)
    }

    fn decide(&mut self, engine: &mut Engine<T>, site: u32, state: u8) -> bool {
        let known = &mut engine.relaxation.decisions.states[site as usize];
        if *known == FREE {
            *known = state;
            _ = self.trail.push(site);
        }
        *known == state
    }

    /// Goes to the next second subtree, if there is one, and says whether it has any answers.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn backtrack(&mut self, engine: &mut Engine<T>) -> Option<bool> {
        loop {
            let frame = self.frames.pop()?;
            let (Branch { site, customer, arc }, decisions) =
                (frame.branch, &mut engine.relaxation.decisions);
            while self.trail.len() > frame.trail as usize
                && let Some(site) = self.trail.pop()
            {
                decisions.states[site as usize] = FREE;
            }
            if customer != NONE {
                if core::mem::replace(&mut decisions.forced[customer as usize], NONE) != NONE {
                    decisions.rooms[site as usize] +=
                        engine.program.customers.demands.loads[customer as usize];
                }
                decisions.is_banned[arc as usize] = u8::from(frame.is_second == 0);
            }
            if frame.is_second == 0 {
                let start = self.frames.len() * engine.ascent.multipliers.len();
                copy(&mut engine.ascent.multipliers, self.saved.get(start..).unwrap_or_default());
                _ = self.frames.push(Frame { is_second: 1, ..frame });
                return Some(customer != NONE || self.decide(engine, site, CLOSED));
            }
        }
    }
}
