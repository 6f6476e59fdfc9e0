//! The harness's few file operations, with errors that name the file.

use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use crate::base::error::{Error, Result};

/// For `map_err`: "cannot `verb` `path`: the reason".
pub(super) fn cannot<'a>(verb: &'a str, path: &'a Path) -> impl Fn(io::Error) -> Error + 'a {
    move |why| Error::input(format!("cannot {verb} {}: {why}", path.display()))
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
