//! The cells of a table, in one allocation.

use std::ops::Range;

use crate::instance::Texts;

/// One value of a row, without the spaces around it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell<'a> {
    pub(crate) text: &'a str,
    /// The file stored a number, so `text` is in Rust's notation, whatever the user's is.
    pub(crate) is_typed: bool,
}

/// The cells of one row, or of many.
#[derive(Debug, Default)]
pub(in crate::read) struct Cells {
    texts: Texts,
    typed: Vec<bool>,
}

impl Cells {
    pub(super) fn push(&mut self, text: &str, is_typed: bool) {
        self.texts.push(text);
        self.typed.push(is_typed);
    }

    pub(super) fn len(&self) -> usize {
        self.typed.len()
    }

    pub(in crate::read) fn clear(&mut self) {
        self.texts.clear();
        self.typed.clear();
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
    pub(in crate::read) fn cell(&self, column: usize) -> Cell<'a> {
        let at = self.span.clone().nth(column);
        let cell =
            |at| Some(Cell { text: self.cells.texts.get(at)?, is_typed: self.cells.typed[at] });
        at.and_then(cell).unwrap_or_default()
    }

    /// The number of cells, up to the last that is not empty.
    pub(in crate::read) fn width(&self) -> usize {
        (0..self.span.len()).rfind(|&at| !self.cell(at).text.is_empty()).map_or(0, |at| at + 1)
    }

    #[cfg(feature = "xlsx")]
    pub(super) fn texts(&self) -> Vec<String> {
        (0..self.width()).map(|column| self.cell(column).text.to_owned()).collect()
    }
}
