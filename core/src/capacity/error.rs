//! Why there is no plan.

use core::fmt;

use crate::OutOfMemory;

/// Why there is no plan. Numbers count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// p is 0, above the number of candidates, or below the number of existing sites.
    SiteCount,
    /// A given site has this number, which no candidate has.
    Candidate(usize),
    /// A capacity, a load, a cost, the radius, the gap or the known bound is negative or not finite.
    Amount,
    /// The share is not above 0 and at most 1.
    Share,
    /// A slice does not have one entry for each customer, or for each candidate.
    Shape,
    /// The loads or the costs add up to more than the float type holds, or there are 2²⁷ places.
    Overflow,
    /// Only a median and facility location take a cost of going unserved.
    Limits,
    /// No plan was found: the best try leaves out this customer. [`Goal::Fit`](super::Goal::Fit) can
    /// then find sites to start from, or prove that there is no plan.
    Unserved(usize),
    /// Too little memory was lent.
    Memory(OutOfMemory),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SiteCount => f.write_str(
                "p must be from 1 to the number of candidates, and count existing sites",
            ),
            Self::Candidate(index) => write!(f, "candidate {index} is unknown"),
            Self::Amount => {
                f.write_str("capacities, loads, costs, radii and gaps must be finite and 0 or more")
            }
            Self::Share => f.write_str("a share must be above 0 and at most 1"),
            Self::Shape => f.write_str("a slice needs one entry for each customer or candidate"),
            Self::Overflow => {
                f.write_str("the loads or the costs are too large to add up; use a larger unit")
            }
            Self::Limits => f.write_str("this goal takes no unserved cost"),
            Self::Unserved(index) => write!(f, "no plan was found with room for customer {index}"),
            Self::Memory(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {}

impl From<OutOfMemory> for Error {
    fn from(error: OutOfMemory) -> Self {
        Self::Memory(error)
    }
}
