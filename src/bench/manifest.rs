//! `suite.json`: what a report needs to know of a suite, without its paths and commands.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::files;
use super::record::{self, FORMAT_VERSION, Status};
use crate::base::error::Result;
use crate::base::source::Source;

const MANIFEST_FILE: &str = "suite.json";

#[derive(Serialize, Deserialize)]
pub(super) struct Manifest {
    version: u32,
    pub setting: Setting,
    /// The fingerprints of the records that count. Others are out of date.
    pub current: BTreeSet<String>,
}

/// The part on which all shards of a suite agree.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Setting {
    pub presentation: Presentation,
    pub time_limit_seconds: f64,
    pub memory_limit_bytes: u64,
    pub repeats: u16,
    pub planners: Vec<Column>,
    pub instances: Vec<Row>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Presentation {
    pub title: String,
    pub published: Option<Published>,
    pub speed_ups: Vec<SpeedUp>,
    pub notes: Vec<String>,
}

impl Presentation {
    pub fn published_columns(&self) -> &[String] {
        self.published.as_ref().map_or(&[], |published| &published.columns)
    }
}

/// Figures that someone else measured, to be shown beside ours.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Published {
    pub source: String,
    pub columns: Vec<String>,
    /// The column whose cells start with a least height, for comparison with `--optimal`.
    pub least_height: Option<String>,
}

/// Asks how much faster `of` is than `over`, where `over` needs more than `above_seconds`.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct SpeedUp {
    pub of: String,
    pub over: String,
    pub above_seconds: f64,
}

/// A planner.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Column {
    pub name: String,
    /// An outside planner, and not one of our engines.
    pub peer: bool,
    /// Its heights are proved least.
    pub optimal: bool,
    /// It goes on until a time limit, so that its times say nothing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub anytime: bool,
    pub show: Vec<Measure>,
}

/// What the table of tasks can show of a run.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Measure {
    Time,
    Memory,
    Height,
    Width,
    Size,
    Cost,
    Strategy,
    /// The size of the task's files as the planner got them.
    Input,
}

/// An instance.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Row {
    pub name: String,
    pub family: String,
    /// Its N, in a suite that scales.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size: Option<u64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub published: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

/// In a suite that scales: the least size that a planner has not settled, by family and planner.
#[derive(Default)]
pub(super) struct Reach<'a>(HashMap<(&'a str, &'a str), u64>);

impl<'a> Reach<'a> {
    pub fn note(&mut self, row: &'a Row, planner: &'a str, status: Status) {
        if let Some(size) = row.size.filter(|_| !status.settles()) {
            let least = self.0.entry((&row.family, planner)).or_insert(size);
            *least = size.min(*least);
        }
    }

    pub fn ends_before(&self, row: &'a Row, planner: &'a str) -> bool {
        self.0.get(&(&row.family, planner)).is_some_and(|&least| Some(least) < row.size)
    }
}

impl Setting {
    pub fn has_limits_of(&self, other: &Self) -> bool {
        let limits = |setting: &Self| (setting.time_limit_seconds, setting.memory_limit_bytes);
        limits(self) == limits(other)
    }

    /// Equal but for the columns shown, whose default differs between builds.
    pub fn is_same_suite(&self, other: &Self) -> bool {
        let [this, other] = [self, other].map(|setting| {
            let mut setting = setting.clone();
            setting.planners.iter_mut().for_each(|column| column.show.clear());
            setting
        });
        this == other
    }
}

impl Manifest {
    pub fn new(setting: Setting, current: BTreeSet<String>) -> Self {
        Self { version: FORMAT_VERSION, setting, current }
    }

    pub fn read(folder: &Path) -> Result<Self> {
        let source = Source::read(&folder.join(MANIFEST_FILE))?;
        record::parse_versioned(&source, 0..source.text().len())
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        files::write(folder, MANIFEST_FILE, &record::json_line(self)?)
    }
}
