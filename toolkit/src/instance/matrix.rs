//! A table of distances, in the one layout that the core and the verifier both borrow.

use std::sync::OnceLock;

use crate::Result;
use crate::base::memory;

#[derive(Debug)]
pub(crate) struct Matrix {
    entries: Vec<f64>,
    customers: usize,
    /// Made only for a caller of [`super::Instance::distances`].
    rows: OnceLock<Vec<f64>>,
}

impl Matrix {
    /// Takes a row for each customer.
    pub(super) fn from_rows(mut rows: Vec<f64>, candidates: usize) -> Result<Self> {
        let customers = rows.len().checked_div(candidates).unwrap_or(0);
        let entries = if customers == candidates {
            transpose_square(&mut rows, candidates);
            rows.shrink_to_fit();
            rows
        } else {
            transposed(&rows, candidates, memory::with_capacity(rows.len())?)
        };
        Ok(Self { entries, customers, rows: OnceLock::new() })
    }

    /// A run for each candidate, with its distance from each customer.
    pub(crate) fn entries(&self) -> &[f64] {
        &self.entries
    }

    /// A row for each customer.
    pub(super) fn rows(&self) -> &[f64] {
        let room = || Vec::with_capacity(self.entries.len());
        self.rows.get_or_init(|| transposed(&self.entries, self.customers, room()))
    }
}

/// `turned` is empty, and has room for the entries.
fn transposed(entries: &[f64], width: usize, mut turned: Vec<f64>) -> Vec<f64> {
    (0..width).for_each(|column| turned.extend(entries.iter().skip(column).step_by(width)));
    turned
}

/// In place, since a second copy may not fit.
fn transpose_square(entries: &mut [f64], width: usize) {
    for row in 0..width {
        (0..row).for_each(|column| entries.swap(row * width + column, column * width + row));
    }
}
