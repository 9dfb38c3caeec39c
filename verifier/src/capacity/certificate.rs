//! The certificate of a problem with capacities, as it is stored. Nothing in it is trusted.

use serde::{Deserialize, Serialize};

use crate::locate::Numbers;

/// A proof of a lower bound under capacities. `docs/certificates.md` defines the format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certificate {
    /// A branching tree, in preorder.
    pub tree: Vec<Node>,
}

impl Certificate {
    /// A certificate with these nodes.
    pub fn new(tree: Vec<Node>) -> Self {
        Self { tree }
    }

    /// The plainest certificate: one multiplier for each customer, and no branching.
    pub fn from_multipliers(multipliers: Vec<f64>, fractional: bool) -> Self {
        let multipliers = Some(Numbers::compact(multipliers));
        Self::new(vec![Node { multipliers, fractional, ..Node::default() }])
    }
}

/// A node of a tree that branches on sites and on assignments.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Node {
    /// One for each customer. `None` takes the parent's, and zeros at the root.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub multipliers: Option<Numbers>,
    /// Whether the knapsacks may take fractions of customers, which is weaker and quicker. A node
    /// that takes its parent's multipliers takes this too, and its own is ignored.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub fractional: bool,
    /// Candidates that are closed from here on. Opening each is a case of its own.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub close: Vec<usize>,
    /// Candidates that are open from here on. Closing each is a case of its own.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub open: Vec<usize>,
    /// The candidate that is open in the first subtree and closed in the second. `None` in a leaf.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub branch: Option<usize>,
    /// Makes it a branch on an assignment: this customer goes to the candidate in the first
    /// subtree, and does not in the second.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub customer: Option<usize>,
}
