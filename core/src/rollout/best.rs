//! The order with the least ratio that can be found.
//!
//! It starts from the best of the other methods, so it is never worse than they are, and then
//! searches over orders. With at most [`PROVEN`] candidates it goes through all sets of sites, so
//! that no order has a lower ratio against the given plans.

use core::ops::ControlFlow;

use super::{
    Error, Options, Reference, check_sites, checkpoints, exhaustive, greedy, mettu_plaxton, mwd,
    reorder,
};
use crate::Real;
use crate::space::Space;
use crate::space::service::Service;
use crate::support::memory::copy;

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

/// As [`solve`]. The callback sees the best ratio so far, and may end the search over orders.
pub fn solve_with<S: Space>(
    space: &S,
    plans: &[Reference<S::Real>],
    options: &Options<S::Real>,
    order: &mut [usize],
    memory: &mut [u8],
    mut callback: impl FnMut(S::Real) -> ControlFlow<()>,
) -> Result<S::Real, Error> {
    super::run(space, options.existing, order, memory, |service, order, mut arena| {
        let fixed = options.existing.len();
        Reference::check_all(plans, options, order.len(), service)?;
        for start in options.starts {
            check_sites(service, start)?;
            if start.len() != order.len() || !start.starts_with(options.existing) {
                return Err(Error::Shape);
            }
        }
        let trial = arena.dirty(order.len()).into_slice();
        let mut record = BestOrder { plans, order, ratio: None };
        copy(trial, options.existing);
        mwd::fill(service, trial, fixed, arena.scratch());
        record.offer(service, trial);
        greedy::fill(service, trial, fixed, arena.scratch());
        record.offer(service, trial);
        mettu_plaxton::fill(service, trial, fixed, arena.scratch());
        record.offer(service, trial);
        checkpoints::fill(service, plans, options, trial, arena.scratch());
        record.offer(service, trial);
        for start in options.starts {
            record.offer(service, start);
        }
        if let (0, Some(first)) = (fixed, plans.first()) {
            // In a one-way network, this may be the only first site that everyone can reach.
            copy(trial, first.sites);
            greedy::fill(service, trial, 1, arena.scratch());
            record.offer(service, trial);
        }
        copy(trial, record.order);
        match service.candidates() <= PROVEN {
            true => exhaustive::search(service, &mut record, fixed, trial, arena, &mut callback),
            false => reorder::search(service, &mut record, options, trial, arena, &mut callback),
        }
        Ok(record.ratio())
    })
}

/// The best order so far.
pub(super) struct BestOrder<'a, T> {
    pub(super) plans: &'a [Reference<'a, T>],
    order: &'a mut [usize],
    ratio: Option<T>,
}

impl<T: Real> BestOrder<'_, T> {
    pub(super) fn ratio(&self) -> T {
        self.ratio.unwrap_or(T::INFINITY)
    }

    /// Keeps an order if it is the best, and returns its ratio.
    pub(super) fn offer<S: Space<Real = T>>(
        &mut self,
        service: &mut Service<S>,
        order: &[usize],
    ) -> T {
        service.reset(&[]);
        let mut worst = T::ONE;
        for (&site, plan) in order.iter().zip(self.plans) {
            service.add(site);
            worst = worst.greater(plan.ratio(service.cost()));
        }
        if self.ratio.is_none_or(|ratio| worst < ratio) {
            copy(self.order, order);
            self.ratio = Some(worst);
        }
        worst
    }

    pub(super) fn order(&self) -> &[usize] {
        self.order
    }
}
