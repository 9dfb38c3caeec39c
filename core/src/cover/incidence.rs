//! Some terms of a program, listed both by row and by column.

use super::program::{Program, Term};
use crate::Real;
use crate::support::{Arena, Array, Bytes};

/// Both kinds of list keep the program's order, so a column's rows rise.
#[derive(Default)]
pub(super) struct Incidence<'m> {
    row_starts: Array<'m, u32>,
    columns: Array<'m, u32>,
    /// For each column, where its rows start and end.
    spans: Array<'m, [u32; 2]>,
    rows: Array<'m, u32>,
}

impl<'m> Incidence<'m> {
    pub(super) const fn bytes(rows: usize, columns: usize, terms: usize) -> Bytes {
        let lists = Bytes::NONE.array::<u32>(terms).times(2);
        lists.array::<u32>(rows.saturating_add(1)).array::<[u32; 2]>(columns)
    }

    /// Room for the terms of so many rows, in the first so many columns.
    pub(super) fn new(rows: usize, columns: usize, terms: usize, arena: &mut Arena<'m>) -> Self {
        Self {
            row_starts: arena.dirty(rows + 1),
            columns: arena.dirty(terms),
            spans: arena.dirty(columns),
            rows: arena.dirty(terms),
        }
    }

    /// Lists the terms that pass, of the first so many rows.
    pub(super) fn list<T: Real>(
        &mut self,
        program: &Program<T>,
        rows: usize,
        passes: impl Fn(usize, Term) -> bool,
    ) {
        let most = self.spans.len();
        let columns = || program.columns().filter(move |&column| column < most);
        columns().for_each(|column| self.spans[column] = [0; 2]);
        let mut end = 0;
        self.row_starts[0] = 0;
        for row in 0..rows {
            for &term in program.terms(row) {
                if term.column() < most && passes(row, term) {
                    self.columns[end] = term.column() as u32;
                    self.spans[term.column()][1] += 1;
                    end += 1;
                }
            }
            self.row_starts[row + 1] = end as u32;
        }
        let mut start = 0;
        for column in columns() {
            let count = self.spans[column][1];
            self.spans[column] = [start; 2];
            start += count;
        }
        for row in 0..rows {
            program.pulse.count_terms(self.of_row(row).len());
            for at in self.row_starts[row]..self.row_starts[row + 1] {
                let [_, end] = &mut self.spans[self.columns[at as usize] as usize];
                self.rows[*end as usize] = row as u32;
                *end += 1;
            }
        }
    }

    #[inline(always)]
    pub(super) fn of_row(&self, row: usize) -> &[u32] {
        let (start, end) = (self.row_starts[row], self.row_starts[row + 1]);
        self.columns.get(start as usize..end as usize).unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn of_column(&self, column: usize) -> &[u32] {
        let [start, end] = self.spans[column];
        self.rows.get(start as usize..end as usize).unwrap_or_default()
    }
}
