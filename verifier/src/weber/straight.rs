//! The optimum under straight distance.
//!
//! The cost is convex. So the optimum is its lowest point if a site may stand there, and is
//! otherwise on an edge. Planes below the cost rule out nearly all edges; with travel along the
//! axes, the rest are searched exactly.
//!
//! Source: section 5 of Fekete, Mitchell and Weinbrecht, "On the continuous Weber and k-median
//! problems".

use super::cubic::{self, Cubics, Motion};
use super::number::{enclose, enclose_surd};
use super::rings::edges;
use super::surface::{Surface, Tangent};
use super::turned::ExactSurface;
use super::{Finding, Problem, slabs};
use crate::algebraic::Surd;
use crate::space::{Point, rational};
use crate::{Enclosure, Error};

/// An edge, a bound on it, and about how far along it the cost is least.
struct Contender {
    edge: [Point; 2],
    bound: f64,
    share: f64,
}

/// The cost, as a search sees it.
#[derive(Clone, Copy)]
struct Probe<'a> {
    /// The sum of the profiles at a point relative to the origin, and a plane that touches it there.
    touch: &'a dyn Fn(Point) -> (Enclosure, Tangent),
    /// A bisection ends once it has less than this to gain.
    slack: f64,
}

/// A figure that loses more than this share to rounding is worked out again, exactly.
const NOISE: f64 = 1e-10;

pub(super) fn check(problem: &Problem, site: Point) -> Result<Finding, Error> {
    let surface = Surface::new(problem)?;
    // A level plane ends any search.
    let rough = |at| if problem.stop.is_due() { Default::default() } else { surface.touch(at) };
    let rough = Probe { touch: &rough, slack: 0.0 };
    let local = problem.local(site);
    let (near, _) = (rough.touch)(local.map(Enclosure::low));
    // No profile is steeper than 1.
    let rounding =
        problem.directions.0 as f64 * local.iter().map(|it| it.high() - it.low()).sum::<f64>();
    let mut sum = near + Enclosure::between(-2.0 * rounding, 2.0 * rounding);
    if problem.is_along_axes() {
        return Ok(exactly(problem, &surface, rough, site, sum.high()));
    }
    let mut bound = least(problem, rough, sum.high());
    let is_sharp = sum.high() - sum.low() <= NOISE * sum.low();
    let is_final = |sum: Enclosure, bound: f64| {
        // Within 10⁻⁹, a result counts as optimal.
        bound >= sum.high() * (1.0 - 9.0 * NOISE)
            || surface.noise() <= NOISE * bound * surface.factor.low()
    };
    if !(is_sharp && is_final(sum, bound)) {
        let exact = ExactSurface::new(problem)?;
        sum = exact.cost(site);
        if !is_final(sum, bound) {
            let probe = Probe { touch: &|at| exact.touch(at), slack: NOISE * sum.low() };
            bound = bound.max(least(problem, probe, sum.high()));
        }
    }
    Ok(Finding::new(sum * surface.factor, (surface.factor * bound.into()).low()))
}

/// A bound on the sum of the profiles where a site may stand, given one where it is `ceiling`.
fn least(problem: &Problem, probe: Probe, ceiling: f64) -> f64 {
    let (lowest, bound) = lowest_point(problem, probe);
    let [x, y] = [0, 1].map(|k| rational(lowest[k]) + rational(problem.origin[k]));
    if problem.allows(&[x.into(), y.into()]) {
        return bound;
    }
    // The points that cost less than any edge are connected, so all are outside if one is.
    let edges = contenders(problem, probe, ceiling);
    let on_edges = edges.iter().map(|edge| edge.bound).fold(ceiling, f64::min);
    if (probe.touch)(lowest).0.high() < on_edges { on_edges } else { bound }
}

fn exactly(
    problem: &Problem,
    surface: &Surface,
    probe: Probe,
    site: Point,
    ceiling: f64,
) -> Finding {
    let axes = [0, 1].map(|axis| slabs::along(problem, axis));
    let [(x, along_x), (y, along_y)] = [0, 1].map(|k| median(problem, surface, &axes[k], k));
    let mut best = ([x, y], &along_x + &along_y);
    if !problem.allows(&best.0) {
        let away = |at: &[Surd; 2]| -> f64 {
            (0..2).map(|k| (enclose_surd(&at[k]).middle() - site[k]).abs()).sum()
        };
        let optima = contenders(problem, probe, ceiling).into_iter();
        let optima = optima.take_while(|_| !problem.stop.is_due()).map(|it| {
            let [a, b] = it.edge.map(|end| end.map(rational));
            let motion =
                |k: usize| Motion { cubics: &axes[k], start: a[k].clone(), step: &b[k] - &a[k] };
            cubic::lowest([0, 1].map(motion), it.share)
        });
        let least =
            optima.min_by(|a, b| a.1.compare(&b.1).then_with(|| away(&a.0).total_cmp(&away(&b.0))));
        // The way from the site to the median meets an edge, at no more than the site's cost.
        best = least.unwrap_or(best);
    }
    let cost = axes[0].at(site[0]) + axes[1].at(site[1]);
    Finding::new(enclose(&cost), 0.0).with_optimum(site, cost, best)
}

