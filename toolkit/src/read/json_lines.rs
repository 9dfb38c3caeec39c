//! JSON Lines: a place on each line.

use serde::de::IgnoredAny;
use serde_json::Value;

use super::columns::Columns;
use super::content::Entry;
use super::table::json::{point_of, text_of};
use super::table::{Cells, Header, Purpose};
use super::{Options, Role, doubts, weigh};
use crate::instance::Provenance;
use crate::instance::crs::System;
use crate::{Error, Result};

const NOT_A_PLACE: &str = "expected an object, or [x, y] with an optional weight";

/// Bytes in a line that is worth a first look without keeping its values.
const LONG_LINE: usize = 1 << 16;

/// Reads places from lines that each hold an object, a feature or `[x, y, weight]`.
pub(super) struct JsonLines<'a> {
    options: Options,
    purpose: Purpose<'a>,
    /// As of the last line. They are found anew when the keys change.
    layout: Option<(Header, Columns)>,
    cells: Cells,
    has_weights: bool,
    /// The first object that has no weight, and how many there are.
    unweighted: Option<(u64, usize)>,
}

impl<'a> JsonLines<'a> {
    pub(super) fn new(options: &Options, purpose: Purpose<'a>) -> Self {
        Self {
            options: options.clone(),
            purpose,
            layout: None,
            cells: Cells::default(),
            has_weights: false,
            unweighted: None,
        }
    }

    pub(super) fn system(&self) -> System {
        self.layout.as_ref().map(|(_, columns)| columns.system.clone()).unwrap_or_default()
    }

    /// The first line that lacks a weight and how many do, if others have one. A list need not.
    pub(super) fn unweighted(&self) -> Option<(u64, usize)> {
        self.unweighted.filter(|_| self.has_weights)
    }

    /// Reads a line. The first that is good is described in `origin`.
    pub(super) fn place(
        &mut self,
        line: &str,
        number: u64,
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
                let (options, sample) = (&self.options, std::iter::once(row.clone()));
                let reading = weigh::places(&header, sample.clone(), options, self.purpose)?;
                let columns =
                    Columns::new(&header, &reading, sample.clone(), options, self.purpose)?;
                reading.obey(&header, options, origin);
                origin.obeyed.insert("decimal");
                match layout {
                    Some((_, known)) if known.system != columns.system => {
                        return Err(Error::new("the lines mix x and y with lat and lon"));
                    }
                    Some(_) => {}
                    None => {
                        columns.describe(&header, sample, options, self.purpose, origin);
                        doubts::of_header(&header, &reading, options, self.purpose, origin);
                    }
                }
                &mut layout.insert((header, columns)).1
            }
        };
        if columns.reading.get(Role::Weight).is_some() {
            self.has_weights = true;
        } else if !line.trim_start().starts_with('[') {
            self.unweighted.get_or_insert((number, 0)).1 += 1;
        }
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
                let is_projected =
                    self.options.crs.is_some() && (at[0].abs() > 360.0 || at[1].abs() > 90.0);
                header.geometry = Some(System::unnamed(!is_projected));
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
