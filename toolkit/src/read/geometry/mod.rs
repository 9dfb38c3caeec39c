//! One feature's geometry.

mod json;
mod shape;
mod wkt;

pub(super) use json::add_geojson;
pub(super) use shape::Shape;
#[cfg(feature = "gis")]
pub(super) use shape::winding;

pub(super) use self::wkt::{common_srid, is_area, is_wkt, wkt, wkt_point, wraps_unsaid};

/// The note for places that are given as polygons.
pub(super) const CENTROIDS: &str = "each polygon stands at its centroid";
