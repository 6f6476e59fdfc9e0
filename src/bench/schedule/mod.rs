//! Which of a suite's runs are still to do, and doing them.
//!
//! A run is done when the folder has a record with its fingerprint. So a changed program, command,
//! limit or input is measured anew.

mod selection;
mod stock;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use super::files::{self, cannot};
use super::fingerprint;
use super::manifest::Reach;
use super::record::{FORMAT_VERSION, Journal, Record, now};
use super::run::Run;
use super::suite::Suite;
use crate::base::error::{Error, Result};
use selection::Round;
pub(crate) use selection::{Again, Selection, Shard};
use stock::Stock;

const LOG_FOLDER: &str = "logs";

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
    round: Option<Round>,
    reach: Mutex<Reach<'a>>,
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
        selection.check(suite)?;
        let tasks = suite.instances.iter().map(|instance| fingerprint::of_task(suite, instance));
        let tasks = tasks.collect::<Result<Vec<_>>>()?;
        std::fs::create_dir_all(folder).map_err(cannot("make", folder))?;
        let journal = Journal::open(folder.join(selection.record_file()))?;
        let mut stock = Stock::take(folder, suite, &tasks, selection)?;
        let round = selection.again.map(|again| Round::begin_or_resume(selection, again, folder));
        let round = round.transpose()?;
        let since = round.as_ref().map_or("", |round| &round.began);

        let (mut jobs, mut done_before, mut reach) = (Vec::new(), 0, Reach::default());
        for (place, (instance, task)) in suite.instances.iter().zip(&tasks).enumerate() {
            let (first, is_ours) = (jobs.len(), selection.has_instance(place, &instance.row.name));
            for planner in &suite.planners {
                let Some(launch) = &planner.launch else { continue };
                let run = Run { suite, instance, planner, launch, interrupted };
                let fingerprint = stock.enter(task, &run);
                if !is_ours {
                    continue;
                }
                let spared = stock.supersede(&run, &fingerprint, selection.again);
                for repeat in (1..=suite.repeats).filter(|_| selection.has_planner(planner)) {
                    match spared.or_else(|| stock.status(&fingerprint, repeat, since)) {
                        Some(status) => {
                            done_before += 1;
                            reach.note(&instance.row, &planner.column.name, status);
                        }
                        None => jobs.push(Job { run, repeat, fingerprint: fingerprint.clone() }),
                    }
                }
            }
            jobs[first..].sort_by_key(|job| job.repeat);
        }
        stock.write(folder)?;
        let (folder, reach) = (folder.into(), Mutex::new(reach));
        Ok(Self { jobs, done_before, folder, journal, round, reach, interrupted })
    }

    /// At most; a planner is spared the sizes above one that it does not settle.
    pub fn to_do(&self) -> usize {
        self.jobs.len()
    }

    pub fn done_before(&self) -> usize {
        self.done_before
    }

    /// Does the runs, `at_once` at a time, and shows each record to `observe` once it is written.
    pub fn run(&self, at_once: usize, observe: &(dyn Fn(&Record) + Sync)) -> Result<()> {
        let (next, cpu) = (AtomicUsize::new(0), cpu_name());
        let reach = || self.reach.lock().unwrap_or_else(PoisonError::into_inner);
        let work = || {
            while let Some(job) = self.jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
                let (row, planner) = (&job.run.instance.row, &job.run.planner.column.name);
                if reach().ends_before(row, planner) {
                    continue;
                }
                let stop_the_others = |_: &Error| self.interrupted.store(true, Ordering::Relaxed);
                let record = self.record(job, &cpu).inspect_err(stop_the_others)?;
                reach().note(row, planner, record.status);
                observe(&record);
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
        })?;
        self.round.as_ref().map_or(Ok(()), Round::end)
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
            claimed_size: conclusion.claimed_size,
            strategy: conclusion.strategy,
            input_bytes: conclusion.input_bytes,
            detail: conclusion.detail,
            cpu: cpu.into(),
            finished: now(),
            fingerprint: job.fingerprint.clone(),
        };
        self.journal.append(&record)?;
        Ok(record)
    }
}

fn cpu_name() -> String {
    let information = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let line = information.lines().find(|line| line.starts_with("model name"));
    let name = line.and_then(|line| line.split_once(':')).map(|(_, name)| name.trim());
    name.unwrap_or(std::env::consts::ARCH).into()
}
