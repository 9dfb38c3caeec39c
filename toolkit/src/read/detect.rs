//! Tells what kind of file an input is, and hands it to that kind's reader.

use super::content::Content;
use super::layer::{self, Input, Layer};
use super::source::Source;
use super::table::{self, Purpose, json};
use super::{Format, Options, geometry, layout, listing, orlib, tsplib};
use crate::instance::Provenance;
use crate::{Error, Message, Result};

pub(super) fn content(
    source: Source,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Content> {
    // The option speaks of the main file.
    let format = options.format.filter(|_| purpose == Purpose::Customers);
    let whole = match layer::open(source, options, origin)? {
        Input::Text(whole) => whole,
        Input::Workbook(bytes, sheet) => return workbook(bytes, sheet, options, purpose, origin),
        Input::Layer(layer) => {
            let is_geojson = matches!(layer, Layer::Geojson(..)) && format == Some(Format::Geojson);
            if !is_geojson && format.is_some_and(|format| format.layout().is_none()) {
                return Err(Message::advice("`format` names another kind of file").into());
            }
            let table = layer::table(layer, options, origin)?;
            return layout::table(&table, options, purpose, origin);
        }
    };
    layer::refuse_foreign(&whole)?;
    if let Some(content) = layout::json(&whole, options, purpose, origin)? {
        return Ok(content);
    }
    let kind = match (format, recognise(&whole, options, purpose)) {
        (None, found) => found,
        (Some(format), found @ (Format::Geojson | Format::Jsonl)) if format.layout().is_some() => {
            found
        }
        (Some(format), _) => format,
    };
    let table = match kind {
        Format::Tsplib => return tsplib::read(&whole, options, origin),
        Format::Orlib => return orlib::read(&whole, origin),
        Format::Jsonl => return listing::lines(&whole, options, purpose, origin),
        Format::Geojson => layer::table(Layer::Geojson(whole, None), options, origin)?,
        Format::Wkt => json::geometries(&whole)?,
        Format::Xlsx => return Err(Error::new("this is not an .xlsx workbook")),
        _ => return layout::delimited(whole, options, purpose, origin),
    };
    layout::table(&table, options, purpose, origin)
}

#[cfg(feature = "xlsx")]
fn workbook(
    bytes: Vec<u8>,
    sheet: Option<String>,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Content> {
    let format = options.format.filter(|_| purpose == Purpose::Customers);
    if format.is_some_and(|it| it.layout().is_none() && !matches!(it, Format::Xlsx | Format::Csv))
        && !options.is_unrecorded
    {
        return Err(Error::advice("this is a workbook, but `format` names another kind of file"));
    } else if sheet.is_none() {
        return layout::workbook(bytes, options, purpose, origin);
    }
    // The sheet that a path names does not obey the option.
    let had_obeyed = origin.obeyed.contains("sheet");
    let content = layout::workbook(bytes, &Options { sheet, ..options.clone() }, purpose, origin);
    if !had_obeyed {
        origin.obeyed.remove("sheet");
    }
    content
}

#[cfg(not(feature = "xlsx"))]
fn workbook(
    _: Vec<u8>,
    _: Option<String>,
    _: &Options,
    _: Purpose,
    _: &mut Provenance,
) -> Result<Content> {
    Err(Error::new("this is a workbook, but minisum was built without the feature xlsx"))
}

fn recognise(text: &str, options: &Options, purpose: Purpose) -> Format {
    match text.trim_start().lines().next().unwrap_or_default() {
        first if table::is_json_line(first) => match layer::is_sequence(text, options) {
            true => Format::Geojson,
            false => Format::Jsonl,
        },
        first if first.starts_with('{') => Format::Geojson,
        first if geometry::is_wkt(first) && first.trim_end().ends_with([')', 'Y']) => Format::Wkt,
        _ if tsplib::recognises(text) => Format::Tsplib,
        _ if purpose == Purpose::Customers && orlib::recognises(text) => Format::Orlib,
        _ => Format::Csv,
    }
}
