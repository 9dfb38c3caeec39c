//! Text with separators: finds the header and the separator, and then reads row by row.

use std::io::{self, BufRead, Cursor, Read};

use super::header::Line;
use super::names::role_of;
use super::{Cells, Header, Purpose, Table, is_number};
use crate::read::{Options, limits};
use crate::{Error, Message, Result};

/// In the order in which they are tried: a comma may be a decimal mark, and a space part of a name.
const SEPARATORS: [u8; 5] = *b"\t;|, ";

/// The rows below a header. It never reads past the row that it is asked for.
pub(in crate::read) struct Delimited<R> {
    pub(in crate::read) header: Header,
    reader: csv::Reader<Tidy<io::Chain<Cursor<String>, R>>>,
    record: csv::StringRecord,
    /// The lines before the reader's first.
    skipped: u64,
}

/// A whole table.
pub(in crate::read) fn delimited(text: &str, options: &Options, purpose: Purpose) -> Result<Table> {
    let open = || Delimited::new(text.as_bytes(), options, purpose);
    let mut rows = open()?;
    if may_exceed_limits(text, rows.header.delimiter) {
        check_size(open()?)?;
    }
    let mut table = Table::new(rows.header.clone());
    while let Some(line) = rows.next(&mut table.cells)? {
        table.end_row(line)?;
    }
    Ok(table)
}

/// A quick bound, which also counts empty lines and what is within quotes.
fn may_exceed_limits(text: &str, separator: Option<u8>) -> bool {
    let count = |wanted| text.bytes().filter(|&byte| Some(byte) == wanted).count();
    text.len() > 2 * limits::PLACES && count(Some(b'\n')) > limits::PLACES
        || text.len() > limits::CELLS && count(Some(b'\n')) + count(separator) > limits::CELLS
}

/// Counts the rows and the cells, and keeps none.
fn check_size(mut table: Delimited<&[u8]>) -> Result<()> {
    let (mut rows, mut cells) = (0, 0);
    while table.advance()?.is_some() {
        (rows, cells) = (rows + 1, cells + table.record.len());
    }
    limits::check("rows", rows, limits::PLACES)?;
    limits::check("cells", cells, limits::CELLS).map(drop)
}

fn reader<R: Read>(text: R, separator: u8) -> csv::Reader<Tidy<R>> {
    let tidy = Tidy { text, separator, state: State::Start };
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator);
    builder.terminator(csv::Terminator::Any(b'\n')).from_reader(tidy)
}

fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{1a}' | '\u{feff}' | '\u{200b}')
    })
}

