//! Choosing sites among candidates: median, center, centdian and facility location.

mod answer;
mod capacity;
mod check;
mod options;
mod solve;
mod sweep;

pub use answer::{Answer, describe};
pub(crate) use check::{examine, sweep_claims};
pub use check::{verify, verify_with};
pub use minisum_verifier::result::Problem;
pub use options::{Method, Options};
pub use solve::{solve, solve_with};
pub use sweep::{sweep, sweep_with};
