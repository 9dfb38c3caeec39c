//! Parsing GeoJSON and well-known text, within the limits.

use std::str::FromStr;

use geojson::{Feature, GeoJson, Geometry, GeometryValue, Position};
use wkt::Wkt;

use super::{json_list, limits};
use crate::{Error, Point, Result};

/// Hands `each` the features of a collection, a feature or a bare geometry. A bare set of
/// geometries is a feature each. Returns false if an old-style `crs` member names a projection.
///
/// Only one is held at a time, as a parsed feature takes many times its size in the file.
pub(crate) fn each_feature(
    text: &str,
    each: &mut dyn FnMut(Feature) -> Result<()>,
) -> Result<bool> {
    let point = |coordinates| Feature::from(GeometryValue::Point { coordinates });
    let rest = match json_list::text_member(text, "type").as_deref() {
        Some("FeatureCollection") => Some(json_list::drain(text, "features", each)?),
        Some("GeometryCollection") => {
            Some(json_list::drain(text, "geometries", &mut |it: Geometry| each(it.into()))?)
        }
        Some("MultiPoint") => {
            Some(json_list::drain(text, "coordinates", &mut |at| each(point(at)))?)
        }
        _ => None,
    };
    let parsed = match rest {
        Some(rest) => rest.and_then(serde_json::from_value).map_err(geojson::Error::from),
        None => GeoJson::from_str(text),
    };
    let parsed = parsed.map_err(|error| Error::new(format!("not valid GeoJSON: {error}")))?;
    let (members, features) = match parsed {
        GeoJson::FeatureCollection(all) => (all.foreign_members, all.features),
        GeoJson::Feature(mut one) => (one.foreign_members.take(), vec![one]),
        GeoJson::Geometry(Geometry { value, foreign_members, .. }) => (
            foreign_members,
            match value {
                GeometryValue::GeometryCollection { geometries } => {
                    geometries.into_iter().map(Feature::from).collect()
                }
                GeometryValue::MultiPoint { coordinates } => {
                    coordinates.into_iter().map(point).collect()
                }
                other => vec![other.into()],
            },
        ),
    };
    features.into_iter().try_for_each(each)?;
    let system =
        members.as_ref().and_then(|all| all.get("crs")?.pointer("/properties/name")?.as_str());
    let in_degrees = ["CRS84", "CRS83", ":4326", ":4269", ":4258", ":4283", ":4979"];
    Ok(system.is_none_or(|name| in_degrees.iter().any(|code| name.ends_with(code))))
}

/// A position without its height.
pub(crate) fn position(position: &Position) -> Result<Point<f64>> {
    match *position.as_slice() {
        [x, y, ..] => Ok(Point::new(x, y)),
        _ => Err(Error::new("a position needs two numbers")),
    }
}

/// The number in a `SRID=4326;` prefix, and the rest.
pub(crate) fn split_srid(text: &str) -> (Option<&str>, &str) {
    let text = text.trim();
    match text.split_at_checked(5) {
        Some((key, rest)) if key.eq_ignore_ascii_case("SRID=") => rest
            .split_once(';')
            .map_or((None, text), |(srid, rest)| (Some(srid.trim()), rest.trim())),
        _ => (None, text),
    }
}

/// Whether this starts as well-known text does.
pub(crate) fn is_wkt(text: &str) -> bool {
    let Some((head, _)) = split_srid(text).1.split_once('(') else { return false };
    let head = head.trim_end().to_ascii_uppercase();
    let kind = head.trim_end_matches(['Z', 'M']).trim_end().trim_start_matches("MULTI");
    ["POINT", "POLYGON", "LINESTRING", "GEOMETRYCOLLECTION"].contains(&kind)
}

pub(crate) fn wkt(text: &str) -> Result<Wkt<f64>> {
    let text = split_srid(text).1;
    let mut depth = 0_usize;
    for (at, byte) in text.bytes().enumerate() {
        depth = (depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
        limits::check("levels of brackets", depth, limits::NESTING)?;
        // The parser would stop here, and drop the rest.
        if depth == 0 && byte == b')' && at + 1 < text.len() {
            return Err(Error::new("not valid WKT: there is more after the last bracket"));
        }
    }
    let invalid = |cause: &str| Error::new(format!("not valid WKT: {cause}"));
    Wkt::from_str(text).or_else(|cause| {
        // PostGIS writes a third coordinate without saying so.
        let (head, rest) = text.split_once('(').ok_or_else(|| invalid(cause))?;
        Wkt::from_str(&format!("{head} Z ({rest}")).map_err(|_| invalid(cause))
    })
}

pub(crate) fn wkt_point(text: &str) -> Result<Point<f64>> {
    if text.is_empty() {
        return Err(Error::new("the geometry is missing"));
    }
    let coordinates = match wkt(text)? {
        Wkt::Point(point) => point.into_inner().0,
        Wkt::MultiPoint(all) if all.points().len() == 1 => all.points()[0].coord().copied(),
        _ => None,
    };
    let point = coordinates.map(|at| Point::new(at.x, at.y));
    point.ok_or_else(|| Error::new("expected one point; areas are for `minisum weber`"))
}
