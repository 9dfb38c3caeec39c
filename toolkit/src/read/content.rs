//! What the reader of one file gives.

use crate::instance::crs::System;
use crate::instance::{Edge, Metric, Places, Rounding};

/// What one file holds.
pub(super) enum Content {
    /// Points, and the file's own rule for distance if it has one.
    Points(Listing, Option<(Metric, Rounding)>),
    /// Without `columns`, the rows are the candidates too.
    Matrix { rows: Listing, columns: Option<Box<Places>>, distances: Vec<f64> },
    Network {
        nodes: Places,
        edges: Vec<Edge>,
        /// Whether the option `weight` names the column of lengths, as graph libraries would.
        weight_is_length: bool,
    },
}

/// Places, and what a file says about each.
#[derive(Debug, Default)]
pub(super) struct Listing {
    pub(super) places: Places,
    pub(super) weights: Option<Vec<f64>>,
    pub(super) open_costs: Option<Vec<f64>>,
    pub(super) system: System,
}
