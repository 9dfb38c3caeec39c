//! Serving an area: the place in a region with the least mean distance to its demand.
//!
//! ```
//! # use minisum_toolkit as minisum;
//! use minisum::weber::{self, Distance, District, Options};
//!
//! let options = Options::default().distance(Distance::Geodesic);
//! let horseshoe = District::read("../cli/samples/horseshoe.wkt", &options)?;
//! let answer = weber::solve(&horseshoe, &options)?;
//! assert_eq!(answer.report().extra["exact"]["cost"]["text"], "25/6");
//! # Ok::<(), minisum::Error>(())
//! ```
//!
//! [`solid`] does the same in three dimensions, and [`Domain`] reads a file that may hold either.

pub mod solid;

mod answer;
mod check;
mod input;
mod options;
mod picture;
mod posed;
mod several;
mod solve;

pub use answer::{Answer, describe};
pub(crate) use check::examine;
pub use check::verify;
pub use input::Domain;
pub use minisum_verifier::result::Distance;
pub use options::Options;
pub use solve::{solve, solve_with};

pub use crate::instance::district::District;
pub use crate::instance::solid::Solid;
