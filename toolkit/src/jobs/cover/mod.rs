//! Covering: sites that have customers within a radius, the radius included.
//!
//! | [`Options`] | Minimises |
//! |---|---|
//! | `new(radius)` | the number of new sites, or their opening costs, so that everyone is covered |
//! | with `share` | the same, for that share of the weight |
//! | with `p` | the weight that is left out |

mod answer;
mod check;
mod choose;
mod options;
mod solve;

pub use answer::{Answer, describe};
pub use check::verify;
pub(crate) use check::{examine, sweep_claims};
pub use options::{Method, Options};
pub use solve::{solve, solve_with, sweep, sweep_with};
