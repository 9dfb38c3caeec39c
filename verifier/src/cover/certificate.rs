//! The certificate of a cover, as it is stored. Nothing in it is trusted.

use serde::{Deserialize, Serialize};

/// A proof of a lower bound. `docs/cover-certificates.md` defines the format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certificate {
    /// A tree in preorder. Each step works on what those above it have left of the problem.
    pub steps: Vec<Step>,
}

impl Certificate {
    /// A certificate with these steps.
    pub fn new(steps: Vec<Step>) -> Self {
        Self { steps }
    }
}

/// One step of a proof.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Step {
    /// Makes the problem smaller, in this order, and keeps its optimum.
    Reduce(Vec<Reduction>),
    /// Joins each customer to the first with the same candidates, and forgets all cuts.
    Merge,
    /// No customer that is left weighs little enough to be left out of a share, so all must be
    /// covered. It forgets all cuts.
    Require,
    /// Adds cuts. They are numbered from 0, through the whole certificate.
    Cuts(Vec<Cut>),
    /// Forgets the cuts with these numbers.
    Forget(Vec<usize>),
    /// Bounds the problem with multipliers.
    Bound(Box<Bound>),
    /// Two subtrees follow: first with this candidate open, then with it closed.
    Branch(usize),
    /// Two subtrees follow: first where some site covers both of these customers, who must be
    /// covered, then where none does.
    Together([usize; 2]),
    /// A subtree follows for the independent part of each of these customers.
    Parts(Vec<usize>),
    /// Ends a subtree.
    End,
}

/// A change that keeps the optimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Reduction {
    /// This customer must be covered and has one candidate, which opens.
    Needy(usize),
    /// The first candidate closes, since the second covers all its customers and costs no more.
    Dominated(usize, usize),
    /// The first customer is dropped, since whatever covers the second covers it too.
    Implied(usize, usize),
}

/// A sum of rows, divided and rounded up: a Chvátal–Gomory cut. A row may be listed many times.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Cut {
    /// The customers whose rows are added.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub customers: Vec<usize>,
    /// The earlier cuts that are added.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cuts: Vec<usize>,
    /// What the sum is divided by.
    pub divisor: u32,
}

impl Cut {
    /// The cut of these rows.
    pub fn new(customers: Vec<usize>, cuts: Vec<usize>, divisor: u32) -> Self {
        Self { customers, cuts, divisor }
    }
}

/// A Lagrangian bound, and the candidates that it decides. No number may be negative.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Bound {
    /// Customers with their multipliers. The others have 0.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub customers: Vec<(usize, f64)>,
    /// Cuts with their multipliers.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cuts: Vec<(usize, f64)>,
    /// The multiplier of the limit on sites, or on the weight that is left out.
    pub price: f64,
    /// Candidates that are closed from here on. Opening each is a case of its own.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub close: Vec<usize>,
    /// Candidates that are open from here on. Closing each is a case of its own.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub open: Vec<usize>,
}
