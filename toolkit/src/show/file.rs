//! Writing files without ever leaving half of one.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Error, ErrorKind, Result};

/// Writes a file beside `path`, and moves it there only once it is whole and on the disk.
///
/// A link is followed, and a file that is replaced keeps its permissions.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let buffered = |file: &File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out).and_then(|()| out.flush())
    };
    let replace = || {
        let target = target(path);
        let old = fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A device or a named pipe must not be replaced by a file.
            return buffered(&File::create(&target)?);
        }
        let draft = draft(&target)?;
        buffered(draft.as_file())?;
        if let Some(old) = old {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.as_file().sync_all()?;
        draft.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    replace().map_err(|error| cannot_write(path, &error))
}

/// Refuses a path that cannot be written, or that is one of `inputs` under any name.
pub fn check_writable(path: &Path, inputs: &[&Path]) -> Result<()> {
    let resolved =
        |input: &Path| if input == Path::new("-") { "/dev/stdin".into() } else { input.to_owned() };
    if inputs.iter().any(|input| same_file(path, &resolved(input))) {
        return Err(Error::new("this is an input, so choose another name to write").in_file(path));
    }
    let outcome = match fs::metadata(path) {
        Ok(old) if old.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(old) if !old.is_file() => Ok(()),
        Ok(old) if old.permissions().readonly() => Err(io::Error::other("it is read-only")),
        _ => draft(&target(path)).map(drop),
    };
    outcome.map_err(|error| cannot_write(path, &error))
}

fn target(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

fn draft(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    // Opened by hand to get the permissions of an ordinary new file.
    tempfile::Builder::new()
        .prefix(".minisum-")
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))
}

fn cannot_write(path: &Path, error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::NotFound => Error::new("cannot write it: its folder does not exist"),
        _ => Error::new(format!("cannot write it: {error}")),
    }
    .with_kind(ErrorKind::Io)
    .in_file(path)
}

fn same_file(one: &Path, other: &Path) -> bool {
    match (fs::metadata(one), fs::metadata(other)) {
        (Ok(a), Ok(b)) => target(one) == target(other) || same_inode(&a, &b),
        _ => one == other,
    }
}

#[cfg(unix)]
fn same_inode(a: &Metadata, b: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

#[cfg(not(unix))]
fn same_inode(_: &Metadata, _: &Metadata) -> bool {
    false
}
