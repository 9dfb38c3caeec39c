//! The Weber point of a region: the one site of least mean distance, with L1 travel that keeps
//! within the region.
//!
//! Without holes, the optimum is the median of two trees of trapezoids, found in O(n log n) time
//! and O(n) memory. With holes or an allowed region, it is found by branching over cells, to two
//! parts in 10¹⁰ in `f64`. Each corner of a cell then takes one shortest-path map, and the number
//! of cells hardly grows with n. Either way the cost is integrated in closed form over such a map.
//!
//! Source: Theorems 5 and 6 of Fekete, Mitchell and Weinbrecht, "On the continuous Weber and
//! k-median problems", for the medians. The branching stands in for the exact method of its Theorem
//! 10.
//!
//! ```
//! use minisum_core::Point;
//! use minisum_core::weber::{Problem, Region, geodesic};
//!
//! let horseshoe = [(0, 0), (6, 0), (6, 8), (4, 8), (4, 2), (2, 2), (2, 8), (0, 8)]
//!     .map(|(x, y)| Point::new(x as f64, y as f64));
//! let problem = Problem::new(Region::new(&horseshoe, &[8])?)?;
//! let solution = geodesic::solve(&problem, &mut [0; geodesic::bytes_needed::<f64>(8)])?;
//! assert_eq!(solution.site(), Point::new(3.0, 2.0));
//! # Ok::<(), minisum_core::weber::Error>(())
//! ```

mod cells;
mod contents;
mod corridors;
mod decompose;
mod hull;
mod kinks;
mod map;
mod paths;
mod search;
mod tree;
mod trunk;

use core::ops::ControlFlow;

use super::convex::Convex;
use super::vector::{Rect, Vector, clamp};
use super::watch::Watch;
use super::{Error, Problem, Solution, snap};
use crate::locate::Progress;
use crate::support::list::Full;
use crate::support::{Arena, Bytes, by_reference};
use crate::{Point, Real};
use hull::Corner;
use map::TrapezoidMap;
use paths::Paths;
use trunk::Trunk;

/// The least memory for a problem of this [size](Problem::size). It is enough for a simple polygon.
///
/// Holes and tracts may need more, by an amount that cannot be told beforehand. The error then
/// asks for twice as much.
pub const fn bytes_needed<T: Real>(size: usize) -> usize {
    bytes::<T>(size, least_faces(size)).total()
}

const fn least_faces(size: usize) -> usize {
    size.saturating_add(size / 2)
}

const fn bytes<T: Real>(size: usize, faces: usize) -> Bytes {
    let work =
        Trunk::<T>::scratch(faces).or(tree::bytes::<T>(faces)).or(search::bytes::<T>(size, faces));
    let costs = Trunk::<T>::bytes(faces).and(Paths::<T>::bytes(faces, size)).and(work);
    TrapezoidMap::<T>::bytes(faces, size).and(costs.or(decompose::bytes::<T>(size, faces)))
}

/// Checks the rings, and finds the best site.
pub fn solve<T: Real>(problem: &Problem<'_, T>, memory: &mut [u8]) -> Result<Solution<T>, Error> {
    solve_with(problem, memory, |_| ControlFlow::Continue(()))
}

/// As [`solve`]. The callback runs for each cell of the branching, which it may stop, and at the
/// problem's [interval](Problem::interval).
pub fn solve_with<T: Real>(
    problem: &Problem<'_, T>,
    memory: &mut [u8],
    callback: impl FnMut(&Progress<T>) -> ControlFlow<()>,
) -> Result<Solution<T>, Error> {
    let (lent, callback) = (memory.len(), by_reference(callback));
    let watch = Watch::start(problem.interval, &callback);
    let (faces, mut arena) = prepare(problem, memory, &watch)?;
    find(problem, faces, &mut arena, &watch).map_err(|fault| fault.explain(lent))
}

/// The mean distance from any point of the region.
pub struct Costs<'m, T> {
    problem: Problem<'m, T>,
    map: TrapezoidMap<'m, T>,
    trunk: Trunk<'m, T>,
    paths: Paths<'m, T>,
    lent: usize,
}

impl<'m, T: Real> Costs<'m, T> {
    /// Cuts the region into trapezoids, in [`bytes_needed`] of memory or more.
    pub fn new(problem: &Problem<'m, T>, memory: &'m mut [u8]) -> Result<Self, Error> {
        let (lent, watch) = (memory.len(), &Watch::silent());
        let (faces, mut arena) = prepare(problem, memory, watch)?;
        let mut map = TrapezoidMap::empty(faces, problem.customers.len(), &mut arena);
        let trunk = survey((&mut map, faces), problem, &mut arena, watch);
        let trunk = trunk.map_err(|fault| fault.explain(lent))?;
        let chart = Chart { problem, map: &map, trunk: &trunk, watch };
        let mut paths = Paths::new(&chart, faces, &mut arena);
        paths.remember_pockets(&chart).map_err(|Full| Full::of(lent))?;
        Ok(Self { problem: *problem, map, trunk, paths, lent })
    }

