//! The Weber point of a region: the one site of least mean distance, with travel that ignores the
//! boundary.
//!
//! The cost is a sum of convex functions, one for each direction of travel. With two directions its
//! lowest point is the median of the demand along each. If the site may not stand there, it is on
//! the boundary, and each edge is searched by bisection. The site is optimal but for rounding. For
//! n vertices and K directions this takes O(Kn log n) time and O(Kn) memory.
//!
//! Source: Theorem 7 of Fekete, Mitchell and Weinbrecht, "On the continuous Weber and k-median
//! problems". Its O(n²) overlay is not needed, as the cost is a sum over the directions.

use core::ops::ControlFlow;

use super::directions::NORMAL_STEPS;
use super::profile::ProfileAxis;
use super::surface::Surface;
use super::vector::Vector;
use super::watch::Watch;
use super::{Error, Problem, Solution, check};
use crate::locate::Progress;
use crate::support::{Arena, Bytes, Sum, by_reference};
use crate::{Point, Real};

/// The memory for a problem of this [size](Problem::size) and so many directions; L1 has 2.
pub const fn bytes_needed<T: Real>(size: usize, directions: usize) -> usize {
    bytes::<T>(size, directions).total()
}

const fn bytes<T: Real>(size: usize, directions: usize) -> Bytes {
    Surface::<T>::bytes(size, directions).or(check::bytes::<T>(size))
}

/// Checks the rings, and finds the best site.
pub fn solve<T: Real>(problem: &Problem<'_, T>, memory: &mut [u8]) -> Result<Solution<T>, Error> {
    find(problem, memory, &Watch::silent())
}

/// As [`solve`]. The callback runs at the problem's [interval](Problem::interval).
///
/// There is no site until the end, so it sees no figures, and a wish to stop has no effect.
pub fn solve_with<T: Real>(
    problem: &Problem<'_, T>,
    memory: &mut [u8],
    callback: impl FnMut(&Progress<T>) -> ControlFlow<()>,
) -> Result<Solution<T>, Error> {
    find(problem, memory, &Watch::start(problem.interval, &by_reference(callback)))
}

fn find<T: Real>(
    problem: &Problem<'_, T>,
    memory: &mut [u8],
    watch: &Watch<T>,
) -> Result<Solution<T>, Error> {
    let (site, rounding) = prepare(problem, memory, watch)?.best_site(problem, watch);
    let cost = integrate(problem, site, watch);
    Ok(Solution::new(site, cost, cost - rounding))
}

fn prepare<'m, T: Real>(
    problem: &Problem<'_, T>,
    memory: &'m mut [u8],
    watch: &Watch<T>,
) -> Result<Surface<'m, T>, Error> {
    // The allowed region is checked, but has no knots.
    let knots = Surface::<T>::bytes(Surface::len(problem), problem.directions.count);
    let mut arena = Arena::new(memory, knots.or(check::bytes::<T>(problem.size())))?;
    problem.check(&mut arena, watch)?;
    Ok(Surface::new(problem, &mut arena, watch))
}

/// The mean distance from any point, in linear time and with no memory.
///
/// Without memory it cannot check the rings, as [`solve`] and [`Costs`] do.
pub fn cost<T: Real>(problem: &Problem<'_, T>, site: Point<T>) -> T {
    integrate(problem, site, &Watch::silent())
}

fn integrate<T: Real>(problem: &Problem<'_, T>, site: Point<T>, watch: &Watch<T>) -> T {
    let mut sum = Sum::default();
    for index in watch.each(NORMAL_STEPS, 0..problem.directions.count) {
        let axis = ProfileAxis { origin: site, along: problem.directions.normal(index) };
        for (ring, density) in problem.rings() {
            sum += density * axis.moment(ring, watch);
        }
        for (at, share) in watch.each(2, problem.shares()) {
            sum += share * axis.along.dot(at.minus(site)).abs();
        }
    }
    sum.value() * problem.directions.factor()
}

/// The mean distance from many points, each in logarithmic time.
///
/// ```
/// use minisum_core::Point;
/// use minisum_core::weber::{Problem, Region, straight};
/// let square = [(0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0)].map(|(x, y)| Point::new(x, y));
/// let mut memory = [0; straight::bytes_needed::<f64>(4, 2)];
/// let costs = straight::Costs::new(&Problem::new(Region::new(&square, &[4])?)?, &mut memory)?;
/// assert_eq!(costs.at(Point::new(5.0, 1.0)), 4.5);
/// # Ok::<(), minisum_core::weber::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Costs<'m, T> {
    surface: Surface<'m, T>,
    origin: Point<T>,
}

impl<'m, T: Real> Costs<'m, T> {
    /// Checks the rings and prepares the demand, in [`bytes_needed`] of memory.
    pub fn new(problem: &Problem<'_, T>, memory: &'m mut [u8]) -> Result<Self, Error> {
        Ok(Self { surface: prepare(problem, memory, &Watch::silent())?, origin: problem.origin() })
    }

    /// The mean distance from a point.
    pub fn at(&self, site: Point<T>) -> T {
        self.surface.touch(site.minus(self.origin), &Watch::silent()).cost
    }
}
