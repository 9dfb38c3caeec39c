//! What a stream can refuse.

use core::fmt;

use crate::OutOfMemory;

/// Why a call was refused. The stream, if there is one, is as it was before the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The opening cost is negative, too large or not a number.
    OpenCost,
    /// The threshold is not a positive number.
    Threshold,
    /// The sphere's radius is not a positive number.
    Radius,
    /// The bounds are not two valid corners, with the lower one first.
    Bounds,
    /// A capacity is too small to work with, or too large to index.
    Capacity,
    /// The fixed model has no candidates, or another model has some.
    Candidates,
    /// The candidate with this index is not a valid point.
    Candidate(usize),
    /// The customer is not at a valid point.
    Point,
    /// The customer's weight is negative, too large or not a number.
    Weight,
    /// The lent memory, or the buffer for a snapshot, is too short.
    Memory(OutOfMemory),
    /// The bytes are not a whole, unchanged snapshot.
    Damaged,
    /// The snapshot has this version of the format, which is unknown here.
    Version(u16),
    /// The snapshot was made with other options, candidates or precision.
    OtherOptions,
    /// The snapshot holds more than the capacities in the options allow.
    TooLarge,
    /// The options have another rule or metric than the one that was fixed at compile time.
    Mismatch,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OpenCost => "the opening cost must be a finite number, 0 or more",
            Self::Threshold => "the threshold must be a finite number above 0",
            Self::Radius => "the radius must be a finite number above 0",
            Self::Bounds => "the bounds must be two valid corners, with the lower one first",
            Self::Capacity => "a capacity is too small to work with, or too large to index",
            Self::Candidates => "the fixed model needs candidates, and no other model takes any",
            Self::Candidate(index) => return write!(f, "candidate {index} is not a valid point"),
            Self::Point => "the customer is not at a valid point",
            Self::Weight => "the customer's weight must be a finite number, 0 or more",
            Self::Memory(error) => return error.fmt(f),
            Self::Damaged => "the snapshot is damaged, or is not a snapshot",
            Self::Version(version) => {
                return write!(f, "the snapshot has format {version}, which is unknown here");
            }
            Self::OtherOptions => "the snapshot was made with other options or candidates",
            Self::TooLarge => "the snapshot holds more than the options leave room for",
            Self::Mismatch => "the options must have the rule and the metric that the call fixes",
        })
    }
}

impl core::error::Error for Error {}

impl From<OutOfMemory> for Error {
    fn from(error: OutOfMemory) -> Self {
        Self::Memory(error)
    }
}
