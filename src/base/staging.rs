//! Writing a file whole or not at all: beside its place first, and then renamed.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use tempfile::NamedTempFile;

/// What any new file gets before the umask applies; a temporary file would be private.
const NEW_FILE_MODE: u32 = 0o666;

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|&folder| folder != "").unwrap_or(Path::new("."))
}

/// A file with the text and any old permissions, to be persisted at `path`. The folder is made if
/// need be.
pub(crate) fn stage(path: &Path, text: &str) -> io::Result<NamedTempFile> {
    fs::create_dir_all(folder_of(path))?;
    let mut temporary = tempfile::Builder::new()
        .permissions(Permissions::from_mode(NEW_FILE_MODE))
        .tempfile_in(folder_of(path))?;
    if let Ok(old) = fs::metadata(path) {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    temporary.as_file_mut().write_all(text.as_bytes())?;
    Ok(temporary)
}
