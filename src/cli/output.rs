//! Delivers a command's result whole or not at all, and ends the process.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::{messages, watchdog};
use crate::base::error::{Error, Result};
use crate::base::staging::{folder_of, stage};
use crate::base::status::Status;

/// Where Linux too gives up on a chain of symbolic links.
const MOST_LINKS: usize = 40;

/// All that a command has to say.
pub(super) struct Report {
    status: Status,
    outputs: Vec<(Destination, String)>,
    /// A line for standard error.
    summary: Option<String>,
}

impl Report {
    pub fn new(status: Status) -> Self {
        Self { status, outputs: Vec::new(), summary: None }
    }

    pub fn printing(status: Status, text: impl Into<String>) -> Self {
        Self::new(status).writing(Destination::StandardOutput, text.into())
    }

    pub fn writing(mut self, destination: Destination, text: String) -> Self {
        self.outputs.push((destination, text));
        self
    }

    pub fn with_summary(self, summary: String) -> Self {
        Self { summary: Some(summary), ..self }
    }
}

pub(super) enum Destination {
    StandardOutput,
    /// A device or a named pipe, which must be written into and not replaced.
    Special(PathBuf),
    /// A regular file, present or not, by a path that is no symbolic link.
    Regular(PathBuf),
}

impl Destination {
    /// Standard output if there is no `path`. Fails now, before the work, if a file cannot be made.
    pub fn new(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|&path| path != "-") else { return Ok(Self::StandardOutput) };
        Self::at(path).map_err(|why| cannot_write(path, &why))
    }

    /// A file in a folder. A missing folder is made only when there is something to put into it.
    pub fn inside(folder: &Path, name: impl AsRef<Path>) -> Result<Self> {
        let path = folder.join(name);
        match folder.ancestors().find(|ancestor| ancestor.exists()) {
            Some(existing) if existing == folder => Self::new(Some(&path)),
            existing => match tempfile::tempfile_in(existing.unwrap_or(Path::new("."))) {
                Ok(_) => Ok(Self::Regular(path)),
                Err(why) => Err(cannot_write(folder, &why)),
            },
        }
    }

    /// What a result is streamed to: a special file, or else standard output.
    pub fn stream(&self) -> Result<File> {
        let opened = match self {
            Self::Special(path) => File::options().write(true).open(path),
            _ => standard_output(),
        };
        opened.map_err(|why| cannot_write(self.name(), &why))
    }

    fn name(&self) -> &Path {
        match self {
            Self::Special(path) => path,
            _ => Path::new("standard output"),
        }
    }

    fn at(path: &Path) -> io::Result<Self> {
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Ok(found) if is_standard_output(&found) => return Ok(Self::StandardOutput),
            Ok(found) if !found.is_file() => return Ok(Self::Special(path.into())),
            // Renaming over a file would ignore that it is write-protected.
            Ok(_) => drop(File::options().write(true).open(path)?),
            Err(why) if why.kind() != ErrorKind::NotFound => return Err(why),
            Err(_) if path.as_os_str().as_encoded_bytes().ends_with(b"/") => {
                return Err(ErrorKind::IsADirectory.into());
            }
            Err(_) => {}
        }
        let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
        let chain = std::iter::successors(Some(path.to_path_buf()), follow).take(MOST_LINKS);
        let target = chain.last().unwrap_or_default();
        // The trial file has no name, or loses it at once, so nothing is ever left behind.
        tempfile::tempfile_in(folder_of(&target))?;
        Ok(Self::Regular(target))
    }
}

fn standard_output() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

fn is_standard_output(file: &fs::Metadata) -> bool {
    let own = standard_output().and_then(|own| own.metadata());
    own.is_ok_and(|own| (own.dev(), own.ino()) == (file.dev(), file.ino()))
}

fn cannot_write(path: &Path, why: &io::Error) -> Error {
    Error::input(format!("cannot write {}: {why}", path.display()))
}

/// Writes the report or the error, and exits with its status.
pub(super) fn finish(result: Result<Report>) -> ! {
    messages::clear_progress();
    let Err(error) = result.and_then(deliver);
    messages::error(&error);
    Status::from(&error).exit()
}

fn deliver(report: Report) -> Result<std::convert::Infallible> {
    let mut files = Vec::new();
    for (destination, text) in &report.outputs {
        match destination {
            Destination::Regular(path) => files.push((path.as_path(), text.as_str())),
            _ => stream(&destination.stream()?, text)
                .map_err(|why| cannot_write(destination.name(), &why))?,
        }
    }
    watchdog::allow_streaming();
    let no_interruption = watchdog::hold_off();
    replace_all(&files)?;
    drop(no_interruption);
    report.summary.iter().for_each(messages::note);
    report.status.exit()
}

/// Writes each text beside its file, and renames only when all are complete.
pub(super) fn replace_all(files: &[(&Path, &str)]) -> Result<()> {
    let staged =
        files.iter().map(|&(path, text)| stage(path, text).map_err(|why| cannot_write(path, &why)));
    for (temporary, &(path, _)) in staged.collect::<Result<Vec<_>>>()?.into_iter().zip(files) {
        temporary.persist(path).map_err(|why| cannot_write(path, &why.error))?;
    }
    Ok(())
}

fn stream(file: &File, text: &str) -> io::Result<()> {
    watchdog::allow_streaming();
    let _no_interruption = file.metadata()?.is_file().then(watchdog::hold_off);
    write_out(file, text)
}

/// A reader that has gone away wants no more, which is no error.
pub(super) fn write_out(mut file: &File, text: &str) -> io::Result<()> {
    widen_pipe(file, text.len());
    match file.write_all(text.as_bytes()) {
        Err(why) if why.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// Asks for a pipe that takes the whole result at once, so that a slow reader cannot hold half of
/// it back until the time limit. Anything but a pipe refuses, harmlessly.
#[cfg(target_os = "linux")]
fn widen_pipe(file: &File, bytes: usize) {
    let (descriptor, bytes) = (file.as_raw_fd(), i32::try_from(bytes).unwrap_or(i32::MAX));
    // SAFETY: both requests take an open descriptor and at most an integer.
    unsafe {
        if libc::fcntl(descriptor, libc::F_GETPIPE_SZ) < bytes {
            libc::fcntl(descriptor, libc::F_SETPIPE_SZ, bytes);
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn widen_pipe(_: &File, _: usize) {}
