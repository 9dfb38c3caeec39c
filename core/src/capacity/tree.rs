//! Depth-first branch and bound, on sites and then on assignments, with reduced-cost fixing.
//!
//! The tree is written as it grows, and is the certificate. It can be ended at any node.

use bytemuck::{Pod, Zeroable};

use super::certificate::Log;
use super::engine::Engine;
use super::load::Load;
use super::program::{CLOSED, FREE, OPEN, Service, Size};
use super::tuning::*;
use crate::Real;
use crate::cover::clock::Clock;
use crate::space::NONE;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes, copy};

/// A site that opens and then closes, or a customer that takes an arc to it and then does not.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Branch {
    site: u32,
    customer: u32,
    arc: u32,
}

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

    /// Bounds a node and fixes what that allows. Gives its branch, unless it is a leaf.
    fn visit(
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

    /// Notes how much the last branch has raised the bound.
    fn learn(&mut self, engine: &Engine<T>) {
        let Some(&Frame { bound, share, branch, is_second, .. }) = self.frames.last() else {
            return;
        };
        let change = if is_second == 1 { share } else { T::ONE - share };
        if branch.customer == NONE && change > T::of(LEAST_FRACTION) {
            let rise =
                (engine.ascent.bound.lesser(engine.cutoff()) - bound).greater(T::ZERO) / change;
            for rises in [&mut self.rises[branch.site as usize], &mut self.all_rises] {
                let [sum, count] = &mut rises[is_second as usize & 1];
                (*sum, *count) = (*sum + rise, *count + T::ONE);
            }
        }
    }

    /// The site that should raise both sides most. If all are about whole, an assignment.
    fn pick(&self, engine: &Engine<T>) -> (Branch, T) {
        let (states, openness) = (&engine.relaxation.decisions.states, &engine.ascent.openness);
        // With no free site, the branch only gives the node that is left multipliers of its own.
        let (mut site, mut best) = (0, -T::ONE);
        for free in (0..states.len()).filter(|&site| states[site] == FREE) {
            let rise = |side: usize| {
                let ([sum, count], [all, seen]) = (self.rises[free][side], self.all_rises[side]);
                let usual = if all > T::ZERO { all / seen } else { T::ONE };
                (sum / usual + T::of(PRIOR_BRANCHES)) / (count + T::of(PRIOR_BRANCHES))
            };
            let score = rise(0) * (T::ONE - openness[free]) * rise(1) * openness[free];
            if score > best {
                (site, best) = (free, score);
            }
        }
        let share = openness[site];
        let is_whole = best < T::ZERO || share.lesser(T::ONE - share) < T::of(LEAST_FRACTION);
        let takes_arc = !engine.program.rules.is_split
            && (is_whole || engine.relaxation.is_decided(&engine.program));
        let arc = if takes_arc { Self::pick_arc(engine) } else { None };
        arc.unwrap_or((Branch { site: site as u32, customer: NONE, arc: NONE }, share))
    }

    /// The most fractional of the arcs that may still be taken, with large loads first.
    fn pick_arc(engine: &Engine<T>) -> Option<(Branch, T)> {
        let (program, decisions) = (&engine.program, &engine.relaxation.decisions);
        let demands = &program.customers.demands;
        let mean = program.customers.total.size::<T>() / T::count(program.customers.len());
        let (mut best, mut top) = (None, -T::ONE);
        for customer in (0..program.customers.len()).filter(|&it| decisions.forced[it] == NONE) {
            let stake = demands.sizes[customer] + mean * T::of(LEAST_STAKE) + T::MIN_POSITIVE;
            let doubt =
                engine.ascent.direction[customer].abs() * T::of(LEAST_FRACTION * LEAST_FRACTION);
            for (arc, index) in program.row(customer).iter().zip(program.span(customer)) {
                let site = arc.site as usize;
                let share = engine.ascent.usage(index);
                let score = stake
                    * ((share * (T::ONE - share * T::of(SURE_SHARE))).greater(T::ZERO) + doubt);
                let is_allowed =
                    decisions.states[site] != CLOSED && decisions.is_banned[index] == 0;
                if score > top && is_allowed && demands.loads[customer] <= decisions.rooms[site] {
                    let branch =
                        Branch { site: arc.site, customer: customer as u32, arc: index as u32 };
                    (best, top) = (Some((branch, share)), score);
                }
            }
        }
        best
    }

    /// Says whether that leaves any answers.
    fn take_first(
        &mut self,
        engine: &mut Engine<T>,
        Branch { site, customer, arc }: Branch,
    ) -> bool {
        if let Some(forced) = engine.relaxation.decisions.forced.get_mut(customer as usize) {
            *forced = arc;
            let load: Load = engine.program.customers.demands.loads[customer as usize];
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
