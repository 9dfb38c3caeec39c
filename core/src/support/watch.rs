//! A caller's callback, which any part of a solver can reach through a shared reference.

use core::cell::{Cell, RefCell};
use core::ops::ControlFlow;

use super::{Interval, sort};
use crate::Workers;

/// Calls a callback at an interval, and shows it the latest `P`.
///
/// A call at the interval only notes a wish to stop. The solver acts on that where it
/// asks, so the interval changes nothing else. Calls go on after a stop, as winding down takes time.
pub(crate) struct Watch<'c, P> {
    callback: &'c dyn Fn(&P) -> ControlFlow<()>,
    pub(crate) interval: Cell<Interval>,
    pub(crate) shown: Cell<P>,
    is_stopped: Cell<bool>,
}

/// A callback in the form that a [`Watch`] takes.
pub(crate) fn by_reference<P>(
    callback: impl FnMut(&P) -> ControlFlow<()>,
) -> impl Fn(&P) -> ControlFlow<()> {
    let callback = RefCell::new(callback);
    move |shown| callback.try_borrow_mut().map_or(ControlFlow::Continue(()), |mut it| it(shown))
}

impl<'c, P: Copy> Watch<'c, P> {
    pub(crate) fn new(steps: u32, shown: P, callback: &'c dyn Fn(&P) -> ControlFlow<()>) -> Self {
        let (interval, shown) = (Cell::new(Interval::new(steps)), Cell::new(shown));
        Self { callback, interval, shown, is_stopped: Cell::new(false) }
    }

    /// Counts steps, as [`Interval`] measures them.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(crate) fn count(&self, steps: usize) {
        let mut interval = self.interval.get();
        let is_over = interval.is_over(steps);
        self.interval.set(interval);
        if is_over {
            self.call();
        }
    }

    /// Counts so many steps for each item that is taken.
    #[inline(always)]
    pub(crate) fn each<I: Iterator>(
        &self,
        steps: usize,
        items: I,
    ) -> impl Iterator<Item = I::Item> {
        items.inspect(move |_| self.count(steps))
    }

    /// Counts only on a device. On a host it would slow an innermost loop, and the count of the
    /// loop around that is fine enough.
    #[inline(always)]
    pub(crate) fn count_on_device(&self, steps: usize) {
        if !cfg!(feature = "std") {
            self.count(steps);
        }
    }

    /// As [`Self::each`], for an innermost loop. A host counts all the items at once.
    #[inline(always)]
    pub(crate) fn over<'i, I>(&self, steps: usize, items: &'i [I]) -> impl Iterator<Item = &'i I> {
        if cfg!(feature = "std") {
            self.count(items.len().saturating_mul(steps));
        }
        items.iter().inspect(move |_| self.count_on_device(steps))
    }

    /// Sorts, at a step for each comparison. A host counts them all at the end.
    #[inline(always)]
    pub(crate) fn sort<I: Copy>(&self, items: &mut [I], less: impl Fn(&I, &I) -> bool) {
        sort(items, |one, other| {
            self.count_on_device(1);
            less(one, other)
        });
        if cfg!(feature = "std") {
            let levels = items.len().checked_ilog2().unwrap_or(0);
            self.count(items.len().saturating_mul(levels as usize));
        }
    }

    /// Shows new figures now, and says whether to go on.
    pub(crate) fn proceed(&self, shown: P) -> bool {
        self.shown.set(shown);
        self.interval.update(Interval::restarted);
        self.call();
        !self.is_stopped.get()
    }

    /// Whether the callback has ever said to stop.
    #[inline(always)]
    pub(crate) fn is_stopped(&self) -> bool {
        self.is_stopped.get()
    }

    /// Stops for a reason of the solver's own.
    pub(crate) fn stop(&self) {
        self.is_stopped.set(true);
    }

    /// Calls at once, unless it is stopped, and says whether to go on.
    pub(crate) fn ask(&self) -> bool {
        if !self.is_stopped() {
            self.call();
        }
        !self.is_stopped()
    }

    /// As [`Workers::spread`]. Only units on the calling thread can call the callback.
    #[inline(always)]
    pub(crate) fn spread<W: Workers, U: Send>(
        &self,
        workers: &W,
        units: impl Iterator<Item = U> + Send,
        work: impl Fn(U, &Watch<P>) + Sync,
    ) where
        P: Sync,
    {
        if W::IS_SERIAL {
            return units.for_each(|unit| work(unit, self));
        }
        let shown = self.shown.get();
        workers.spread(units, |unit| {
            work(unit, &Watch::new(u32::MAX, shown, &|_| ControlFlow::Continue(())))
        });
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn call(&self) {
        if (self.callback)(&self.shown.get()).is_break() {
            self.is_stopped.set(true);
        }
    }
}
