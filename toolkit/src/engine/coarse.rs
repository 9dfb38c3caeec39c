//! Gives a large median its start: builds the core's groups into an instance, and solves that.

use std::ops::ControlFlow;

use minisum_core::locate::coarse::{self, Groups};
use minisum_core::locate::{self as core, median};
use minisum_core::space::Space;
use minisum_verifier::result::{Problem, Task};

use super::run::{Run, with_limits};
use super::{AnySpace, Buffers, Found, explain, with_space};
use crate::base::{Watch, memory};
use crate::instance::Places;
use crate::instance::check::LARGEST;
use crate::{Instance, Progress, Result, Threads};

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
        coarse = with_space!(space, |space| start(instance, space, p, options, lent, watch))?;
    }
    let options = coarse.unwrap_or(options.start(like.0).multipliers(like.1));
    Run { instance, space, task, method, is_stated: true }.solve(options, watch)
}

/// The options with a start, which lies in `lent`, if groups pay.
fn start<'m, S: Space<Real = f64>>(
    instance: &Instance,
    space: &'m S,
    p: usize,
    options: core::Options<'m, f64>,
    lent: &'m mut Vec<u8>,
    watch: &mut dyn FnMut(&core::Progress<f64>) -> ControlFlow<()>,
) -> Result<Option<core::Options<'m, f64>>> {
    let Some((metric, rounding)) = instance.rule() else { return Ok(None) };
    let customers = instance.customers().coordinates();
    let explain = |error| explain(instance, error);
    let lend = |bytes| memory::lend(bytes).map_err(|error| instance.blame(error));
    *lent = lend(coarse::bytes_needed::<S>(customers.len(), None))?;
    let groups = Groups::new(space, p, &options, lent, &Threads);
    let Some(groups) = groups.map_err(explain)? else { return Ok(None) };
    let (heads, weights): (Vec<_>, Vec<_>) =
        groups.customers().map(|(head, weight)| (customers[head], weight)).unzip();
    if weights.iter().any(|&weight| weight > LARGEST) {
        return Ok(None);
    }
    let mut memory = lend(core::bytes_wanted::<S>(weights.len(), None))?;
    let merged = Instance::from_points(Places::at(heads), None, metric, rounding)?;
    let (merged, lent) = (merged.with_weights(weights)?, &mut Vec::new());
    let plan = with_space!(&AnySpace::new(&merged, &mut Buffers::default())?, |space| {
        let options = start(&merged, space, p, groups.options(), lent, watch)?;
        let options = options.unwrap_or(groups.options());
        median::solve_with(space, p, &options, &mut memory, &Threads, watch)
    });
    plan.and_then(|plan| groups.refine(&plan)).map(Some).map_err(explain)
}