fn median(problem: &Problem, surface: &Surface, cubics: &Cubics, axis: usize) -> (Surd, Surd) {
    let (mut low, mut high) = (0.0, problem.size[axis]);
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = f64::midpoint(low, high);
        *(if surface.along(axis, middle).1.middle() < 0.0 { &mut low } else { &mut high }) = middle;
    }
    cubics.lowest([problem.origin[axis], problem.far[axis]], problem.origin[axis] + high)
}

/// About the lowest point, and a bound for the whole plane.
///
/// In any normed plane, the hull of the demand holds a lowest point.
fn lowest_point(problem: &Problem, probe: Probe) -> (Point, f64) {
    let [width, height] = problem.size;
    let column = |share: f64| {
        let touch = |up: f64| (probe.touch)([share * width, up * height]).1;
        let (up, mut plane) = descend(touch, [0.0, 1.0], probe.slack / height, |_| false);
        plane.constant = plane.constant + plane.slope[1] * Enclosure::between(0.0, height);
        plane.slope[1] = Enclosure::ZERO;
        (up, Tangent { constant: plane.constant.low().into(), ..plane })
    };
    let (share, plane) =
        descend(|share| column(share).1, [1.0, 0.0], probe.slack / width, |_| false);
    let bound = plane.at([Enclosure::between(0.0, width), Enclosure::ZERO]).low();
    ([share * width, column(share).0 * height], bound)
}

/// The edges of the allowed region that may have a point at or below `ceiling`.
fn contenders(problem: &Problem, probe: Probe, mut ceiling: f64) -> Vec<Contender> {
    let (mut found, mut plane) = (Vec::new(), Tangent::default());
    for edge in problem.feasible().flat_map(|ring| edges(ring)).filter(|[a, b]| a != b) {
        let ends @ [a, b] = edge.map(|end| problem.local(end));
        let bound = |plane: &Tangent| plane.at(a).low().min(plane.at(b).low());
        if bound(&plane) > ceiling {
            continue;
        }
        let [start, end] = ends.map(|end| end.map(Enclosure::middle));
        let step = [0, 1].map(|k| end[k] - start[k]);
        let touch = |share: f64| (probe.touch)([0, 1].map(|k| start[k] + share * step[k]));
        let share;
        (share, plane) =
            descend(|share| touch(share).1, step, probe.slack, |plane| bound(plane) > ceiling);
        if bound(&plane) <= ceiling {
            let size: f64 = ends.iter().flatten().map(|it| it.abs().high()).sum();
            let rounding = 8.0 * f64::EPSILON * size * problem.directions.0 as f64;
            ceiling = ceiling.min((touch(share).0 + rounding.into()).high());
            found.push(Contender { edge, bound: bound(&plane), share });
        }
    }
    found.retain(|contender| contender.bound <= ceiling);
    found
}

/// Bisects a segment for its lowest point, and gives a plane that is about as high all along it.
fn descend(
    touch: impl Fn(f64) -> Tangent,
    step: Point,
    slack: f64,
    is_enough: impl Fn(&Tangent) -> bool,
) -> (f64, Tangent) {
    let rise =
        |plane: &Tangent| plane.slope[0].middle() * step[0] + plane.slope[1].middle() * step[1];
    let mut falling = (0.0, touch(0.0));
    if rise(&falling.1) >= 0.0 || is_enough(&falling.1) {
        return falling;
    }
    let mut rising = (1.0, touch(1.0));
    if rise(&rising.1) <= 0.0 {
        return rising;
    }
    loop {
        let (down, up, middle) =
            (rise(&falling.1), rise(&rising.1), f64::midpoint(falling.0, rising.0));
        let level = falling.1.toward(&rising.1, (down / (down - up)).clamp(0.0, 1.0));
        let width = rising.0 - falling.0;
        if is_enough(&level) || width <= f64::EPSILON || width * (up - down) < slack {
            return (middle, level);
        }
        let plane = touch(middle);
        *(if rise(&plane) < 0.0 { &mut falling } else { &mut rising }) = (middle, plane);
    }
}
