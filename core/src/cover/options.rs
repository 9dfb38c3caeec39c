//! What to ask of the sites, and how hard to try.

use core::panic::RefUnwindSafe;

use crate::Real;
use crate::locate::Method;
use crate::locate::facility::OpenCost;
use crate::support::{GiveUp, USUAL_INTERVAL, setters};

/// What is asked of the sites.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Goal<'a, T> {
    /// Cover every customer, whatever its weight, at the least opening cost.
    Everyone(OpenCost<'a, T>),
    /// Cover this share of the weight at the least opening cost. The share may fall short by 10⁻¹⁵,
    /// or by 6·10⁻⁸ in `f32`, so that nine of ten are enough for 0.9.
    Share(T, OpenCost<'a, T>),
    /// Leave out the least weight with this many sites, the existing ones included.
    Sites(usize),
}

/// Options for any [`Goal`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options<'a, T> {
    pub(super) method: Method,
    pub(super) seed: u64,
    pub(super) gap: T,
    pub(super) effort: u32,
    pub(super) interval: u32,
    pub(super) give_up: GiveUp<'a>,
    pub(crate) existing: &'a [usize],
    pub(super) start: &'a [usize],
}

impl<T: Real> Default for Options<'_, T> {
    fn default() -> Self {
        Self {
            method: Method::default(),
            seed: 0,
            gap: T::ZERO,
            effort: 100,
            interval: USUAL_INTERVAL,
            give_up: GiveUp::default(),
            existing: &[],
            start: &[],
        }
    }
}

impl<'a, T: Real> Options<'a, T> {
    setters! {
        /// Sets the method.
        method(method: Method) => method = method;
        /// Sets the seed of all random choices.
        seed(seed: u64) => seed = seed;
        /// Stops once the bound is within this fraction of the cost.
        gap(gap: T) => gap = gap;
        /// Scales the budget of the search and the bound. The default is 100.
        effort(percent: u32) => effort = percent;
        /// Runs the callback at least once in so many steps, even while a stopped solver winds down. A
        /// step is at most about 1,000 instructions of a Cortex-M0 in `f32`, and the default is 10,000.
        /// The interval changes no result.
        interval(steps: u32) => interval = steps;
        /// A solver that its callback stops still gives each independent part a first bound. Once
        /// this test is true, which it must then stay, it leaves that out.
        give_up(test: &'a (dyn Fn() -> bool + Sync + RefUnwindSafe)) => give_up = GiveUp(Some(test));
        /// Candidates that are already open. They count toward p, and cost nothing to open.
        existing(existing: &'a [usize]) => existing = existing;
        /// Starts the search from these candidates, which may be too few or too many.
        start(start: &'a [usize]) => start = start;
    }
}
