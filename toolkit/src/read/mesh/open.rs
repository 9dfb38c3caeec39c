//! From a file, bytes or lists to a solid.

use std::io::{BufReader, Cursor, Read};
use std::path::Path;

use minisum_verifier::Stop;

#[cfg(feature = "meshes")]
use super::{file, mend, polygons::Polygons};
use crate::Result;
use crate::base::memory;
#[cfg(feature = "meshes")]
use crate::instance::Provenance;
use crate::instance::solid::Solid;
use crate::read::{Options, source};

pub(crate) fn read(path: &Path, options: &Options, stop: &Stop) -> Result<Solid> {
    unpack(source::reader(path, options)?, stop)
}

pub(crate) fn from_bytes(bytes: &[u8], stop: &Stop) -> Result<Solid> {
    unpack(Box::new(Cursor::new(memory::collect(bytes.iter().copied())?)), stop)
}

#[cfg(feature = "meshes")]
pub(crate) fn from_faces<'a>(
    vertices: &[[f64; 3]],
    faces: impl Iterator<Item = &'a [u32]>,
    stop: &Stop,
) -> Result<Solid> {
    let mut polygons = Polygons::new("face");
    polygons.vertices = memory::collect(vertices.iter().copied())?;
    for (place, corners) in faces.enumerate() {
        polygons.add(corners.iter().copied(), place)?;
    }
    mend::solid(polygons, Provenance::default(), stop)
}

fn unpack(bytes: Box<dyn Read + Send>, stop: &Stop) -> Result<Solid> {
    parse(source::rest(BufReader::new(source::unpack(bytes)?.1))?, stop)
}

#[cfg(feature = "meshes")]
fn parse(bytes: Vec<u8>, stop: &Stop) -> Result<Solid> {
    let mut origin = Provenance::default();
    mend::solid(file::parse(bytes, &mut origin)?, origin, stop)
}

#[cfg(not(feature = "meshes"))]
fn parse(_: Vec<u8>, _: &Stop) -> Result<Solid> {
    Err(source::refusal("a mesh", "minisum was built without the feature meshes"))
}
