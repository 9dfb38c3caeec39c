//! From a point computed with rounding errors to a site that is exactly where it may be.

use super::Problem;
use super::predicate::turn;
use super::vector::{Vector, clamp};
use super::watch::Watch;
use crate::{Point, Real};

/// A coordinate this many ε of the extent from a plain one is taken to differ by rounding alone.
const PLAIN_REACH: f64 = 16.0;
/// Plain coordinates are multiples of this, or of its powers in a small region. It is exact.
const PLAIN_GRID: f64 = 1.0 / 1024.0;
/// How often [`near`] doubles its steps. Beyond that, a point is out by more than rounding.
const DOUBLINGS: usize = 6;
/// How many points [`beside`] tries along an edge. Each takes one evaluation of the cost.
const ATTEMPTS: usize = 64;
/// How many steps such a point may take toward the region. Rounding puts it only a few outside.
pub(super) const NUDGES: usize = 8;
/// A later attempt must be cheaper by this many ε, so that noise does not move the site.
const LEAST_GAIN: f64 = 1024.0;

/// Added to a number, this much of it gives the next number.
pub(super) fn step<T: Real>(value: T, scale: T) -> T {
    // It is over half a unit in the last place and under one and a half, so it rounds to one.
    value.abs().greater(scale) * T::EPSILON * T::of(0.6)
}

/// A plainer coordinate that differs from `value` by rounding alone: the nearest of those that are
/// `given`, or else a round one.
pub(super) fn plain<T: Real>(value: T, given: impl Iterator<Item = T>, extent: T) -> Option<T> {
    let mut grid = T::of(PLAIN_GRID);
    while grid > extent && grid > T::EPSILON {
        grid *= T::of(PLAIN_GRID);
    }
    let away = |other: T| (other - value).abs();
    let nearest = given.fold(T::MAX, |best, it| if away(it) < away(best) { it } else { best });
    let round = (value / grid + T::HALF).floor() * grid;
    let reach = T::of(PLAIN_REACH) * T::EPSILON * extent;
    [nearest, round].into_iter().find(|plain| away(*plain) <= reach)
}

/// The first point that `accept` takes: one with plainer coordinates very near `point`,
/// then `point` itself, then its neighbours.
pub(super) fn near<T: Real>(
    problem: &Problem<'_, T>,
    point: Point<T>,
    accept: &mut dyn FnMut(Point<T>) -> bool,
    watch: &Watch<T>,
) -> Option<Point<T>> {
    let extent = problem.extent();
    let [x, y] = [0, 1].map(|axis| {
        let given = watch.each(1, problem.points()).map(|given| given.along(axis));
        plain(point.along(axis), given, extent)
    });
    for (x, y) in [(x, y), (x, Some(point.y)), (Some(point.x), y), (Some(point.x), Some(point.y))] {
        if let Some(site) = x.zip(y).map(|(x, y)| Point::new(x, y)).filter(|site| accept(*site)) {
            return Some(site);
        }
    }
    let mut steps = Point::new(step(point.x, extent), step(point.y, extent));
    for _ in 0..DOUBLINGS {
        let (zero, one) = (T::ZERO, T::ONE);
        for mut way in [Point::new(one, zero), Point::new(one, one)] {
            for _ in 0..4 {
                let site = point.plus(Point::new(way.x * steps.x, way.y * steps.y));
                if accept(site) {
                    return Some(site);
                }
                way = Point::new(-way.y, way.x);
            }
        }
        steps = steps.times(T::TWO);
    }
    None
}

/// As [`near`], but it moves toward `inner` for as long as no point is accepted.
pub(super) fn toward<T: Real>(
    problem: &Problem<'_, T>,
    point: Point<T>,
    inner: Point<T>,
    accept: &mut dyn FnMut(Point<T>) -> bool,
    watch: &Watch<T>,
) -> Option<Point<T>> {
    let shares = core::iter::successors(Some(T::EPSILON), |share| Some(*share * T::TWO));
    let mut points = shares.take_while(|share| *share <= T::ONE).map(|it| point.toward(inner, it));
    near(problem, point, accept, watch).or_else(|| points.find(|point| accept(*point)))
}

/// The nearest of the given points that `accept` takes.
pub(super) fn at_vertex<T: Real>(
    problem: &Problem<'_, T>,
    point: Point<T>,
    accept: &mut dyn FnMut(Point<T>) -> bool,
    watch: &Watch<T>,
) -> Option<Point<T>> {
    let mut best = (T::INFINITY, None);
    for given in watch.each(1, problem.points()) {
        let away = given.minus(point).length();
        if away < best.0 && accept(given) {
            best = (away, Some(given));
        }
    }
    best.1
}

/// The cheapest of some points that are on an edge or just left of it, near `share` of its length.
///
/// Where the coordinates are large beside the region, a step off the edge costs more than many
/// along it, so this looks along it for a point that happens to round well.
pub(super) fn beside<T: Real>(
    [a, b]: [Point<T>; 2],
    share: T,
    cost: &mut dyn FnMut(Point<T>) -> T,
    watch: &Watch<T>,
) -> Point<T> {
    let along = b.minus(a);
    let length = along.length();
    let mut best = (a.toward(b, share), T::INFINITY);
    let stride = step(best.0.length(), length) / length.greater(T::MIN_POSITIVE);
    for attempt in 0..ATTEMPTS {
        let mut point = a.toward(b, clamp(share + stride * T::count(attempt), T::ZERO, T::ONE));
        for _ in watch.each(3, 0..NUDGES) {
            if turn(a, b, point, watch).is_ge() {
                break;
            } else if along.x.abs() > along.y.abs() {
                point.y += step(point.y, length) * (along.x / along.x.abs());
            } else {
                point.x -= step(point.x, length) * (along.y / along.y.abs());
            }
        }
        let cost = cost(point);
        if cost < best.1 * (T::ONE - T::of(LEAST_GAIN) * T::EPSILON) {
            best = (point, cost);
        }
    }
    best.0
}
