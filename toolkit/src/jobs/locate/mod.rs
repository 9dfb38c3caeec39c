//! Choosing sites among candidates: median, center, centdian and facility location.

mod answer;
mod check;
mod options;
mod sample;
mod solve;

pub use answer::{Answer, describe};
pub(crate) use check::examine;
pub use check::{verify, verify_with};
pub use minisum_verifier::result::Problem;
pub use options::{Method, Options};
pub use solve::{solve, solve_with};
