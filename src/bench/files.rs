//! The harness's few file operations, with errors that name the file.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use crate::base::error::{Error, Result};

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
    std::fs::create_dir_all(folder).map_err(cannot("make", folder))?;
    let path = folder.join(name);
    let write = || {
        let mode = std::fs::Permissions::from_mode(0o666);
        let mut file = tempfile::Builder::new().permissions(mode).tempfile_in(folder)?;
        file.write_all(text.as_bytes())?;
        file.persist(&path)?;
        Ok(())
    };
    write().map_err(cannot("write", &path))
}
