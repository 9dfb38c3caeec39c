//! Why a Weber problem cannot be posed or solved.

use core::fmt;

use crate::OutOfMemory;

/// Why a Weber problem cannot be posed or solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The ends of the rings do not rise by 3 or more to the number of vertices.
    Rings,
    /// A coordinate is not a number, or so large that a cost would overflow.
    Coordinate,
    /// A weight or density is negative or not finite, or a ring has no density.
    Weight,
    /// There is no demand.
    NoDemand,
    /// The region has no area, or is wound the wrong way.
    NoArea,
    /// The directions of travel are fewer than two, or not those that this solver needs.
    Directions,
    /// Two edges cross. Each is named by the index of its first vertex.
    Crossing(usize, usize),
    /// The region is in parts that no path joins.
    Disconnected,
    /// Beside this edge, a ring runs the wrong way, or a hole is in no outline of its density.
    InsideOut(usize),
    /// Beside this edge, polygons overlap.
    Overlap(usize),
    /// The customer with this index is outside the region travelled.
    CustomerOutside(usize),
    /// No site is asked for, or none is both allowed and within the region travelled.
    NoSite,
    /// Too little memory was lent.
    Memory(OutOfMemory),
    /// The triangle with this index names a vertex that does not exist.
    Corner(usize),
    /// The triangles between these two vertices do not pair up, one for each direction.
    Open(usize, usize),
    /// The mesh has no volume, or is inside out.
    NoVolume,
    /// The triangles with these indexes pass through each other.
    Pierced(usize, usize),
    /// Beside the triangle with this index, shells overlap, or one is inside out.
    Shells(usize),
}

impl From<OutOfMemory> for Error {
    fn from(error: OutOfMemory) -> Self {
        Self::Memory(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Rings => "each ring needs 3 vertices, and the last must end at the last vertex",
            Self::Coordinate => "a coordinate is too large or not a number",
            Self::Weight => "each ring and customer needs a finite weight of 0 or more",
            Self::NoDemand => "there is no demand",
            Self::NoArea => "the region has no area, or its outline runs clockwise",
            Self::Directions => "this solver cannot travel in those directions",
            Self::Crossing(one, other) => return write!(f, "edges {one} and {other} cross"),
            Self::Disconnected => "the region is in parts that no path joins",
            Self::InsideOut(edge) => return write!(f, "the region is inside out at edge {edge}"),
            Self::Overlap(edge) => return write!(f, "polygons overlap at edge {edge}"),
            Self::CustomerOutside(index) => {
                return write!(f, "customer {index} is outside the region travelled");
            }
            Self::NoSite => "there is no place for a site",
            Self::Memory(error) => return error.fmt(f),
            Self::Corner(index) => return write!(f, "triangle {index} has an unknown vertex"),
            Self::Open(a, b) => return write!(f, "the mesh is open between vertices {a} and {b}"),
            Self::NoVolume => "the mesh has no volume, or is inside out",
            Self::Pierced(one, other) => return write!(f, "triangles {one} and {other} cross"),
            Self::Shells(index) => {
                return write!(f, "shells overlap, or one is inside out, at triangle {index}");
            }
        })
    }
}

impl core::error::Error for Error {}
