//! Tells what kind of file an input is, and hands it to that kind's reader.

use super::content::Content;
use super::source::{self, Source};
use super::table::{self, Purpose, Table};
use super::{Format, Options, geometry, graph, listing, matrix, orlib, tsplib};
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
        Source::Workbook(bytes) => {
            let table = table::workbook(bytes, options, purpose, origin)?;
            return tabled(&table, format, options, purpose, origin);
        }
        Source::Text(text) => text,
    };
    let whole = source::whole(&mut text)?;
    origin.notes.extend(text.used_windows_1252().then(|| "read as Windows-1252".to_owned()));
    // It still holds the last line, which may be the whole file.
    drop(text);
    let table = match format.unwrap_or_else(|| recognise(&whole, purpose)) {
        Format::Tsplib => return tsplib::read(&whole, options, origin),
        Format::Orlib => return orlib::read(&whole, origin),
        Format::Jsonl => return listing::lines(&whole, options, purpose, origin),
        Format::Geojson => table::features(&whole)?,
        Format::Wkt => table::geometries(&whole)?,
        Format::Xlsx => return Err(Error::new("this is not an .xlsx workbook")),
        _ => table::delimited(&whole, options, purpose)?,
    };
    drop(whole);
    tabled(&table, format, options, purpose, origin)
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

/// A table is a list of places, an edge list or a matrix.
fn tabled(
    table: &Table,
    format: Option<Format>,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Content> {
    let is_open = purpose == Purpose::Customers && format != Some(Format::Points);
    if format == Some(Format::Matrix) {
        matrix::read(table, options, origin)
    } else if format == Some(Format::Edges) || is_open && table.header.has_edges(options) {
        graph::read(table, options, origin)
    } else if is_open && matrix::recognises(table, options) {
        matrix::read(table, options, origin)
    } else {
        Ok(Content::Points(listing::read(table, options, purpose, origin)?, None))
    }
}
