//! Facility location: any number of sites, with the least cost of opening plus weight × distance.
//!
//! The method and its sources are those of the [`median`](super::median), with moves that open or
//! close a site besides swaps. Only the certificate guarantees anything. With p sites open, a pass
//! in the plane takes O(n²/p) time at most, and memory is O(n).

use core::ops::ControlFlow;

use super::fixed::{FixedMethod, ForFacility};
use super::job::Job;
pub use super::model::OpenCost;
use super::solver;
use super::{Error, Options, Plan, Progress};
use crate::space::{Size, Space};
use crate::{Serial, Workers};

const BANDS: usize = 1;

/// The least memory for [`solve`]. Without `candidates`, they are the customers; a matrix always
/// has its own. See also [`bytes_wanted`](super::bytes_wanted).
pub const fn bytes_needed<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    solver::bytes::<S>(Size::new(customers, candidates), BANDS).total()
}

/// Chooses sites, at least one.
///
/// ```
/// use minisum_core::Customer;
/// use minisum_core::locate::{Options, facility};
/// use minisum_core::space::Plane;
///
/// let towns = [0.0, 1.0, 2.0, 10.0, 14.0].map(|x| Customer::new(x, 0.0, 1.0_f32));
/// let mut memory = [0; facility::bytes_needed::<Plane<f32>>(5, None)];
/// let open_cost = facility::OpenCost::Same(3.0);
/// let plan = facility::solve(&Plane::new(&towns)?, open_cost, &Options::default(), &mut memory)?;
/// assert_eq!(plan.cost(), 11.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve<'m, S: Space>(
    space: &S,
    open_cost: OpenCost<S::Real>,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
) -> Result<Plan<'m, S::Real>, Error> {
    solve_with(space, open_cost, options, memory, &Serial, |_| ControlFlow::Continue(()))
}

/// As [`solve`], with lent threads. The callback runs at the options' [interval](Options::interval),
/// and may stop the solver, which then returns its best answer and bound so far.
pub fn solve_with<'m, S: Space>(
    space: &S,
    open_cost: OpenCost<S::Real>,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
    workers: &impl Workers,
    mut callback: impl FnMut(&Progress<S::Real>) -> ControlFlow<()>,
) -> Result<Plan<'m, S::Real>, Error> {
    let job = Job { open_cost, ..Job::new(space, options, BANDS) };
    job.solve_sum(memory, workers, &mut callback)
}

/// As [`solve_with`] on one thread, but with a [fixed](crate::fixed) method in place of the options',
/// so that a program links only what that runs.
pub fn solve_fixed<'m, S: Space, M: FixedMethod>(
    _method: M,
    space: &S,
    open_cost: OpenCost<S::Real>,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
    mut callback: impl FnMut(&Progress<S::Real>) -> ControlFlow<()>,
) -> Result<Plan<'m, S::Real>, Error> {
    let space = &ForFacility::<S, M>::new(space);
    let job = Job { open_cost, ..Job::new(space, options, BANDS).fixed::<M>() };
    job.solve_sum(memory, &Serial, &mut callback)
}
