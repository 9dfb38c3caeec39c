//! A whole table.

use super::names::is_total;
use super::{Cells, Header, Row};
use crate::base::memory;
use crate::read::limits;
use crate::{Error, Result};

/// Rows that can be gone through more than once, whether they are kept or parsed anew.
pub(in crate::read) trait Rows {
    fn header(&self) -> &Header;

    /// Calls `read` on each row, and names the row in its error.
    fn visit(&self, read: &mut dyn FnMut(&Row) -> Result<()>) -> Result<()>;
}

#[derive(Debug)]
pub(in crate::read) struct Table {
    pub(in crate::read) header: Header,
    pub(in crate::read) cells: Cells,
    /// Where the first row starts.
    start: usize,
    /// Where each row ends, and its line.
    rows: Vec<(usize, u64)>,
}

impl Table {
    pub(in crate::read) fn new(header: Header) -> Self {
        Self { header, cells: Cells::default(), start: 0, rows: Vec::new() }
    }

    /// Makes a row of the cells that were pushed since the last.
    pub(in crate::read) fn end_row(&mut self, line: u64) -> Result<()> {
        memory::push(&mut self.rows, (self.cells.len(), line))?;
        limits::check("rows", self.rows.len(), limits::PLACES)?;
        limits::check("cells", self.cells.len(), limits::CELLS).map(drop)
    }

    /// Leaves out the first `count` rows.
    #[cfg(feature = "xlsx")]
    pub(super) fn skip(&mut self, count: usize) {
        if let Some((end, _)) = self.rows.drain(..count).next_back() {
            self.start = end;
        }
    }

    pub(in crate::read) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(in crate::read) fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        let starts = std::iter::once(self.start).chain(self.rows.iter().map(|row| row.0));
        let row = |(start, &(end, line))| Row { cells: &self.cells, span: start..end, line };
        starts.zip(&self.rows).map(row)
    }

    /// Calls `read` on each row, and names the row in its error.
    pub(in crate::read) fn each_row<'a>(
        &'a self,
        mut read: impl FnMut(&Row<'a>) -> Result<()>,
    ) -> Result<()> {
        if self.rows.is_empty() {
            return Err(no_rows(&self.header));
        }
        self.rows().try_for_each(|row| checked(&self.header, &row, &mut read))
    }
}

impl Rows for Table {
    fn header(&self) -> &Header {
        &self.header
    }

    fn visit(&self, read: &mut dyn FnMut(&Row) -> Result<()>) -> Result<()> {
        self.each_row(read)
    }
}

pub(super) fn no_rows(header: &Header) -> Error {
    header.locate(Error::new("there are no rows of data"), header.line)
}

/// Reads a row that fits its header, and names the row in an error.
#[inline]
pub(super) fn checked<'a>(
    header: &Header,
    row: &Row<'a>,
    read: impl FnOnce(&Row<'a>) -> Result<()>,
) -> Result<()> {
    header.check_width(row).and_then(|()| read(row)).map_err(|error| {
        let is_totals = (0..row.width().min(3)).any(|at| is_total(row.cell(at).text));
        let hint = if is_totals { "; if this row holds totals, delete it" } else { "" };
        header.locate(error.reword(|cause| cause.and(hint)), row.line)
    })
}
