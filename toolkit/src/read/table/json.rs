//! GeoJSON points, JSON Lines and lines of well-known text, as rows.

use std::borrow::Cow;
use std::collections::HashMap;

use geojson::GeometryValue;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::{Cells, Columns, Entry, Header, Purpose, Table};
use crate::instance::Provenance;
use crate::read::{Options, geometry, limits};
use crate::{Error, Result};

const NOT_A_PLACE: &str = "expected an object, or [x, y] with an optional weight";

/// Bytes in a line that is worth a first look without keeping its values.
const LONG_LINE: usize = 1 << 16;

/// A value as a cell's text, and whether it is a number.
fn text_of(value: &Value) -> (Cow<'_, str>, bool) {
    match value {
        Value::Null => ("".into(), false),
        Value::String(text) => (text.trim().into(), false),
        other => (other.to_string().into(), other.is_number()),
    }
}

fn point_of(geometry: Option<&GeometryValue>) -> Result<[f64; 2]> {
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
    table.header = Header { geometry: Some(geographic), ..Header::new(names, 1, "feature") };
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

/// Reads places from lines that each hold an object, a feature or `[x, y, weight]`.
pub(in crate::read) struct JsonLines {
    options: Options,
    purpose: Purpose,
    /// As of the last line. They are found anew when the keys change.
    layout: Option<(Header, Columns)>,
    cells: Cells,
}

impl JsonLines {
    pub(in crate::read) fn new(options: &Options, purpose: Purpose) -> Self {
        Self { options: options.clone(), purpose, layout: None, cells: Cells::default() }
    }

    pub(in crate::read) fn is_geographic(&self) -> bool {
        self.layout.as_ref().is_some_and(|(_, columns)| columns.geographic)
    }

    /// Reads a line. The first that is good is described in `origin`.
    pub(in crate::read) fn place(
        &mut self,
        line: &str,
        origin: &mut Provenance,
    ) -> Result<Entry<'_>> {
        // A whole file may be one list on one line, which as values would take many times its size.
        if line.len() > LONG_LINE
            && serde_json::from_str::<Vec<IgnoredAny>>(line).is_ok_and(|all| all.len() > 3)
        {
            return Err(Error::new(NOT_A_PLACE));
        }
        let value = serde_json::from_str(line).map_err(|error| {
            let cause = error.to_string();
            Error::new(format!("not valid JSON: {}", cause.replace("line 1 ", "")))
        })?;
        self.cells.clear();
        let header = self.fill(value)?;
        let row = self.cells.as_row(0);
        let columns = match &mut self.layout {
            Some((known, columns)) if known.names == header.names => columns,
            layout => {
                let columns = Columns::new(
                    &header,
                    std::iter::once(row.clone()),
                    &self.options,
                    self.purpose,
                )?;
                match layout {
                    Some((_, known)) if known.geographic != columns.geographic => {
                        return Err(Error::new("the lines mix x and y with lat and lon"));
                    }
                    Some(_) => {}
                    None => columns.describe(&header, &row, &self.options, self.purpose, origin),
                }
                &mut layout.insert((header, columns)).1
            }
        };
        columns.observe(&row);
        columns.place(&row)
    }

    fn fill(&mut self, value: Value) -> Result<Header> {
        let mut header = Header::new(Vec::new(), 0, "line");
        let keys = match value {
            Value::Array(values) if matches!(values.len(), 2 | 3) => {
                ["x", "y", "weight"].into_iter().map(String::from).zip(values).collect()
            }
            Value::Object(keys) if keys.get("type").is_some_and(|kind| kind == "Feature") => {
                let feature: geojson::Feature =
                    serde_json::from_value(keys.into()).map_err(Error::new)?;
                let at = point_of(feature.geometry.as_ref().map(|geometry| &geometry.value))?;
                at.iter().try_for_each(|value| self.cells.push(&value.to_string(), true))?;
                header.names = vec!["geometry x".to_owned(), "geometry y".to_owned()];
                header.geometry = Some(true);
                feature.properties.unwrap_or_default()
            }
            Value::Object(keys) => keys,
            _ => return Err(Error::new(NOT_A_PLACE)),
        };
        for (key, value) in keys {
            header.names.push(key);
            let (text, is_typed) = text_of(&value);
            self.cells.push(&text, is_typed)?;
        }
        Ok(Header { width: header.names.len(), ..header })
    }
}
