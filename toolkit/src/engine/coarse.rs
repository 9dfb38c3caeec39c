//! Gives a large median its start: builds the core's groups into a space, and solves that.

use std::ops::ControlFlow;

use minisum_core::locate::coarse::{self, Groups};
use minisum_core::locate::{self as core, median};
use minisum_core::space::Space;
use minisum_verifier::result::{Problem, Task};
use rayon::prelude::*;

use super::run::{Run, bytes_wanted, with_limits};
use super::{AnySpace, Buffers, Found, explain, with_space};
use crate::base::{INTERVAL, Watch, memory};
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
    let options = options.method(method).existing(&task.existing);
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
        let centre = |group| centre(whole, points, groups.members(group), instance.is_on_sphere());
        let points = Vec::from_par_iter((0..heads.len()).into_par_iter().filter_map(centre));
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

/// A group's centre of weight, if its members have coordinates. There the errors that it makes in
/// their trips nearly cancel, which they do not at one member's place.
fn centre(
    space: &impl Space<Real = f64>,
    points: &[Point<f64>],
    mut members: impl Iterator<Item = usize>,
    is_on_sphere: bool,
) -> Option<Point<f64>> {
    let head = members.next()?;
    let (mut centre, mut total) = (*points.get(head)?, space.weight(head));
    for member in members.filter(|&member| space.weight(member) > 0.0) {
        total += space.weight(member);
        let (to, share) = (points[member], space.weight(member) / total);
        let east = to.x - centre.x;
        // The short way may cross the antimeridian.
        let turns = if is_on_sphere { (east / 360.0).round() } else { 0.0 };
        // Rounding must not carry a latitude beyond a pole.
        let y =
            (centre.y + share * (to.y - centre.y)).clamp(centre.y.min(to.y), centre.y.max(to.y));
        centre = Point::new(centre.x + share * (east - 360.0 * turns), y);
    }
    Some(centre)
}

fn solve_groups<'m>(
    space: &AnySpace,
    p: usize,
    options: &core::Options<f64>,
    memory: &'m mut [u8],
    watch: &mut dyn FnMut(&core::Progress<f64>) -> ControlFlow<()>,
) -> Result<core::Plan<'m, f64>, core::Error> {
    let options = &options.interval(INTERVAL);
    with_space!(space, |space| median::solve_with(space, p, options, memory, &Threads, watch))
}

fn bytes_needed<S: Space>(space: &S) -> usize {
    coarse::bytes_needed::<S>(space.customer_count(), None)
}

#[cfg(test)]
mod tests {
    use minisum_core::Customer;
    use minisum_core::space::Plane;

    use super::*;

    #[test]
    fn a_group_across_the_antimeridian_stands_among_its_members() {
        let towns = [(0.0, 0.0), (179.0, 1.0), (-179.0, 3.0)].map(|(x, w)| Customer::new(x, w, w));
        let (plane, points) = (Plane::new(&towns).unwrap(), towns.map(|town| town.at));
        assert_eq!(centre(&plane, &points, 1..3, true), Some(Point::new(180.5, 2.5)));
        assert_eq!(centre(&plane, &points, 0..3, false), Some(Point::new(-89.5, 2.5)));
        assert_eq!(centre(&plane, &points, 0..1, false), Some(points[0]));
    }
}
