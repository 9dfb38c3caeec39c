//! Tells what kind of file an input is, and hands it to that kind's reader.

use super::content::Content;
use super::source::{self, Source};
use super::table::{self, Purpose, json};
use super::{Format, Options, geometry, layout, listing, orlib, tsplib};
use crate::instance::Provenance;
use crate::{Error, Result};

pub(super) fn content(
    source: Source,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Content> {
    // The option speaks of the main file.
    let format = options.format.filter(|_| purpose == Purpose::Customers);
    let mut text = match source {
        #[cfg(not(feature = "xlsx"))]
        Source::Workbook(_) => {
            return Err(Error::new(
                "this is a workbook, but minisum was built without the feature xlsx",
            ));
        }
        #[cfg(feature = "xlsx")]
        Source::Workbook(bytes) => return layout::workbook(bytes, options, purpose, origin),
        Source::Text(text) => text,
    };
    let whole = source::whole(&mut text)?;
    origin.notes.extend(text.used_windows_1252().then(|| "read as Windows-1252".to_owned()));
    // It still holds the last line, which may be the whole file.
    drop(text);
    if let Some(content) = layout::json(&whole, options, purpose, origin)? {
        return Ok(content);
    }
    let table = match format.unwrap_or_else(|| recognise(&whole, purpose)) {
        Format::Tsplib => return tsplib::read(&whole, options, origin),
        Format::Orlib => return orlib::read(&whole, origin),
        Format::Jsonl => return listing::lines(&whole, options, purpose, origin),
        Format::Geojson => json::features(&whole)?,
        Format::Wkt => json::geometries(&whole)?,
        Format::Xlsx => return Err(Error::new("this is not an .xlsx workbook")),
        _ => return layout::delimited(whole, options, purpose, origin),
    };
    drop(whole);
    layout::table(&table, options, purpose, origin)
}

fn recognise(text: &str, purpose: Purpose) -> Format {
    match text.trim_start().lines().next().unwrap_or_default() {
        first if table::is_json_line(first) => Format::Jsonl,
        first if first.starts_with('{') => Format::Geojson,
        first if geometry::is_wkt(first) && first.trim_end().ends_with(')') => Format::Wkt,
        _ if tsplib::recognises(text) => Format::Tsplib,
        _ if purpose == Purpose::Customers && orlib::recognises(text) => Format::Orlib,
        _ => Format::Csv,
    }
}
