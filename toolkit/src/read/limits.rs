//! The largest inputs that are read. Each is checked before memory is set aside for it.

use crate::{Error, ErrorKind, Result};

/// Bytes in a file that is read whole, and in a workbook once unpacked.
pub(crate) const FILE_BYTES: u64 = 2 << 30;

/// Places or nodes in one file.
pub(crate) const PLACES: usize = 50_000_000;

/// Nodes that only a header speaks of. They take memory, but no room in the file.
pub(crate) const LONELY_NODES: usize = 20_000;

/// Entries in a matrix of distances.
pub(crate) const MATRIX_ENTRIES: usize = 400_000_000;

/// Trips in one file.
pub(crate) const TRIPS: usize = 400_000_000;

/// Faces in one mesh.
#[cfg(feature = "meshes")]
pub(crate) const FACES: usize = 50_000_000;

/// Refuses a `count` of `what` that is above `limit`.
pub(crate) fn check(what: &str, count: usize, limit: usize) -> Result<usize> {
    if count <= limit {
        return Ok(count);
    }
    let [count, limit] = [count, limit].map(|n| crate::base::text::number(n as f64));
    Err(exceeded(format!("{count} {what} are more than the limit of {limit}")))
}

/// Refuses a text with a row on each line that is not empty, if they are more than [`PLACES`].
pub(super) fn check_lines(text: &str) -> Result<()> {
    // Counting is for the few files that are long enough.
    if text.len() > 2 * PLACES {
        check("rows", text.lines().filter(|line| !line.trim().is_empty()).count(), PLACES)?;
    }
    Ok(())
}

pub(super) fn exceeded(cause: String) -> Error {
    Error::new(cause).with_kind(ErrorKind::Limit)
}

/// Bytes in one line of a stream.
pub(crate) const LINE_BYTES: usize = 16 << 20;

/// Lines above a table's header.
pub(crate) const PREAMBLE: usize = 100;

/// Columns in a table of places or edges.
pub(crate) const COLUMNS: usize = 100_000;

/// Cells in a table.
pub(crate) const CELLS: usize = 500_000_000;

/// Levels of brackets in well-known text. The JSON parser has the same limit.
pub(crate) const NESTING: usize = 128;

/// Refuses a file of more than [`FILE_BYTES`].
pub(crate) fn check_bytes(bytes: u64) -> Result<()> {
    match bytes > FILE_BYTES {
        true => Err(exceeded(format!("larger than the limit of {} GiB", FILE_BYTES >> 30))),
        false => Ok(()),
    }
}
