//! The cells of a table, in one allocation.

use std::ops::Range;

use crate::Result;
use crate::base::memory;
use crate::instance::Texts;

/// One value of a row, without the spaces around it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell<'a> {
    pub(crate) text: &'a str,
    /// The file stored a number, so `text` is in Rust's notation, whatever the user's is.
    pub(crate) is_typed: bool,
}

/// The cells of one row, or of many.
///
/// Either each row has all its cells, from [`Cells::push`], or each cell has its column, from
/// [`Cells::push_at`]. The second is for formats in which an empty cell takes no room in the file.
#[derive(Debug, Default)]
pub(in crate::read) struct Cells {
    texts: Texts,
    typed: Vec<bool>,
    columns: Vec<u32>,
    /// Each cell whose text is kept with an earlier one, and that one.
    repeats: Vec<(usize, usize)>,
}

impl Cells {
    #[inline]
    pub(in crate::read) fn push(&mut self, text: &str, is_typed: bool) -> Result<()> {
        self.texts.try_push(text)?;
        memory::push(&mut self.typed, is_typed)
    }

    /// Within a row, the columns must rise.
    pub(in crate::read) fn push_at(
        &mut self,
        column: u32,
        text: &str,
        is_typed: bool,
    ) -> Result<()> {
        self.push(text, is_typed)?;
        memory::push(&mut self.columns, column)
    }

    /// As [`Cells::push_at`], with the text of the cell that was pushed as number `earlier`.
    #[cfg(feature = "xlsx")]
    pub(super) fn repeat_at(&mut self, column: u32, earlier: usize) -> Result<()> {
        memory::push(&mut self.repeats, (self.typed.len(), earlier))?;
        self.push_at(column, "", false)
    }

    /// Gives a column another number, which must keep the order.
    pub(in crate::read) fn renumber(&mut self, from: u32, to: u32) {
        self.columns.iter_mut().filter(|column| **column == from).for_each(|column| *column = to);
    }

    fn get(&self, at: usize) -> Cell<'_> {
        let repeat = self.repeats.binary_search_by_key(&at, |repeat| repeat.0);
        let at = repeat.map_or(at, |found| self.repeats[found].1);
        Cell { text: self.texts.get(at).unwrap_or_default(), is_typed: self.typed[at] }
    }

    pub(super) fn len(&self) -> usize {
        self.typed.len()
    }

    pub(in crate::read) fn clear(&mut self) {
        self.texts.clear();
        self.typed.clear();
        self.columns.clear();
        self.repeats.clear();
    }

    pub(in crate::read) fn as_row(&self, line: u64) -> Row<'_> {
        Row { cells: self, span: 0..self.len(), line }
    }
}

#[derive(Clone, Debug)]
pub(in crate::read) struct Row<'a> {
    pub(super) cells: &'a Cells,
    pub(super) span: Range<usize>,
    pub(in crate::read) line: u64,
}

impl<'a> Row<'a> {
    /// An empty cell past the last.
    #[inline]
    pub(in crate::read) fn cell(&self, column: usize) -> Cell<'a> {
        let offset = match self.cells.columns.get(self.span.clone()) {
            Some(columns) => columns.binary_search_by_key(&column, |&it| it as usize).ok(),
            None => Some(column),
        };
        let at = offset.and_then(|offset| self.span.clone().nth(offset));
        at.map(|at| self.cells.get(at)).unwrap_or_default()
    }

    /// The number of cells, up to the last that is not empty.
    pub(in crate::read) fn width(&self) -> usize {
        let last = self.span.clone().rfind(|&at| !self.cells.get(at).text.is_empty());
        let Some(last) = last else { return 0 };
        self.cells.columns.get(last).map_or(last - self.span.start, |&column| column as usize) + 1
    }

    /// The number of cells that the file has for this row, empty ones too.
    pub(in crate::read) fn fields(&self) -> usize {
        self.span.len()
    }

    #[cfg(feature = "xlsx")]
    pub(super) fn texts(&self) -> Vec<String> {
        (0..self.width()).map(|column| self.cell(column).text.to_owned()).collect()
    }
}
