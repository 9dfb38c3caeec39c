//! An answer as layers of points, for any format of GIS tools.

use std::io;

use serde_json::Value;

use crate::Point;
use crate::base::memory;
use crate::instance::Provenance;
use crate::instance::crs::System;

pub(super) const WITHOUT_GIS: &str = "cannot write it: minisum was built without the feature gis";

pub(crate) struct Layers<'a> {
    pub(crate) system: System,
    pub(crate) layers: Vec<Layer<'a>>,
}

#[cfg(not(feature = "gis"))]
impl Layers<'_> {
    pub(crate) fn geopackage(self, _: &mut dyn io::Write) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::Unsupported, WITHOUT_GIS))
    }
}

pub(crate) struct Layer<'a> {
    #[cfg_attr(not(feature = "gis"), expect(dead_code))]
    pub(super) name: &'static str,
    /// Where each feature is, if that is known.
    pub(super) points: Vec<Option<Point<f64>>>,
    /// A feature's properties: an object, with the same keys for all.
    pub(super) properties: Box<dyn Fn(usize) -> Value + 'a>,
    /// A feature that lacks as few values as any, and so tells their types.
    #[cfg_attr(not(feature = "gis"), expect(dead_code))]
    pub(super) typical: usize,
}

impl<'a> Layer<'a> {
    pub(crate) fn new(
        name: &'static str,
        points: impl ExactSizeIterator<Item = Option<Point<f64>>>,
        properties: impl Fn(usize) -> Value + 'a,
    ) -> io::Result<Self> {
        let points = memory::collect(points).map_err(io::Error::other)?;
        Ok(Self { name, points, properties: Box::new(properties), typical: 0 })
    }

    pub(super) fn typed_as(self, typical: usize) -> Self {
        Self { typical, ..self }
    }
}

/// The system that a reader found, or else what the metric implies.
pub(crate) fn system_of(origin: &Provenance, is_geographic: bool) -> System {
    let found = origin.system.clone().filter(|system| system.is_degrees() || !is_geographic);
    found.unwrap_or(System::unnamed(is_geographic))
}
