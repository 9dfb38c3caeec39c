//! What a table is.

use super::content::Content;
use super::table::{Purpose, Table};
use super::{Format, Options, graph, listing, matrix};
use crate::Result;
use crate::instance::Provenance;

/// Reads the table of a layer or a list of records.
pub(super) fn table(
    table: &Table,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Content> {
    tabled(
        table,
        options.format.filter(|_| purpose == Purpose::Customers),
        options,
        purpose,
        origin,
    )
}

/// Reads text with separators.
pub(super) fn delimited(
    text: String,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Content> {
    let rows = super::table::delimited(&text, options, purpose)?;
    drop(text);
    table(&rows, options, purpose, origin)
}

/// Reads a sheet of a workbook.
#[cfg(feature = "xlsx")]
pub(super) fn workbook(
    bytes: Vec<u8>,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Content> {
    let sheet = super::table::workbook(bytes, options, purpose, origin)?;
    table(&sheet, options, purpose, origin)
}

/// Reads JSON that is no GeoJSON, or gives `None` if the text is not of that kind.
pub(super) fn json(
    _text: &str,
    _options: &Options,
    _purpose: Purpose,
    _origin: &mut Provenance,
) -> Result<Option<Content>> {
    Ok(None)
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
