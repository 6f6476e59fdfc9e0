//! The part of a suite that one call runs, and its round of measuring again.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::ValueEnum;
use glob::Pattern;

use crate::base::error::{Error, Result};
use crate::bench::digest::digest;
use crate::bench::files::{self, cannot};
use crate::bench::record::{FILE_PREFIX, FILE_SUFFIX, now};
use crate::bench::suite::{Planner, Suite};

/// Share `number` of `count`. Instances are dealt out in turn, so that each share gets some of
/// every family, and all planners meet an instance on the same machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    number: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (number, count) = text.split_once('/')?;
            let (number, count) = (number.parse().ok()?, count.parse().ok()?);
            (1..=count).contains(&number).then_some(Self { number, count })
        };
        parse().ok_or("expected K/N with K from 1 to N, such as 2/8")
    }
}

/// Which of the runs that have a record are measured again.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Again {
    /// Every run
    All,
    /// Runs that gave a plan or a proof; the others keep their records, even another build's
    Settled,
}

/// The part of a suite to run.
pub(crate) struct Selection<'a> {
    pub shard: Option<Shard>,
    /// If empty, all planners but those that run on request.
    pub planners: &'a [String],
    /// All instances if empty.
    pub instances: &'a [Pattern],
    pub again: Option<Again>,
}

impl Selection<'_> {
    pub(super) fn check(&self, suite: &Suite) -> Result<()> {
        let is_runnable = |name: &String| {
            let mut planners = suite.planners.iter();
            planners.any(|planner| planner.column.name == *name && planner.launch.is_some())
        };
        if let Some(name) = self.planners.iter().find(|name| !is_runnable(name)) {
            return Err(Error::Usage(format!("the suite has no planner `{name}` that can be run")));
        }
        let matches = |pattern: &Pattern| {
            suite.instances.iter().any(|instance| pattern.matches(&instance.row.name))
        };
        match self.instances.iter().find(|pattern| !matches(pattern)) {
            Some(pattern) => Err(Error::Usage(format!("the suite has no instance `{pattern}`"))),
            None => Ok(()),
        }
    }

    pub(super) fn record_file(&self) -> String {
        let share = self.shard.map(|Shard { number, count }| format!("-{number}-of-{count}"));
        format!("{FILE_PREFIX}{}{FILE_SUFFIX}", share.unwrap_or_default())
    }

    /// Whether this call is about the suite's instance at this place, which has this name.
    pub(super) fn has_instance(&self, place: usize, name: &str) -> bool {
        self.shard.is_none_or(|Shard { number, count }| place % count == number - 1)
            && (self.instances.is_empty() || self.instances.iter().any(|p| p.matches(name)))
    }

    pub(super) fn has_planner(&self, planner: &Planner) -> bool {
        match self.planners {
            [] => !planner.on_request,
            named => named.contains(&planner.column.name),
        }
    }
}

/// A file holds the time at which `--again` began, until all its runs are made. So the same call
/// can tell the records of its own interrupted round from older ones.
pub(super) struct Round {
    file: PathBuf,
    pub began: String,
}

impl Round {
    pub fn begin_or_resume(selection: &Selection, again: Again, folder: &Path) -> Result<Self> {
        let name = digest([
            format!("{} {}", selection.record_file(), again as u8),
            digest(selection.planners),
            digest(selection.instances.iter().map(Pattern::as_str)),
        ]);
        let name = format!("again-{name}");
        let file = folder.join(&name);
        if !file.exists() {
            files::write(folder, &name, &now())?;
        }
        let began = std::fs::read_to_string(&file).map_err(cannot("read", &file))?;
        Ok(Self { file, began })
    }

    pub fn end(&self) -> Result<()> {
        std::fs::remove_file(&self.file).map_err(cannot("remove", &self.file))
    }
}
