//! The p-center: p sites with the shortest longest trip. Weights are ignored.
//!
//! The search covers the customers with ever smaller radii. The bound shows that a radius needs more
//! than p sites, by the Lagrangian relaxation of set cover, with branching for a proof. Memory is
//! O(n), with no list of distances.

use core::ops::ControlFlow;

use super::Method;
use super::job::Job;
use super::solver;
use super::{Error, Options, Plan, Progress};
use crate::space::Space;
use crate::space::layout::Size;
use crate::support::real::Float;
use crate::{Serial, Workers};

const BANDS: usize = 2;

/// The least memory for [`solve`]. Without `candidates`, they are the customers; a matrix always
/// has its own. See also [`bytes_wanted`](super::bytes_wanted).
pub const fn bytes_needed<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    solver::bytes::<S>(Size::new(customers, candidates), BANDS).total()
}

/// Chooses `p` sites.
///
/// ```
/// use minisum_core::Customer;
/// use minisum_core::locate::{Options, center};
/// use minisum_core::space::Plane;
///
/// let towns = [0.0, 1.0, 2.0, 10.0, 14.0].map(|x| Customer::new(x, 0.0, 1.0_f32));
/// let mut memory = [0; center::bytes_needed::<Plane<f32>>(5, None)];
/// let plan = center::solve(&Plane::new(&towns)?, 2, &Options::default(), &mut memory)?;
/// assert_eq!(plan.cost(), 4.0);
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

/// As [`solve`], with lent threads. The callback runs often, and may stop the solver, which then
/// returns its best answer and bound so far.
pub fn solve_with<'m, S: Space>(
    space: &S,
    p: usize,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
    workers: &impl Workers,
    mut callback: impl FnMut(&Progress<S::Real>) -> ControlFlow<()>,
) -> Result<Plan<'m, S::Real>, Error> {
    let job = Job {
        p: Some(p),
        weighted: false,
        center_weight: Float::ONE,
        ..Job::new(space, options, BANDS)
    };
    job.solve(memory, workers, &mut callback, |solver, model| {
        solver.control.nested = true;
        solver.shows_radius = true;
        solver.trial.copy(&solver.best);
        if solver.cover(model, 0).is_none() {
            solver.connect(model)?;
            solver.cover(model, 0);
        }
        solver.kept[0].copy(&solver.trial);
        let (bound, _) = solver.solve_radius(model, options.method == Method::Exact);
        solver.best.copy(&solver.kept[0]);
        Ok(bound)
    })
}
