//! Serving a solid: its point with the least mean L1 distance to its volume.
//!
//! ```
//! # use minisum_toolkit as minisum;
//! use minisum::weber::{Options, Solid, solid};
//!
//! let hall = Solid::read("../cli/samples/hall.obj", &Options::default())?;
//! let answer = solid::solve(&hall, &Options::default())?;
//! assert!(answer.report().verified);
//! let [x, y, z] = answer.site();
//! # Ok::<(), minisum::Error>(())
//! ```

mod answer;
mod check;
mod picture;
mod posed;
mod solve;

pub use answer::{Answer, describe};
pub(crate) use check::examine;
pub use check::verify;
pub use solve::{solve, solve_with};
