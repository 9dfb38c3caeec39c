//! Text with separators: reads it row by row.

use std::io::{self, BufRead, Cursor, Read};

use super::quotes::{self, Tidy};
use super::start::{self, Found, trim};
use super::{Cells, Header, Purpose, Row, Rows, Table, is_number, rows};
use crate::read::{Options, limits};
use crate::{Error, Result};

/// The rows below a header. It never reads past the row that it is asked for.
pub(in crate::read) struct Delimited<R> {
    pub(in crate::read) header: Header,
    reader: csv::Reader<Tidy<io::Chain<Cursor<String>, R>>>,
    record: csv::StringRecord,
    /// The lines before the reader's first.
    skipped: u64,
    /// The fields of the header, empty ones too.
    fields: usize,
    fewest_fields: usize,
    /// The line and the fields of a row that has too many, and what may be a number cut in two.
    split: Option<(u64, usize, String)>,
}

/// A text whose header is known. Its rows are parsed each time, and so take no memory.
pub(in crate::read) struct Text<'a> {
    header: Header,
    text: &'a str,
    options: &'a Options,
    purpose: Purpose<'a>,
}

pub(in crate::read) fn delimited<'a>(
    text: &'a str,
    options: &'a Options,
    purpose: Purpose<'a>,
) -> Result<Text<'a>> {
    let header = Delimited::new(text.as_bytes(), true, options, purpose)?.header;
    Ok(Text { header, text, options, purpose })
}

impl Text<'_> {
    fn open(&self) -> Result<Delimited<&[u8]>> {
        Delimited::new(self.text.as_bytes(), true, self.options, self.purpose)
    }

    /// The whole table.
    pub(in crate::read) fn table(self) -> Result<Table> {
        if may_exceed_limits(self.text, self.header.delimiter) {
            check_size(self.open()?)?;
        }
        let (mut rows, mut table) = (self.open()?, Table::new(self.header.clone()));
        while let Some(line) = rows.next(&mut table.cells)? {
            table.end_row(line)?;
        }
        Ok(table)
    }
}

impl Rows for Text<'_> {
    fn header(&self) -> &Header {
        &self.header
    }

    fn visit(&self, read: &mut dyn FnMut(&Row) -> Result<()>) -> Result<()> {
        let (mut rows, mut cells, mut is_empty) = (self.open()?, Cells::default(), true);
        while let Some(line) = rows.next(&mut cells)? {
            rows::checked(&self.header, &cells.as_row(line), &mut *read)?;
            cells.clear();
            is_empty = false;
        }
        if is_empty { Err(rows::no_rows(&self.header)) } else { Ok(()) }
    }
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

impl<R: BufRead> Delimited<R> {
    /// Unless it `may_look_ahead`, the header is chosen on the lines up to the first row.
    pub(in crate::read) fn new(
        mut text: R,
        may_look_ahead: bool,
        options: &Options,
        purpose: Purpose,
    ) -> Result<Self> {
        let Found { header, separator, fields, skipped, unread } =
            start::read(&mut text, may_look_ahead, options, purpose)?;
        let reader = start::reader(Cursor::new(unread).chain(text), separator, skipped + 1);
        let record = csv::StringRecord::new();
        Ok(Self { header, reader, record, skipped, fields, fewest_fields: usize::MAX, split: None })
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
                return Err(quotes::not_closed(line));
            }
            if self.record.iter().any(|cell| !trim(cell).is_empty()) {
                return self.check_fields(line).map(|()| Some(line));
            }
        }
    }

    /// Whether a cell with line breaks holds a line with numbers where this row has its own.
    fn swallowed_rows(&self) -> bool {
        let separator = char::from(self.header.delimiter.unwrap_or(b','));
        let numeric = Vec::from_iter(self.record.iter().map(|cell| is_number(trim(cell))));
        let is_row = |column: usize, line: &str| {
            let cells = Vec::from_iter(line.split(separator).map(|cell| is_number(cell.trim())));
            let is_alike = numeric.iter().zip(&cells).all(|(&own, &other)| !own || other);
            cells.len() > column.max(1)
                && cells.contains(&true)
                && is_alike
                && cells.len() > numeric.iter().rposition(|&it| it).unwrap_or(0)
        };
        // A quote in the first cell hides the start of its own row too.
        self.record.iter().enumerate().any(|(column, cell)| {
            cell.contains('\n')
                && cell.lines().skip(usize::from(column > 0)).any(|it| is_row(column, it))
        })
    }

    /// Refuses `12,500` without quotes, which an empty last column would otherwise hide.
    fn check_fields(&mut self, line: u64) -> Result<()> {
        let count = self.record.len();
        self.fewest_fields = self.fewest_fields.min(count);
        let is_hidden = || self.record.iter().skip(self.header.width).all(|it| trim(it).is_empty());
        if count > self.fields && self.header.delimiter == Some(b',') && is_hidden() {
            let mut pairs = self.record.iter().zip(self.record.iter().skip(1));
            if self.split.as_ref().is_none_or(|known| known.1 < count)
                && let Some((left, right)) =
                    pairs.find(|(left, right)| is_split_number(left, right))
            {
                self.split = Some((line, count, format!("{left},{right}")));
            }
        }
        match &self.split {
            Some((line, count, number)) if *count > self.fewest_fields => Err(Error::new(format!(
                "there are {count} fields, but {} columns; a number such as {number} needs quotes",
                self.fields
            ))
            .at_line(*line)),
            _ => Ok(()),
        }
    }
}

/// Whether two cells could be one number with a comma between its thousands.
pub(in crate::read) fn is_split_number(left: &str, right: &str) -> bool {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let thousands = right.split('.').next().unwrap_or(right);
    (1..=3).contains(&left.len())
        && !left.starts_with('0')
        && is_digits(left)
        && thousands.len() == 3
        && is_digits(thousands)
}
