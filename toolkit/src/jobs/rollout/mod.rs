//! Ordering sites, so that every prefix is near the best plan of its size.

mod answer;
mod check;
mod optima;
mod options;
mod order;
mod solve;

pub use answer::{Answer, describe};
pub(crate) use check::examine;
pub use check::{verify, verify_with};
pub use minisum_verifier::result::Step;
pub use options::{Method, Options};
pub use solve::{solve, solve_with};