    /// The mean distance from a point, or `None` if that is outside the region.
    pub fn at(&mut self, site: Point<T>) -> Result<Option<T>, Error> {
        let Self { problem, map, trunk, paths, lent } = self;
        let chart = Chart { problem, map, trunk, watch: &Watch::silent() };
        chart.cost(paths, site).map_err(|Full| Full::of(*lent).into())
    }
}

/// A problem, with its region cut into faces and those sorted into trunk and pockets.
#[derive(Clone, Copy)]
struct Chart<'a, T> {
    problem: &'a Problem<'a, T>,
    map: &'a TrapezoidMap<'a, T>,
    trunk: &'a Trunk<'a, T>,
    watch: &'a Watch<'a, T>,
}

impl<T: Real> Chart<'_, T> {
    /// The cost of a site in the caller's coordinates, if it is in the region.
    #[inline(always)]
    fn cost(&self, paths: &mut Paths<T>, site: Point<T>) -> Result<Option<T>, Full> {
        let Some(face) = self.map.face_of(self.problem, site, self.watch) else { return Ok(None) };
        Ok(Some(paths.cost(self, face, site.minus(self.map.origin))?))
    }
}

/// Fills an empty map that has so many faces, and gives its trunk.
#[inline(never)]
fn survey<'m, T: Real>(
    (map, faces): (&mut TrapezoidMap<'_, T>, usize),
    problem: &Problem<'_, T>,
    arena: &mut Arena<'m>,
    watch: &Watch<T>,
) -> Result<Trunk<'m, T>, Fault> {
    decompose::build((map, faces), problem, false, arena, watch)?;
    map.explore(&mut arena.scratch(), watch)?;
    let mut trunk = Trunk::new(map, problem, arena, watch);
    // Only where no optimum can be, so that the search may keep to the trunk.
    let may_go = |face, demand| match problem.allowed {
        Some(_) => {
            !cells::meets(&map.outline(face), noise(problem), &mut problem.plots(watch), watch)
        }
        None => demand < T::HALF,
    };
    trunk.prune(map, &may_go, arena, watch);
    Ok(trunk)
}

/// The most by which rounding moves two points of a map apart.
fn noise<T: Real>(problem: &Problem<'_, T>) -> T {
    T::of(8.0) * T::EPSILON * problem.extent()
}

/// An error, or a full list, which only the outermost call can put a size to.
#[derive(Clone, Copy, Debug)]
enum Fault {
    Error(Error),
    Full,
}

