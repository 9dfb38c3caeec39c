//! The caller's view of a running solver.

use core::cell::Cell;
use core::ops::ControlFlow;

use crate::support::Interval;
use crate::{Real, Workers};

/// A block's sixteen distances, and what is done with them, are so many of the interval's steps.
const STEPS_PER_BLOCK: usize = 24;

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

/// The callback, and what it is shown. A search holds on to this while the solver goes on using it,
/// hence the cells.
pub(super) struct Caller<'c, T> {
    callback: Cell<Option<Callback<'c, T>>>,
    interval: Cell<Interval>,
    pub(super) cost: Cell<T>,
    pub(super) bound: Cell<T>,
    pub(super) is_stopped: Cell<bool>,
}

impl<T: Real> Caller<'_, T> {
    fn call(&self) {
        let Some(callback) = self.callback.take() else { return };
        if callback(&Progress::new(self.cost.get(), self.bound.get())).is_break() {
            self.is_stopped.set(true);
        }
        self.callback.set(Some(callback));
    }

    #[inline(always)]
    pub(super) fn pulse(&self) -> Pulse<'_> {
        Pulse(Some(self))
    }

    /// Spreads work that must call the callback as it goes, which it can only on this thread.
    #[inline(always)]
    pub(super) fn spread<W: Workers, U: Send>(
        &self,
        workers: &W,
        units: impl Iterator<Item = U> + Send,
        work: impl Fn(U, Pulse) + Sync,
    ) {
        if W::IS_SERIAL {
            units.for_each(|unit| work(unit, self.pulse()));
        } else {
            workers.spread(units, |unit| work(unit, Pulse(None)));
        }
    }
}

pub(super) trait Counter {
    /// Counts steps, calls the callback if that is due, and says whether it has ever asked to stop.
    fn count(&self, steps: usize) -> bool;
}

impl<T: Real> Counter for Caller<'_, T> {
    fn count(&self, steps: usize) -> bool {
        let mut interval = self.interval.get();
        // Even after a stop, as winding down takes time too.
        if interval.is_over(steps) {
            self.call();
        }
        self.interval.set(interval);
        self.is_stopped.get()
    }
}

/// Lets a long step call the callback when that is due.
#[derive(Clone, Copy)]
pub(super) struct Pulse<'a>(Option<&'a dyn Counter>);

impl Pulse<'_> {
    /// Counts so many blocks of distances, and says whether the solver has been stopped.
    #[inline]
    pub(super) fn beat(self, blocks: usize) -> bool {
        self.0.is_some_and(|counter| counter.count(blocks * STEPS_PER_BLOCK))
    }
}

pub(super) struct Control<'c, T> {
    pub(super) caller: Caller<'c, T>,
    /// The model being solved is only a part of the problem, so its figures are not shown.
    pub(super) nested: bool,
    /// The longest trip is the cost, so its figures are shown even then.
    pub(super) shows_radius: bool,
    /// Blocks of distances computed so far: the clock by which budgets run.
    pub(super) work: u64,
}

impl<'c, T: Real> Control<'c, T> {
    pub(super) fn new(callback: Callback<'c, T>, interval: u32) -> Self {
        let caller = Caller {
            callback: Cell::new(Some(callback)),
            interval: Cell::new(Interval::new(interval)),
            cost: Cell::new(T::INFINITY),
            bound: Cell::new(T::ZERO),
            is_stopped: Cell::new(false),
        };
        Self { caller, nested: false, shows_radius: false, work: 0 }
    }

    #[inline(always)]
    pub(super) fn is_stopped(&self) -> bool {
        self.caller.is_stopped.get()
    }

    pub(super) fn proceed(&self) -> bool {
        if !self.is_stopped() {
            self.caller.call();
        }
        !self.is_stopped()
    }

    pub(super) fn show_cost(&self, cost: T) {
        if !self.nested {
            self.caller.cost.set(self.caller.cost.get().lesser(cost));
        }
    }

    pub(super) fn show_bound(&self, bound: T) {
        if !self.nested {
            self.caller.bound.set(self.caller.bound.get().greater(bound));
        }
    }
}
