//! The p-median: p sites with the least sum of weight × distance.
//!
//! A swap search with kicks gives the answer, a Lagrangian relaxation the bound and better starts
//! for the search, and branching the proof. The problem is NP-hard, so only the certificate
//! guarantees anything. In the plane a pass of the search or the bound takes O(n²/p) time at most,
//! and memory is O(n). With many customers for each site, [`coarse`](super::coarse) gives a start.
//!
//! Sources: the swaps are priced as in Schubert and Rousseeuw's FasterPAM, and the bound is raised
//! by Chambolle and Pock's primal–dual method and Barahona and Anbil's volume algorithm.

use core::ops::ControlFlow;

use super::fixed::{FixedMethod, ForMedian};
use super::job::Job;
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

/// Chooses `p` sites.
///
/// ```
/// use minisum_core::Customer;
/// use minisum_core::locate::{Options, median};
/// use minisum_core::space::Plane;
///
/// let towns = [0.0, 1.0, 2.0, 10.0, 14.0].map(|x| Customer::new(x, 0.0, 1.0_f32));
/// let mut memory = [0; median::bytes_needed::<Plane<f32>>(5, None)];
/// let plan = median::solve(&Plane::new(&towns)?, 2, &Options::default(), &mut memory)?;
/// assert_eq!(plan.cost(), 6.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve<'m, S: Space>(
    space: &S,
    p: usize,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
) -> Result<Plan<'m, S::Real>, Error> {
    solve_with(space, p, options, memory, &Serial, |_| ControlFlow::Continue(()))
}

/// As [`solve`], with lent threads. The callback runs at the options' [interval](Options::interval),
/// and may stop the solver, which then returns its best answer and bound so far.
pub fn solve_with<'m, S: Space>(
    space: &S,
    p: usize,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
    workers: &impl Workers,
    mut callback: impl FnMut(&Progress<S::Real>) -> ControlFlow<()>,
) -> Result<Plan<'m, S::Real>, Error> {
    let job = Job { p: Some(p), ..Job::new(space, options, BANDS) };
    job.solve_sum(memory, workers, &mut callback)
}

/// As [`solve_with`] on one thread, but with a [fixed](crate::fixed) method in place of the options',
/// so that a program links only what that runs.
pub fn solve_fixed<'m, S: Space, M: FixedMethod>(
    _method: M,
    space: &S,
    p: usize,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
    mut callback: impl FnMut(&Progress<S::Real>) -> ControlFlow<()>,
) -> Result<Plan<'m, S::Real>, Error> {
    let space = &ForMedian::<S, M>::new(space);
    let job = Job { p: Some(p), ..Job::new(space, options, BANDS).fixed::<M>() };
    job.solve_sum(memory, &Serial, &mut callback)
}
