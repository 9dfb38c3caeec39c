//! Several sites of least mean distance to a region, with straight L1 travel.
//!
//! The problem is NP-hard, so this is a local search. It gives each site the demand in its L1
//! Voronoi cell, moves it to that cell's Weber point, and repeats. The cost never rises, and is
//! integrated in closed form, but nothing is promised of its distance from the optimum. Each round
//! divides the region once for each site and axis, and memory holds the pieces of one cell. Start
//! it from a p-median of points that stand in for the demand.
//!
//! Source for the hardness: section 7 of Fekete, Mitchell and Weinbrecht, "On the continuous Weber
//! and k-median problems".
//!
//! ```
//! use minisum_core::Point;
//! use minisum_core::weber::{Problem, Region, several};
//!
//! let strip = [(0.0, 0.0), (4.0, 0.0), (4.0, 1.0), (0.0, 1.0)].map(|(x, y)| Point::new(x, y));
//! let problem = Problem::new(Region::new(&strip, &[4])?)?;
//! let mut sites = [Point::new(0.5, 0.5), Point::new(1.5, 0.5)];
//! let cost: f64 = several::improve(&problem, &mut sites, &mut [0; several::bytes_needed::<f64>(4, 2)])?;
//! assert!((cost - 0.75).abs() < 1e-9);
//! # Ok::<(), minisum_core::weber::Error>(())
//! ```

use core::ops::ControlFlow;

use super::convex::{self, Convex, PART_STEPS, Source, via};
use super::profile::{self, KNOT_STEPS, Knot, ProfileAxis};
use super::region::ring_edges;
use super::surface::Surface;
use super::vector::{Rect, Vector};
use super::watch::Watch;
use super::{Error, Problem};
use crate::locate::Progress;
use crate::support::list::{Full, List};
use crate::support::{Arena, Bytes, Sum, by_reference};
use crate::{Point, Real};

/// The most rounds, since the cost may go on falling by ever less.
const ROUNDS: usize = 300;
/// A round that saves less than this share of the cost is the last. In `f32` it rounds to 0.
const LEAST_SAVING: f64 = 1e-11;
/// The knots reserved for each vertex and site: on both axes, an edge gives several convex parts.
const KNOTS_EACH: usize = 32;

/// The least memory for a problem of this [size](Problem::size) and so many sites.
///
/// Cells with many pieces need more. The error then asks for twice as much.
pub const fn bytes_needed<T: Real>(size: usize, sites: usize) -> usize {
    bytes::<T>(size, sites).total()
}

const fn bytes<T: Real>(size: usize, sites: usize) -> Bytes {
    let knots = size.saturating_add(sites).saturating_mul(KNOTS_EACH);
    Bytes::NONE.array::<Source<T>>(sites).array::<[T; 4]>(sites).array::<Knot<T>>(knots)
}

/// Checks the rings, moves the sites to better, allowed places, and gives the mean distance to the
/// nearest.
pub fn improve<T: Real>(
    problem: &Problem<'_, T>,
    sites: &mut [Point<T>],
    memory: &mut [u8],
) -> Result<T, Error> {
    alternate(problem, sites, memory, &Watch::silent())
}

/// As [`improve`]. The callback runs before each site moves and at the problem's
/// [interval](Problem::interval). It may stop the search.
pub fn improve_with<T: Real>(
    problem: &Problem<'_, T>,
    sites: &mut [Point<T>],
    memory: &mut [u8],
    callback: impl FnMut(&Progress<T>) -> ControlFlow<()>,
) -> Result<T, Error> {
    alternate(problem, sites, memory, &Watch::start(problem.interval, &by_reference(callback)))
}

fn alternate<T: Real>(
    problem: &Problem<'_, T>,
    sites: &mut [Point<T>],
    memory: &mut [u8],
    watch: &Watch<T>,
) -> Result<T, Error> {
    problem.along_axes()?;
    if sites.is_empty() {
        return Err(Error::NoSite);
    } else if !sites.iter().all(|site| super::region::in_range(*site)) {
        return Err(Error::Coordinate);
    }
    let lent = memory.len();
    let mut arena = Arena::new(memory, bytes::<T>(problem.size(), sites.len()))?;
    problem.check(&mut arena, watch)?;
    let sources = arena.dirty::<Source<T>>(sites.len()).into_slice();
    let cells = arena.dirty::<[T; 4]>(sites.len()).into_slice();
    let mut knots = List::new(arena.bytes_left() / size_of::<Knot<T>>() / 2 * 2, &mut arena);
    let mut cost = T::INFINITY;
    for round in 0..=ROUNDS {
        let before = core::mem::replace(&mut cost, measure(problem, sites, sources, cells, watch));
        // The sites that were given need not be allowed, so the first round may cost more.
        let is_still = round > 1 && cost >= before * (T::ONE - T::of(LEAST_SAVING));
        if round > 0 && (is_still || round == ROUNDS) {
            break;
        }
        // A cell's box is replaced by its next site, so that a stop leaves the sites as measured.
        for (index, (site, cell)) in sites.iter().zip(&mut *cells).enumerate() {
            if !watch.proceed(Progress::new(cost, T::ZERO)) {
                if sites.iter().all(|site| keep_idle(problem, *site, watch) == *site) {
                    return Ok(cost);
                }
                sites.iter_mut().for_each(|site| *site = keep_idle(problem, *site, watch));
                return Ok(measure(problem, sites, sources, cells, watch));
            }
            let [west, south, east, north] = *cell;
            let within = Rect { low: Point::new(west, south), high: Point::new(east, north) };
            let next = weber_point(problem, (sources, index, within), &mut knots, watch)
                .map_err(|Full| Full::of(lent))?
                .unwrap_or_else(|| keep_idle(problem, *site, watch));
            [cell[0], cell[1]] = [next.x, next.y];
        }
        sites.iter_mut().zip(&*cells).for_each(|(site, cell)| *site = Point::new(cell[0], cell[1]));
    }
    Ok(cost)
}

