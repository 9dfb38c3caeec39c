//! The p-centdian: p sites with the least sum of weight × distance, plus a multiple of the longest
//! trip.
//!
//! It is solved as a series of medians under falling caps on distance. If the median under a cap
//! costs at least L, then only answers with a longest trip below (best − L) / `center_weight` can
//! be better than the best, and that is the next cap. Each cap is a band of the certificate.

use core::ops::ControlFlow;

use super::blend::Blend;
use super::error::check_candidates;
use super::job::Job;
use super::solver;
use super::{Error, Options, Plan, Progress};
use crate::Real;
use crate::space::Space;
use crate::space::layout::Size;
use crate::support::sort::{select, sort};
use crate::{Serial, Workers};

const BANDS: usize = 3;

/// The least memory for [`solve`]. Without `candidates`, they are the customers; a matrix always
/// has its own. See also [`bytes_wanted`](super::bytes_wanted).
pub const fn bytes_needed<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    solver::bytes::<S>(Size::new(customers, candidates), BANDS).total()
}

/// Chooses `p` sites.
///
/// ```
/// use minisum_core::Customer;
/// use minisum_core::locate::{Options, centdian};
/// use minisum_core::space::Plane;
///
/// let towns = [0.0, 1.0, 2.0, 10.0, 14.0].map(|x| Customer::new(x, 0.0, 1.0_f32));
/// let mut memory = [0; centdian::bytes_needed::<Plane<f32>>(5, None)];
/// let plan = centdian::solve(&Plane::new(&towns)?, 2, 0.5, &Options::default(), &mut memory)?;
/// assert_eq!(plan.cost(), 8.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve<'m, S: Space>(
    space: &S,
    p: usize,
    center_weight: S::Real,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
) -> Result<Plan<'m, S::Real>, Error> {
    solve_with(space, p, center_weight, options, memory, &Serial, |_| ControlFlow::Continue(()))
}

/// As [`solve`], with lent threads. The callback runs often, and may stop the solver, which then
/// returns its best answer and bound so far.
pub fn solve_with<'m, S: Space>(
    space: &S,
    p: usize,
    center_weight: S::Real,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
    workers: &impl Workers,
    mut callback: impl FnMut(&Progress<S::Real>) -> ControlFlow<()>,
) -> Result<Plan<'m, S::Real>, Error> {
    let job = Job { p: Some(p), center_weight, ..Job::new(space, options, BANDS) };
    job.solve(memory, workers, &mut callback, |solver, model| {
        Blend::new(model, center_weight).solve(solver)
    })
}

/// Which candidates [`round`] opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pick {
    /// Those with the largest values.
    Top,
    /// Those with the smallest values.
    Bottom,
}

/// Rounds a solution of the linear relaxation, which has a value for each candidate, to `p` sites.
///
/// The `existing` sites are always picked, and ties go to the earlier candidate. The sites are
/// returned in rising order, at the front of `order`, which needs an entry for each candidate.
///
/// ```
/// use minisum_core::locate::centdian::{Pick, round};
///
/// assert_eq!(round(&[0.5, 0.0, 1.0, 0.5], 2, Pick::Top, &[], &mut [0; 4])?, [0, 2]);
/// # Ok::<(), minisum_core::locate::Error>(())
/// ```
pub fn round<'m, T: Real>(
    values: &[T],
    p: usize,
    pick: Pick,
    existing: &[usize],
    order: &'m mut [usize],
) -> Result<&'m [usize], Error> {
    let order = order.get_mut(..values.len()).ok_or(Error::Shape)?;
    check_candidates(existing, values.len())?;
    if !values.iter().all(|value| value.is_finite()) {
        return Err(Error::Amount);
    }
    order.iter_mut().enumerate().for_each(|(index, entry)| *entry = index);
    let sign = if pick == Pick::Top { -T::ONE } else { T::ONE };
    let rank = |index: &usize| {
        (!existing.contains(index), values.get(*index).map(|&value| sign * value), *index)
    };
    select(order, p, |a, b| rank(a) < rank(b));
    let (sites, rest) = order.split_at_mut_checked(p).ok_or(Error::SiteCount)?;
    if p == 0 || rest.iter().any(|index| existing.contains(index)) {
        return Err(Error::SiteCount);
    }
    sort(sites, usize::lt);
    Ok(sites)
}
