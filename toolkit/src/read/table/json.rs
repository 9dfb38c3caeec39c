//! GeoJSON points and lines of well-known text, as rows.

use std::borrow::Cow;
use std::collections::HashMap;

use geojson::GeometryValue;
use serde_json::Value;

use super::{Header, Table};
use crate::instance::crs::System;
use crate::read::{geometry, limits};
use crate::{Error, Result};

/// A value as a cell's text, and whether it is a number.
pub(in crate::read) fn text_of(value: &Value) -> (Cow<'_, str>, bool) {
    match value {
        Value::Null => ("".into(), false),
        Value::String(text) => (text.trim().into(), false),
        other => (other.to_string().into(), other.is_number()),
    }
}

pub(in crate::read) fn point_of(geometry: Option<&GeometryValue>) -> Result<[f64; 2]> {
    let position = match geometry {
        Some(GeometryValue::Point { coordinates }) => coordinates,
        Some(GeometryValue::MultiPoint { coordinates }) if coordinates.len() == 1 => {
            &coordinates[0]
        }
        Some(other) => {
            let kind = other.type_name();
            return Err(Error::new(format!(
                "expected one point, not a {kind}; areas are for `minisum weber`"
            )));
        }
        None => return Err(Error::new("there is no geometry")),
    };
    geometry::position(position).map(|at| [at.x, at.y])
}

/// A row for each feature: its coordinates, and then its properties.
pub(in crate::read) fn features(text: &str) -> Result<Table> {
    // The ids are the last column, whose number is known only at the end.
    const IDS: u32 = u32::MAX;
    let mut names = vec!["geometry x".to_owned(), "geometry y".to_owned()];
    let (mut columns, mut all_have_ids) = (HashMap::new(), true);
    let mut table = Table::new(Header::absent(0, 1, "feature"));
    let mut row = Vec::new();
    let geographic = geometry::each_feature(text, &mut |feature| {
        let number = table.len() as u64 + 1;
        let locate = |error| table.header.locate(error, number);
        let [x, y] = point_of(feature.geometry.as_ref().map(|it| &it.value)).map_err(locate)?;
        for (key, value) in feature.properties.unwrap_or_default() {
            let column = *columns.entry(key).or_insert_with_key(|key| {
                names.push(key.clone());
                names.len() as u32 - 1
            });
            row.push((column, value));
        }
        limits::check("columns", names.len(), limits::COLUMNS).map_err(locate)?;
        all_have_ids &= feature.id.is_some();
        row.extend(all_have_ids.then(|| (IDS, serde_json::json!(feature.id))));
        row.sort_unstable_by_key(|cell| cell.0);
        table.cells.push_at(0, &x.to_string(), true)?;
        table.cells.push_at(1, &y.to_string(), true)?;
        for (column, value) in row.drain(..) {
            let (text, is_typed) = text_of(&value);
            table.cells.push_at(column, &text, is_typed)?;
        }
        table.end_row(number)
    })?;
    // Our own layers and most others name their features by a property.
    let is_label = |name: &String| matches!(super::role_of(name), Some((crate::read::Role::Id, _)));
    if all_have_ids && !names.iter().any(is_label) {
        table.cells.renumber(IDS, names.len() as u32);
        names.push("id".to_owned());
    }
    table.header =
        Header { geometry: Some(System::unnamed(geographic)), ..Header::new(names, 1, "feature") };
    Ok(table)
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

/// Whether a file that starts with this line is JSON Lines.
pub(in crate::read) fn is_json_line(line: &str) -> bool {
    let line = line.trim();
    let is_layer = ["\"FeatureCollection\"", "\"GeometryCollection\"", "\"MultiPoint\""]
        .iter()
        .any(|kind| line.contains(kind));
    line.starts_with('[') && line.ends_with(']')
        || line.starts_with('{') && line.ends_with('}') && !is_layer
}
