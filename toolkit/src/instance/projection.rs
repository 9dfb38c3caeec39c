//! From longitude and latitude to a local plane.
//!
//! The projection is equirectangular. It keeps meridians and parallels along the axes, and it is
//! linear, so the edges that GeoJSON defines stay straight.

use serde::Serialize;

use super::Unit;
use super::feature::{Feature, Ring};
use crate::base::span;
use crate::{Error, Point, Result};

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Projection {
    name: &'static str,
    /// The centre, where both are true to scale.
    pub(crate) longitude: f64,
    pub(crate) latitude: f64,
    pub(crate) unit: Unit,
    /// The most by which a length from east to west is off, as a fraction.
    pub(crate) distortion: f64,
    /// The length of a degree of longitude, and of latitude.
    #[serde(skip)]
    pub(crate) scale: [f64; 2],
}

impl Projection {
    /// The projection for features whose rings are [unwrapped](unwrap).
    pub(crate) fn around(features: &[Feature], unit: Unit) -> Self {
        let rings = features.iter().flat_map(Feature::rings).map(|ring| &ring[..]);
        let points = features.iter().flat_map(|feature| feature.points.chunks(1));
        let mut spans = Vec::from_iter(rings.chain(points).map(|part| {
            let [west, east] = span(part.iter().map(|at| at.x));
            [west, east].map(|x| x - turns(west))
        }));
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // The centre is opposite the widest gap.
        let (mut east, mut widest) =
            (span(spans.iter().map(|it| it[1]))[1] - 360.0, (f64::MIN, 0.0));
        for [from, to] in spans {
            if from - east > widest.0 {
                widest = (from - east, from.midpoint(east) + 180.0);
            }
            east = east.max(to);
        }
        let [south, north] = span(features.iter().flat_map(Feature::vertices).map(|at| at.y));
        let (latitude, degree) = (south.midpoint(north), unit.earth_radius().to_radians());
        let cosine = |latitude: f64| libm::cos(latitude.to_radians()).max(1e-9);
        let error = |at: f64| (cosine(latitude) / cosine(at) - 1.0).abs();
        Self {
            name: "equirectangular",
            longitude: widest.1 - turns(widest.1),
            latitude,
            unit,
            distortion: error(south).max(error(north)).max(error(0_f64.clamp(south, north))),
            scale: [degree * cosine(latitude), degree],
        }
    }

    /// Moves points by whole turns, to the side of the antimeridian that the centre is on.
    pub(crate) fn gather(&self, points: &mut [Point<f64>]) {
        let [west, east] = span(points.iter().map(|at| at.x));
        let shift = turns(west.midpoint(east) - self.longitude);
        points.iter_mut().for_each(|at| at.x -= shift);
    }

    pub(crate) fn forward(&self, at: Point<f64>) -> Point<f64> {
        Point::new((at.x - self.longitude) * self.scale[0], (at.y - self.latitude) * self.scale[1])
    }

    pub(crate) fn inverse(&self, at: Point<f64>) -> Point<f64> {
        Point::new(at.x / self.scale[0] + self.longitude, at.y / self.scale[1] + self.latitude)
    }
}

/// The whole turns, in degrees, to take from a longitude to bring it within ±180.
pub(crate) fn turns(longitude: f64) -> f64 {
    if longitude.abs() <= 180.0 { 0.0 } else { 360.0 * (longitude / 360.0).round() }
}

/// Takes each edge the short way round, unless it spans the whole map.
pub(crate) fn unwrap(ring: &mut Ring) -> Result<()> {
    let (mut shift, mut last) = (0.0, ring.last().map_or(0.0, |at| at.x));
    let is_edge_of_map = |at: &Point<f64>| at.x.abs() == 180.0;
    if ring.iter().all(is_edge_of_map)
        || ring.iter().any(|at| is_edge_of_map(at) && at.y.abs() == 90.0)
    {
        return Ok(());
    }
    for at in ring.iter_mut() {
        shift += turns(at.x - std::mem::replace(&mut last, at.x));
        at.x -= shift;
    }
    match shift == 0.0 {
        true => Ok(()),
        false => Err(Error::advice("a ring goes round a pole; project it, and add `planar`")),
    }
}
