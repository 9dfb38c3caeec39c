//! The Weber point of a region: the one site of least mean distance, with L1 travel that keeps
//! within the region.
//!
//! Without holes, the optimum is the median of two trees of trapezoids, found in O(n log n) time
//! and O(n) memory. With holes or an allowed region, it is found by branching over cells, to two
//! parts in 10¹⁰ in `f64`; each corner of a cell then takes one shortest-path map. Either way the
//! cost is integrated in closed form over such a map.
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
mod decompose;
mod map;
mod paths;
mod tree;

use core::ops::ControlFlow;

use super::vector::{Rect, Vector, clamp};
use super::{Error, Problem, Solution, snap};
use crate::locate::Progress;
use crate::support::list::Full;
use crate::support::{Arena, Bytes};
use crate::{Point, Real};
use map::TrapezoidMap;
use paths::Paths;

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
    let work = decompose::bytes::<T>(size, faces).or(tree::bytes::<T>(faces));
    let feasible = TrapezoidMap::<T>::bytes(least_faces(size), 0);
    let kept = TrapezoidMap::<T>::bytes(faces, size).and(Paths::<T>::bytes(faces));
    kept.and(feasible).and(work.or(cells::bytes::<T>(size)))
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
    problem: Problem<'m, T>,
    map: TrapezoidMap<'m, T>,
    paths: Paths<'m, T>,
    lent: usize,
}

impl<'m, T: Real> Costs<'m, T> {
    /// Cuts the region into trapezoids, in [`bytes_needed`] of memory or more.
    pub fn new(problem: &Problem<'m, T>, memory: &'m mut [u8]) -> Result<Self, Error> {
        let lent = memory.len();
        let (faces, mut arena) = prepare(problem, memory)?;
        let mut costs = Self::empty(problem, faces, lent, &mut arena);
        costs.build(faces, &mut arena).map_err(|fault| fault.explain(lent))?;
        Ok(costs)
    }

    /// The mean distance from a point, or `None` if that is outside the region.
    pub fn at(&mut self, site: Point<T>) -> Result<Option<T>, Error> {
        let face = self.map.face_of(&self.problem, site);
        let cost = face.map(|face| self.in_face(face, site.minus(self.map.origin)));
        cost.transpose().map_err(|Full| Full::of(self.lent).into())
    }

    fn empty(problem: &Problem<'m, T>, faces: usize, lent: usize, arena: &mut Arena<'m>) -> Self {
        let map = TrapezoidMap::empty(faces, problem.customers.len(), arena);
        Self { problem: *problem, map, paths: Paths::new(faces, arena), lent }
    }

    fn build(&mut self, faces: usize, arena: &mut Arena<'_>) -> Result<(), Fault> {
        decompose::build((&mut self.map, faces), &self.problem, false, arena)?;
        self.map.explore(&mut arena.scratch()).map(drop)
    }

    fn in_face(&mut self, face: u32, site: Point<T>) -> Result<T, Full> {
        self.paths.cost(&self.map, &self.problem, face, site)
    }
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
    // Where demand has gaps, medians are not unique, and two of them need not meet.
    let has_median = problem.allowed.is_none() && problem.rings().all(|ring| ring.1 > T::ZERO);
    let height = if has_median { median_height(problem, faces, arena)? } else { None };
    let mut arena = arena.scratch();
    let mut costs = Costs::empty(problem, faces, lent, &mut arena);
    costs.build(faces, &mut arena)?;
    // The medians need no bound: where they meet is optimal.
    let (site, inner, bound) = match height.filter(|_| costs.map.has_median(problem.extent())) {
        Some(y) => {
            let (face, x) = tree::median(&costs.map, places(problem, 0), &mut arena)?;
            (meeting(&costs.map, face, Point::new(x, y)), costs.map.shape(face).centre(), None)
        }
        None => {
            let faces = least_faces(problem.size());
            let mut feasible = TrapezoidMap::empty(faces, 0, &mut arena);
            if let Some(allowed) = problem.without_demand() {
                decompose::build((&mut feasible, faces), &allowed, false, &mut arena)?;
            }
            let feasible = problem.allowed.map(|_| &feasible);
            let best = cells::search(&mut costs, feasible, &mut arena, watch)?;
            (best.site, best.inner, Some(best.bound))
        }
    };
    let [site, inner] = [site, inner].map(|point| point.plus(problem.origin()));
    // An upright spike is in the region, but in no face.
    let mut is_allowed = |site| {
        costs.map.face_of(problem, site).is_some()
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

/// The height of the horizontal median chord, unless the region has holes.
#[inline(never)]
fn median_height<T: Real>(
    problem: &Problem<'_, T>,
    faces: usize,
    arena: &mut Arena<'_>,
) -> Result<Option<T>, Fault> {
    let mut arena = arena.scratch();
    let mut map = TrapezoidMap::empty(faces, problem.customers.len(), &mut arena);
    let built = decompose::build((&mut map, faces), problem, true, &mut arena);
    let median = built.and_then(|()| {
        let has_median = map.has_median(problem.extent());
        has_median.then(|| tree::median(&map, places(problem, 1), &mut arena)).transpose()
    });
    match median {
        // A spike of no width may cross an edge, or fail to join two parts, in this view alone.
        // The other view decides.
        Err(Fault::Error(_)) => Ok(None),
        median => Ok(median?.map(|(_, y)| y)),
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
