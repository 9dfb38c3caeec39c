//! GeoJSON points, JSON Lines and lines of well-known text, as rows.

use std::collections::HashMap;

use geojson::GeometryValue;
use serde_json::Value;

use super::{Cells, Columns, Entry, Header, Purpose, Table};
use crate::instance::Provenance;
use crate::read::{Options, geometry, limits};
use crate::{Error, Result};

impl Cells {
    fn push_value(&mut self, value: &Value) {
        match value {
            Value::Null => self.push("", false),
            Value::String(text) => self.push(text.trim(), false),
            other => self.push(&other.to_string(), other.is_number()),
        }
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
    let layer = geometry::layer(text)?;
    let mut names = vec!["geometry x".to_owned(), "geometry y".to_owned()];
    let mut columns = HashMap::new();
    for key in layer
        .features
        .iter()
        .flat_map(|feature| feature.properties.iter().flat_map(|all| all.keys()))
    {
        columns.entry(key).or_insert_with(|| {
            names.push(key.clone());
            names.len() - 1
        });
    }
    limits::check("cells", names.len().saturating_mul(layer.features.len()), limits::CELLS)?;
    // Our own layers and most others name their features by a property.
    let is_label = |name: &String| matches!(super::role_of(name), Some((crate::read::Role::Id, _)));
    let with_ids =
        layer.features.iter().all(|feature| feature.id.is_some()) && !names.iter().any(is_label);
    names.extend(with_ids.then(|| "id".to_owned()));

    let header =
        Header { geometry: Some(layer.geographic), ..Header::new(names.clone(), 1, "feature") };
    let mut table = Table::new(header);
    for (number, feature) in (1..).zip(&layer.features) {
        let geometry = feature.geometry.as_ref().map(|geometry| &geometry.value);
        let at = point_of(geometry).map_err(|error| table.header.locate(error, number))?;
        at.iter().for_each(|value| table.cells.push(&value.to_string(), true));
        for name in &names[2..2 + columns.len()] {
            table.cells.push_value(feature.property(name).unwrap_or(&Value::Null));
        }
        if with_ids {
            table.cells.push_value(&serde_json::json!(feature.id));
        }
        table.end_row(number)?;
    }
    Ok(table)
}

/// A row for each line of well-known text.
pub(in crate::read) fn geometries(text: &str) -> Table {
    let mut table = Table::new(Header::new(vec!["WKT".into()], 1, "line"));
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        table.cells.push(line.trim(), false);
        table.rows.push((table.cells.len(), number));
    }
    table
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
                at.iter().for_each(|value| self.cells.push(&value.to_string(), true));
                header.names = vec!["geometry x".to_owned(), "geometry y".to_owned()];
                header.geometry = Some(true);
                feature.properties.unwrap_or_default()
            }
            Value::Object(keys) => keys,
            _ => return Err(Error::new("expected an object, or [x, y] with an optional weight")),
        };
        for (key, value) in keys {
            header.names.push(key);
            self.cells.push_value(&value);
        }
        Ok(Header { width: header.names.len(), ..header })
    }
}
