//! The Weber point of a solid: its point of least mean L1 distance to its volume, with travel that
//! ignores the boundary.
//!
//! The cost is a sum of three convex functions, one for each coordinate, which are quartic between
//! the levels of vertices. Its lowest point is the median along each axis. If that is outside the
//! solid, the best site is on a face, an edge or a vertex, and each triangle that no tangent plane
//! rules out is searched. The site is optimal but for rounding, and in the closed solid exactly.
//! For n triangles this takes O(n log n) time and O(n) memory.
//!
//! Source: section 8 of Fekete, Mitchell and Weinbrecht, "On the continuous Weber and k-median
//! problems". It takes the pieces for cubics, but the area of a cross-section is quadratic.
//!
//! ```
//! use minisum_core::weber::solid::{self, Mesh};
//!
//! static CORNERS: [[f32; 3]; 4] = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]];
//! static FACES: [[u32; 3]; 4] = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
//! let mut memory = [0; solid::bytes_needed::<f32>(CORNERS.len(), FACES.len())];
//! let solution = solid::solve(&Mesh::new(&CORNERS, &FACES)?, &mut memory)?;
//! assert!((solution.site()[2] - (1.0 - 0.5_f32.cbrt())).abs() < 1e-6);
//! # Ok::<(), minisum_core::weber::Error>(())
//! ```

mod boxes;
mod check;
mod costs;
mod mesh;
mod profile;
mod search;
mod site;
#[cfg(test)]
mod tests;
mod vector;

use core::ops::ControlFlow;

pub use costs::Costs;
pub use mesh::Mesh;

use super::Error;
use super::problem::lowered;
use super::watch::Watch;
use crate::Real;
use crate::locate::Progress;
use crate::support::by_reference;

/// The memory for a mesh with so many vertices and triangles.
pub const fn bytes_needed<T: Real>(vertices: usize, triangles: usize) -> usize {
    Costs::<T>::bytes(vertices, triangles).total()
}

/// Checks the mesh, and finds the best site.
pub fn solve<T: Real>(mesh: &Mesh<'_, T>, memory: &mut [u8]) -> Result<Solution<T>, Error> {
    solve_with(mesh, memory, |_| ControlFlow::Continue(()))
}

/// As [`solve`]. The callback runs at the mesh's [interval](Mesh::interval). It may stop a search
/// of the surface at its best site so far.
pub fn solve_with<T: Real>(
    mesh: &Mesh<'_, T>,
    memory: &mut [u8],
    callback: impl FnMut(&Progress<T>) -> ControlFlow<()>,
) -> Result<Solution<T>, Error> {
    let callback = by_reference(callback);
    let watch = &Watch::start(mesh.interval, &callback);
    let costs = Costs::build(mesh, memory, watch)?;
    let median = costs.median(watch);
    let mut least = median.cost;
    let site = match site::at(mesh, vector::plus(median.at, mesh.origin), watch) {
        Some(site) => site,
        None => {
            let best = search::surface(mesh, &costs, least, watch);
            least = best.bound;
            site::beside(mesh, best.triangle, best.shares, watch)
        }
    };
    let cost = costs.at(site);
    let lower_bound = lowered(least.lesser(cost) - mesh.cancellation());
    Ok(Solution { site, cost, lower_bound })
}

/// A site in a solid, and how good it is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Solution<T> {
    site: [T; 3],
    cost: T,
    lower_bound: T,
}

impl<T: Real> Solution<T> {
    /// The site's x, y and z. It is in the closed solid, exactly.
    pub fn site(&self) -> [T; 3] {
        self.site
    }

    /// The mean distance from the site to the solid.
    pub fn cost(&self) -> T {
        self.cost
    }

    /// A mean distance that no site beats, as far as floating point can tell.
    pub fn lower_bound(&self) -> T {
        self.lower_bound
    }
}