fn split(line: &str, separator: u8) -> Vec<String> {
    let record = reader(line.as_bytes(), separator).into_records().next().and_then(Result::ok);
    let mut cells: Vec<_> = record.iter().flatten().map(|cell| trim(cell).to_owned()).collect();
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

/// What a line is, under the separator that makes most sense of it.
fn classify(line: &str, separators: &[u8], options: &Options, purpose: Purpose) -> (Line, u8) {
    let judge = |&separator: &u8| {
        let cells = split(line, separator);
        let odd = cells.iter().filter(|cell| role_of(cell).is_none() && !is_number(cell)).count();
        let kind = match Header::classify(&cells, options, purpose) {
            // Any title falls apart into words.
            _ if separator == b' ' && separators.len() > 1 && odd > 1 => Line::Other,
            kind => kind,
        };
        (kind, separator)
    };
    let present = separators.iter().filter(|&&separator| line.contains(char::from(separator)));
    let kinds: Vec<_> =
        present.chain(separators.get(3).or(separators.first())).map(judge).collect();
    let first = |kind| kinds.iter().copied().find(|found| found.0 == kind);
    let fallback = kinds.iter().copied().find(|found| found.1 != b' ');
    first(Line::Header).or(first(Line::Data)).or(fallback).unwrap_or((Line::Other, b' '))
}

impl<R: BufRead> Delimited<R> {
    pub(in crate::read) fn new(mut text: R, options: &Options, purpose: Purpose) -> Result<Self> {
        let mut given = match options.delimiter {
            Some(c) if c.is_ascii() && !matches!(c, '"' | '\n') => Some(c as u8),
            Some(c) => {
                return Err(Message::advice("`delimiter` cannot be ").and(format!("{c:?}")).into());
            }
            None => None,
        };
        // The lines that were neither header nor data, each with its number and separator.
        let mut above: Vec<(u64, String, u8)> = Vec::new();
        for number in 1.. {
            let mut line = String::new();
            if above.len() > limits::PREAMBLE || text.read_line(&mut line)? == 0 {
                break;
            }
            if let Some(declared) = declared_separator(&line) {
                given = given.or(Some(declared));
                continue;
            }
            if line.chars().all(|c| c.is_whitespace() || ",;|\"\u{1a}".contains(c)) {
                continue;
            }
            let separators = given.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref);
            let (kind, separator) = classify(&line, separators, options, purpose);
            let cells = split(&line, separator);
            let (header, unread, skipped) = match kind {
                Line::Header => (Header::new(cells, number, "line"), String::new(), number),
                Line::Other if !purpose.is_by_id() || line.starts_with('#') => {
                    above.push((number, line, separator));
                    continue;
                }
                _ => (
                    Self::header_of(&cells, number, above.last(), separator, purpose)?,
                    line,
                    number - 1,
                ),
            };
            let header = Header { delimiter: Some(separator), ..header };
            let reader = reader(Cursor::new(unread).chain(text), separator);
            return Ok(Self { header, reader, record: csv::StringRecord::new(), skipped });
        }
        let Some((number, line, separator)) = above.first() else {
            return Err(Error::new("the file is empty").at_line(1));
        };
        let found = Header::new(split(line, *separator), *number, "line").list();
        let cause = format!(
            "{found}, but x and y, or lat and lon, are missing, and no row has coordinates"
        );
        Err(Error::new(cause).at_line(*number))
    }

    /// The line above the first row of data is its header, if it has about as many cells.
    fn header_of(
        data: &[String],
        number: u64,
        above: Option<&(u64, String, u8)>,
        separator: u8,
        purpose: Purpose,
    ) -> Result<Header> {
        let Some((line, text, _)) =
            above.filter(|above| !above.1.starts_with('#') && !purpose.is_by_id())
        else {
            return Ok(Header::absent(data.len(), number, "line"));
        };
        let names = split(text, separator);
        if names.iter().any(|name| is_number(name))
            && names.len() > 1
            && !super::is_corner(&names[0])
        {
            return Err(Error::new("this is neither a header nor a row of numbers").at_line(*line));
        }
        Ok(if names.len() > 1 {
            Header::new(names, *line, "line")
        } else {
            Header::absent(data.len(), number, "line")
        })
    }

    /// Adds the next row that is not empty to `cells`, and returns its line.
    pub(in crate::read) fn next(&mut self, cells: &mut Cells) -> Result<Option<u64>> {
        let Some(line) = self.advance()? else { return Ok(None) };
        self.record.iter().try_for_each(|cell| cells.push(trim(cell), false))?;
        Ok(Some(line))
    }

    /// Reads the next row that is not empty into `record`, and returns its line.
    fn advance(&mut self) -> Result<Option<u64>> {
        loop {
            let more = self.reader.read_record(&mut self.record).map_err(|error| {
                match error.into_kind() {
                    csv::ErrorKind::Io(error) => Error::from(error),
                    _ => Error::new("the text is not valid"),
                }
            });
            if !more? {
                return Ok(None);
            }
            let inner = self.record.as_slice().bytes().filter(|&byte| byte == b'\n').count() as u64;
            let line = (self.skipped + self.reader.position().line()).saturating_sub(inner + 1);
            if inner > 0 && self.swallowed_rows() {
                return Err(Error::new("a quote is not closed").at_line(
                    line + u64::from(
                        self.reader.is_done() || self.record.as_slice().ends_with('\n'),
                    ),
                ));
            }
            if self.record.iter().any(|cell| !trim(cell).is_empty()) {
                return Ok(Some(line));
            }
        }
    }

    /// Whether a cell with line breaks holds what looks like a row.
    fn swallowed_rows(&self) -> bool {
        let separator = char::from(self.header.delimiter.unwrap_or(b','));
        let mut lines = self.record.iter().flat_map(|cell| cell.lines().skip(1));
        lines.any(|line| {
            line.split(separator).count() >= self.header.width.max(1)
                && line.split(separator).any(|cell| is_number(cell.trim()))
        })
    }
}

/// The separator of a line such as `sep=;`.
fn declared_separator(line: &str) -> Option<u8> {
    match line.trim_start_matches([' ', '"']).as_bytes() {
        [s, e, p, b'=', separator, ..] if [*s, *e, *p].eq_ignore_ascii_case(b"sep") => {
            Some(*separator)
                .filter(|separator| separator.is_ascii() && !b"\"\n".contains(separator))
        }
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Start,
    Plain,
    Quoted,
    /// After a quote that ends the cell or is the first of a pair.
    Closed,
}

/// Drops the spaces at the start of a cell, which would hide its quotes from the parser.
struct Tidy<R> {
    text: R,
    separator: u8,
    state: State,
}

impl<R: Read> Read for Tidy<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, mut kept) = (self.text.read(buffer)?, 0);
            for at in 0..count {
                let byte = buffer[at];
                self.state = match (self.state, byte) {
                    (State::Start, b' ') => continue,
                    (State::Start | State::Closed, b'"') => State::Quoted,
                    (State::Quoted, b'"') => State::Closed,
                    (State::Quoted, _) => State::Quoted,
                    _ if byte == self.separator || byte == b'\n' => State::Start,
                    _ => State::Plain,
                };
                buffer[kept] = byte;
                kept += 1;
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}
