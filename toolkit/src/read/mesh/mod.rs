//! Solids: meshes from OBJ or STL, mended where that is unambiguous, and found sound.
//!
//! The exact geometry here is the verifier's, so no solver has a say in what the problem is.

mod detect;
#[cfg(feature = "meshes")]
mod file;
#[cfg(feature = "meshes")]
mod mend;
mod open;
#[cfg(feature = "meshes")]
mod polygons;

pub(crate) use detect::is_mesh;
#[cfg(feature = "meshes")]
pub(crate) use open::from_faces;
pub(crate) use open::{from_bytes, read};
