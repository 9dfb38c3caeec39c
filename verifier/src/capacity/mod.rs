//! Sites that take a limited load: the cost of a plan, and the bound that a certificate proves.

mod assignment;
mod certificate;

pub use assignment::Assignment;
pub use certificate::{Certificate, Node};

use crate::{Error, error};

/// What each candidate holds, and what each customer uses of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Capacities {
    /// One for each candidate.
    pub capacities: Vec<f64>,
    /// One for each customer.
    pub loads: Vec<f64>,
    /// Whether a customer may be divided among sites.
    pub split: bool,
}

impl Capacities {
    /// Takes a capacity for each candidate, and a load for each customer.
    pub fn new(capacities: Vec<f64>, loads: Vec<f64>, split: bool) -> Self {
        Self { capacities, loads, split }
    }

    pub(crate) fn validate(&self, customers: usize, candidates: usize) -> Result<(), Error> {
        error::count("capacities", self.capacities.len(), candidates)?;
        error::count("loads", self.loads.len(), customers)?;
        error::amounts("capacity", self.capacities.iter().copied())?;
        error::amounts("load", self.loads.iter().copied())
    }
}
