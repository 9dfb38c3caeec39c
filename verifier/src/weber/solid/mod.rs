//! The Weber point of a solid, recomputed from the triangles around it.
//!
//! [`Problem::new`] proves that the triangles bound a solid. The cost is convex, and a sum of one
//! piecewise quartic for each coordinate. So the optimum is the median, which is found exactly, if
//! that is in the solid. Otherwise it is on a triangle, and tangent planes bound it.
//!
//! ```
//! use minisum_verifier::weber::solid::Problem;
//!
//! let corners = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]];
//! let tetrahedron = Problem::new(&corners, &[[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])?;
//! let finding = tetrahedron.check([0.0; 3])?;
//! assert_eq!(finding.cost.figure(), Some(0.75));
//! assert_eq!(finding.optimum.unwrap().z.record().polynomial, ["-1", "6", "-6", "2"]);
//! # Ok::<(), minisum_verifier::Error>(())
//! ```

// For the toolkit's reader. It is no part of the API.
#[doc(hidden)]
pub mod geometry;

mod axis;
mod boxes;
mod cells;
mod contact;
mod fault;
mod median;
mod mesh;
mod pairs;
mod predicate;
mod problem;
mod profile;
mod quartic;
mod rays;
mod search;
mod spot;
mod survey;

pub use median::Optimum;
pub use problem::{Finding, Problem};
pub(crate) use quartic::Quartic;
