//! The data of a Weber problem.

use super::Provenance;
use super::feature::Feature;
use super::projection::Projection;
use crate::{Error, Point};

/// Polygons and points with demand, and where sites may stand.
#[derive(Clone, Debug)]
pub struct District {
    pub(crate) origin: Provenance,
    /// In the plane, as `allowed` is.
    pub(crate) features: Vec<Feature>,
    pub(crate) allowed: Option<Vec<Feature>>,
    pub(crate) projection: Option<Projection>,
    /// Where a site may stand, before projection. Empty unless there is a projection.
    pub(crate) unprojected: Vec<Feature>,
}

impl District {
    /// A point of the file, in the plane.
    pub(crate) fn to_plane(&self, at: Point<f64>) -> Point<f64> {
        self.projection.map_or(at, |projection| {
            let mut points = [at];
            projection.gather(&mut points);
            projection.forward(points[0])
        })
    }

    /// A point of the plane, about where the file would have it.
    pub(crate) fn to_file(&self, at: Point<f64>) -> Point<f64> {
        self.projection.map_or(at, |projection| projection.inverse(at))
    }

    /// The symbol of the unit of distance, where it is known.
    pub(crate) fn unit(&self) -> Option<&'static str> {
        Self::unit_of(self.projection, &self.origin)
    }

    /// The same, before there is a district.
    pub(crate) fn unit_of(
        projection: Option<Projection>,
        origin: &Provenance,
    ) -> Option<&'static str> {
        match projection {
            Some(projection) => Some(projection.unit.symbol()),
            None => origin.system.as_ref()?.unit_symbol(),
        }
    }

    /// An error, with this district's file if it has one.
    pub(crate) fn blame(&self, error: impl Into<Error>) -> Error {
        error.into().in_any_file(self.origin.file.as_deref())
    }
}
