//! The record of one run, and the files of records: one JSON object a line, only ever appended.

use std::collections::BTreeMap;
use std::fs::{File, OpenOptions};
use std::io::{Read, Write};
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::files::cannot;
use crate::base::error::{Error, Result};
use crate::base::source::{Diagnostic, Source};
use crate::model::plan::Plan;
use crate::model::theory::Theory;

/// Of records and of `suite.json`. It goes up when a key changes its meaning or goes away.
pub(super) const FORMAT_VERSION: u32 = 1;

/// Record files are called `records.jsonl`, or `records-2-of-8.jsonl` for a shard.
pub(super) const FILE_PREFIX: &str = "records";
pub(super) const FILE_SUFFIX: &str = ".jsonl";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub version: u32,
    pub instance: String,
    pub planner: String,
    /// Counted from 1.
    pub repeat: u16,
    pub status: Status,
    pub seconds: f64,
    pub memory_kib: u64,
    /// Present when the plan is valid.
    pub plan: Option<Shape>,
    /// The size that a planner states of a plan that is not checked.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claimed_size: Option<usize>,
    /// Which strategy of our engines answered.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub strategy: Option<String>,
    /// Of the task's files as the planner got them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub input_bytes: Option<u64>,
    /// Why the run gave no valid plan, where the status does not say it all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
    pub cpu: String,
    /// In RFC 3339 and UTC, so that a later run sorts later.
    pub finished: String,
    /// A hash of the programs, the command, the input and the limits.
    pub fingerprint: String,
}

/// How a run ended, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Status {
    Solved,
    /// A plan was announced, but it is cut short or unreadable, or its check ran into a limit.
    Unchecked,
    Unsolvable,
    NoPlan,
    Timeout,
    Memory,
    Failed,
    Invalid,
}

impl Status {
    /// The run gave a plan, or a proof that there is none.
    pub fn settles(self) -> bool {
        self <= Self::Unsolvable
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Solved => "solved",
            Self::Unchecked => "unchecked",
            Self::Unsolvable => "unsolvable",
            Self::NoPlan => "no-plan",
            Self::Timeout => "timeout",
            Self::Memory => "memory",
            Self::Failed => "failed",
            Self::Invalid => "invalid",
        }
    }
}

/// The measures of a plan. One with loops has only a size.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Shape {
    pub height: Option<usize>,
    pub width: Option<u128>,
    pub size: usize,
    /// Only where the task has costs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
}

impl Shape {
    pub fn of(plan: &Plan, theory: &Theory) -> Self {
        let is_acyclic = !plan.has_loops();
        Self {
            height: is_acyclic.then(|| plan.height()),
            width: is_acyclic.then(|| plan.width()),
            size: plan.size(),
            cost: theory.cost_decimals.and_then(|_| plan.cost(theory)),
        }
    }
}

/// As [`Record::finished`] is written.
pub(super) fn now() -> String {
    humantime::format_rfc3339_micros(SystemTime::now()).to_string()
}

pub(crate) fn json_line(value: &impl Serialize) -> Result<String> {
    let json = serde_json::to_string(value).map_err(|why| Error::Internal(why.to_string()))?;
    Ok(json + "\n")
}

/// Reads the JSON object at `span`, having first made sure of its version.
pub(super) fn parse_versioned<T: DeserializeOwned>(
    source: &Source,
    span: Range<usize>,
) -> Result<T> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let text = &source.text()[span.clone()];
    let fault = |message: String| Error::Input(Diagnostic::new(message).at(source, span.clone()));
    let damaged = |why: serde_json::Error| fault(format!("damaged record: {why}"));
    match serde_json::from_str::<Versioned>(text).map_err(damaged)?.version {
        FORMAT_VERSION => serde_json::from_str(text).map_err(damaged),
        other => Err(fault(format!("format version {other}; this program reads {FORMAT_VERSION}"))),
    }
}

/// The latest record of each run, by fingerprint and repeat.
#[derive(Default)]
pub(super) struct Latest(pub BTreeMap<(String, u16), Record>);

impl Latest {
    /// Takes in every record file of a folder. A last line with no end is a torn record, or one
    /// that another shard is writing, and is passed over.
    pub fn read(&mut self, folder: &Path) -> Result<()> {
        for path in record_files(folder)? {
            let bytes = std::fs::read(&path).map_err(cannot("read", &path))?;
            let text = String::from_utf8_lossy(&bytes[..length_of_whole_lines(&bytes)]);
            let source = Source::new(&path.display().to_string(), &text);
            let mut start = 0;
            for line in source.text().split_terminator('\n') {
                if !line.trim().is_empty() {
                    self.add(parse_versioned(&source, start..start + line.len())?);
                }
                start += line.len() + 1;
            }
        }
        Ok(())
    }

    /// Whether any repeat has a record with this fingerprint.
    pub fn has(&self, fingerprint: &str) -> bool {
        let repeats = (fingerprint.to_owned(), 0)..=(fingerprint.to_owned(), u16::MAX);
        self.0.range(repeats).next().is_some()
    }

    /// Whether this holds `record`, or a later one of the same run.
    pub fn covers(&self, record: &Record) -> bool {
        let known = self.0.get(&(record.fingerprint.clone(), record.repeat));
        known.is_some_and(|known| known.finished >= record.finished)
    }

    fn add(&mut self, record: Record) {
        let key = (record.fingerprint.clone(), record.repeat);
        if self.0.get(&key).is_none_or(|known| known.finished <= record.finished) {
            self.0.insert(key, record);
        }
    }
}

fn record_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(cannot("read", folder))? {
        let path = entry.map_err(cannot("read", folder))?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if name.starts_with(FILE_PREFIX) && name.ends_with(FILE_SUFFIX) {
            files.push(path);
        }
    }
    Ok(files)
}

fn length_of_whole_lines(bytes: &[u8]) -> usize {
    bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1)
}

/// A record file that this process alone appends to.
pub(super) struct Journal {
    file: File,
    path: PathBuf,
}

impl Journal {
    /// Opens or makes the file, and cuts off a torn last record.
    pub fn open(path: PathBuf) -> Result<Self> {
        let open = || {
            let mut file = OpenOptions::new().create(true).read(true).append(true).open(&path)?;
            // SAFETY: the descriptor is open. Some cluster file systems have no locks at all,
            // so only a lock that is held counts as a refusal.
            let locked = unsafe { libc::flock(file.as_raw_fd(), libc::LOCK_EX | libc::LOCK_NB) };
            if locked != 0
                && std::io::Error::last_os_error().kind() == std::io::ErrorKind::WouldBlock
            {
                return Err(std::io::Error::other("another `ascplan bench` is writing it"));
            }
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes)?;
            file.set_len(length_of_whole_lines(&bytes) as u64)?;
            Ok(file)
        };
        let file = open().map_err(cannot("write", &path))?;
        Ok(Self { file, path })
    }

    pub fn append(&self, record: &Record) -> Result<()> {
        (&self.file).write_all(json_line(record)?.as_bytes()).map_err(cannot("write", &self.path))
    }
}
