//! Rings as the core takes them: one after another.

use minisum_core::weber::{self as core, Region};

use crate::Point;
use crate::instance::Feature;

#[derive(Clone, Debug, Default)]
pub(crate) struct Rings {
    vertices: Vec<Point<f64>>,
    ends: Vec<u32>,
}

impl Rings {
    pub(crate) fn of(features: &[Feature]) -> Self {
        let mut all = Self::default();
        for ring in features.iter().flat_map(Feature::rings) {
            all.vertices.extend(ring);
            all.ends.push(all.vertices.len() as u32);
        }
        all
    }

    pub(crate) fn region(&self) -> Result<Region<'_, f64>, core::Error> {
        Region::new(&self.vertices, &self.ends)
    }

    pub(crate) fn area(&self) -> f64 {
        self.region().map_or(0.0, |region| region.area())
    }

    pub(crate) fn contain(&self, point: Point<f64>) -> bool {
        self.region().is_ok_and(|region| region.contains(point))
    }
}

/// A feature's demand for each unit of its area.
pub(crate) fn density(feature: &Feature) -> f64 {
    feature.weight.map_or(1.0, |weight| weight / Rings::of(std::slice::from_ref(feature)).area())
}
