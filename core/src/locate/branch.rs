//! Branch and bound, depth first.
//!
//! Each node raises the bound from its parent's multipliers. If that is not enough, it fixes the
//! candidates whose prices decide them, and branches on the one whose usage is most in doubt. The
//! tree is written to the log as it grows, and is the certificate.

use super::bound::{Schedule, Value};
use super::improve::SearchLimits;
use super::log::Log;
use super::minimize::Settings;
use super::model::SiteModel;
use super::search::SwapSearch;
use super::solver::Solver;
use crate::space::Space;
use crate::support::lanes::Lanes;
use crate::support::memory::copy;
use crate::{Real, Workers};

/// What a node came to.
enum Visit<T> {
    /// Its fixings allow no answer.
    Empty,
    Leaf(T),
    Open(Value<T>),
}

fn flat<T: Real>(lanes: &mut [Lanes<T>], len: usize) -> &mut [T] {
    bytemuck::try_cast_slice_mut(lanes).ok().and_then(|all| all.get_mut(..len)).unwrap_or_default()
}

impl<T: Real, W: Workers> Solver<'_, '_, T, W> {
    /// Writes a tree, and returns its bound. The multipliers end as the root's.
    ///
    /// `known` is the bound of the multipliers that it starts from, or minus infinity.
    #[inline(never)]
    pub(super) fn branch<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
        settings: &Settings<T>,
        known: T,
    ) -> T {
        let (customers, root) = (model.customers(), self.log.len);
        let (nested, until) =
            (self.control.nested, self.control.work.saturating_add(settings.branching));
        // Room for this node with all its fixings, a leaf, and one more band.
        let room = Log::node_bytes::<T>(customers, model.candidates())
            .and(Log::band_bytes::<T>(customers).times(2));
        let (mut parent, mut proven) = (None, T::INFINITY);
        loop {
            let visit = self.visit(model, settings, parent.is_none().then_some(known));
            self.control.nested = true;
            self.control.progress.cost =
                if nested { self.control.progress.cost } else { self.cost };
            let more = self.control.work < until
                && self.log.holds(room)
                && self.control.proceed()
                && !self.is_done(settings);
            let (bound, used) = match visit {
                Visit::Empty => (T::INFINITY, 0),
                Visit::Leaf(bound) | Visit::Open(Value { bound, .. }) => (bound, customers),
            };
            let node = self.log.push_leaf(parent, bound, flat(self.dual.multipliers, used));
            if let (Visit::Open(value), true) = (visit, more) {
                proven = proven.lesser(self.split(model, settings, node, value));
                parent = Some(node);
                continue;
            }
            proven = proven.lesser(bound);
            if !more {
                proven = proven.lesser(self.cut_short(parent));
                break;
            }
            parent = self.backtrack(parent);
            let Some(parent) = parent else { break };
            self.load_multipliers(parent, customers);
        }
        self.control.nested = nested;
        self.load_multipliers(root, customers);
        proven
    }

    /// Only the root has a `known` bound.
    fn visit<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
        settings: &Settings<T>,
        known: Option<T>,
    ) -> Visit<T> {
        let (opened, free) = (self.fixings.opened.count(), self.fixings.free.count());
        if model.p.is_some_and(|p| opened > p || opened + free < p) {
            return Visit::Empty;
        }
        if model.p.map_or(free == 0, |p| opened == p || opened + free == p) {
            return Visit::Leaf(self.settle(model, settings, model.p != Some(opened)));
        }
        if let Some(bound) = known.filter(|&it| {
            it >= self.goal(model, settings) || it.is_finite() && self.is_done(settings)
        }) {
            return Visit::Leaf(bound);
        }
        let schedule = Schedule {
            steps: if known.is_some() && self.is_done(settings) { 0 } else { 1000 },
            window: 60,
            least_progress: T::of(0.1),
            most_share: T::of(0.03),
            ..self.schedule(model, settings)
        };
        let value = self.ascend(model, schedule);
        if value.bound < self.goal(model, settings) && !self.is_done(settings) {
            self.round_usage(T::of(0.05));
            self.improve(model, SearchLimits { pooled: true, threshold: T::ZERO, work: 0 });
        }
        if value.bound < self.goal(model, settings) {
            Visit::Open(value)
        } else {
            Visit::Leaf(value.bound)
        }
    }

    /// Bounds a node that allows only one answer, by what its customers pay.
    #[inline(never)]
    fn settle<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
        settings: &Settings<T>,
        with_free: bool,
    ) -> T {
        self.trial.copy(&self.fixings.opened);
        if with_free {
            self.trial.join(&self.fixings.free);
        }
        let schedule = self.schedule(model, settings);
        let mut search = SwapSearch::new(model, 0, self.scratch.scratch());
        search.load(&self.trial);
        search.multipliers(Some(T::ZERO), schedule.upper * T::TWO + T::ONE, self.dual.multipliers);
        let cost = search.cost();
        if cost.is_finite() && !self.trial.is_empty() {
            self.offer(cost);
        }
        self.ascend(model, schedule).bound
    }

    /// Fixes what the prices decide, and enters the first subtree. Returns the least bound of the
    /// cases that this sets aside.
    #[inline(never)]
    fn split<S: Space<Real = T>>(
        &mut self,
        model: &SiteModel<S>,
        settings: &Settings<T>,
        node: usize,
        value: Value<T>,
    ) -> T {
        let (goal, dual, free) = (self.goal(model, settings), &self.dual, &self.fixings.free);
        let flip = |candidate: usize| value.flip(dual.prices[candidate]);
        let doubt = |candidate: usize| {
            let usage = dual.usage[candidate];
            if flip(candidate).1 < goal { usage.lesser(T::ONE - usage) } else { -T::ONE }
        };
        let candidate =
            free.iter().reduce(|a, b| if doubt(b) > doubt(a) { b } else { a }).unwrap_or(0);
        let decided = || free.iter().filter(|&other| other != candidate && flip(other).1 >= goal);
        let least = decided().fold(T::INFINITY, |least, other| least.lesser(flip(other).1));
        self.log.branch(
            node,
            candidate,
            decided().filter(|&j| !flip(j).0),
            decided().filter(|&j| flip(j).0),
        );
        if let Some(record) = self.log.read::<T>(node) {
            record.closed.iter().for_each(|&site| self.fixings.close(site as usize));
            record.opened.iter().for_each(|&site| self.fixings.open(site as usize));
        }
        self.fixings.open(candidate);
        least
    }

    /// Climbs to the nearest node whose second subtree is left, and enters that.
    #[inline(never)]
    fn backtrack(&mut self, mut node: Option<usize>) -> Option<usize> {
        loop {
            let record = self.log.read::<T>(node?)?;
            if !record.is_half_done() {
                self.fixings.close(record.branch()?);
                self.log.mark_half_done(node?);
                return node;
            }
            let fixed = record.closed.iter().chain(record.opened).map(|&site| site as usize);
            fixed.chain(record.branch()).for_each(|site| self.fixings.release(site));
            node = record.link();
        }
    }

    /// Makes a leaf of the highest node with a subtree left, as its bound is all that stands.
    #[inline(never)]
    fn cut_short(&mut self, mut node: Option<usize>) -> T {
        let mut highest = None;
        while let Some(record) = node.and_then(|node| self.log.read::<T>(node)) {
            if !record.is_half_done() {
                highest = node.map(|node| (node, record.value));
            }
            node = record.link();
        }
        highest.map_or(T::INFINITY, |(node, bound)| {
            self.log.prune::<T>(node);
            bound
        })
    }

    #[inline(never)]
    fn load_multipliers(&mut self, node: usize, customers: usize) {
        if let Some(record) = self.log.read(node) {
            copy(flat(self.dual.multipliers, customers), record.multipliers);
        }
    }
}
