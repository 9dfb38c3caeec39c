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

use super::profile::ProfileAxis;
use super::surface::Surface;
use super::vector::Vector;
use super::{Error, Problem, Solution};
use crate::support::{Arena, Sum};
use crate::{Point, Real};

/// The memory for a problem of this [size](Problem::size) and so many directions; L1 has 2.
pub const fn bytes_needed<T: Real>(size: usize, directions: usize) -> usize {
    Surface::<T>::bytes(size, directions).total()
}

/// Finds the best site.
pub fn solve<T: Real>(problem: &Problem<'_, T>, memory: &mut [u8]) -> Result<Solution<T>, Error> {
    let (site, rounding) = Costs::new(problem, memory)?.surface.best_site(problem);
    let cost = cost(problem, site);
    Ok(Solution::new(site, cost, cost - rounding))
}

/// The mean distance from any point, in linear time and with no memory.
pub fn cost<T: Real>(problem: &Problem<'_, T>, site: Point<T>) -> T {
    let mut sum = Sum::default();
    for index in 0..problem.directions.count {
        let axis = ProfileAxis { origin: site, along: problem.directions.normal(index) };
        for (ring, density) in problem.rings() {
            sum += density * axis.moment(ring);
        }
        for (at, share) in problem.shares() {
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
    /// Prepares the demand, in [`bytes_needed`] of memory.
    pub fn new(problem: &Problem<'_, T>, memory: &'m mut [u8]) -> Result<Self, Error> {
        let bytes = Surface::<T>::bytes(Surface::len(problem), problem.directions.count);
        let surface = Surface::new(problem, &mut Arena::new(memory, bytes)?);
        Ok(Self { surface, origin: problem.origin() })
    }

    /// The mean distance from a point.
    pub fn at(&self, site: Point<T>) -> T {
        self.surface.touch(site.minus(self.origin)).cost
    }
}
