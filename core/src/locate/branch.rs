//! Branch and bound, depth first.
//!
//! Each node raises the bound from its parent's multipliers. If that is not enough, it fixes the
//! candidates whose prices decide them, and branches on the one whose usage is most in doubt. The
//! tree is written to the log as it grows, and is the certificate. The bound is true wherever it
//! stops. A proof may take exponentially many nodes, each an ascent and O(n) memory.

use super::bound::{Bound, Schedule};
use super::log::Log;
use super::minimize::Minimizer;
use super::search::SwapSearch;
use super::solver::Solver;
use super::tuning::*;
use crate::space::Space;
use crate::support::{copy, recast};
use crate::{Real, Workers};

/// What a node came to.
enum Visit<T> {
    /// Its fixings allow no answer.
    Empty,
    Leaf(T),
    Open(Bound<T>),
}

impl<T: Real, S: Space<Real = T>, W: Workers> Minimizer<'_, '_, '_, S, W> {
    /// Writes a tree, and returns its bound. The multipliers end as the root's.
    ///
    /// `known` is the bound of the multipliers that it starts from, or minus infinity.
    #[inline(never)]
    pub(super) fn branch(&mut self, known: T) -> T {
        let (customers, root) = (self.model.customers(), self.solver.log.len);
        let nested = self.solver.control.nested;
        let until = self.solver.control.work.saturating_add(self.settings.branching);
        // Room for this node with all its fixings, a leaf, and one more band.
        let room = Log::node_bytes::<T>(customers, self.model.candidates())
            .and(Log::band_bytes::<T>(customers).times(2));
        let (mut parent, mut proven) = (None, T::INFINITY);
        loop {
            // The node must leave room for itself, so this is asked first.
            let has_room = self.solver.log.holds(room);
            let (node, bound, open) = self.write_node(parent, parent.is_none().then_some(known));
            let control = &mut self.solver.control;
            // Below the root, a node's bound is not that of the whole problem.
            control.nested = true;
            if !nested {
                control.pulse.set_cost(self.best.cost);
            }
            let more = control.work < until && has_room && control.proceed() && !self.is_done();
            if let (Some(bound), true) = (open, more) {
                let doubt = |_, usage: T| usage.lesser(T::ONE - usage);
                proven = proven.lesser(self.solver.split(node, bound, self.goal(), &doubt));
                parent = Some(node);
                continue;
            }
            proven = proven.lesser(bound);
            if !more {
                proven = proven.lesser(self.solver.cut_short(parent));
                break;
            }
            parent = self.solver.backtrack(parent);
            let Some(parent) = parent else { break };
            self.solver.load_multipliers(parent, customers);
        }
        self.solver.control.nested = nested;
        self.solver.load_multipliers(root, customers);
        proven
    }

    /// Bounds the present case, and writes it as a leaf. Returns that, its bound, and what it takes
    /// to branch if the bound falls short.
    pub(super) fn write_node(
        &mut self,
        parent: Option<usize>,
        known: Option<T>,
    ) -> (usize, T, Option<Bound<T>>) {
        let (bound, used, open) = match self.visit(known) {
            Visit::Empty => (T::INFINITY, 0, None),
            Visit::Leaf(value) => (value, self.model.customers(), None),
            Visit::Open(bound) => (bound.value, self.model.customers(), Some(bound)),
        };
        let Solver { dual, log, .. } = self.solver;
        (log.push_leaf(parent, bound, recast(dual.multipliers, used)), bound, open)
    }

    /// Only the root has a `known` bound.
    fn visit(&mut self, known: Option<T>) -> Visit<T> {
        let (p, fixings) = (self.model.p(), &self.solver.fixings);
        let (opened, free) = (fixings.opened.count(), fixings.free.count());
        if p.is_some_and(|p| opened > p || opened + free < p) {
            return Visit::Empty;
        }
        if p.map_or(free == 0, |p| opened == p || opened + free == p) {
            return Visit::Leaf(self.bound_only_answer(p != Some(opened)));
        }
        let is_enough = |&bound: &T| bound >= self.goal() || bound.is_finite() && self.is_done();
        if let Some(bound) = known.filter(is_enough) {
            return Visit::Leaf(bound);
        }
        let steps = if known.is_some() && self.is_done() { 0 } else { NODE_STEPS };
        let (least_progress, root) = (T::of(NODE_PROGRESS), self.schedule());
        let (window, most_share, pace) = match known {
            Some(_) => (LAST_WINDOW, T::of(LAST_SHARE), root.pace),
            None => (NODE_WINDOW, T::of(NODE_SHARE), (T::of(NODE_PACE.0), NODE_PACE.1)),
        };
        let bound =
            self.ascend(Schedule { steps, window, least_progress, most_share, pace, ..root });
        if self.falls_short(bound.value) {
            self.search_relaxation(T::of(NODE_USAGE), false, 0);
        }
        if bound.value < self.goal() { Visit::Open(bound) } else { Visit::Leaf(bound.value) }
    }

    /// Bounds a node that allows only one answer, by what its customers pay.
    #[inline(never)]
    fn bound_only_answer(&mut self, with_free: bool) -> T {
        let schedule = self.schedule();
        let Solver { fixings, scratch, dual, control, .. } = self.solver;
        self.trial.copy(&fixings.opened);
        if with_free {
            self.trial.join(&fixings.free);
        }
        let mut search = SwapSearch::new(self.model, 0, control.pulse, scratch.scratch());
        search.load(self.trial);
        // One customer that is left out lifts the bound above the best cost.
        search.multipliers(Some(T::ZERO), schedule.upper * T::TWO + T::ONE, dual.multipliers);
        let cost = search.cost();
        if cost.is_finite() && self.trial.count() >= self.model.fewest_sites() {
            self.best.offer(self.trial, cost, control);
        }
        self.ascend(schedule).value
    }
}

