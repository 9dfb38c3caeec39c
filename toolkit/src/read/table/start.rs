//! The start of a text with separators: which separator it has, and where its table begins.

use std::io::{BufRead, Read};

use super::names::role_of;
use super::quotes::{self, Tidy};
use super::top::{self, Basis, Line, Top};
use super::{Header, Purpose, is_number};
use crate::base::memory;
use crate::read::{Options, limits};
use crate::{Error, Message, Result};

/// In the order in which they are preferred: a comma may be a decimal mark, and a space part of a
/// name.
const SEPARATORS: [u8; 5] = *b"\t;|, ";

/// The header is looked for in so many bytes, or else in three rows.
const TOP_BYTES: usize = 1 << 18;

/// A quote near the top that stays open for more lines is taken for part of a title.
const QUOTED_LINES: usize = 20;

pub(super) struct Found {
    pub(super) header: Header,
    pub(super) separator: u8,
    /// The fields of the header, empty ones too.
    pub(super) fields: usize,
    /// The lines before the first row.
    pub(super) skipped: u64,
    /// The rows that were looked at.
    pub(super) unread: String,
}

pub(super) fn read(
    text: &mut impl BufRead,
    may_look_ahead: bool,
    options: &Options,
    purpose: Purpose,
) -> Result<Found> {
    let separator = match options.delimiter {
        Some(c) if c.is_ascii() && !matches!(c, '"' | '\n') => Some(c as u8),
        Some(c) => {
            return Err(Message::advice("`delimiter` cannot be ").and(format!("{c:?}")).into());
        }
        None => None,
    };
    let (mut start, mut bytes) = (Start { separator, ..Start::default() }, 0);
    let named = options.header.filter(|_| purpose == Purpose::Customers).unwrap_or(0);
    while start.records.len() <= limits::PREAMBLE + 1 && start.read_record(text)? {
        bytes += start.lines[start.next - 1].len();
        let is_enough = match may_look_ahead {
            true => bytes > TOP_BYTES && start.records.len() >= 3,
            false => start.has_reached_data(options, purpose),
        };
        if is_enough && start.next as u64 > named {
            break;
        }
    }
    let Some((separator, lines, top)) = start.best(options, purpose) else {
        return Err(no_table(&start, named));
    };
    let header = Header { delimiter: Some(separator), ..top.header(&lines, "line")? };
    let first = start.records[top.first()].clone();
    let fields = fields(&start.lines[first.clone()].concat(), separator).len();
    let skipped = if header.names.is_empty() { first.start } else { first.end };
    let unread = start.lines[skipped..].concat();
    Ok(Found { header, separator, fields, skipped: skipped as u64, unread })
}

pub(super) fn reader<R: Read>(text: R, separator: u8, line: u64) -> csv::Reader<Tidy<R>> {
    let tidy = Tidy::new(text, separator, line);
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator);
    builder.terminator(csv::Terminator::Any(b'\n')).from_reader(tidy)
}

#[inline]
pub(crate) fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{1a}' | '\u{feff}' | '\u{200b}')
    })
}

fn fields(line: &str, separator: u8) -> Vec<String> {
    let closed;
    let line = if quotes::is_open(line) {
        closed = format!("{}\"", line.trim_end());
        &closed
    } else {
        line
    };
    let record = reader(line.as_bytes(), separator, 1).into_records().next().and_then(Result::ok);
    let cells = record.iter().flatten().map(|cell| trim(cell).to_owned());
    // NumPy writes its header as a comment.
    cells
        .enumerate()
        .filter(|cell| separator != b' ' || *cell != (0, "#".into()))
        .map(|it| it.1)
        .collect()
}

/// The start of a text, as lines and as the records that they make up.
#[derive(Default)]
struct Start {
    lines: Vec<String>,
    /// The lines of each record that is not empty.
    records: Vec<std::ops::Range<usize>>,
    /// The line after the last record.
    next: usize,
    separator: Option<u8>,
}

