//! Where a customer goes, as a result states it.

use serde::{Deserialize, Serialize};

/// An entry of a result's `assignments`. A site is its index among the candidates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, try_from = "serde_json::Value")]
#[non_exhaustive]
pub enum Assignment {
    /// None of it is served.
    Unserved,
    /// All of it goes to this site.
    Whole(usize),
    /// Sites, each with the load that it takes. Only a problem that may split has these.
    Parts(Vec<(usize, f64)>),
}
