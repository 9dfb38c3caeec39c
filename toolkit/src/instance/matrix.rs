//! A table of distances, in the one layout that the core and the verifier both borrow.

use std::sync::OnceLock;

#[derive(Debug)]
pub(crate) struct Matrix {
    entries: Vec<f64>,
    customers: usize,
    /// Made only for a caller of [`super::Instance::distances`].
    rows: OnceLock<Vec<f64>>,
}

impl Matrix {
    /// Takes a row for each customer.
    pub(super) fn from_rows(rows: &[f64], candidates: usize) -> Self {
        let customers = rows.len().checked_div(candidates).unwrap_or(0);
        Self { entries: transposed(rows, candidates), customers, rows: OnceLock::new() }
    }

    /// A run for each candidate, with its distance from each customer.
    pub(crate) fn entries(&self) -> &[f64] {
        &self.entries
    }

    /// A row for each customer.
    pub(super) fn rows(&self) -> &[f64] {
        self.rows.get_or_init(|| transposed(&self.entries, self.customers))
    }
}

fn transposed(entries: &[f64], width: usize) -> Vec<f64> {
    let mut turned = Vec::with_capacity(entries.len());
    (0..width).for_each(|column| turned.extend(entries.iter().skip(column).step_by(width)));
    turned
}
