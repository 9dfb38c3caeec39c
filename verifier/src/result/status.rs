//! How a bound compares with a cost.

use serde::{Deserialize, Serialize};

/// A bound this close to the cost, relatively, makes an answer optimal.
const OPTIMAL_GAP: f64 = 1e-9;

/// How much is proven about an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The bound is within one part in 10⁹ of the cost.
    Optimal,
    /// There is a lower bound.
    Bounded,
    /// There is no bound.
    Feasible,
}

impl Status {
    /// The status that a cost and a bound earn.
    pub fn of(cost: Option<f64>, lower_bound: Option<f64>) -> Self {
        match (cost, lower_bound) {
            (Some(cost), Some(bound)) if gap(cost, bound) <= OPTIMAL_GAP => Self::Optimal,
            (_, Some(_)) => Self::Bounded,
            (_, None) => Self::Feasible,
        }
    }
}

/// The share of a cost that a better answer could save at most.
pub fn gap(cost: f64, lower_bound: f64) -> f64 {
    if !cost.is_finite() || lower_bound.is_nan() {
        return 1.0;
    }
    if cost > lower_bound && cost > 0.0 { (cost - lower_bound) / cost } else { 0.0 }
}
