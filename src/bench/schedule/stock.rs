//! What a folder holds when a call begins, and which of it still counts.
//!
//! A call retires only the records that it can judge: those of a changed task or limit, and those of
//! its own instances whose planner has changed. What another shard measured with another build stays, and
//! so do the results of a planner that is not installed here.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::{Again, Selection};
use crate::base::error::Result;
use crate::bench::files::FolderLock;
use crate::bench::fingerprint::{self, former::Launches, task_half};
use crate::bench::manifest::{Manifest, Setting};
use crate::bench::record::{Latest, Record, Status};
use crate::bench::run::Run;
use crate::bench::suite::Suite;

pub(super) struct Stock<'a> {
    records: Latest,
    /// The records that counted when the call began, by instance and planner, the latest last.
    counted: HashMap<(String, String), Vec<Record>>,
    /// Only where a record has a fingerprint of that kind.
    former: Option<Launches<'a>>,
    manifest: Manifest,
    _lock: FolderLock,
}

impl<'a> Stock<'a> {
    /// `tasks` are the first halves of the suite's fingerprints.
    pub fn take(
        folder: &Path,
        suite: &'a Suite,
        tasks: &[String],
        selection: &Selection,
    ) -> Result<Self> {
        let (_lock, mut records) = (FolderLock::take(folder), Latest::default());
        records.read(folder)?;
        let setting = setting(suite);
        let before = Manifest::read(folder).ok().filter(|old| old.setting.has_limits_of(&setting));
        let mut current = before.map(|old| old.current).unwrap_or_default();
        let tasks: HashSet<&str> = tasks.iter().map(String::as_str).collect();
        current.retain(|print| task_half(print).is_none_or(|task| tasks.contains(task)));
        // Among shards, a fingerprint without a record may be that of a run under way.
        current.retain(|print| selection.shard.is_some() || records.has(print));

        let mut counted: HashMap<_, Vec<Record>> = HashMap::new();
        for record in records.0.values().filter(|record| current.contains(&record.fingerprint)) {
            let key = (record.instance.clone(), record.planner.clone());
            counted.entry(key).or_default().push(record.clone());
        }
        counted.values_mut().for_each(|run| run.sort_by(|a, b| a.finished.cmp(&b.finished)));
        let has_former = records.0.keys().any(|(print, _)| task_half(print).is_none());
        let former = has_former.then(|| Launches::of(suite));
        Ok(Self { records, counted, former, manifest: Manifest::new(setting, current), _lock })
    }

    /// Lets the records of `run` count, and returns their fingerprint.
    pub fn enter(&mut self, task: &str, run: &Run) -> String {
        let own = fingerprint::of_run(task, run);
        let launches = self.former.as_ref().filter(|_| !self.records.has(&own));
        let former = launches.and_then(|launches| launches.fingerprint(run));
        let fingerprint = former.filter(|former| self.records.has(former)).unwrap_or(own);
        self.manifest.current.insert(fingerprint.clone());
        fingerprint
    }

    /// Retires the run's records that have another fingerprint. If `again` spares the run, they
    /// stay, and this gives its status.
    pub fn supersede(
        &mut self,
        run: &Run,
        fingerprint: &str,
        again: Option<Again>,
    ) -> Option<Status> {
        let key = (run.instance.row.name.clone(), run.planner.column.name.clone());
        let records = self.counted.get(&key)?;
        let status = records.last()?.status;
        if again == Some(Again::Settled) && !status.settles() {
            return Some(status);
        }
        for record in records.iter().filter(|record| record.fingerprint != fingerprint) {
            self.manifest.current.remove(&record.fingerprint);
        }
        None
    }

    /// How the run ended, if it has a record from `since` or later.
    pub fn status(&self, fingerprint: &str, repeat: u16, since: &str) -> Option<Status> {
        let record = self.records.0.get(&(fingerprint.into(), repeat))?;
        (record.finished.as_str() >= since).then_some(record.status)
    }

    pub fn write(self, folder: &Path) -> Result<()> {
        self.manifest.write(folder)
    }
}

fn setting(suite: &Suite) -> Setting {
    Setting {
        presentation: suite.presentation.clone(),
        time_limit_seconds: suite.limits.time.as_secs_f64(),
        memory_limit_bytes: suite.limits.memory_bytes,
        repeats: suite.repeats,
        planners: suite.planners.iter().map(|planner| planner.column.clone()).collect(),
        instances: suite.instances.iter().map(|instance| instance.row.clone()).collect(),
    }
}
