//! Which of a suite's runs are still to do, and doing them.
//!
//! A run is done when the folder has a record with its fingerprint, a hash of everything that
//! decides the result. So a changed program, command, limit or input is measured anew.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::SystemTime;

use super::files::{self, cannot};
use super::manifest::{Manifest, Setting};
use super::record::{FILE_PREFIX, FILE_SUFFIX, FORMAT_VERSION, Journal, Latest, Record};
use super::run::Run;
use super::suite::Suite;
use crate::base::error::{Error, Result};

const LOG_FOLDER: &str = "logs";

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

/// The part of a suite to run.
pub(crate) struct Selection<'a> {
    pub shard: Option<Shard>,
    /// All planners if empty.
    pub planners: &'a [String],
    /// Also the runs that are done.
    pub again: bool,
}

struct Job<'a> {
    run: Run<'a>,
    repeat: u16,
    fingerprint: String,
}

pub(crate) struct Schedule<'a> {
    jobs: Vec<Job<'a>>,
    done_before: usize,
    folder: PathBuf,
    journal: Journal,
    interrupted: &'a AtomicBool,
}

impl<'a> Schedule<'a> {
    /// Sets up `folder` for the records. Setting `interrupted` stops the runs.
    pub fn new(
        suite: &'a Suite,
        selection: &Selection,
        folder: &Path,
        interrupted: &'a AtomicBool,
    ) -> Result<Self> {
        let is_runnable = |name: &String| {
            let mut planners = suite.planners.iter();
            planners.any(|planner| planner.column.name == *name && planner.launch.is_some())
        };
        if let Some(name) = selection.planners.iter().find(|name| !is_runnable(name)) {
            return Err(Error::Usage(format!("the suite has no planner `{name}` that can be run")));
        }
        let all = all_jobs(suite, interrupted)?;
        let current: BTreeSet<_> =
            all.iter().flatten().map(|job| job.fingerprint.clone()).collect();

        std::fs::create_dir_all(folder).map_err(cannot("make", folder))?;
        let share = selection.shard.map(|Shard { number, count }| format!("-{number}-of-{count}"));
        let name = format!("{FILE_PREFIX}{}{FILE_SUFFIX}", share.unwrap_or_default());
        let journal = Journal::open(folder.join(name))?;
        let mut done = Latest::default();
        if !selection.again {
            done.read(folder)?;
        }
        Manifest::new(setting(suite), current).write(folder)?;

        let Shard { number, count } = selection.shard.unwrap_or(Shard { number: 1, count: 1 });
        let mut jobs: Vec<Job> =
            all.into_iter().skip(number - 1).step_by(count).flatten().collect();
        let wanted = selection.planners;
        jobs.retain(|job| wanted.is_empty() || wanted.contains(&job.run.planner.column.name));
        let selected = jobs.len();
        jobs.retain(|job| !done.0.contains_key(&(job.fingerprint.clone(), job.repeat)));
        let done_before = selected - jobs.len();
        Ok(Self { jobs, done_before, folder: folder.into(), journal, interrupted })
    }

    pub fn to_do(&self) -> usize {
        self.jobs.len()
    }

    pub fn done_before(&self) -> usize {
        self.done_before
    }

    /// Does the runs, `at_once` at a time, and shows each record to `observe` once it is written.
    pub fn run(&self, at_once: usize, observe: &(dyn Fn(&Record) + Sync)) -> Result<()> {
        let (next, cpu) = (AtomicUsize::new(0), cpu_name());
        let work = || {
            while let Some(job) = self.jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
                let stop_the_others = |_: &Error| self.interrupted.store(true, Ordering::Relaxed);
                observe(&self.record(job, &cpu).inspect_err(stop_the_others)?);
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> =
                (0..at_once.min(self.to_do())).map(|_| scope.spawn(work)).collect();
            let panicked = |_| Err(Error::Internal("a worker of the harness panicked".into()));
            let errors =
                workers.into_iter().filter_map(|w| w.join().unwrap_or_else(panicked).err());
            // Workers that another's error stopped report only that they were cancelled.
            errors.min_by_key(|error| matches!(error, Error::Cancelled)).map_or(Ok(()), Err)
        })
    }

    fn record(&self, job: &Job, cpu: &str) -> Result<Record> {
        let conclusion = job.run.perform()?;
        if !conclusion.log.is_empty() {
            let name = format!("{}.log", job.fingerprint);
            files::write(&self.folder.join(LOG_FOLDER), &name, &conclusion.log)?;
        }
        let record = Record {
            version: FORMAT_VERSION,
            instance: job.run.instance.row.name.clone(),
            planner: job.run.planner.column.name.clone(),
            repeat: job.repeat,
            status: conclusion.status,
            seconds: conclusion.time.as_micros() as f64 / 1e6,
            memory_kib: conclusion.peak_bytes / 1024,
            plan: conclusion.plan,
            detail: conclusion.detail,
            cpu: cpu.into(),
            finished: humantime::format_rfc3339_micros(SystemTime::now()).to_string(),
            fingerprint: job.fingerprint.clone(),
        };
        self.journal.append(&record)?;
        Ok(record)
    }
}

/// Every run of the suite, by instance.
fn all_jobs<'a>(suite: &'a Suite, interrupted: &'a AtomicBool) -> Result<Vec<Vec<Job<'a>>>> {
    let launches = suite.planners.iter().filter_map(|planner| {
        let launch = planner.launch.as_ref()?;
        Some((planner, launch, launch.fingerprint(&suite.ascplan)))
    });
    let launches: Vec<_> = launches.collect();
    let mut all = Vec::new();
    for instance in &suite.instances {
        let mut common = DefaultHasher::new();
        (env!("CARGO_PKG_VERSION"), suite.limits, &instance.row.name).hash(&mut common);
        for file in &instance.files {
            std::fs::read(file).map_err(cannot("read", file))?.hash(&mut common);
        }
        let mut jobs = Vec::new();
        for repeat in 1..=suite.repeats {
            for &(planner, launch, launch_fingerprint) in &launches {
                let run = Run { suite, instance, planner, launch, interrupted };
                let mut hasher = common.clone();
                (&planner.column.name, launch_fingerprint, run.extra_arguments()).hash(&mut hasher);
                jobs.push(Job { run, repeat, fingerprint: format!("{:016x}", hasher.finish()) });
            }
        }
        all.push(jobs);
    }
    Ok(all)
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

fn cpu_name() -> String {
    let information = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let line = information.lines().find(|line| line.starts_with("model name"));
    let name = line.and_then(|line| line.split_once(':')).map(|(_, name)| name.trim());
    name.unwrap_or(std::env::consts::ARCH).into()
}
