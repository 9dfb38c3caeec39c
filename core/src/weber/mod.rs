//! The best place in a region of demand, when travel follows a grid.
//!
//! Pose a [`Problem`] on a [`Region`], and give it to the solver for its kind of travel:
//!
//! | Solver | Travel | Finds |
//! |---|---|---|
//! | [`straight`] | ignores the boundary | the optimum |
//! | [`geodesic`] | keeps within the region | the optimum |
//! | [`several`] | ignores the boundary | good places for several sites |
//!
//! [`solid`] does the same as [`straight`] in three dimensions.
//!
//! Each solver first checks the rings. An outline and its holes must not cross, and a hole must be
//! within an outline of its own density. Polygons may overlap, and with straight travel their edges
//! may cross if each is listed as its outline and then its holes.
//!
//! ```
//! use minisum_core::Point;
//! use minisum_core::weber::{Problem, Region, straight};
//!
//! static TRIANGLE: [Point<f32>; 3] =
//!     [Point::new(0.0, 0.0), Point::new(1.0, 0.0), Point::new(0.0, 1.0)];
//! let problem = Problem::new(Region::new(&TRIANGLE, &[3])?)?;
//! let mut memory = [0; straight::bytes_needed::<f32>(3, 2)];
//! let solution = straight::solve(&problem, &mut memory)?;
//! assert!((solution.site().x - (1.0 - 0.5_f32.sqrt())).abs() < 1e-6);
//! # Ok::<(), minisum_core::weber::Error>(())
//! ```

pub mod geodesic;
pub mod several;
pub mod solid;
pub mod straight;

mod check;
mod convex;
mod directions;
mod error;
mod predicate;
mod problem;
mod profile;
mod region;
mod snap;
mod status;
mod surface;
mod sweep;
#[cfg(test)]
mod tests;
mod vector;
mod watch;

pub use error::Error;
pub use predicate::orientation;
pub use problem::{Problem, Solution};
pub use region::Region;
