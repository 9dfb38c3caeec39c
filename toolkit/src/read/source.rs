//! Opening a file, standard input or bytes in memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;
use std::sync::Arc;

use super::decode::Text;
use super::{Options, limits};
use crate::base::memory::{self, Room};
use crate::{Error, Result};

/// An input, told by its first bytes.
pub(super) enum Source {
    #[cfg_attr(not(feature = "xlsx"), expect(dead_code))]
    Workbook(Vec<u8>),
    Text(Box<Text>),
}

impl Source {
    /// Opens a file that will be read whole.
    pub(super) fn open(path: &Path, options: &Options) -> Result<Self> {
        if let Some(metadata) =
            path.metadata().ok().filter(|_| !options.in_memory.contains_key(path))
        {
            limits::check_bytes(metadata.len())?;
        }
        Self::stream(path, options)
    }

    /// Opens a file of any length.
    pub(super) fn stream(path: &Path, options: &Options) -> Result<Self> {
        match options.in_memory.get(path) {
            Some(bytes) => Self::new(Cursor::new(Arc::clone(bytes)), options),
            None if path == Path::new("-") => Self::new(io::stdin(), options),
            None => Self::new(File::open(path)?, options),
        }
    }

    pub(super) fn from_bytes(bytes: &[u8], options: &Options) -> Result<Self> {
        Self::new(Cursor::new(memory::collect(bytes.iter().copied())?), options)
    }

    fn into_text(self) -> Result<String> {
        match self {
            Self::Text(mut text) => whole(&mut text),
            Self::Workbook(_) => {
                Err(Error::new("expected text, but this is a workbook or archive"))
            }
        }
    }

    fn new(bytes: impl Read + Send + 'static, options: &Options) -> Result<Self> {
        let mut bytes = BufReader::new(bytes);
        match bytes.fill_buf()? {
            [b'P', b'K', 3, 4, ..] => Ok(Self::Workbook(rest(bytes)?)),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                Err(Error::new("this is an old or encrypted workbook; save it as .xlsx or CSV"))
            }
            [0x1f, 0x8b, ..] => Err(Error::new("this file is compressed; unpack it first")),
            _ => Ok(Self::Text(Box::new(Text::new(Box::new(bytes), options.encoding.as_deref())?))),
        }
    }
}

/// All the bytes that are left, within the limit.
fn rest(mut source: impl BufRead) -> Result<Vec<u8>> {
    let mut all = Vec::new();
    loop {
        let bytes = match source.fill_buf() {
            Ok([]) => break,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            bytes => bytes?,
        };
        let count = bytes.len();
        limits::check_bytes(all.len() as u64 + count as u64)?;
        all.make_room(count)?;
        all.extend_from_slice(bytes);
        source.consume(count);
    }
    all.shrink_to_fit();
    Ok(all)
}

/// All that is left of a text.
pub(super) fn whole(text: &mut Text) -> Result<String> {
    let whole = String::from_utf8(rest(text)?).map_err(Error::new)?;
    if whole.trim().is_empty() {
        Err(Error::new("the file is empty").at_line(1))
    } else {
        Ok(whole)
    }
}

/// The whole of a text file, or of standard input for `-`, decoded and with `\n` line endings.
pub(crate) fn text(path: &Path, options: &Options) -> Result<String> {
    Source::open(path, options).and_then(Source::into_text).map_err(|error| error.in_file(path))
}

/// As [`text`], from a file's content.
pub(crate) fn text_from_bytes(bytes: &[u8]) -> Result<String> {
    Source::from_bytes(bytes, &Options::default())?.into_text()
}

/// Whether an input can be read a second time, as a pipe cannot.
pub(crate) fn can_reread(path: &Path, options: &Options) -> bool {
    options.in_memory.contains_key(path) || path.is_file() && !path.starts_with("/dev")
}
