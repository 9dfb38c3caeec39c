//! Writing files without ever leaving half of one.

use std::fs::{self, File, Metadata, OpenOptions, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Error, ErrorKind, Result};

/// How many links in a row are followed, as on Linux.
const MAX_LINKS: usize = 40;

static DRAFTS: Drafts = Drafts::new();

/// Writes a file beside `path`, and moves it there only once it is whole and on the disk.
///
/// A link is followed, even to a file that does not exist yet. A file that is replaced keeps its
/// permissions.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let buffered = |file: &File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out).and_then(|()| out.flush())
    };
    replace(path, buffered).map(drop)
}

/// As [`write_atomically`], for a caller that needs the file itself. It is returned still open.
pub(crate) fn replace(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> Result<File> {
    DRAFTS.replace(path, fill).map_err(|error| cannot_write(path, &error))
}

/// Removes the drafts that [`write_atomically`] is writing on any thread, and makes those writes
/// and all later ones fail. Call it just before ending the process without unwinding.
///
/// It takes a lock, so call it from a thread, not from within a signal handler.
///
/// ```
/// # use minisum_toolkit as minisum;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("plan.json");
/// minisum::show::abandon_writes();
/// assert!(minisum::show::write_atomically(&path, |out| out.write_all(b"{}")).is_err());
/// assert!(!path.exists());
/// ```
pub fn abandon_writes() {
    DRAFTS.abandon();
}

/// Refuses a path that cannot be written, is a running stream's snapshot, or is one of `inputs`
/// under any name.
pub fn check_writable(path: &Path, inputs: &[&Path]) -> Result<()> {
    if inputs.iter().any(|input| same_file(path, file_of(input))) {
        return Err(Error::new("this is an input, so choose another name to write").in_file(path));
    }
    check_not_edited(path)?;
    let outcome = match fs::metadata(path) {
        Ok(old) if old.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(old) if !old.is_file() => Ok(()),
        Ok(old) if old.permissions().readonly() => Err(io::Error::other("it is read-only")),
        Ok(_) if is_locked(path) => {
            Err(io::Error::other("another stream is using it as its snapshot"))
        }
        old => target(path).and_then(|target| DRAFTS.create(&target, old.ok().as_ref()).map(drop)),
    };
    outcome.map_err(|error| cannot_write(path, &error))
}

/// The file that an input's path leads to. It may name a layer of that, as `FILE:NAME`.
fn file_of(input: &Path) -> &Path {
    if input == Path::new("-") {
        return Path::new("/dev/stdin");
    }
    let text = input.to_str().filter(|_| !input.exists()).unwrap_or_default();
    let mut files = text.rmatch_indices(':').map(|(at, _)| Path::new(&text[..at]));
    files.find(|file| file.is_file()).unwrap_or(input)
}

/// Refuses a database whose log holds changes. SQLite would apply them to the new file.
pub(super) fn check_not_edited(path: &Path) -> Result<()> {
    let Ok(file) = path.canonicalize() else { return Ok(()) };
    let has_log = |suffix: &str| {
        let mut log = file.clone().into_os_string();
        log.push(suffix);
        fs::metadata(log).is_ok_and(|log| log.len() > 0)
    };
    if has_log("-wal") || has_log("-journal") {
        let cause =
            io::Error::other("a program is editing it; close it there, or choose another name");
        return Err(cannot_write(path, &cause));
    }
    Ok(())
}

fn is_locked(path: &Path) -> bool {
    File::open(path).is_ok_and(|it| matches!(it.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

/// The drafts on the disk, or `None` once they are abandoned.
///
/// A draft is created, moved and removed only under the lock, so none escapes [`Self::abandon`].
struct Drafts(Mutex<Option<Vec<PathBuf>>>);

impl Drafts {
    const fn new() -> Self {
        Self(Mutex::new(Some(Vec::new())))
    }

    fn lock(&self) -> MutexGuard<'_, Option<Vec<PathBuf>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn replace(&self, path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<File> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // A device or a named pipe must not be replaced by a file.
            let device = File::create(path)?;
            return fill(&device).map(|()| device);
        }
        let target = target(path)?;
        let (file, draft) = self.create(&target, old.as_ref())?;
        fill(&file)?;
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        file.sync_all()?;
        draft.move_to(&target)?;
        Ok(file)
    }

    fn create(&self, target: &Path, old: Option<&Metadata>) -> io::Result<(File, Draft<'_>)> {
        let mut options = OpenOptions::new();
        options.write(true).create_new(true);
        if let Some(old) = old {
            keep_private(&mut options, old);
        }
        let mut paths = self.lock();
        let paths = paths.as_mut().ok_or_else(abandoned)?;
        // Opened by hand, so that a new file gets the permissions of an ordinary one.
        let (file, path) = tempfile::Builder::new()
            .prefix(".minisum-")
            .make_in(folder(target), |path| options.open(path))?
            .keep()?;
        paths.push(path.clone());
        Ok((file, Draft { drafts: self, path }))
    }

    fn abandon(&self) {
        let mut paths = self.lock();
        for path in paths.take().unwrap_or_default() {
            let _ = fs::remove_file(path);
        }
    }
}

/// A file that is removed unless it was moved into place.
struct Draft<'a> {
    drafts: &'a Drafts,
    path: PathBuf,
}

impl Draft<'_> {
    fn move_to(&self, target: &Path) -> io::Result<()> {
        let mut paths = self.drafts.lock();
        let paths = paths.as_mut().ok_or_else(abandoned)?;
        fs::rename(&self.path, target)?;
        paths.retain(|path| *path != self.path);
        Ok(())
    }
}

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        if let Some(paths) = self.drafts.lock().as_mut()
            && let Some(position) = paths.iter().position(|path| *path == self.path)
        {
            let _ = fs::remove_file(paths.swap_remove(position));
        }
    }
}

