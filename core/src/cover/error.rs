//! Why there is no cover.

use core::fmt;

use crate::OutOfMemory;

/// Why there is no cover. Numbers count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// p is 0, above the number of candidates, or below the number of existing sites.
    SiteCount,
    /// A given site has this number, which no candidate has.
    Candidate(usize),
    /// The radius, the gap or an opening cost is negative or not finite.
    Amount,
    /// The share is not above 0 and at most 1.
    Share,
    /// There is not one opening cost for each candidate.
    Shape,
    /// The weights or the costs add up to more than the float type holds, or there are 2²⁷ places
    /// or 2³¹ pairs.
    Overflow,
    /// No candidate covers this customer, and the goal cannot be met without some such customer.
    Unreachable(usize),
    /// The caller gave up before all pairs were found.
    Stopped,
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
            Self::Amount => f.write_str("a radius, gap or cost must be finite and 0 or more"),
            Self::Share => f.write_str("a share must be above 0 and at most 1"),
            Self::Shape => f.write_str("there must be one opening cost for each candidate"),
            Self::Overflow => {
                f.write_str("the weights, the costs or the pairs are too many to add")
            }
            Self::Unreachable(index) => write!(f, "no candidate covers customer {index}"),
            Self::Stopped => f.write_str("stopped before it was known who covers whom"),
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