impl Start {
    /// Adds a record, and says whether there was one.
    fn read_record(&mut self, text: &mut impl BufRead) -> Result<bool> {
        while self.has_line(self.next, text)? {
            let first = self.next;
            self.next += 1;
            let line = &self.lines[first];
            if let Some(declared) = declared_separator(line).filter(|_| self.records.is_empty()) {
                self.separator = self.separator.or(Some(declared));
            } else if line.chars().all(|c| c.is_whitespace() || ",;|\"\u{1a}".contains(c)) {
                // Only its number is needed, and a file may be nothing but such lines.
                self.lines[first] = "\n".into();
            } else {
                let mut end = self.next;
                while quotes::is_open(&self.lines[first..end].concat()) {
                    if end - first > QUOTED_LINES || !self.has_line(end, text)? {
                        end = self.next;
                        break;
                    }
                    end += 1;
                }
                self.records.push(first..end);
                self.next = end;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn has_line(&mut self, index: usize, text: &mut impl BufRead) -> Result<bool> {
        let mut line = String::new();
        if index == self.lines.len() && text.read_line(&mut line)? > 0 {
            memory::push(&mut self.lines, line)?;
        }
        Ok(index < self.lines.len())
    }

    fn line(&self, record: usize, separator: u8) -> Line {
        let lines = self.records[record].clone();
        let mut cells = fields(&self.lines[lines.clone()].concat(), separator);
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Line { number: lines.start as u64 + 1, cells }
    }

    /// Those that are worth a try.
    fn separators(&self) -> Vec<u8> {
        let occurs =
            |&it: &u8| it == b',' || self.lines.iter().any(|line| line.contains(char::from(it)));
        self.separator
            .map_or_else(|| SEPARATORS.into_iter().filter(occurs).collect(), |it| vec![it])
    }

    /// Whether the last record is the first row of a table of places.
    fn has_reached_data(&self, options: &Options, purpose: Purpose) -> bool {
        let last = self.records.len() - 1;
        self.separators().into_iter().any(|separator| {
            let line = self.line(last, separator);
            let is_known = |line: &Line| top::is_known(line, options, purpose);
            self.is_plausible(&line, separator)
                && !is_known(&line)
                && (line.values() >= 2 || last > 0 && is_known(&self.line(last - 1, separator)))
        })
    }

    /// Any title falls apart into words, and any text is one column.
    fn is_plausible(&self, line: &Line, separator: u8) -> bool {
        let odd = line.cells.iter().filter(|cell| role_of(cell).is_none() && !is_number(cell));
        self.separator.is_some()
            || separator == b','
            || line.cells.len() > 1 && (separator != b' ' || odd.count() <= 1)
    }

    /// The separator that makes most sense of the lines, and the table that it finds.
    fn best(&self, options: &Options, purpose: Purpose) -> Option<(u8, Vec<Line>, Top)> {
        let found = self.separators().into_iter().filter_map(|separator| {
            let lines = Vec::from_iter((0..self.records.len()).map(|at| self.line(at, separator)));
            let top = top::find(&lines, options, purpose)?;
            self.is_plausible(&lines[top.first()], separator).then_some((separator, lines, top))
        });
        // The last of equals wins, so the first in order must come last.
        found.rev().max_by_key(|(_, lines, top)| {
            let body = &lines[top.body..];
            let listed = purpose.ids().map(|ids| {
                body.iter().filter(|line| line.cells.iter().any(|it| ids.contains(it))).count()
            });
            let values: usize = body.iter().map(|line| line.values().min(2)).sum();
            let is_numeric = body.iter().all(|line| line.values() == line.cells.len());
            let fits = body.first().is_none_or(|row| row.values() > 0 || purpose.is_by_id());
            (listed, top.basis == Basis::Names && fits, values, is_numeric)
        })
    }
}

fn no_table(start: &Start, header: u64) -> Error {
    if start.records.is_empty() {
        return Error::new("the file is empty").at_line(1);
    } else if header > 0 {
        let limit = limits::PREAMBLE;
        let cause = format!(" names a line that is empty or not among the first {limit}");
        return Error::from(Message::advice("`header`").and(cause)).at_line(header);
    }
    let Line { number, cells } = start.line(0, start.separators()[0]);
    let found = Header::new(cells, number, "line").list();
    let cause =
        format!("{found}, but x and y, or lat and lon, are missing, and no row has numbers");
    Error::new(cause).at_line(number)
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
