//! Lends memory to the core.

use super::text::number;
use crate::{Error, ErrorKind, Result};

/// A buffer whose pages cost nothing until they are written.
pub(crate) fn lend(bytes: usize) -> Result<Vec<u8>> {
    bytemuck::try_zeroed_vec(bytes).map_err(|()| {
        let megabytes = number((bytes >> 20) as f64);
        Error::new(format!("the job needs {megabytes} MiB of memory, which is not to be had"))
            .with_kind(ErrorKind::Limit)
    })
}
