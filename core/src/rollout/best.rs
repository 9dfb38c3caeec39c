//! The order with the least ratio that can be found.
//!
//! It starts from the best of the other methods, so it is never worse than they are, and then
//! searches over orders. With at most [`PROVEN`] candidates it goes through all sets of sites, so
//! that no order has a lower ratio against the given plans. Otherwise each of a bounded number of
//! moves replays the order once. Memory is O(n + K) for K sites.

use core::ops::ControlFlow;

use super::paced::Caller;
use super::{Draft, Error, Options, Reference, check_sites, greedy, mettu_plaxton, mwd};
use crate::Real;
use crate::space::Space;
use crate::support::{by_reference, copy};

/// The most candidates for which the order is proven best.
pub const PROVEN: usize = 16;

/// Fills `order`, given a plan for each size from 1 to its length, and returns its ratio against
/// them. The memory is that of [`rollout::bytes_needed`](super::bytes_needed).
///
/// ```
/// use minisum_core::Customer;
/// use minisum_core::rollout::{self, Options, Reference, best};
/// use minisum_core::space::Plane;
///
/// let towns = [0.0, 1.0, 2.0].map(|x| Customer::new(x, 0.0, 1.0_f32));
/// let plans = [Reference::new(&[1], 2.0), Reference::new(&[0, 2], 1.0)];
/// let (mut order, mut memory) = ([0; 2], [0; rollout::bytes_needed::<Plane<f32>>(3, None, 2)]);
/// let ratio = best::solve(&Plane::new(&towns)?, &plans, &Options::default(), &mut order, &mut memory)?;
/// assert_eq!((order[0], ratio), (1, 1.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve<S: Space>(
    space: &S,
    plans: &[Reference<S::Real>],
    options: &Options<S::Real>,
    order: &mut [usize],
    memory: &mut [u8],
) -> Result<S::Real, Error> {
    solve_with(space, plans, options, order, memory, |_| ControlFlow::Continue(()))
}

/// As [`solve`]. The callback runs at the options' [interval](Options::interval), and before each
/// move. It sees the best ratio so far, which is infinite at first, and may end the search over
/// orders. The other methods still finish, so that the order is never worse than theirs;
/// [`Options::give_up`] cuts them short too.
pub fn solve_with<S: Space>(
    space: &S,
    plans: &[Reference<S::Real>],
    options: &Options<S::Real>,
    order: &mut [usize],
    memory: &mut [u8],
    mut callback: impl FnMut(S::Real) -> ControlFlow<()>,
) -> Result<S::Real, Error> {
    let callback = &by_reference(|&ratio| callback(ratio));
    let mut caller = Caller::new::<S>(callback, options.interval);
    caller.lets_finish = true;
    Draft::run(space, options, order, memory, &caller, |draft, mut arena| {
        draft.check_plans(plans, options)?;
        for start in options.starts {
            check_sites(&mut draft.service, start)?;
            if start.len() != draft.order.len() || !start.starts_with(options.existing) {
                return Err(Error::Shape);
            }
        }
        // The caller's slice keeps the best order, and the methods draft theirs in lent memory.
        let order = core::mem::replace(&mut draft.order, arena.dirty(plans.len())).into_slice();
        let best = &mut BestOrder { plans, order, ratio: None };
        copy(&mut draft.order, options.existing);
        for fill in [mwd::fill, greedy::fill, mettu_plaxton::fill] {
            fill(draft, arena.scratch());
            best.offer(draft);
        }
        draft.nest(plans, options, arena.scratch());
        best.offer(draft);
        for start in options.starts {
            copy(&mut draft.order, start);
            best.offer(draft);
        }
        if let (0, Some(first)) = (draft.fixed, plans.first()) {
            // In a one-way network, this may be the only first site that everyone can reach.
            copy(&mut draft.order, first.sites);
            draft.fixed = 1;
            greedy::fill(draft, arena.scratch());
            draft.fixed = 0;
            best.offer(draft);
        }
        copy(&mut draft.order, best.order);
        match draft.service.candidates() <= PROVEN {
            true => draft.enumerate(best, arena),
            false => draft.anneal(best, options, arena),
        }
        Ok(best.ratio())
    })?
}

/// The best order so far.
pub(super) struct BestOrder<'a, T> {
    pub(super) plans: &'a [Reference<'a, T>],
    pub(super) order: &'a mut [usize],
    ratio: Option<T>,
}

impl<T: Real> BestOrder<'_, T> {
    pub(super) fn ratio(&self) -> T {
        self.ratio.unwrap_or(T::INFINITY)
    }

    /// Keeps a draft's order if it is the best, and returns its ratio.
    pub(super) fn offer<S: Space<Real = T>>(&mut self, draft: &mut Draft<S>) -> T {
        draft.rewind(0);
        let mut worst = T::ONE;
        for (&site, plan) in draft.order.iter().zip(self.plans) {
            draft.service.add(site);
            worst = worst.greater(plan.ratio(draft.service.cost()));
        }
        if self.ratio.is_none_or(|ratio| worst < ratio) {
            copy(self.order, &draft.order);
            self.ratio = Some(worst);
            draft.service.caller.watch.shown.set(worst);
        }
        worst
    }
}
