//! A dBASE table, as shapefiles keep their attributes.
//!
//! The crate `dbase` (0.8) cannot give these values. It reads numbers as `f64` or `f32`, which
//! alters long ids, takes no encoding but its own, and hides a field's bytes. Nor can it find the
//! bytes for us: it ignores the stated width of a record, and refuses a whole table for a blank
//! date in the header or one field of a type that it does not know.

use std::ops::Range;

use super::code_page::CodePage;
use super::feature::{Schema, Value};
use crate::{Error, Result};

/// Bytes in the header's start, and in each field's description.
const BLOCK: usize = 32;
const END_OF_FIELDS: u8 = 0x0d;
const DELETED: u8 = b'*';

pub(super) struct Dbase<'a> {
    /// Each field's type, and its bytes in a record.
    fields: Vec<(u8, Range<usize>)>,
    records: &'a [u8],
    width: usize,
    code_page: CodePage,
    /// Whether some text was taken as Windows-1252 for want of a better guess.
    pub(super) has_guessed: bool,
}

impl<'a> Dbase<'a> {
    /// Reads the header, and adds the fields to `schema`.
    pub(super) fn new(
        bytes: &'a [u8],
        code_page: Option<CodePage>,
        schema: &mut Schema,
    ) -> Result<Self> {
        let damaged = || Error::new("the .dbf file is cut short or damaged");
        let header: &[u8; BLOCK] = bytes.first_chunk().ok_or_else(damaged)?;
        let count = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
        let [start, width] =
            [8, 10].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
        let records = count.checked_mul(width).and_then(|size| bytes.get(start..)?.get(..size));
        let mut table = Self {
            fields: Vec::new(),
            records: records.filter(|_| width > 0).ok_or_else(damaged)?,
            width,
            code_page: code_page.unwrap_or_else(|| CodePage::of_driver(header[29])),
            has_guessed: false,
        };
        // A record starts with the mark of deletion.
        let mut end = 1;
        let blocks = bytes.get(BLOCK..start).ok_or_else(damaged)?.chunks_exact(BLOCK);
        for field in blocks.take_while(|field| field[0] != END_OF_FIELDS) {
            schema.add(&table.text(&field[..11]).text)?;
            let span = end..end + usize::from(field[16]);
            end = span.end;
            table.fields.push((field[11], span));
        }
        // Fields that leave much of a record unexplained are not where they seem.
        if end > width || width - end > usize::from(u8::MAX) {
            return Err(damaged());
        }
        Ok(table)
    }

    /// How many records there are, deleted ones included.
    pub(super) fn len(&self) -> usize {
        self.records.len() / self.width
    }

    /// The values of a record, or `None` if it is deleted.
    pub(super) fn record(&mut self, index: usize) -> Option<Vec<(u32, Value)>> {
        let record = &self.records[index * self.width..][..self.width];
        if record[0] == DELETED {
            return None;
        }
        let mut values = Vec::new();
        for field in 0..self.fields.len() {
            let (kind, span) = self.fields[field].clone();
            let value = self.value(kind, &record[span]).filter(|value| !value.text.is_empty());
            values.extend(value.map(|value| (field as u32, value)));
        }
        Some(values)
    }

    /// `None` for a null, and for a memo, whose text is in yet another file.
    fn value(&mut self, kind: u8, bytes: &[u8]) -> Option<Value> {
        match kind {
            b'C' | b'V' => Some(self.text(bytes)),
            b'N' | b'F' => {
                let digits = self.text(bytes).text;
                (!digits.starts_with('*')).then(|| Value::number(&digits.replace(',', ".")))
            }
            b'L' => match bytes.first()?.to_ascii_uppercase() {
                b'T' | b'Y' => Some(Value::text("true")),
                b'F' | b'N' => Some(Value::text("false")),
                _ => None,
            },
            b'D' => {
                let date = str::from_utf8(bytes).ok().filter(|it| !it.starts_with([' ', '0']))?;
                let parts = [date.get(..4)?, date.get(4..6)?, date.get(6..)?];
                Some(Value::text(&parts.join("-")))
            }
            // FoxPro's binary numbers.
            b'I' => Some(Value::number(&i32::from_le_bytes(bytes.try_into().ok()?).to_string())),
            b'B' => Some(Value::number(&f64::from_le_bytes(bytes.try_into().ok()?).to_string())),
            _ => None,
        }
    }

    fn text(&mut self, bytes: &[u8]) -> Value {
        let bytes = bytes.split(|byte| *byte == 0).next().unwrap_or_default();
        let (text, is_guess) = self.code_page.decode(bytes.trim_ascii());
        self.has_guessed |= is_guess;
        Value::text(&text)
    }
}