impl<T: Real, S: Space<Real = T>, W> Solver<'_, '_, S, W> {
    /// Fixes the candidates whose other way would reach the `goal`, branches on the one with the
    /// greatest `merit` for its usage, and enters the first subtree. Returns the least bound of the cases that this sets aside.
    #[inline(never)]
    pub(super) fn split(
        &mut self,
        node: usize,
        bound: Bound<T>,
        goal: T,
        merit: &dyn Fn(usize, T) -> T,
    ) -> T {
        let (dual, free) = (&self.dual, &self.fixings.free);
        let flip = |candidate: usize| bound.flip(dual.prices[candidate]);
        let doubt = |candidate: usize| {
            let usage = dual.usage[candidate];
            if flip(candidate).1 < goal { merit(candidate, usage) } else { -T::ONE }
        };
        let merits = free.iter().map(|candidate| (candidate, doubt(candidate)));
        let (candidate, _) =
            merits.reduce(|a, b| if b.1 > a.1 { b } else { a }).unwrap_or_default();
        let decided = || free.iter().filter(|&other| other != candidate && flip(other).1 >= goal);
        let least = decided().fold(T::INFINITY, |least, other| least.lesser(flip(other).1));
        let (close, open) = (decided().filter(|&j| !flip(j).0), decided().filter(|&j| flip(j).0));
        self.log.branch(node, candidate, close, open);
        if let Some(entry) = self.log.read::<T>(node) {
            entry.closed.iter().for_each(|&site| self.fixings.close(site as usize));
            entry.opened.iter().for_each(|&site| self.fixings.open(site as usize));
        }
        self.fixings.open(candidate);
        least
    }

    /// Climbs to the nearest node whose second subtree is left, and enters that.
    #[inline(never)]
    fn backtrack(&mut self, mut node: Option<usize>) -> Option<usize> {
        loop {
            let entry = self.log.read::<T>(node?)?;
            if !entry.is_half_done() {
                self.fixings.close(entry.branch()?);
                self.log.mark_half_done(node?);
                return node;
            }
            let fixed = entry.closed.iter().chain(entry.opened).map(|&site| site as usize);
            fixed.chain(entry.branch()).for_each(|site| self.fixings.release(site));
            node = entry.link();
        }
    }

    /// Makes a leaf of the highest node with a subtree left, as its bound is all that stands.
    #[inline(never)]
    fn cut_short(&mut self, mut node: Option<usize>) -> T {
        let mut highest = None;
        while let Some(entry) = node.and_then(|node| self.log.read::<T>(node)) {
            if !entry.is_half_done() {
                highest = node.map(|node| (node, entry.value));
            }
            node = entry.link();
        }
        highest.map_or(T::INFINITY, |(node, bound)| {
            self.log.prune::<T>(node);
            bound
        })
    }

    #[inline(never)]
    fn load_multipliers(&mut self, node: usize, customers: usize) {
        if let Some(entry) = self.log.read::<T>(node) {
            copy(recast(self.dual.multipliers, customers), entry.multipliers);
        }
    }
}
