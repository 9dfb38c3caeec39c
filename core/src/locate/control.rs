//! The caller's view of a running solver.

use core::ops::ControlFlow;

use crate::Real;

/// The state of a solve, as its callback sees it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<T> {
    pub(super) cost: T,
    pub(super) bound: T,
}

impl<T: Real> Progress<T> {
    pub(crate) fn new(cost: T, bound: T) -> Self {
        Self { cost, bound }
    }

    /// The cost of the best answer so far.
    pub fn cost(&self) -> Option<T> {
        self.cost.is_finite().then_some(self.cost)
    }

    /// The best lower bound so far.
    pub fn lower_bound(&self) -> Option<T> {
        (self.bound > T::ZERO).then_some(self.bound.lesser(self.cost))
    }
}

pub(super) type Callback<'c, T> = &'c mut dyn FnMut(&Progress<T>) -> ControlFlow<()>;

pub(super) struct Control<'c, T> {
    callback: Callback<'c, T>,
    pub(super) progress: Progress<T>,
    /// The model being solved is only a part of the problem, so its figures are not shown.
    pub(super) nested: bool,
    /// The longest trip is the cost, so its figures are shown even then.
    pub(super) shows_radius: bool,
    pub(super) stopped: bool,
    /// Blocks of distances computed so far: the clock by which budgets run.
    pub(super) work: u64,
}

impl<'c, T: Real> Control<'c, T> {
    pub(super) fn new(callback: Callback<'c, T>) -> Self {
        let progress = Progress { cost: T::INFINITY, bound: T::ZERO };
        Self { callback, progress, nested: false, shows_radius: false, stopped: false, work: 0 }
    }

    pub(super) fn proceed(&mut self) -> bool {
        self.stopped = self.stopped || (self.callback)(&self.progress).is_break();
        !self.stopped
    }

    pub(super) fn show_cost(&mut self, cost: T) {
        if !self.nested {
            self.progress.cost = self.progress.cost.lesser(cost);
        }
    }

    pub(super) fn show_bound(&mut self, bound: T) {
        if !self.nested {
            self.progress.bound = self.progress.bound.greater(bound);
        }
    }
}