/// A site that serves nobody, or that there is no time for, stays where it is, if it may.
fn keep_idle<T: Real>(problem: &Problem<'_, T>, site: Point<T>, watch: &Watch<T>) -> Point<T> {
    let forbidden = problem.feasible().filter(|feasible| !feasible.holds(site, watch));
    forbidden.and_then(|feasible| feasible.vertices().first().copied()).unwrap_or(site)
}

/// Shows the demand within a box as convex parts, each with its nearest source and a density.
///
/// A ring is the sum of the trapezoids under its edges, some of which count negatively.
fn divide<T: Real>(
    problem: &Problem<'_, T>,
    sources: &[Source<T>],
    within: Rect<T>,
    visit: &mut dyn FnMut(usize, &Convex<T>, T),
    watch: &Watch<T>,
) {
    for (ring, density) in problem.rings().filter(|ring| ring.1 > T::ZERO) {
        let base = Rect::of(watch.each(1, ring.iter().copied())).low.minus(problem.origin()).y;
        for edge in watch.each(1, ring_edges(ring)) {
            let [a, b] = edge.map(|end| end.minus(problem.origin()));
            let (top, density) = if a.x < b.x { ([a, b], -density) } else { ([b, a], density) };
            if top[0].x < within.high.x && top[1].x > within.low.x {
                watch.count(PART_STEPS);
                let mut shape = Convex::trapezoid(top.map(|end| Point::new(end.x, base)), top);
                shape.crop(&within);
                let mut visit = |index, part: &Convex<T>| visit(index, part, density);
                convex::divide(shape.corners(), sources, &mut visit, watch);
            }
        }
    }
}

fn nearest<T: Real>(sources: &[Source<T>], at: Point<T>, watch: &Watch<T>) -> (usize, T) {
    watch.count(2 + sources.len());
    let costs = sources.iter().map(|source| via(*source, at)).enumerate();
    costs.fold((0, T::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
}

/// The cost of the sites. It makes them the sources, and puts a box around what each serves.
#[inline(never)]
fn measure<T: Real>(
    problem: &Problem<'_, T>,
    sites: &[Point<T>],
    sources: &mut [Source<T>],
    cells: &mut [[T; 4]],
    watch: &Watch<T>,
) -> T {
    for (source, site) in sources.iter_mut().zip(sites) {
        let at = site.minus(problem.origin());
        *source = [at.x, at.y, T::ZERO];
    }
    cells.fill([T::MAX, T::MAX, -T::MAX, -T::MAX]);
    let (mut sum, whole) = (Sum::default(), Rect::of([Point::default(), problem.bounds.size()]));
    let mut add = |index: usize, part: &Convex<T>, density: T| {
        if let (Some(source), Some([west, south, east, north])) =
            (sources.get(index), cells.get_mut(index))
        {
            sum += density * part.integral(*source);
            let Rect { low, high } = part.bounds();
            (*west, *south) = (west.lesser(low.x), south.lesser(low.y));
            (*east, *north) = (east.greater(high.x), north.greater(high.y));
        }
    };
    divide(problem, sources, whole, &mut add, watch);
    for (at, share) in problem.shares() {
        sum += share * nearest(sources, at.minus(problem.origin()), watch).1;
    }
    sum.value()
}

/// The best allowed site for the demand that one source serves, if there is any.
#[inline(never)]
fn weber_point<T: Real>(
    problem: &Problem<'_, T>,
    (sources, own, cell): (&[Source<T>], usize, Rect<T>),
    knots: &mut List<'_, Knot<T>>,
    watch: &Watch<T>,
) -> Result<Option<Point<T>>, Full> {
    let normals = [[T::ZERO, -T::ONE], [T::ONE, T::ZERO]];
    knots.clear();
    for [x, y] in normals {
        let axis = ProfileAxis { origin: Point::default(), along: Point::new(x, y) };
        let (start, mut is_full) = (knots.len(), false);
        let mut add = |index: usize, part: &Convex<T>, density: T| {
            if index == own {
                watch.count(KNOT_STEPS * part.corners().len());
                is_full |= axis.knots(part.corners(), density).any(|it| knots.push(it).is_err());
            }
        };
        divide(problem, sources, cell, &mut add, watch);
        for (at, share) in problem.shares().map(|(at, it)| (at.minus(problem.origin()), it)) {
            if nearest(sources, at, watch).0 == own {
                knots.push(axis.point_mass(at, share))?;
            }
        }
        if is_full {
            return Err(Full);
        }
        profile::accumulate(knots.get_mut(start..).unwrap_or_default(), watch);
    }
    // Parts that cancel leave a little rounding, which is no demand.
    let has_demand = knots.last().is_some_and(|knot| knot[3] > T::of(64.0) * T::EPSILON);
    let surface = Surface { normals: &normals, knots, len: knots.len() / 2, factor: T::ONE };
    Ok(has_demand.then(|| surface.best_site(problem, watch).0))
}
