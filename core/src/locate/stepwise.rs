//! The tree of a median or facility location one node at a time, for a host that has a heap and
//! threads. The host keeps the nodes, chooses their order, and learns from their bounds.

use core::ops::ControlFlow;

use super::facility::OpenCost;
use super::improve::Incumbent;
use super::job::Job;
use super::minimize::Minimizer;
use super::model::SiteModel;
use super::solver::{Solver, Spare};
use super::{BandKind, Error, Options, Plan};
use crate::space::{Size, Space};
use crate::support::{BitSet, Bytes, Float};
use crate::{Real, Serial};

/// The answers that a node stands for.
#[derive(Clone, Copy)]
pub struct Case<'a, T> {
    /// The number of sites, unless it is free.
    pub p: Option<usize>,
    /// What a site then costs.
    pub open_cost: OpenCost<'a, T>,
    /// The candidates that are open, besides the existing ones.
    pub open: &'a [usize],
    /// Those that may be. All others are closed.
    pub free: &'a [usize],
    /// What the options' start costs, which is the best answer so far.
    pub cost: T,
    /// How good a candidate is to branch on, given how much the relaxation uses it.
    pub merit: &'a dyn Fn(usize, T) -> T,
}

/// What a visit came to.
#[derive(Clone, Copy, Debug)]
pub struct Visit<'m, T> {
    /// The best answer. Its certificate has just this node, which may branch.
    pub plan: Plan<'m, T>,
    /// The node's bound, not rounded up.
    pub bound: T,
    /// The least bound of the cases that it has ended.
    pub settled: T,
    /// How much the relaxation uses the candidate that it branches on.
    pub usage: T,
}

/// The memory for any function here.
pub fn bytes_needed<S: Space>(space: &S) -> usize {
    let size = Size::of(space);
    let fixings = Bytes::NONE.array::<u32>(size.candidates.places);
    // Limits on trips take the room of a second band.
    super::solver::bytes::<S>(size, 2).and(fixings).total()
}

/// The plan of the options' start, as it is, with `p` sites or else at these opening costs.
pub fn cost<'m, S: Space>(
    space: &S,
    (p, open_cost): (Option<usize>, OpenCost<S::Real>),
    options: &Options<S::Real>,
    memory: &'m mut [u8],
) -> Result<Plan<'m, S::Real>, Error> {
    as_it_is(Job { p, open_cost, ..Job::new(space, options, 1) }, memory)
}

/// The same for a center.
pub fn longest_trip<'m, S: Space>(
    space: &S,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
) -> Result<Plan<'m, S::Real>, Error> {
    let (p, center_weight) = (Some(options.start.len()), Float::ONE);
    as_it_is(Job { p, weighted: false, center_weight, ..Job::new(space, options, 2) }, memory)
}

fn as_it_is<'m, S: Space>(job: Job<S>, memory: &'m mut [u8]) -> Result<Plan<'m, S::Real>, Error> {
    job.solve(memory, &Serial, &mut |_| ControlFlow::Continue(()), |_, _, _, _| Ok(Float::ZERO))
}

/// Raises a node's bound from the options' multipliers.
pub fn visit<'m, S: Space>(
    space: &S,
    case: &Case<S::Real>,
    options: &Options<S::Real>,
    memory: &'m mut [u8],
    proceed: &dyn Fn() -> bool,
) -> Result<Visit<'m, S::Real>, Error> {
    let job = Job { p: case.p, open_cost: case.open_cost, ..Job::new(space, options, 1) };
    let mut figures = [S::Real::default(); 3];
    let callback =
        &mut |_: &_| if proceed() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    let plan = job.solve(memory, &Serial, callback, |solver, model, sites, spare| {
        figures = solver.visit_case(model, case, sites, spare);
        Ok(figures[0])
    })?;
    let [bound, settled, usage] = figures;
    Ok(Visit { plan, bound, settled, usage })
}

impl<'m, T: Real, S: Space<Real = T>> Solver<'_, 'm, S, Serial> {
    /// Returns the figures of a [`Visit`].
    fn visit_case(
        &mut self,
        model: &SiteModel<S>,
        case: &Case<T>,
        sites: &mut BitSet<'m>,
        [trial, pool, ..]: &mut Spare<'m>,
    ) -> [T; 3] {
        let layout = model.layout;
        layout.mark(case.free, &mut self.fixings.free, trial);
        layout.mark(case.open, &mut self.fixings.opened, trial);
        model.existing.iter().for_each(|site| self.fixings.open(site));
        let (settings, best) = (&self.settings(), Incumbent { sites, cost: case.cost });
        let band = self.log.start_band(BandKind::Cost, T::INFINITY);
        let mut minimizer = Minimizer { solver: self, model, settings, best, trial, pool };
        let (node, bound, open) = minimizer.write_node(None, None);
        let (mut settled, mut usage) = (bound, T::ZERO);
        if let Some(open) = open {
            let merit = |at: usize, usage: T| (case.merit)(layout.candidates.index(at), usage);
            let goal = minimizer.goal();
            settled = self.split(node, open, goal, &merit);
            let branch = self.log.read::<T>(node).and_then(|entry| entry.branch());
            usage = branch.map_or(T::ZERO, |candidate| self.dual.usage[candidate]);
        }
        self.log.end_band(band);
        [bound, settled, usage]
    }
}

impl<T> core::fmt::Debug for Case<'_, T> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Case").finish_non_exhaustive()
    }
}
