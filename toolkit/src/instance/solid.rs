//! The data of a Weber problem in three dimensions.

use minisum_verifier::weber::solid::Problem;

use super::Provenance;
use crate::Error;

/// A closed part of space with even demand, as the triangles around it.
#[derive(Clone, Debug)]
pub struct Solid {
    pub(crate) origin: Provenance,
    pub(crate) vertices: Vec<[f64; 3]>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// The same triangles, which the verifier has found to bound a solid.
    pub(crate) proven: Problem,
}

impl Solid {
    /// The vertices, after any mending.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.vertices
    }

    /// The triangles that answers are proven for, each by the indexes of its vertices. They run
    /// counter-clockwise as seen from outside.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// An error, with this solid's file if it has one.
    pub(crate) fn blame(&self, error: Error) -> Error {
        error.in_any_file(self.origin.file.as_deref())
    }
}
