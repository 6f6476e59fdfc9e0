//! The harness's few file operations, with errors that name the file.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;

use crate::base::error::{Error, Result};
use crate::base::staging::stage;

/// For `map_err`: "cannot `verb` `path`: the reason".
pub(super) fn cannot<'a>(verb: &'a str, path: &'a Path) -> impl Fn(io::Error) -> Error + 'a {
    move |why| Error::input(format!("cannot {verb} {}: {why}", path.display()))
}

/// Keeps other processes from revising the folder's `suite.json` while it lives. Some cluster file
/// systems have no locks, and the work goes on there without one.
pub(super) struct FolderLock {
    _folder: Option<File>,
}

impl FolderLock {
    pub fn take(folder: &Path) -> Self {
        // SAFETY: the descriptor is open.
        let lock = |folder: &File| _ = unsafe { libc::flock(folder.as_raw_fd(), libc::LOCK_EX) };
        Self { _folder: File::open(folder).ok().inspect(lock) }
    }
}

/// Writes a whole file or none of it, making the folder if need be.
pub(super) fn write(folder: &Path, name: &str, text: &str) -> Result<()> {
    let path = folder.join(name);
    let written = stage(&path, text).and_then(|file| Ok(file.persist(&path)?));
    written.map(drop).map_err(cannot("write", &path))
}