fn abandoned() -> io::Error {
    io::Error::other("the program is ending")
}

/// The file that writing to `path` replaces or creates: the end of its chain of links.
pub(crate) fn target(path: &Path) -> io::Result<PathBuf> {
    // The system may forbid following a link, such as a stranger's in a shared folder.
    if let Err(error) = fs::metadata(path)
        && error.kind() == io::ErrorKind::PermissionDenied
    {
        return Err(error);
    }
    let mut path = path.to_owned();
    for _ in 0..=MAX_LINKS {
        match fs::read_link(&path) {
            // A relative link starts from its own folder.
            Ok(next) => path = fs::canonicalize(folder(&path))?.join(next),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its links form a loop"))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(crate) fn cannot_write(path: &Path, error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::NotFound => Error::new("cannot write it: its folder does not exist"),
        _ => Error::new(format!("cannot write it: {error}")),
    }
    .with_kind(ErrorKind::Io)
    .in_file(path)
}

/// Whether two paths lead to one file, or will once it is written.
fn same_file(one: &Path, other: &Path) -> bool {
    let will_be_one = |one: PathBuf, other: PathBuf| {
        one.file_name() == other.file_name() && same_existing(folder(&one), folder(&other))
    };
    one == other
        || same_existing(one, other)
        || target(one).is_ok_and(|one| target(other).is_ok_and(|other| will_be_one(one, other)))
}

fn same_existing(one: &Path, other: &Path) -> bool {
    let (Ok(a), Ok(b)) = (fs::metadata(one), fs::metadata(other)) else { return false };
    same_inode(&a, &b).unwrap_or_else(|| {
        fs::canonicalize(one).is_ok_and(|one| fs::canonicalize(other).is_ok_and(|it| it == one))
    })
}

/// Whether both describe one file, where the system tells.
#[cfg(unix)]
pub(crate) fn same_inode(a: &Metadata, b: &Metadata) -> Option<bool> {
    use std::os::unix::fs::MetadataExt;
    Some((a.dev(), a.ino()) == (b.dev(), b.ino()))
}

#[cfg(not(unix))]
pub(crate) fn same_inode(_: &Metadata, _: &Metadata) -> Option<bool> {
    None
}

/// Lets only the owner open the draft. Whoever opens it keeps access when its mode changes.
#[cfg(unix)]
fn keep_private(options: &mut OpenOptions, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
    options.mode(old.mode() & 0o600);
}

#[cfg(not(unix))]
fn keep_private(_: &mut OpenOptions, _: &Metadata) {}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(folder: &tempfile::TempDir) -> usize {
        fs::read_dir(folder).unwrap().count()
    }

    #[test]
    fn an_abandoned_write_leaves_the_earlier_file_and_no_draft() {
        let (drafts, folder) = (Drafts::new(), tempfile::tempdir().unwrap());
        let path = folder.path().join("a");
        fs::write(&path, "earlier").unwrap();
        let written = drafts.replace(&path, |mut file| {
            assert_eq!(count(&folder), 2);
            drafts.abandon();
            assert_eq!(count(&folder), 1);
            file.write_all(b"later")
        });
        assert!(written.is_err());
        assert!(drafts.replace(&folder.path().join("b"), |_| unreachable!()).is_err());
        assert_eq!((count(&folder), fs::read(&path).unwrap()), (1, b"earlier".into()));
    }

    #[test]
    fn a_failed_write_leaves_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let full = |_: &mut dyn Write| Err(io::ErrorKind::StorageFull.into());
        assert!(write_atomically(&folder.path().join("a"), full).is_err());
        assert_eq!(count(&folder), 0);
    }

    #[cfg(unix)]
    #[test]
    fn a_draft_is_never_open_to_more_than_the_file_that_it_replaces() {
        use std::os::unix::fs::PermissionsExt;
        let mode_of = |file: &File| file.metadata().unwrap().permissions().mode() & 0o777;
        for mode in [0o600, 0o400, 0o640, 0o666] {
            let old = tempfile::NamedTempFile::new().unwrap();
            fs::set_permissions(&old, fs::Permissions::from_mode(mode)).unwrap();
            let new = replace(old.path(), |draft| {
                assert_eq!(mode_of(draft) & !mode, 0);
                Ok(())
            });
            assert_eq!(mode_of(&new.unwrap()), mode);
        }
    }
}
