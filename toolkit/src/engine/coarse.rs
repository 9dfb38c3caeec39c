//! Gives a large median its start: builds the core's groups into a space, and solves that.

use std::ops::ControlFlow;

use minisum_core::locate::coarse::{self, Groups};
use minisum_core::locate::{self as core, median};
use minisum_core::space::Space;
use minisum_verifier::result::{Problem, Task};

use super::run::{Run, bytes_wanted, with_limits};
use super::{AnySpace, Buffers, Found, explain, with_space};
use crate::base::{Watch, memory};
use crate::instance::check::LARGEST;
use crate::{Instance, Point, Progress, Result, Threads};

/// Solves the task that the user has stated, by way of coarser instances where that pays.
///
/// Otherwise it starts from the sites and the multipliers of a `like` task, which may be none.
pub(crate) fn solve(
    instance: &Instance,
    space: &AnySpace,
    task: &Task,
    method: core::Method,
    options: core::Options<f64>,
    like: (&[usize], &[f64]),
    watch: &mut Watch,
) -> Result<Found> {
    // A coarse bound is only a start, so it is given up as soon as the search ends.
    let deadline = watch.deadline.clone();
    let is_due = || deadline.is_reached();
    let options = options.method(method).existing(&task.existing).give_up(&is_due);
    let options = with_limits(options, task, |radius| radius);
    let (lent, mut coarse) = (&mut Vec::new(), None);
    if let (Problem::Median, Some(p)) = (task.problem, task.p) {
        // The figures of a coarser instance are not those of the problem.
        let watch = &mut |_: &_| watch.see(&Progress::default());
        let points = instance.customers().coordinates();
        coarse = start(instance, (space, points), p, options, lent, watch)?;
    }
    let options = coarse.unwrap_or(options.start(like.0).multipliers(like.1));
    Run { instance, space, task, method, is_stated: true }.solve(options, watch)
}

/// The options with a start, which lies in `lent`, if groups pay. `points` are the space's
/// customers, if it has coordinates.
fn start<'m>(
    instance: &Instance,
    (space, points): (&'m AnySpace, &[Point<f64>]),
    p: usize,
    options: core::Options<'m, f64>,
    lent: &'m mut Vec<u8>,
    watch: &mut dyn FnMut(&core::Progress<f64>) -> ControlFlow<()>,
) -> Result<Option<core::Options<'m, f64>>> {
    let explain = |error| explain(instance, error);
    let lend = |bytes| memory::lend(bytes).map_err(|error| instance.blame(error));
    with_space!(space, |whole| {
        *lent = lend(bytes_needed(whole))?;
        let groups = Groups::new(whole, p, &options, lent, &Threads);
        let Some(groups) = groups.map_err(explain)? else { return Ok(None) };
        let (heads, weights): (Vec<_>, Vec<_>) = groups.customers().unzip();
        if weights.iter().any(|&weight| weight > LARGEST) {
            return Ok(None);
        }
        let points = Vec::from_iter(heads.iter().filter_map(|&head| points.get(head).copied()));
        let (buffers, lent) = (&mut Buffers::default(), &mut Vec::new());
        let merged = space.among(instance, (&heads, &points), &weights, buffers);
        let merged = &merged.map_err(|error| instance.blame(error))?;
        let options = start(instance, (merged, &points), p, groups.options(), lent, watch)?;
        let mut memory = lend(with_space!(merged, |it| bytes_wanted(it, None)))?;
        let plan =
            solve_groups(merged, p, &options.unwrap_or(groups.options()), &mut memory, watch);
        plan.and_then(|plan| groups.refine(&plan)).map(Some).map_err(explain)
    })
}

fn solve_groups<'m>(
    space: &AnySpace,
    p: usize,
    options: &core::Options<f64>,
    memory: &'m mut [u8],
    watch: &mut dyn FnMut(&core::Progress<f64>) -> ControlFlow<()>,
) -> Result<core::Plan<'m, f64>, core::Error> {
    with_space!(space, |space| median::solve_with(space, p, options, memory, &Threads, watch))
}

fn bytes_needed<S: Space>(space: &S) -> usize {
    coarse::bytes_needed::<S>(space.customer_count(), None)
}
