//! Rows of cells under a header, from CSV, a workbook or JSON.

mod cells;
mod columns;
mod degrees;
mod delimited;
mod header;
pub(super) mod json;
mod json_lines;
mod names;
mod number;
mod rows;
#[cfg(feature = "xlsx")]
mod workbook;

pub(super) use cells::{Cell, Cells, Row};
pub(super) use columns::{Columns, Entry};
pub(super) use delimited::{Delimited, delimited};
pub(super) use header::{Header, Purpose};
pub(super) use json::is_json_line;
pub(super) use json_lines::JsonLines;
pub(super) use names::{is_corner, role_of};
pub(crate) use number::Notation;
pub(super) use number::is_number;
pub(super) use rows::Table;
#[cfg(feature = "xlsx")]
pub(super) use workbook::workbook;
