//! A sheet of an Excel workbook.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, Xlsx};

use super::names::is_corner;
use super::top::{self, Basis, Line};
use super::{Header, Purpose, Table, magnitude};
use crate::base::memory::Room;
use crate::base::text::count;
use crate::instance::Provenance;
use crate::read::{Options, limits};
use crate::{Error, Message, Result};

type Workbook = Xlsx<Cursor<Vec<u8>>>;

/// Excel's own limit.
const COLUMNS: u32 = 16_384;

/// A shared text of more bytes is kept once, as in the file, however many cells show it.
const LONG_TEXT: usize = 64;

/// The header is looked for in so many cells, or else in three rows.
const TOP_CELLS: usize = 1 << 16;

/// Excel counts days from 1900. Nobody means a date among the first so many.
const LONGEST_TIME: f64 = 60.0;

/// Stands for a formula that was saved without its value.
const UNCOMPUTED: &str = "a formula; open and save the workbook";

/// A sheet that holds a table.
struct Sheet {
    name: String,
    /// Whether the names of its columns say what it holds.
    is_known: bool,
    table: Result<Table>,
}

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
    if let Some(wanted) = &options.sheet {
        let all = names.join(", ");
        names.retain(|name| name.eq_ignore_ascii_case(wanted));
        if names.is_empty() {
            return Err(Error::new(format!("there is no sheet {wanted:?}; the sheets are {all}")));
        }
        origin.obeyed.insert("sheet");
    }
    let mut found = Vec::new();
    for name in names {
        found.extend(with_header(sheet(&mut workbook, &name)?, name, options, purpose));
    }
    let recorded = purpose.recorded(options).and_then(|it| it.sheet.as_ref());
    let Sheet { name, table, .. } = choose(found, recorded, options, origin)?;
    let mut table = table?;
    origin.notes.push(format!("sheet {name:?}"));
    table.header.sheet = Some(name);
    let wider = || table.rows().filter(|row| row.width() > table.header.width);
    if let Some(first) = wider().next() {
        origin.warn(Message::plain(format!(
            "the cells to the right of the table are not used, in {} from row {}",
            count(wider().count(), "row"),
            first.line
        )));
    }
    Ok(table)
}

/// A sheet whose names are known is chosen over notes and summaries, but not over other places.
fn choose(
    mut found: Vec<Sheet>,
    recorded: Option<&String>,
    options: &Options,
    origin: &mut Provenance,
) -> Result<Sheet> {
    let rows = |sheet: &Sheet| sheet.table.as_ref().map_or(0, Table::len);
    if let Some(known) = found.iter().find(|sheet| sheet.is_known).map(rows) {
        let is_rival = |sheet: &Sheet| {
            !options.is_unrecorded && sheet.table.as_ref().is_ok_and(|it| could_be_meant(it, known))
        };
        for sheet in found.extract_if(.., |sheet| !sheet.is_known && !is_rival(sheet)) {
            origin.notes.push(format!("sheet {:?} is not used", sheet.name));
        }
    }
    if let Some(at) =
        found.iter().position(|it| Some(&it.name) == recorded).filter(|_| found.len() > 1)
    {
        let name = &found[at].name;
        origin.warn(Message::plain(format!(
            "the result has the sheet {name:?} read, of several that hold tables"
        )));
        return Ok(found.swap_remove(at));
    } else if found.len() > 1 {
        let names: Vec<_> = found.iter().map(|sheet| format!("{:?}", sheet.name)).collect();
        let cause = Message::plain(format!("the sheets {} hold tables; ", names.join(" and ")));
        return Err(cause.advise("choose one with `sheet`").into());
    }
    found.pop().ok_or_else(|| Error::new("no sheet holds a table with numbers"))
}

/// Whether a table has rows that could be places: as many as another, or a few with fractions.
fn could_be_meant(table: &Table, other_rows: usize) -> bool {
    let width = table.header.width.min(limits::PREAMBLE);
    let rows_with_two = |fits: fn(f64) -> bool| {
        let rows = table.rows().filter(|row| {
            (0..width).filter(|&at| magnitude(row.cell(at).text).is_some_and(fits)).count() >= 2
        });
        rows.count()
    };
    rows_with_two(|_| true) >= other_rows.clamp(2, 10) || rows_with_two(|it| it.fract() != 0.0) >= 2
}

/// A time as `h:mm:ss`, or a date as ISO 8601 writes it.
fn moment(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    if days < 0.0 {
        return format!("{days} days");
    } else if moment.is_duration() || days < LONGEST_TIME {
        let millis = (days * 86_400_000.0).round() as u64;
        let (minutes, seconds) = (millis / 60_000, (millis % 60_000) as f64 / 1000.0);
        let zero = if seconds < 10.0 { "0" } else { "" };
        return format!("{}:{:02}:{zero}{seconds}", minutes / 60, minutes % 60);
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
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
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let (text, is_typed): (Cow<str>, _) = match &cell.value {
            // It must not pass for a blank, which may mean no route.
            DataRef::Empty if cell.formula.is_some() => (UNCOMPUTED.into(), false),
            DataRef::Empty => continue,
            DataRef::Int(value) => (value.to_string().into(), true),
            DataRef::Float(value) => (value.to_string().into(), true),
            DataRef::DateTime(value) => (moment(value).into(), false),
            DataRef::SharedString(text) => (text.trim().into(), false),
            other => {
                (calamine::Data::from(other.clone()).to_string().trim().to_owned().into(), false)
            }
        };
        if text.is_empty() {
            continue;
        }
        let (line, column) = cell.pos;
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
        if text.len() > LONG_TEXT && matches!(cell.value, DataRef::SharedString(_)) {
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
fn with_header(mut all: Table, name: String, options: &Options, purpose: Purpose) -> Option<Sheet> {
    let (mut lines, mut cells) = (Vec::new(), 0);
    for row in all.rows().take(limits::PREAMBLE + 2) {
        if cells > TOP_CELLS && lines.len() >= 3 {
            break;
        }
        cells += row.width();
        lines.push(Line { number: row.line, cells: row.texts() });
    }
    let top = top::find(&lines, options, purpose)?;
    let table = top.header(&lines, "row").map(|header| {
        all.header = header;
        all.skip(top.body);
        all
    });
    // A matrix has no names that we could know, but for its corner.
    let corner = lines[top.first()].cells.first().filter(|_| top.first() < top.body);
    let is_matrix = corner.is_some_and(|it| is_corner(it)) && lines[top.first()].values() >= 2;
    Some(Sheet { name, is_known: top.basis == Basis::Names || is_matrix, table })
}
