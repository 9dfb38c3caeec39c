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

use super::vector::{Rect, Vector, clamp};
use super::{Error, Problem, Solution, snap};
use crate::locate::Progress;
use crate::support::list::Full;
use crate::support::{Arena, Bytes};
use crate::{Point, Real};
use hull::Corner;
use map::TrapezoidMap;
use paths::Paths;
use search::CellSearch;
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

/// Finds the best site.
pub fn solve<T: Real>(problem: &Problem<'_, T>, memory: &mut [u8]) -> Result<Solution<T>, Error> {
    solve_with(problem, memory, |_| ControlFlow::Continue(()))
}

/// As [`solve`]. The callback sees each step of the branching, and may stop it.
pub fn solve_with<T: Real>(
    problem: &Problem<'_, T>,
    memory: &mut [u8],
    mut watch: impl FnMut(&Progress<T>) -> ControlFlow<()>,
) -> Result<Solution<T>, Error> {
    let lent = memory.len();
    let (faces, mut arena) = prepare(problem, memory)?;
    find(problem, faces, lent, &mut arena, &mut watch).map_err(|fault| fault.explain(lent))
}

/// The mean distance from any point of the region.
pub struct Costs<'m, T> {
    chart: Chart<'m, T>,
    paths: Paths<'m, T>,
    lent: usize,
}

impl<'m, T: Real> Costs<'m, T> {
    /// Cuts the region into trapezoids, in [`bytes_needed`] of memory or more.
    pub fn new(problem: &Problem<'m, T>, memory: &'m mut [u8]) -> Result<Self, Error> {
        let lent = memory.len();
        let (faces, mut arena) = prepare(problem, memory)?;
        let built = Self::build(problem, faces, lent, &mut arena).and_then(|mut costs| {
            costs.paths.remember_pockets(&costs.chart)?;
            Ok(costs)
        });
        built.map_err(|fault| fault.explain(lent))
    }

    /// The mean distance from a point, or `None` if that is outside the region.
    pub fn at(&mut self, site: Point<T>) -> Result<Option<T>, Error> {
        let Self { chart, paths, lent } = self;
        let face = chart.map.face_of(&chart.problem, site);
        let cost = face.map(|face| paths.cost(chart, face, site.minus(chart.map.origin)));
        cost.transpose().map_err(|Full| Full::of(*lent).into())
    }

    fn build(
        problem: &Problem<'m, T>,
        faces: usize,
        lent: usize,
        arena: &mut Arena<'m>,
    ) -> Result<Self, Fault> {
        let mut map = TrapezoidMap::empty(faces, problem.customers.len(), arena);
        decompose::build((&mut map, faces), problem, false, arena)?;
        map.explore(&mut arena.scratch())?;
        let mut trunk = Trunk::new(&map, problem, arena);
        // Only where no optimum can be, so that the search may keep to the trunk.
        let may_go = |face, demand| match problem.allowed {
            Some(_) => !cells::meets(map.shape(face), noise(problem), &mut problem.plots()),
            None => demand < T::HALF,
        };
        trunk.prune(&map, &may_go, arena);
        let paths = Paths::new(&map, faces, arena);
        Ok(Self { chart: Chart { problem: *problem, map, trunk }, paths, lent })
    }
}

/// A problem, with its region cut into faces and those sorted into trunk and pockets.
struct Chart<'m, T> {
    problem: Problem<'m, T>,
    map: TrapezoidMap<'m, T>,
    trunk: Trunk<'m, T>,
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
fn prepare<'m, T: Real>(
    problem: &Problem<'_, T>,
    memory: &'m mut [u8],
) -> Result<(usize, Arena<'m>), Error> {
    problem.along_axes()?;
    if problem.region.ends().is_empty() {
        return Err(Error::NoArea);
    }
    let (size, mut faces) = (problem.size(), least_faces(problem.size()));
    let arena = Arena::new(memory, bytes::<T>(size, faces))?;
    // The limit keeps the numbers of portals and arrivals within `u32`.
    while faces < 1 << 28 && arena.holds(bytes::<T>(size, faces + faces / 4)) {
        faces += faces / 4;
    }
    Ok((faces, arena))
}

fn find<T: Real>(
    problem: &Problem<'_, T>,
    faces: usize,
    lent: usize,
    arena: &mut Arena<'_>,
    watch: &mut dyn FnMut(&Progress<T>) -> ControlFlow<()>,
) -> Result<Solution<T>, Fault> {
    let height = median_height(problem, faces, arena)?;
    let mut arena = arena.scratch();
    let mut costs = Costs::build(problem, faces, lent, &mut arena)?;
    let map = &costs.chart.map;
    let (face, x) = tree::median(map, (problem, 0), &mut arena)?;
    let inner = map.shape(face).centre();
    let (y, is_median) = height.unwrap_or((inner.y, false));
    // Where demand has gaps, medians are not unique, and two of them need not meet.
    let is_optimal = is_median
        && map.has_median(problem.extent())
        && problem.allowed.is_none()
        && problem.rings().all(|ring| ring.1 > T::ZERO);
    // The medians need no bound: where they meet is optimal. With holes, it is a good guess.
    let (site, inner, bound) = if is_optimal {
        (meeting(map, face, Point::new(x, y)), inner, None)
    } else {
        let [low, high] = map.chord(face, x);
        let guess = Corner { at: Point::new(x, clamp(y, low.y, high.y)), inner, face };
        let best = CellSearch::new(&mut costs, faces, &mut arena.scratch())?.run(guess, watch)?;
        (best.site.at, best.site.inner, Some(best.bound))
    };
    let [site, inner] = [site, inner].map(|point| point.plus(problem.origin()));
    // An upright spike is in the region, but in no face.
    let mut is_allowed = |site| {
        costs.chart.map.face_of(problem, site).is_some()
            && problem.allowed.is_none_or(|feasible| feasible.contains(site))
    };
    let (site, bound) = match snap::toward(problem, site, inner, &mut is_allowed) {
        Some(site) => (site, bound),
        // A sliver may hold no point that `T` can name but its vertices, which are no medians.
        None => {
            let vertex = snap::at_vertex(problem, site, &mut is_allowed).ok_or(Error::NoSite)?;
            (vertex, bound.or(Some(T::ZERO)))
        }
    };
    let cost = costs.at(site).map_err(|_| Full)?.ok_or(Error::NoSite)?;
    Ok(Solution::new(site, cost, bound.unwrap_or(cost)))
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
) -> Result<Option<(T, bool)>, Fault> {
    let mut arena = arena.scratch();
    let mut map = TrapezoidMap::empty(faces, problem.customers.len(), &mut arena);
    let built = decompose::build((&mut map, faces), problem, true, &mut arena);
    match built.and_then(|()| tree::median(&map, (problem, 1), &mut arena)) {
        // A spike of no width may cross an edge, or fail to join two parts, in this view alone.
        // The other view decides.
        Err(Fault::Error(_)) => Ok(None),
        median => Ok(Some((median?.1, map.has_median(problem.extent())))),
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
