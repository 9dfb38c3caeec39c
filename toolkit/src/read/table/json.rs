//! JSON values as cells, and lines of well-known text as rows.

use std::borrow::Cow;

use geojson::GeometryValue;
use serde_json::Value;

use super::{Header, Table};
use crate::read::geometry::{self, Shape};
use crate::read::{json_list, limits};
use crate::{Error, Result};

/// A value as a cell's text, and whether it is a number.
pub(in crate::read) fn text_of(value: &Value) -> (Cow<'_, str>, bool) {
    match value {
        Value::Null => ("".into(), false),
        Value::String(text) => (text.trim().into(), false),
        other => (other.to_string().into(), other.is_number()),
    }
}

/// Where a feature in longitude and latitude stands.
pub(in crate::read) fn point_of(geometry: Option<&GeometryValue>) -> Result<[f64; 2]> {
    let mut shape = Shape::default();
    geometry::add_geojson(&mut shape, geometry.ok_or_else(|| Error::new("there is no geometry"))?)?;
    shape.position(true).map(|at| [at.x, at.y])
}

/// A row for each line of well-known text.
pub(in crate::read) fn geometries(text: &str) -> Result<Table> {
    limits::check_lines(text)?;
    let mut table = Table::new(Header::new(vec!["WKT".into()], 1, "line"));
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        table.cells.push(line.trim(), false)?;
        table.end_row(number)?;
    }
    Ok(table)
}

/// Whether a file that starts with this line is JSON Lines, and not a layer on one line.
pub(in crate::read) fn is_json_line(line: &str) -> bool {
    let line = line.trim();
    if !(line.starts_with('{') && line.ends_with('}')) {
        return line.starts_with('[') && line.ends_with(']');
    }
    match json_list::text_member(line, "type").as_deref() {
        Some("FeatureCollection" | "GeometryCollection" | "MultiPoint") => false,
        Some("Topology") => !line.contains("\"arcs\""),
        Some("Point" | "Polygon" | "MultiPolygon") => !line.contains("\"coordinates\""),
        Some("Feature") => true,
        _ => !["\"FeatureCollection\"", "\"esriGeometry"].iter().any(|kind| line.contains(kind)),
    }
}
