//! The records of one suite, merged from its shards: one result for each instance and planner.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use crate::base::error::{Error, Result};
use crate::bench::manifest::{Column, Manifest, Setting};
use crate::bench::record::{Latest, Record, Shape, Status};

/// Times are floored at the clock's resolution, so that every ratio and logarithm exists.
const LEAST_SECONDS: f64 = 1e-6;

pub(super) struct Results {
    pub setting: Setting,
    /// The current records, in the suite's order.
    pub records: Vec<Record>,
    /// By instance, then by planner; `None` where nothing was run.
    pub cells: Vec<Vec<Option<Cell>>>,
}

/// The repeats of one run taken together: the worst status, the median time among the repeats
/// that ended so, and the most memory.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub status: Status,
    pub seconds: f64,
    pub memory_kib: u64,
    pub plan: Option<Shape>,
}

impl Cell {
    fn of(repeats: &[Record]) -> Option<Self> {
        let status = repeats.iter().map(|record| record.status).max()?;
        let mut worst: Vec<_> = repeats.iter().filter(|record| record.status == status).collect();
        worst.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let (low, high) = (worst[(worst.len() - 1) / 2], worst[worst.len() / 2]);
        Some(Self {
            status,
            seconds: low.seconds.midpoint(high.seconds).max(LEAST_SECONDS),
            memory_kib: repeats.iter().map(|record| record.memory_kib).max()?,
            plan: low.plan,
        })
    }
}

impl Results {
    pub fn read(folders: &[PathBuf]) -> Result<Self> {
        let (mut setting, mut current, mut latest) = (None, BTreeSet::new(), Latest::default());
        for folder in folders {
            let manifest = Manifest::read(folder)?;
            if *setting.get_or_insert_with(|| manifest.setting.clone()) != manifest.setting {
                let (first, other) = (folders[0].display(), folder.display());
                return Err(Error::input(format!("{first} and {other} are of different suites")));
            }
            current.extend(manifest.current);
            latest.read(folder)?;
        }
        let setting = setting.ok_or_else(|| Error::Usage("no folder to report on".into()))?;

        // Folders may hold different builds of one planner; the one measured last counts.
        let mut runs: HashMap<(String, String), Vec<Record>> = HashMap::new();
        for record in latest.0.into_values() {
            if current.contains(&record.fingerprint) && record.repeat <= setting.repeats {
                let key = (record.instance.clone(), record.planner.clone());
                runs.entry(key).or_default().push(record);
            }
        }
        let (mut records, mut cells) = (Vec::new(), Vec::new());
        for row in &setting.instances {
            let mut cell = |planner: &Column| {
                let mut repeats = runs.remove(&(row.name.clone(), planner.name.clone()))?;
                let last =
                    repeats.iter().max_by_key(|record| &record.finished)?.fingerprint.clone();
                repeats.retain(|record| record.fingerprint == last);
                records.extend_from_slice(&repeats);
                Cell::of(&repeats)
            };
            cells.push(setting.planners.iter().map(&mut cell).collect());
        }
        Ok(Self { setting, records, cells })
    }

    pub fn instances(&self) -> std::ops::Range<usize> {
        0..self.setting.instances.len()
    }

    pub fn planners(&self) -> impl Iterator<Item = (usize, &Column)> + Clone {
        self.setting.planners.iter().enumerate()
    }

    /// The planners that have any record.
    pub fn planners_run(&self) -> impl Iterator<Item = (usize, &Column)> + Clone {
        self.planners().filter(|&(planner, _)| self.count(planner, |_| true) > 0)
    }

    /// On how many instances a planner ended with a status that passes `test`.
    pub fn count(&self, planner: usize, test: impl Fn(Status) -> bool) -> usize {
        self.cells.iter().filter_map(|row| row[planner]).filter(|cell| test(cell.status)).count()
    }

    /// The time to a plan. A plan that could not be checked gets the benefit of the doubt if it is
    /// a peer's, and not if it is ours.
    pub fn time(&self, instance: usize, planner: usize) -> Option<f64> {
        let cell = self.cells[instance][planner]?;
        let trusted = cell.status == Status::Unchecked && self.setting.planners[planner].peer;
        (cell.status == Status::Solved || trusted).then_some(cell.seconds)
    }

    /// The action nodes of a checked plan, with the empty plan counted as one.
    pub fn size(&self, instance: usize, planner: usize) -> Option<f64> {
        Some(self.cells[instance][planner]?.plan?.size.max(1) as f64)
    }

    /// The least value of `measure` among the peers.
    pub fn best_peer(&self, instance: usize, measure: Measurement) -> Option<f64> {
        let peers = self.planners().filter(|(_, column)| column.peer);
        peers.filter_map(|(peer, _)| measure(self, instance, peer)).reduce(f64::min)
    }

    /// The names of the instances that pass `test`.
    pub fn names(&self, test: impl Fn(usize) -> bool) -> Vec<&str> {
        let chosen = self.instances().filter(|&instance| test(instance));
        chosen.map(|instance| self.setting.instances[instance].name.as_str()).collect()
    }
}

/// [`Results::time`] or [`Results::size`].
pub(super) type Measurement = fn(&Results, usize, usize) -> Option<f64>;
