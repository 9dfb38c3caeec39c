//! Why sites cannot be chosen.

use core::fmt;

use crate::OutOfMemory;

/// Why sites cannot be chosen. Numbers count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// p is 0, above the number of candidates, or below the number of existing sites.
    SiteCount,
    /// A given site has this number, which no candidate has, or which must not repeat.
    Candidate(usize),
    /// A gap, a cost, a radius, a center weight or a multiplier is negative or not finite.
    Amount,
    /// A slice does not have one entry for each customer, or for each candidate.
    Shape,
    /// Weights times distances add up to more than the float type holds.
    Overflow,
    /// No choice of sites has a route from every customer. This customer has no route at all, or
    /// else the best choice leaves it out.
    Unreachable(usize),
    /// The solver was stopped, or used up its budget, before it found sites with a route from every
    /// customer, such as this one. There may still be some.
    Unserved(usize),
    /// Sites can stand anywhere only under unrounded Euclidean or Manhattan distance.
    Metric,
    /// Too little memory was lent.
    Memory(OutOfMemory),
    /// Only the median and facility location take a radius, or a cost of going unserved, and not
    /// in `solve_fixed`.
    Limits,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SiteCount => f.write_str(
                "p must be from 1 to the number of candidates, and count existing sites",
            ),
            Self::Candidate(index) => write!(f, "candidate {index} is unknown, or is listed twice"),
            Self::Amount => {
                f.write_str("gaps, costs, radii and multipliers must be finite and 0 or more")
            }
            Self::Shape => f.write_str("a slice needs one entry for each customer or candidate"),
            Self::Overflow => f.write_str("the costs are too large to add up; use a larger unit"),
            Self::Unreachable(index) => {
                write!(f, "no choice of sites serves everyone: customer {index} cannot reach one")
            }
            Self::Unserved(index) => write!(f, "stopped before customer {index} had a site"),
            Self::Metric => {
                f.write_str("sites anywhere need unrounded Euclidean or Manhattan distance")
            }
            Self::Limits => f.write_str("this solver takes no radius and no unserved cost"),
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

/// Fails on the first of the caller's `sites` that is none of so many candidates.
pub(super) fn check_candidates(sites: &[usize], count: usize) -> Result<(), Error> {
    let unknown = sites.iter().find(|&&site| site >= count);
    unknown.map_or(Ok(()), |&site| Err(Error::Candidate(site)))
}
