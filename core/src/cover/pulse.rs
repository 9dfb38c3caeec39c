//! Calling the caller at its interval, from however deep in a solver.

use core::cell::{Cell, RefCell};
use core::ops::ControlFlow;

use crate::locate::Progress;
use crate::support::{self, Interval, heapsort};
use crate::{Real, Workers};

/// So many terms, each a few comparisons or one sum, take no longer than a step.
const TERMS_A_STEP: usize = 4;

/// Up to so many items, both of the sorts go by insertion.
const FEW_ITEMS: usize = 16;

/// As [`support::sort`]. A few items spare a device its long frame.
#[inline(always)]
pub(crate) fn sort<I: Copy>(items: &mut [I], less: impl Fn(&I, &I) -> bool) {
    if items.len() <= FEW_ITEMS { heapsort(items, &less) } else { support::sort(items, &less) }
}

/// Counts the steps of a solve, and runs its callback after each interval. All parts of a solver
/// share it. It only notes a stop, which takes effect where a [`Clock`](super::clock::Clock) asks.
pub(crate) struct Pulse<'c, T> {
    callback: Option<&'c dyn Callback<T>>,
    interval: Cell<Interval>,
    /// What the callback is shown.
    pub(super) cost: Cell<T>,
    pub(super) bound: Cell<T>,
    is_stopped: Cell<bool>,
}

/// A callback that can be shared.
pub(crate) trait Callback<T> {
    fn stops(&self, progress: &Progress<T>) -> bool;
}

impl<T, F: FnMut(&Progress<T>) -> ControlFlow<()>> Callback<T> for RefCell<F> {
    fn stops(&self, progress: &Progress<T>) -> bool {
        self.try_borrow_mut().is_ok_and(|mut callback| callback(progress).is_break())
    }
}

impl<'c, T: Real> Pulse<'c, T> {
    pub(crate) fn new(callback: &'c dyn Callback<T>, interval: u32) -> Self {
        let interval = Cell::new(Interval::new(interval));
        Self { callback: Some(callback), interval, ..Self::silent() }
    }

    /// One that calls nobody.
    pub(crate) fn silent() -> Self {
        Self {
            callback: None,
            interval: Cell::new(Interval::new(u32::MAX)),
            cost: Cell::new(T::INFINITY),
            bound: Cell::new(T::ZERO),
            is_stopped: Cell::new(false),
        }
    }

    /// Counts steps that were just taken, or are about to be.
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

    /// Counts a loop that does little for each of so many terms.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn count_terms(&self, terms: usize) {
        self.count(terms / TERMS_A_STEP + 1);
    }

    /// Sorts, and counts that.
    #[inline(always)]
    pub(crate) fn sort<I: Copy>(&self, items: &mut [I], less: impl Fn(&I, &I) -> bool) {
        self.count(2 * items.len());
        sort(items, less);
    }

    /// The same for items of which no two are equal. All sorts then agree, so a device takes the one
    /// that needs no stack.
    #[inline(always)]
    pub(crate) fn sort_distinct<I: Copy>(&self, items: &mut [I], less: impl Fn(&I, &I) -> bool) {
        if cfg!(feature = "std") {
            return self.sort(items, less);
        }
        heapsort(items, |a, b| {
            self.count_terms(1);
            less(a, b)
        });
    }

    /// As [`Workers::spread`]. Only units on the calling thread can call the callback.
    #[inline(always)]
    pub(crate) fn spread<W: Workers, U: Send>(
        &self,
        workers: &W,
        units: impl Iterator<Item = U> + Send,
        work: impl Fn(U, &Pulse<T>) + Sync,
    ) {
        if W::IS_SERIAL {
            units.for_each(|unit| work(unit, self));
        } else {
            workers.spread(units, |unit| work(unit, &Pulse::silent()));
        }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn call(&self) {
        let progress = Progress::new(self.cost.get(), self.bound.get());
        if self.callback.is_some_and(|callback| callback.stops(&progress)) {
            self.is_stopped.set(true);
        }
    }

    /// Whether the callback has ever said to stop.
    pub(crate) fn is_stopped(&self) -> bool {
        self.is_stopped.get()
    }
}