impl Fault {
    fn explain(self, lent: usize) -> Error {
        match self {
            Self::Error(error) => error,
            Self::Full => Full::of(lent).into(),
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<Full> for Fault {
    fn from(_: Full) -> Self {
        Self::Full
    }
}

/// How many faces the memory holds.
#[inline(never)]
fn prepare<'m, T: Real>(
    problem: &Problem<'_, T>,
    memory: &'m mut [u8],
    watch: &Watch<T>,
) -> Result<(usize, Arena<'m>), Error> {
    problem.along_axes()?;
    if problem.region.ends().is_empty() {
        return Err(Error::NoArea);
    }
    let (size, mut faces) = (problem.size(), least_faces(problem.size()));
    let mut arena = Arena::new(memory, bytes::<T>(size, faces))?;
    // The sweep that builds a map checks its rings, but not that a hole is as dense as its outline.
    let densities = problem.densities.unwrap_or_default();
    if densities.iter().any(|density| Some(density) != densities.first()) {
        problem.check(&mut arena, watch)?;
    }
    // The limit keeps the numbers of portals and arrivals within `u32`.
    while faces < 1 << 28 && arena.holds(bytes::<T>(size, faces + faces / 4)) {
        faces += faces / 4;
    }
    Ok((faces, arena))
}

fn find<T: Real>(
    problem: &Problem<'_, T>,
    faces: usize,
    arena: &mut Arena<'_>,
    watch: &Watch<T>,
) -> Result<Solution<T>, Fault> {
    let height = median_height(problem, faces, arena, watch)?;
    solve_on_map(problem, (faces, height), arena, watch)
}

/// Builds the map. `height` is what [`median_height`] gives.
#[inline(never)]
fn solve_on_map<T: Real>(
    problem: &Problem<'_, T>,
    (faces, height): (usize, Option<(T, bool)>),
    arena: &mut Arena<'_>,
    watch: &Watch<T>,
) -> Result<Solution<T>, Fault> {
    let mut map = TrapezoidMap::empty(faces, problem.customers.len(), arena);
    let trunk = survey((&mut map, faces), problem, arena, watch)?;
    let chart = Chart { problem, map: &map, trunk: &trunk, watch };
    // The medians need no bound: where they meet is optimal. With holes, it is a good guess.
    match medians(&chart, height, arena)? {
        (site, true) => solve_at(&chart, faces, &site, arena),
        (guess, false) => search::solve(&chart, faces, &guess, arena),
    }
}

/// Where the medians meet, and whether that is optimal.
#[inline(never)]
fn medians<T: Real>(
    &Chart { problem, map, watch, .. }: &Chart<T>,
    height: Option<(T, bool)>,
    arena: &mut Arena<'_>,
) -> Result<(Corner<T>, bool), Fault> {
    let (face, x) = tree::median(map, (problem, 0), arena, watch)?;
    let mut shape = Convex::default();
    shape.set(&map.outline(face));
    let inner = shape.centre();
    let (y, is_median) = height.unwrap_or((inner.y, false));
    // Where demand has gaps, medians are not unique, and two of them need not meet.
    let is_optimal = is_median
        && map.has_median(problem.extent(), watch)
        && problem.allowed.is_none()
        && watch.each(1, problem.rings()).all(|ring| ring.1 > T::ZERO);
    let at = if is_optimal {
        meeting(map, face, Point::new(x, y))
    } else {
        let [low, high] = map.chord(face, x);
        Point::new(x, clamp(y, low.y, high.y))
    };
    Ok((Corner { at, inner, face }, is_optimal))
}

/// The solution at a site that is known to be optimal.
#[inline(never)]
fn solve_at<T: Real>(
    chart: &Chart<T>,
    faces: usize,
    site: &Corner<T>,
    arena: &mut Arena<'_>,
) -> Result<Solution<T>, Fault> {
    conclude(chart, &mut Paths::new(chart, faces, arena), site, None)
}

/// Moves a site to where it may stand exactly, and measures it. With no bound, it is optimal.
#[inline(always)]
fn conclude<T: Real>(
    chart: &Chart<T>,
    paths: &mut Paths<T>,
    site: &Corner<T>,
    bound: Option<T>,
) -> Result<Solution<T>, Fault> {
    let (site, bound) = settle(chart, site, bound)?;
    let cost = chart.cost(paths, site)?.ok_or(Error::NoSite)?;
    Ok(Solution::new(site, cost, bound.unwrap_or(cost)))
}

/// The site in the caller's coordinates, and the bound that holds with it.
#[inline(never)]
fn settle<T: Real>(
    &Chart { problem, map, watch, .. }: &Chart<T>,
    site: &Corner<T>,
    bound: Option<T>,
) -> Result<(Point<T>, Option<T>), Error> {
    let [site, inner] = [site.at, site.inner].map(|point| point.plus(problem.origin()));
    // An upright spike is in the region, but in no face.
    let mut is_allowed = |site| {
        map.face_of(problem, site, watch).is_some()
            && problem.allowed.is_none_or(|feasible| feasible.holds(site, watch))
    };
    let (site, bound) = match snap::toward(problem, site, inner, &mut is_allowed, watch) {
        Some(site) => (site, bound),
        // A sliver may hold no point that `T` can name but its vertices, which are no medians.
        None => {
            let vertex = snap::at_vertex(problem, site, &mut is_allowed, watch);
            (vertex.ok_or(Error::NoSite)?, bound.or(Some(T::ZERO)))
        }
    };
    Ok((site, bound))
}

fn places<T: Real>(problem: &Problem<'_, T>, axis: usize) -> impl Iterator<Item = (T, T)> + Clone {
    problem.shares().map(move |(at, share)| (at.minus(problem.origin()).along(axis), share))
}

/// The height of the horizontal median chord, and whether it is that of a region without holes.
#[inline(never)]
fn median_height<T: Real>(
    problem: &Problem<'_, T>,
    faces: usize,
    arena: &mut Arena<'_>,
    watch: &Watch<T>,
) -> Result<Option<(T, bool)>, Fault> {
    let mut arena = arena.scratch();
    let mut map = TrapezoidMap::empty(faces, problem.customers.len(), &mut arena);
    let built = decompose::build((&mut map, faces), problem, true, &mut arena, watch);
    match built.and_then(|()| tree::median(&map, (problem, 1), &mut arena, watch)) {
        // A spike of no width may cross an edge, or fail to join two parts, in this view alone.
        // The other view decides.
        Err(Fault::Error(_)) => Ok(None),
        median => Ok(Some((median?.1, map.has_median(problem.extent(), watch)))),
    }
}

/// The point of a face's chord that is nearest to where the medians meet, but for rounding.
fn meeting<T: Real>(map: &TrapezoidMap<'_, T>, face: u32, at: Point<T>) -> Point<T> {
    let [mut low, mut high] = map.chord(face, at.x);
    for portal in [2 * face, 2 * face + 1] {
        let width = map.portal(2 * face + 1)[0].x;
        if (map.portal(portal)[0].x - at.x).abs() <= T::EPSILON.sqrt() * width {
            // At a wall, the chord is all of it.
            let portals = map.portals_of(map.wall_of[portal]);
            let wall = Rect::of(portals.iter().flat_map(|portal| map.portal(*portal)));
            if at.y < low.y || at.y > high.y {
                (low, high) = (wall.low, wall.high);
            }
        }
    }
    Point::new(low.x, clamp(at.y, low.y, high.y))
}
