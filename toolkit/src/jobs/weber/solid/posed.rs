//! A solid as the core takes it.

use minisum_core::weber::solid::{Mesh, bytes_needed};
use minisum_core::weber::{self as core};

use crate::base::memory;
use crate::instance::solid::Solid;
use crate::{Error, Result};

pub(super) fn mesh(solid: &Solid) -> Result<Mesh<'_, f64>> {
    // The reader has had the verifier check it.
    Mesh::new(&solid.vertices, &solid.triangles)
        .map(Mesh::assume_valid)
        .map_err(|error| explain(solid, error))
}

pub(super) fn memory(solid: &Solid) -> Result<Vec<u8>> {
    memory::lend(bytes_needed::<f64>(solid.vertices.len(), solid.triangles.len()))
}

pub(super) fn explain(solid: &Solid, error: core::Error) -> Error {
    solid.blame(match error {
        // The verifier has found that it has some.
        core::Error::NoVolume => Error::new("the solid is too thin to measure in floating point"),
        other => Error::new(other),
    })
}
