//! Stored results.

use std::path::Path;

use super::{Options, text, text_from_bytes};
use crate::{Report, Result};

impl Report {
    /// Reads a result file, or standard input for `-`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::parse(&text(path, &Options::default())?).map_err(|error| error.in_file(path))
    }

    /// As [`Report::read`], from a file's content.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::parse(&text_from_bytes(bytes)?)
    }
}
