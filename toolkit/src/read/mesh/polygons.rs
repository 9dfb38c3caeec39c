//! Faces as a file lists them.

use crate::base::memory;
use crate::read::limits;
use crate::{Error, Result};

pub(super) struct Polygons {
    pub(super) vertices: Vec<[f64; 3]>,
    /// The corners of each, and its place in the file.
    pub(super) faces: Vec<(Vec<u32>, usize)>,
    /// What places count, such as `line`.
    pub(super) unit: &'static str,
    /// Whether the format has faces share their vertices, so that it is a flaw if they do not.
    pub(super) is_indexed: bool,
}

impl Polygons {
    pub(super) fn new(unit: &'static str) -> Self {
        Self { vertices: Vec::new(), faces: Vec::new(), unit, is_indexed: true }
    }

    pub(super) fn add(&mut self, corners: impl Iterator<Item = u32>, place: usize) -> Result<()> {
        let corners = Vec::from_iter(corners);
        if let Some(corner) = corners.iter().find(|it| **it as usize >= self.vertices.len()) {
            let place = format!("{} {place}", self.unit);
            return Err(Error::new(format!("there is no vertex {corner}")).at(place));
        }
        limits::check("faces", self.faces.len() + 1, limits::FACES)?;
        memory::push(&mut self.faces, (corners, place))
    }

    /// Adds a face that has vertices of its own.
    pub(super) fn add_loose(&mut self, corners: &[[f64; 3]], place: usize) -> Result<()> {
        let first = self.vertices.len() as u32;
        corners.iter().try_for_each(|corner| memory::push(&mut self.vertices, *corner))?;
        self.is_indexed = false;
        self.add(first..self.vertices.len() as u32, place)
    }
}
