//! Keeps a second stream off a snapshot.
//!
//! The lock is the system's, on the snapshot itself, so it ends with its process and holds under
//! every name. A save locks the new file before it moves it into place. Until there is a snapshot,
//! an empty file beside its place holds the lock.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use crate::show::file::{cannot_write, replace, same_inode, target};
use crate::{Error, Result};

/// The longest name that leaves room, in 255 bytes, for what a stand-in adds to it.
const LONGEST_NAME: usize = 240;

/// The sole right to a snapshot's file.
pub(super) struct Lock<'a> {
    path: &'a Path,
    /// The snapshot as it was found. A hard link still leads to it after a save.
    _found: Option<File>,
    saved: Option<File>,
    stand_in: Option<StandIn>,
}

impl<'a> Lock<'a> {
    /// Takes the lock, and reads the snapshot if there is one.
    pub(super) fn take(path: &'a Path) -> Result<(Self, Option<Vec<u8>>)> {
        let unreadable = |error| Error::from(error).in_file(path);
        let held = |_found, stand_in| Self { path, _found, saved: None, stand_in };
        // Each further round means that another stream saved or ended just now.
        loop {
            match open(path) {
                Ok(mut file) => {
                    lock(&file, path)?;
                    if is_at(&file, path) {
                        let mut bytes = Vec::new();
                        file.read_to_end(&mut bytes).map_err(unreadable)?;
                        return Ok((held(Some(file), None), Some(bytes)));
                    }
                }
                Err(error) if error.kind() == ErrorKind::NotFound => {
                    let stand_in = StandIn::take(path)?;
                    if stand_in.is_some() && !path.exists() {
                        return Ok((held(None, stand_in), None));
                    }
                }
                Err(error) => return Err(unreadable(error)),
            }
        }
    }

    /// Replaces the snapshot, with no moment at which it is unlocked.
    pub(super) fn save(&mut self, bytes: &[u8]) -> Result<()> {
        self.saved = Some(replace(self.path, |mut draft| {
            // Nobody else has the draft, so this fails only where there are no locks.
            let _ = draft.try_lock();
            draft.write_all(bytes)
        })?);
        self.stand_in = None;
        Ok(())
    }
}

/// A locked file that stands for a snapshot yet to be written. The next stream takes over one
/// that a crash left.
struct StandIn {
    path: PathBuf,
    _file: File,
}

impl StandIn {
    /// Gives `None` if its last holder removed it meanwhile.
    fn take(snapshot: &Path) -> Result<Option<Self>> {
        let unwritable = |error| cannot_write(snapshot, &error);
        let path = Self::beside(&target(snapshot).map_err(unwritable)?);
        let file = OpenOptions::new().write(true).create(true).truncate(false).open(&path);
        let file = file.map_err(unwritable)?;
        lock(&file, snapshot)?;
        Ok(is_at(&file, &path).then(|| Self { path, _file: file }))
    }

    fn beside(target: &Path) -> PathBuf {
        let mut name = target.file_name().unwrap_or_default().to_string_lossy();
        if name.len() > LONGEST_NAME {
            let mut hasher = DefaultHasher::new();
            name.hash(&mut hasher);
            name = hasher.finish().to_string().into();
        }
        target.with_file_name(format!(".minisum-{name}.lock"))
    }
}

impl Drop for StandIn {
    fn drop(&mut self) {
        // The file closes only after this, so nobody else can hold it yet.
        let _ = fs::remove_file(&self.path);
    }
}

fn open(path: &Path) -> io::Result<File> {
    // Network file systems lock only a file that is open for writing.
    OpenOptions::new().read(true).write(path.is_file()).open(path).or_else(|_| File::open(path))
}

fn lock(file: &File, snapshot: &Path) -> Result<()> {
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            let cause = "another stream is using it; wait for that to end, or give another `state`";
            Err(Error::advice(cause).with_kind(crate::ErrorKind::Io).in_file(snapshot))
        }
        // A file system without locks can still keep a snapshot.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(()),
    }
}

/// Whether `path` still leads to this open file.
fn is_at(file: &File, path: &Path) -> bool {
    match (file.metadata(), fs::metadata(path)) {
        (Ok(open), Ok(named)) => same_inode(&open, &named).unwrap_or(true),
        (_, named) => named.is_ok(),
    }
}
