//! JSON records as rows: a list of them, or one on each line.

use std::collections::HashMap;

use serde_json::Value;
use serde_json::value::RawValue;

use super::json::text_of;
use super::{Header, Table};
use crate::base::memory;
use crate::read::limits;
use crate::{Error, Result};

/// Whether a text is one list of objects or lists, and not a list on each line.
pub(in crate::read) fn is_list(text: &str) -> bool {
    let rest = text.trim_start().strip_prefix('[');
    rest.is_some_and(|rest| rest.trim_start().starts_with(['{', '[']))
}

/// A row for each item of a list. The items are all objects, or all lists.
pub(in crate::read) fn list(text: &str) -> Result<Table> {
    memory::probe::<&RawValue>(text.bytes().filter(|byte| b"[{".contains(byte)).count())?;
    let items: Vec<&RawValue> = serde_json::from_str(text).map_err(invalid)?;
    table((1..).zip(items.into_iter().map(RawValue::get)), "item")
}

/// A row for each line that is not empty.
pub(in crate::read) fn lines(text: &str) -> Result<Table> {
    table((1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()), "line")
}

pub(in crate::read) fn invalid(error: serde_json::Error) -> Error {
    Error::new(format!("not valid JSON: {error}"))
}

fn table<'a>(items: impl Iterator<Item = (u64, &'a str)>, row_name: &'static str) -> Result<Table> {
    let mut table = Table::new(Header::absent(0, 1, row_name));
    let (mut names, mut columns) = (Vec::new(), HashMap::new());
    // The length of the first item, if that is a list.
    let mut width = None;
    for (number, item) in items {
        let locate = |error| table.header.locate(error, number);
        let mut row = match serde_json::from_str(item).map_err(invalid).map_err(locate)? {
            Value::Object(keys) if width.is_none() => {
                let column = |(key, value)| {
                    let new = |key: &String| {
                        names.push(key.clone());
                        names.len() as u32 - 1
                    };
                    (*columns.entry(key).or_insert_with_key(new), value)
                };
                Vec::from_iter(keys.into_iter().map(column))
            }
            Value::Array(values) if names.is_empty() => {
                let expected = *width.get_or_insert(values.len());
                if values.len() != expected {
                    let cause =
                        format!("there are {} values, but {expected} in the first", values.len());
                    return Err(locate(Error::new(cause)));
                }
                Vec::from_iter((0..).zip(values))
            }
            _ => return Err(locate(Error::new("expected all objects, or all lists"))),
        };
        limits::check("columns", names.len(), limits::COLUMNS).map_err(locate)?;
        row.sort_unstable_by_key(|cell| cell.0);
        for (column, value) in row {
            let (text, is_typed) = text_of(&value);
            table.cells.push_at(column, &text, is_typed)?;
        }
        table.end_row(number)?;
    }
    table.header = match width {
        Some(width) => Header::absent(width, 1, row_name),
        None => Header::new(names, 1, row_name),
    };
    Ok(table)
}
