//! A geometry in well-known text, with PostGIS's extensions.

use std::str::FromStr;

use wkt::Wkt;

use super::Shape;
use crate::instance::crs::System;
use crate::read::limits;
use crate::{Error, Point, Result};

/// The number in a `SRID=4326;` prefix, and the rest.
fn split_srid(text: &str) -> (Option<&str>, &str) {
    let text = text.trim();
    match text.split_at_checked(5) {
        Some((key, rest)) if key.eq_ignore_ascii_case("SRID=") => rest
            .split_once(';')
            .map_or((None, text), |(srid, rest)| (Some(srid.trim()), rest.trim())),
        _ => (None, text),
    }
}

/// The system that the geometries' prefixes name. To PostGIS, 0 is none.
pub(in crate::read) fn common_srid<'a>(
    texts: impl Iterator<Item = &'a str>,
) -> Result<Option<System>> {
    let mut srids = texts.filter_map(|text| split_srid(text).0).filter(|srid| *srid != "0");
    let Some(first) = srids.next() else { return Ok(None) };
    match srids.find(|srid| *srid != first) {
        Some(other) => Err(Error::new(format!(
            "the geometries mix SRID={first} and SRID={other}; save them in one system"
        ))),
        None => Ok(Some(System::named(first))),
    }
}

/// The type that well-known text starts with, in capitals and without `MULTI`, `Z` or `M`.
fn kind(text: &str) -> Option<String> {
    let text = split_srid(text).1;
    let is_empty = |at: &usize| text.get(*at..).is_some_and(|it| it.eq_ignore_ascii_case(" EMPTY"));
    let end = text.find('(').or_else(|| text.len().checked_sub(" EMPTY".len()).filter(is_empty))?;
    let head = text[..end].trim_end().to_ascii_uppercase();
    Some(head.trim_end_matches(['Z', 'M']).trim_end().trim_start_matches("MULTI").to_owned())
}

/// Whether this starts as well-known text does.
pub(crate) fn is_wkt(text: &str) -> bool {
    let kinds = ["POINT", "POLYGON", "LINESTRING", "GEOMETRYCOLLECTION"];
    kind(text).is_some_and(|kind| kinds.contains(&&*kind))
}

/// Whether well-known text has polygons.
pub(in crate::read) fn is_area(text: &str) -> bool {
    match kind(text).as_deref() {
        Some("GEOMETRYCOLLECTION") => text.to_ascii_uppercase().contains("POLYGON"),
        kind => kind == Some("POLYGON"),
    }
}

/// Whether well-known text lacks a SRID, though its centroid depends on whether it is in degrees.
pub(in crate::read) fn wraps_unsaid(text: &str) -> bool {
    let differs = |shape: Shape| shape.clone().position(true).ok() != shape.position(false).ok();
    split_srid(text).0.is_none() && wkt(text).is_ok_and(differs)
}

pub(in crate::read) fn wkt(text: &str) -> Result<Shape> {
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
    let parsed = Wkt::from_str(text).or_else(|cause| {
        let flat = flattened(text).and_then(|flat| Wkt::from_str(&flat).ok());
        flat.ok_or_else(|| Error::new(format!("not valid WKT: {cause}")))
    })?;
    let mut shape = Shape::default();
    add_wkt(&mut shape, &parsed);
    Ok(shape)
}

/// The text without heights and measures, which PostGIS writes without saying so. `None` unless
/// every position has as many, as a missing comma would look alike.
fn flattened(text: &str) -> Option<String> {
    let (mut flat, mut dimensions) = (String::new(), None);
    for part in text.split_inclusive(['(', ')', ',']) {
        let body = part.trim_end_matches(['(', ')', ',']);
        let words = Vec::from_iter(body.split_whitespace());
        if words.iter().any(|word| word.parse::<f64>().is_err()) {
            let names = words.iter().map(|word| word.trim_end_matches(['Z', 'M', 'z', 'm']));
            flat += &Vec::from_iter(names).join(" ");
        } else if !words.is_empty() {
            let count = *dimensions.get_or_insert(words.len());
            if words.len() != count || !matches!(count, 3 | 4) {
                return None;
            }
            flat += &words[..2].join(" ");
        }
        flat += &part[body.len()..];
    }
    Some(flat)
}

fn add_wkt(shape: &mut Shape, geometry: &Wkt<f64>) {
    let at = |at: &wkt::types::Coord<f64>| Point::new(at.x, at.y);
    let line = |line: &wkt::types::LineString<f64>| line.coords().iter().map(at).collect();
    let polygon = |polygon: &wkt::types::Polygon<f64>| polygon.rings().iter().map(line).collect();
    match geometry {
        Wkt::Point(one) => shape.points.extend(one.coord().map(at)),
        Wkt::MultiPoint(all) => {
            shape.points.extend(all.points().iter().filter_map(|one| one.coord()).map(at));
        }
        Wkt::LineString(one) => shape.lines.push(line(one)),
        Wkt::MultiLineString(all) => shape.lines.extend(all.line_strings().iter().map(line)),
        Wkt::Polygon(one) => shape.polygons.push(polygon(one)),
        Wkt::MultiPolygon(all) => shape.polygons.extend(all.polygons().iter().map(polygon)),
        Wkt::GeometryCollection(all) => {
            all.geometries().iter().for_each(|part| add_wkt(shape, part));
        }
    }
}

/// Where a place that is given in well-known text stands.
pub(crate) fn wkt_point(text: &str) -> Result<Point<f64>> {
    if text.is_empty() {
        return Err(Error::new("the geometry is missing"));
    }
    let shape = wkt(text)?;
    let srid = split_srid(text).0.filter(|_| !shape.polygons.is_empty());
    shape.position(srid.is_some_and(|srid| System::named(srid).is_degrees()))
}
