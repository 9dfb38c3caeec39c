//! A sheet of an Excel workbook.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use super::header::Line;
use super::{Header, Purpose, Table};
use crate::base::memory::Room;
use crate::instance::Provenance;
use crate::read::{Options, limits};
use crate::{Error, Message, Result};

type Workbook = Xlsx<Cursor<Vec<u8>>>;

/// Excel's own limit.
const COLUMNS: u32 = 16_384;

/// A shared text of more bytes is kept once, as in the file, however many cells show it.
const LONG_TEXT: usize = 64;

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot read this as an .xlsx workbook: {error}"))
}

/// The sheet that the options name, or else the only one that holds a table.
pub(in crate::read) fn workbook(
    bytes: Vec<u8>,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Table> {
    limits::check_bytes(unpacked_bytes(&bytes).map_err(damaged)?)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut names = workbook.sheet_names();
    if let Some(wanted) = options.sheet.as_ref().filter(|_| purpose == Purpose::Customers) {
        let all = names.join(", ");
        names.retain(|name| name.eq_ignore_ascii_case(wanted));
        if names.is_empty() {
            return Err(Error::new(format!("there is no sheet {wanted:?}; the sheets are {all}")));
        }
    }
    let mut found = Vec::new();
    for name in names {
        let table = sheet(&mut workbook, &name)?;
        found.extend(with_header(table, options, purpose).map(|(kind, table)| (kind, name, table)));
    }
    if found.iter().any(|sheet| sheet.0 == Line::Header) {
        found.retain(|sheet| sheet.0 == Line::Header);
    }
    if found.len() > 1 {
        let names: Vec<_> = found.iter().map(|sheet| format!("{:?}", sheet.1)).collect();
        let cause = Message::plain(format!("the sheets {} hold tables; ", names.join(" and ")));
        return Err(cause.advise("choose one with `sheet`").into());
    }
    let (_, name, table) =
        found.pop().ok_or_else(|| Error::new("no sheet holds a table with numbers"))?;
    origin.notes.push(format!("sheet {name:?}"));
    Ok(table)
}

/// The sizes that the archive's directory states. `zip` reads no part beyond its stated size.
fn unpacked_bytes(bytes: &[u8]) -> zip::result::ZipResult<u64> {
    let archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    // `decompressed_size` gives up on parts with a data descriptor.
    (0..archive.len())
        .try_fold(0_u64, |sum, part| Ok(sum.saturating_add(archive.by_index_data(part)?.size())))
}

/// All rows that are not empty. Cells are read one by one, as a far one would make a vast range.
fn sheet(workbook: &mut Workbook, name: &str) -> Result<Table> {
    let mut table = Table::new(Header::absent(0, 1, "row"));
    let mut cells = match workbook.worksheet_cells_reader(name) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(table),
        cells => cells.map_err(damaged)?,
    };
    let (mut row, mut next) = (None, 0);
    // The first cell with each long text, by the text's address in the workbook.
    let mut firsts = HashMap::new();
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (text, is_typed): (Cow<str>, _) = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(value) => (value.to_string().into(), true),
            DataRef::Float(value) => (value.to_string().into(), true),
            DataRef::DateTime(_) => ("a date".into(), false),
            DataRef::SharedString(text) => (text.trim().into(), false),
            other => {
                (calamine::Data::from(other.clone()).to_string().trim().to_owned().into(), false)
            }
        };
        if text.is_empty() {
            continue;
        }
        let (line, column) = cell.get_position();
        if let Some(ended) = row.replace(line).filter(|&previous| previous != line) {
            table.end_row(u64::from(ended) + 1)?;
            next = 0;
        }
        if !(next..COLUMNS).contains(&column) {
            return Err(damaged(format_args!(
                "a cell of row {} is out of place",
                u64::from(line) + 1
            )));
        }
        let mut first = table.cells.len();
        if text.len() > LONG_TEXT && matches!(cell.get_value(), DataRef::SharedString(_)) {
            firsts.make_room(1)?;
            first = *firsts.entry(text.as_ptr()).or_insert(first);
        }
        match first < table.cells.len() {
            true => table.cells.repeat_at(column, first)?,
            false => table.cells.push_at(column, &text, is_typed)?,
        }
        next = column + 1;
    }
    row.map(|row| table.end_row(u64::from(row) + 1)).transpose()?;
    Ok(table)
}

/// Takes the header, and any title above it, out of the rows.
fn with_header(mut all: Table, options: &Options, purpose: Purpose) -> Option<(Line, Table)> {
    let top: Vec<_> = all.rows().take(limits::PREAMBLE).collect();
    let kinds: Vec<_> =
        top.iter().map(|row| Header::classify(&row.texts(), options, purpose)).collect();
    let first = kinds.iter().position(|kind| *kind != Line::Other);
    let first = first.or((purpose.is_by_id() && !top.is_empty()).then_some(0))?;
    let above = first.checked_sub(1).filter(|&above| top[above].width() > 1);
    let (header, skipped) = match if kinds[first] == Line::Header { Some(first) } else { above } {
        Some(at) => (Header::new(top[at].texts(), top[at].line, "row"), at + 1),
        None => (Header::absent(top[first].width(), top[first].line, "row"), first),
    };
    all.header = header;
    all.skip(skipped);
    Some((kinds[first], all))
}
