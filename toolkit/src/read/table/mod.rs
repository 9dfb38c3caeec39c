//! Rows of cells under a header, from CSV, a workbook, JSON or a layer.

mod cells;
mod degrees;
mod delimited;
mod header;
pub(super) mod json;
pub(super) mod names;
mod number;
mod purpose;
mod quotes;
pub(super) mod records;
pub(super) mod routers;
mod rows;
mod start;
mod top;
#[cfg(feature = "xlsx")]
mod workbook;

pub(super) use cells::{Cell, Cells, Row};
pub(super) use degrees::degrees;
pub(super) use delimited::{Delimited, delimited, is_split_number};
pub(super) use header::Header;
pub(super) use json::is_json_line;
pub(super) use names::role_of;
pub(crate) use number::Notation;
pub(super) use number::{is_distance, is_no_route, is_number, magnitude, truth};
pub(super) use purpose::{Ids, Purpose};
pub(super) use rows::{Rows, Table};
pub(crate) use start::trim;
#[cfg(feature = "xlsx")]
pub(super) use workbook::workbook;
