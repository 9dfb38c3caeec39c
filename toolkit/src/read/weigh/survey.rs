//! What the values of one column are like.

use std::collections::HashSet;

use crate::read::table::{Table, is_no_route, magnitude};

#[derive(Clone, Copy, Debug)]
pub(super) struct Survey {
    pub(super) numbers: usize,
    pub(super) fractions: usize,
    /// Cells that are neither a number nor a way to say that there is none.
    pub(super) texts: usize,
    pub(super) least: f64,
    pub(super) most: f64,
    /// Whether each number is one more than the last.
    counts_up: bool,
}

impl Survey {
    pub(super) fn of(table: &Table, column: usize) -> Self {
        Self::of_each(table, &[column])[0]
    }

    /// It goes row by row, as the cells lie in memory.
    pub(super) fn of_each(table: &Table, columns: &[usize]) -> Vec<Self> {
        let (least, most) = (f64::INFINITY, f64::NEG_INFINITY);
        let empty = Self { numbers: 0, fractions: 0, texts: 0, least, most, counts_up: true };
        let mut surveys = vec![empty; columns.len()];
        for row in table.rows() {
            surveys.iter_mut().zip(columns).for_each(|(survey, &at)| survey.add(row.cell(at).text));
        }
        surveys
    }

    fn add(&mut self, text: &str) {
        let Some(value) = magnitude(text) else {
            return self.texts += usize::from(!is_no_route(text));
        };
        self.counts_up &= self.numbers == 0 || value == self.most + 1.0;
        self.numbers += 1;
        self.fractions += usize::from(value.fract() != 0.0);
        (self.least, self.most) = (self.least.min(value), self.most.max(value));
    }

    pub(super) fn is_numeric(&self) -> bool {
        self.numbers > self.texts
    }

    pub(super) fn is_whole(&self) -> bool {
        self.is_numeric() && self.fractions == 0
    }

    /// Whether it numbers the rows. Two such numbers would be chance.
    pub(super) fn is_count(&self) -> bool {
        self.is_whole() && self.counts_up && self.numbers >= 3
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.least <= other.most && other.least <= self.most
    }
}

/// So many rows show whether a column's values repeat.
pub(super) const SAMPLE: usize = 10_000;

/// Whether no text is empty or there twice.
pub(super) fn are_distinct<'a>(texts: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = HashSet::new();
    texts.take(SAMPLE).all(|text| !text.is_empty() && seen.insert(text))
}
