//! Why data does not make a space.

use core::fmt;

use crate::OutOfMemory;

/// Why data does not make a space. Numbers count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// There is no customer, or no candidate.
    Empty,
    /// There are 2³¹ or more customers, candidates, nodes, edges or trips.
    TooMany,
    /// This customer has a coordinate that is not finite, or a latitude outside -90 to 90.
    Customer(usize),
    /// This candidate has a coordinate that is not finite, or a latitude outside -90 to 90.
    Candidate(usize),
    /// This customer's weight is negative or not finite.
    Weight(usize),
    /// This entry of a matrix is negative or not a number.
    Distance(usize),
    /// This edge has an unknown node, or a length that is negative or not finite.
    Edge(usize),
    /// A customer or candidate is at this node, which the network does not have.
    Node(usize),
    /// The lengths of two slices do not fit each other.
    Shape,
    /// A sphere's radius is not positive and finite.
    Radius,
    /// The lengths of a network add up to more than the float type holds.
    Overflow,
    /// The callback stopped the work.
    Stopped,
    /// Too little memory was lent.
    Memory(OutOfMemory),
    /// The starts of the candidates' trips do not rise from 0 to the number of trips, or the trips
    /// have more customers than lengths, or fewer.
    Starts,
    /// This trip's customer is unknown or out of order, or its length is negative or not finite.
    Trip(usize),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stopped => f.write_str("the work was stopped"),
            Self::Empty => f.write_str("there must be at least one customer and one candidate"),
            Self::TooMany => f.write_str("there must be fewer than 2^31 places, edges and trips"),
            Self::Customer(index) => write!(f, "customer {index} has a coordinate out of range"),
            Self::Candidate(index) => write!(f, "candidate {index} has a coordinate out of range"),
            Self::Weight(index) => write!(f, "customer {index} needs a finite weight of 0 or more"),
            Self::Distance(index) => write!(f, "distance {index} is negative or not a number"),
            Self::Edge(index) => {
                write!(f, "edge {index} needs known nodes and a finite length of 0 or more")
            }
            Self::Node(node) => write!(f, "the network has no node {node}"),
            Self::Shape => {
                f.write_str("each customer needs one weight, and one distance to each candidate")
            }
            Self::Radius => f.write_str("the radius must be positive and finite"),
            Self::Overflow => f.write_str("the lengths are too large to add up; use a larger unit"),
            Self::Memory(error) => error.fmt(f),
            Self::Starts => f.write_str(
                "starts must rise from 0 to the number of trips, each with a customer and a length",
            ),
            Self::Trip(index) => write!(
                f,
                "trip {index} needs a known customer, in rising order, and a finite length of 0 or more"
            ),
        }
    }
}

impl core::error::Error for Error {}

impl From<OutOfMemory> for Error {
    fn from(error: OutOfMemory) -> Self {
        Self::Memory(error)
    }
}

/// Positions are stored in 31 bits.
pub(super) fn check_count(count: usize) -> Result<(), Error> {
    match count {
        0 => Err(Error::Empty),
        _ if count > i32::MAX as usize => Err(Error::TooMany),
        _ => Ok(()),
    }
}

/// Fails with the index of the first item that is not valid.
pub(super) fn check_each<I>(
    items: impl IntoIterator<Item = I>,
    valid: impl Fn(I) -> bool,
    error: impl Fn(usize) -> Error,
) -> Result<(), Error> {
    items.into_iter().position(|item| !valid(item)).map_or(Ok(()), |index| Err(error(index)))
}
