//! Reading a district or a solid under the options of its job.

use std::path::Path;

use super::{Distance, District, Options, Solid};
use crate::read::mesh;
use crate::read::region::{self, Demand};
use crate::{Result, read};

/// What a file of demand holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Domain {
    /// Polygons and points, for [`solve`](super::solve).
    District(District),
    /// A mesh, for [`solid::solve`](super::solid::solve).
    Solid(Solid),
}

impl Domain {
    /// Reads a file, or standard input for `-`, as what its name or its content shows it to be.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        options.check()?;
        let path = path.as_ref();
        let files = read::keep_pipe(path, &options.region.files).map_err(|e| e.in_file(path))?;
        let is_solid = mesh::is_mesh(path, &files);
        let options = options.clone().with_files(files);
        match is_solid {
            true => Solid::read(path, &options).map(Self::Solid),
            false => District::read(path, &options).map(Self::District),
        }
    }

    pub(crate) fn warnings(&self) -> &[crate::Message] {
        match self {
            Self::District(district) => district.origin.warnings(),
            Self::Solid(solid) => solid.origin.warnings(),
        }
    }
}

impl Solid {
    /// Reads OBJ or STL from a file, or from standard input for `-`, and proves that it is a solid.
    ///
    /// What had to be mended is among the warnings of its answer. It needs the feature `meshes`.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        options.check_for_solid()?;
        let (path, stop) = (path.as_ref(), options.limit.start().check);
        let mut solid =
            mesh::read(path, &options.region.files, &stop).map_err(|e| e.in_file(path))?;
        solid.origin.file = Some(path.to_owned());
        Ok(solid)
    }

    /// As [`Solid::read`], from a file's content.
    pub fn from_bytes(bytes: &[u8], options: &Options) -> Result<Self> {
        options.check_for_solid()?;
        mesh::from_bytes(bytes, &options.limit.start().check)
    }

    /// As [`Solid::read`], from faces that list their vertices by index, from 0.
    #[cfg(feature = "meshes")]
    pub fn from_faces(
        vertices: &[[f64; 3]],
        faces: &[impl AsRef<[u32]>],
        options: &Options,
    ) -> Result<Self> {
        options.check_for_solid()?;
        mesh::from_faces(vertices, faces.iter().map(AsRef::as_ref), &options.limit.start().check)
    }
}

impl District {
    /// Reads WKT or a layer from a file, or from standard input for `-`.
    ///
    /// Solve it with the same options, since they also say how to read it.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        options.check()?;
        let path = path.as_ref();
        let mut district = Self::of(Demand::File(path), options).map_err(|e| e.in_file(path))?;
        district.origin.file = Some(path.to_owned());
        Ok(district)
    }

    /// As [`District::read`], from a file's content.
    pub fn from_bytes(bytes: &[u8], options: &Options) -> Result<Self> {
        Self::of(Demand::Bytes(bytes), options)
    }

    /// As [`District::read`], from WKT or GeoJSON as text.
    pub fn parse(text: &str, options: &Options) -> Result<Self> {
        Self::of(Demand::Text(text), options)
    }

    fn of(demand: Demand, options: &Options) -> Result<Self> {
        region::read(demand, &options.region, options.stated.distance == Distance::Geodesic)
    }
}
