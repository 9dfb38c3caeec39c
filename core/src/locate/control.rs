//! The caller's view of a running solver.

use core::ops::ControlFlow;

use crate::Real;
use crate::support::Watch;

/// A block's sixteen distances, and what is done with them, are so many of the interval's steps.
const STEPS_PER_BLOCK: usize = 32;

/// The state of a solve, as its callback sees it.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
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

/// The watch of a solver that shows its [`Progress`].
pub(crate) type Pulse<'c, T> = Watch<'c, Progress<T>>;

impl<'c, T: Real> Pulse<'c, T> {
    /// With no figures to show yet.
    pub(crate) fn start(steps: u32, callback: &'c dyn Fn(&Progress<T>) -> ControlFlow<()>) -> Self {
        Self::new(steps, Progress::new(T::INFINITY, T::ZERO), callback)
    }

    /// One that calls nobody.
    pub(crate) fn silent() -> Self {
        Self::start(u32::MAX, &|_| ControlFlow::Continue(()))
    }

    /// Counts so many blocks of distances.
    #[inline(always)]
    pub(super) fn count_blocks(&self, blocks: usize) {
        self.count(blocks * STEPS_PER_BLOCK);
    }

    pub(crate) fn set_cost(&self, cost: T) {
        self.shown.update(|shown| Progress { cost, ..shown });
    }

    pub(crate) fn set_bound(&self, bound: T) {
        self.shown.update(|shown| Progress { bound, ..shown });
    }

    /// Shows it from now on, if it is the best so far.
    pub(crate) fn offer_cost(&self, cost: T) {
        self.set_cost(self.shown.get().cost.lesser(cost));
    }

    /// The same.
    pub(crate) fn offer_bound(&self, bound: T) {
        self.set_bound(self.shown.get().bound.greater(bound));
    }
}

pub(super) type Callback<'c, T> = &'c mut dyn FnMut(&Progress<T>) -> ControlFlow<()>;

pub(super) struct Control<'c, T> {
    pub(super) pulse: &'c Pulse<'c, T>,
    /// The model being solved is only a part of the problem, so its figures are not shown.
    pub(super) nested: bool,
    /// The longest trip is the cost, so its figures are shown even then.
    pub(super) shows_radius: bool,
    /// Blocks of distances computed so far: the clock by which budgets run.
    pub(super) work: u64,
}

impl<'c, T: Real> Control<'c, T> {
    pub(super) fn new(pulse: &'c Pulse<'c, T>) -> Self {
        Self { pulse, nested: false, shows_radius: false, work: 0 }
    }

    #[inline(always)]
    pub(super) fn is_stopped(&self) -> bool {
        self.pulse.is_stopped()
    }

    #[inline(always)]
    pub(super) fn proceed(&self) -> bool {
        self.pulse.ask()
    }

    pub(super) fn show_cost(&self, cost: T) {
        if !self.nested {
            self.pulse.offer_cost(cost);
        }
    }

    pub(super) fn show_bound(&self, bound: T) {
        if !self.nested {
            self.pulse.offer_bound(bound);
        }
    }
}
