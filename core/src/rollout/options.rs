//! What the methods take besides a space.

use core::panic::RefUnwindSafe;

use super::{Draft, Error, check_sites};
use crate::Real;
use crate::space::Space;
use crate::support::{GiveUp, USUAL_INTERVAL, setters};

/// Options for all methods.
///
/// ```
/// let options = minisum_core::rollout::Options::default().existing(&[4]).factor(3.0_f32);
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options<'a, T> {
    pub(crate) existing: &'a [usize],
    pub(super) starts: &'a [&'a [usize]],
    pub(super) seed: u64,
    pub(super) effort: u32,
    pub(super) interval: u32,
    pub(super) factor: T,
    pub(super) moves_weights: bool,
    pub(super) give_up: GiveUp<'a>,
}

impl<T: Real> Default for Options<'_, T> {
    fn default() -> Self {
        Self {
            existing: &[],
            starts: &[],
            seed: 0,
            effort: 100,
            interval: USUAL_INTERVAL,
            factor: T::TWO,
            moves_weights: false,
            give_up: GiveUp::default(),
        }
    }
}

impl<'a, T: Real> Options<'a, T> {
    setters! {
        /// Distinct candidates that are already open. They come first, in this order.
        existing(existing: &'a [usize]) => existing = existing;
        /// Whole orders that [`best`](super::best) must match or beat.
        starts(starts: &'a [&'a [usize]]) => starts = starts;
        /// Sets the seed of the search over orders.
        seed(seed: u64) => seed = seed;
        /// Scales the budget of the search over orders. The default is 100.
        effort(percent: u32) => effort = percent;
        /// Calls the callback at least once in about so many steps; 10,000 by default. A step takes
        /// up to a thousand instructions on a Cortex-M0 in `f32`. It changes no result. One pass
        /// over the customers is not interrupted.
        interval(steps: u32) => interval = steps;
        /// Sets q, the factor above 1 by which cost falls between checkpoints. The default is 2.
        factor(factor: T) => factor = factor;
        /// Chooses a checkpoint's sites as Dai and Li do: against the next checkpoint's sites, each
        /// with the weight that it serves. That has no guarantee, and is here for comparison.
        moves_weights(moves_weights: bool) => moves_weights = moves_weights;
        /// Sets a test that the slow methods ask often. Once it is true they end soon, with an
        /// order that is valid but may be poor. [`best`](super::best) still matches `mwd`.
        give_up(test: &'a (dyn Fn() -> bool + Sync + RefUnwindSafe)) => give_up = GiveUp(Some(test));
    }
}

/// The best known plan of one size, such as [`median`](crate::locate::median) finds.
#[derive(Clone, Copy, Debug)]
pub struct Reference<'a, T> {
    pub(super) sites: &'a [usize],
    cost: T,
}

impl<'a, T: Real> Reference<'a, T> {
    /// The sites, which must include the existing ones, and the cost that a prefix of their size
    /// is measured against. That is their own, unless the order competes with sites anywhere.
    pub const fn new(sites: &'a [usize], cost: T) -> Self {
        Self { sites, cost }
    }

    /// A prefix's ratio. Against an optimum of 0 it is 1 or infinite.
    pub(super) fn ratio(&self, cost: T) -> T {
        if cost <= self.cost { T::ONE } else { cost / self.cost }
    }
}

impl<T: Real, S: Space<Real = T>> Draft<'_, '_, '_, S> {
    /// There must be a plan for each size of the order.
    #[inline(never)]
    pub(super) fn check_plans(
        &mut self,
        all: &[Reference<T>],
        options: &Options<T>,
    ) -> Result<(), Error> {
        let (service, steps) = (&mut self.service, self.order.len());
        if !(options.factor > T::ONE && all.iter().all(|plan| plan.cost.is_amount())) {
            return Err(Error::Amount);
        }
        for (size, plan) in (1..).zip(all) {
            check_sites(service, plan.sites)?;
            let has_existing =
                options.existing.iter().take(size).all(|&site| service.open.contains(site));
            if plan.sites.len() != size || !has_existing {
                return Err(Error::Shape);
            }
        }
        if all.len() == steps { Ok(()) } else { Err(Error::Shape) }
    }
}
