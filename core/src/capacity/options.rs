//! What to ask of the sites, and how hard to try.

use core::panic::RefUnwindSafe;

use crate::locate::Method;
use crate::locate::facility::OpenCost;
use crate::space::Radius;
use crate::support::{GiveUp, USUAL_INTERVAL, setters};
use crate::{Real, cover};

/// What is minimised.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Goal<'a, T> {
    /// Weight × distance, with this many sites, the existing ones included.
    Median(usize),
    /// The same and the opening costs, with any number of sites.
    Facility(OpenCost<'a, T>),
    /// What a cover minimises, where a site serves only customers [within](Options::within) a radius.
    Cover(cover::Goal<'a, T>),
    /// The number of customers that this many sites leave unserved, whatever their weight. A bound
    /// above 0 proves that no plan serves everyone.
    Fit(usize),
}

/// The most load that a site takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Capacity<'a, T> {
    /// The same for every candidate.
    Same(T),
    /// One capacity for each candidate.
    Each(&'a [T]),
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
    pub(crate) loads: Option<&'a [T]>,
    pub(crate) is_split: bool,
    pub(crate) within: Option<Radius<'a, T>>,
    pub(crate) unserved_cost: Option<T>,
    pub(super) known_bound: T,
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
            loads: None,
            is_split: false,
            within: None,
            unserved_cost: None,
            known_bound: T::ZERO,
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
        /// A solver that its callback stops still finishes its first plan, and prices every candidate
        /// for its bound. Once this test is true, which it must then stay, it leaves that out.
        give_up(test: &'a (dyn Fn() -> bool + Sync + RefUnwindSafe)) => give_up = GiveUp(Some(test));
        /// Candidates that are already open. They count toward p, and cost nothing to open.
        existing(existing: &'a [usize]) => existing = existing;
        /// Starts the search from these candidates, which may be too few or too many.
        start(start: &'a [usize]) => start = start;
        /// What each customer uses of a capacity. By default that is its weight.
        loads(loads: &'a [T]) => loads = Some(loads);
        /// Lets a customer be divided among sites. Each part pays its fraction of the cost.
        split(split: bool) => is_split = split;
        /// Allows no trip beyond this radius.
        within(radius: Radius<'a, T>) => within = Some(radius);
        /// Lets a customer of a median or of facility location go unserved, at weight × `cost`.
        unserved_cost(cost: T) => unserved_cost = Some(cost);
        /// A bound that the caller has a proof of. The solver stops at a plan that meets it.
        known_bound(bound: T) => known_bound = bound;
    }
}
