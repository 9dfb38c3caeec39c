//! Why triangles bound no solid.

use super::predicate::Vertex;
use crate::Error;

/// Why a mesh is not known to bound a solid.
#[derive(Clone, Debug)]
pub enum Fault {
    /// The triangle with this index has a flaw, at about this point.
    At(usize, Vertex, Flaw),
    /// The mesh cannot be read, or the work was stopped.
    Other(Error),
}

/// What is wrong with a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// An edge is run along more often in one direction than in the other.
    Open,
    /// The triangle with this index passes through it.
    Crossing(usize),
    /// The mesh winds so many times around the points beside it.
    Winding(i32),
    /// There is solid on neither side of it.
    Sheet,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl Fault {
    /// The fault in words.
    pub fn refusal(self) -> Error {
        let (triangle, [x, y, z], flaw) = match self {
            Fault::At(triangle, at, flaw) => (triangle, at, flaw),
            Fault::Other(error) => return error,
        };
        let cause = match flaw {
            Flaw::Open => "the mesh is open, or its triangles face both ways".into(),
            Flaw::Crossing(other) => format!("triangle {other} crosses it"),
            Flaw::Winding(..0) => "the mesh is inside out".into(),
            Flaw::Winding(_) => "shells overlap".into(),
            Flaw::Sheet => "there is solid on neither side of it".into(),
        };
        Error::Input(format!("triangle {triangle}, near ({x}, {y}, {z}): {cause}"))
    }
}
