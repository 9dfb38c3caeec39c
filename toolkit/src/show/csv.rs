//! Tables in which no text can become a spreadsheet's formula.

use std::io::{self, Write};

/// One value of a row.
#[derive(Clone, Copy, Debug)]
pub(crate) enum CsvValue<'a> {
    Text(&'a str),
    /// Written with all its digits.
    Number(f64),
    Count(usize),
    Empty,
}

/// A CSV file being written.
pub(crate) struct Csv<'a>(csv::Writer<&'a mut dyn Write>);

impl<'a> Csv<'a> {
    /// Writes the header.
    pub(crate) fn new(out: &'a mut dyn Write, header: &[&str]) -> io::Result<Self> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(header)?;
        Ok(Self(writer))
    }

    pub(crate) fn row(&mut self, cells: &[CsvValue<'_>]) -> io::Result<()> {
        Ok(self.0.write_record(cells.iter().map(|cell| match *cell {
            CsvValue::Text(text) => inert(text),
            CsvValue::Number(number) => number.to_string(),
            CsvValue::Count(count) => count.to_string(),
            CsvValue::Empty => String::new(),
        }))?)
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Puts an apostrophe before text that a spreadsheet would evaluate.
pub(crate) fn inert(text: &str) -> String {
    let safe = super::text::safe(text);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@'])
        && !text.parse::<f64>().is_ok_and(f64::is_finite);
    if is_formula { format!("'{safe}") } else { safe.into_owned() }
}

/// [`inert`] text as a cell, for a table that has it in many rows. It has no line break.
pub(crate) fn quoted(text: String) -> String {
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
