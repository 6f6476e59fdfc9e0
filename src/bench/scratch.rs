//! The folder in which one run takes place. It is removed afterwards.
//!
//! A planner sees the task under fixed, harmless names in a folder of its own. What it prints, and
//! the task that its plan is checked against, are kept outside that folder.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::files::cannot;
use crate::base::error::Result;

pub(crate) const DOMAIN_FILE: &str = "domain.pddl";
pub(crate) const PROBLEM_FILE: &str = "problem.pddl";
pub(super) const PLAN_FILE: &str = "plan";

const WORKING_FOLDER: &str = "run";
const OUTPUT_FILE: &str = "output";
const ERRORS_FILE: &str = "errors";

/// A plan comes at the end of a planner's output, after any amount of logging.
const PLAN_TAIL_BYTES: u64 = 64 << 20;
/// Enough to see why a run failed.
const LOG_TAIL_BYTES: u64 = 16 << 10;

pub(super) struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Result<Self> {
        let folder = tempfile::Builder::new().prefix("ascplan-run-").tempdir();
        let scratch = Self(folder.map_err(cannot("write in", &std::env::temp_dir()))?);
        let working = scratch.outside(WORKING_FOLDER);
        std::fs::create_dir(&working).map_err(cannot("make", &working))?;
        Ok(scratch)
    }

    /// A path in the planner's working folder.
    pub fn inside(&self, name: &str) -> PathBuf {
        self.outside(WORKING_FOLDER).join(name)
    }

    /// A path of the harness's own.
    pub fn outside(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Copies a task's files into the working folder, and returns their names there.
    pub fn copy_in(&self, files: &[PathBuf]) -> Result<Vec<String>> {
        let names = match files {
            [only] => vec![format!("task.{}", only.extension().unwrap_or_default().display())],
            _ => vec![DOMAIN_FILE.into(), PROBLEM_FILE.into()],
        };
        for (file, name) in files.iter().zip(&names) {
            std::fs::copy(file, self.inside(name)).map_err(cannot("copy", file))?;
        }
        Ok(names)
    }

    /// The bytes of these files of the working folder together.
    pub fn size(&self, names: &[String]) -> u64 {
        let found = names.iter().filter_map(|name| self.inside(name).metadata().ok());
        found.map(|file| file.len()).sum()
    }

    /// A command that starts in the working folder.
    pub fn command(&self, program: &Path) -> Command {
        let (mut command, working) = (Command::new(program), self.outside(WORKING_FOLDER));
        command.env("PWD", &working).current_dir(working);
        command
    }

    /// A standard output and a standard error, which replace the last command's.
    pub fn outputs(&self) -> Result<[File; 2]> {
        let create = |name| {
            let path = self.outside(name);
            File::create(&path).map_err(cannot("write", &path))
        };
        Ok([create(OUTPUT_FILE)?, create(ERRORS_FILE)?])
    }

    /// The last command's standard output, or else the named file that it left.
    pub fn answer(&self, file: Option<&str>) -> Option<String> {
        let path = file.map_or_else(|| self.outside(OUTPUT_FILE), |name| self.inside(name));
        tail(&path, PLAN_TAIL_BYTES)
    }

    /// Puts a message of the harness's own in the place of the last command's standard error.
    pub fn note(&self, message: &str) -> Result<()> {
        let path = self.outside(ERRORS_FILE);
        std::fs::write(&path, message).map_err(cannot("write", &path))
    }

    /// The end of the last command's standard error.
    pub fn errors(&self) -> String {
        tail(&self.outside(ERRORS_FILE), LOG_TAIL_BYTES).unwrap_or_default()
    }

    /// The ends of the last command's standard output and standard error.
    pub fn log(&self) -> String {
        tail(&self.outside(OUTPUT_FILE), LOG_TAIL_BYTES).unwrap_or_default() + &self.errors()
    }
}

fn tail(path: &Path, most_bytes: u64) -> Option<String> {
    let length = path.metadata().ok().filter(|found| found.is_file())?.len();
    let mut file = File::open(path).ok()?;
    file.seek(SeekFrom::Start(length.saturating_sub(most_bytes))).ok()?;
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}
