//! What was decided about each file, as a result stores it under `options.reading`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// What the rows of a table are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Layout {
    Points,
    Edges,
    #[serde(rename = "od")]
    Trips,
    Matrix,
}

impl Layout {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Points => "places",
            Self::Edges => "the edges of a network",
            Self::Trips => "trips",
            Self::Matrix => "a matrix",
        }
    }
}

/// It is empty for a format that leaves nothing to decide.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Decisions {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) format: Option<Layout>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) sheet: Option<String>,
    /// The line of the header, or 0 if there is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) header: Option<u64>,
    /// The column of each role that has one.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) columns: BTreeMap<String, Column>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Column {
    Name(String),
    /// From 1, for a column that has no name of its own.
    Number(usize),
}
