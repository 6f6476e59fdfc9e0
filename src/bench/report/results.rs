//! The records of one suite, merged from its shards: one result for each instance and planner.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::merge::Merged;
use super::standings::Standing;
use crate::bench::manifest::{Column, Setting};
use crate::bench::record::{Record, Shape, Status};

/// Times are floored at the clock's resolution, so that every ratio and logarithm exists.
const LEAST_SECONDS: f64 = 1e-6;

pub(super) struct Results {
    pub setting: Setting,
    /// The current records, in the suite's order.
    pub records: Vec<Record>,
    /// By instance, then by planner; `None` where nothing was run.
    pub cells: Vec<Vec<Option<Cell>>>,
    /// By instance.
    pub standings: Vec<Standing>,
    /// Whether any plan has a cost; a height that is not its size; a size that is only stated.
    pub has_costs: bool,
    pub has_branches: bool,
    pub has_claims: bool,
    /// By planner, the places of its records.
    by_planner: Vec<Vec<usize>>,
}

/// The repeats of one run taken together: the worst status, the median time among the repeats
/// that ended so, and the most memory.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub status: Status,
    pub seconds: f64,
    pub memory_kib: u64,
    pub plan: Option<Shape>,
    /// The median repeat, among [`Results::records`].
    record: usize,
}

impl Cell {
    /// The repeats are `records[first..]`.
    fn of(records: &[Record], first: usize) -> Option<Self> {
        let repeats = &records[first..];
        let status = repeats.iter().map(|record| record.status).max()?;
        let mut worst: Vec<_> =
            (first..records.len()).filter(|&i| records[i].status == status).collect();
        worst.sort_by(|&a, &b| records[a].seconds.total_cmp(&records[b].seconds));
        let record = worst[(worst.len() - 1) / 2];
        let (low, high) = (&records[record], &records[worst[worst.len() / 2]]);
        Some(Self {
            status,
            seconds: low.seconds.midpoint(high.seconds).max(LEAST_SECONDS),
            memory_kib: repeats.iter().map(|record| record.memory_kib).max()?,
            plan: low.plan,
            record,
        })
    }
}

impl Results {
    pub fn new(Merged { setting, current, latest }: Merged) -> Self {
        // Folders may hold different builds of one planner; the one measured last counts.
        let mut runs: HashMap<(String, String), Vec<Record>> = HashMap::new();
        for record in latest.0.into_values() {
            if current.contains(&record.fingerprint) && record.repeat <= setting.repeats {
                let key = (record.instance.clone(), record.planner.clone());
                runs.entry(key).or_default().push(record);
            }
        }
        let (mut records, mut cells) = (Vec::new(), Vec::new());
        let mut by_planner = vec![Vec::new(); setting.planners.len()];
        for row in &setting.instances {
            let cell = |(planner, places): (&Column, &mut Vec<usize>)| {
                let mut repeats = runs.remove(&(row.name.clone(), planner.name.clone()))?;
                let last =
                    repeats.iter().max_by_key(|record| &record.finished)?.fingerprint.clone();
                repeats.retain(|record| record.fingerprint == last);
                let first = records.len();
                records.append(&mut repeats);
                places.extend(first..records.len());
                Cell::of(&records, first)
            };
            cells.push(setting.planners.iter().zip(&mut by_planner).map(cell).collect());
        }
        let plans = || records.iter().filter_map(|record| record.plan);
        let results = Self {
            has_costs: plans().any(|plan| plan.cost.is_some()),
            has_branches: plans().any(|plan| plan.height.is_some_and(|height| height != plan.size)),
            has_claims: records.iter().any(|record| record.claimed_size.is_some()),
            standings: Vec::new(),
            setting,
            records,
            cells,
            by_planner,
        };
        let standings = results.instances().map(|i| Standing::of(&results, i)).collect();
        Self { standings, ..results }
    }

    /// The instances of each family.
    pub fn families(&self) -> IndexMap<&str, Vec<usize>> {
        let mut families: IndexMap<&str, Vec<usize>> = IndexMap::new();
        for (instance, row) in self.setting.instances.iter().enumerate() {
            families.entry(&row.family).or_default().push(instance);
        }
        families
    }

    pub fn record(&self, instance: usize, planner: usize) -> Option<&Record> {
        Some(&self.records[self.cells[instance][planner]?.record])
    }

    pub fn has_run(&self, planner: usize) -> bool {
        !self.by_planner[planner].is_empty()
    }

    pub fn records_of(&self, planner: usize) -> impl Iterator<Item = &Record> {
        self.by_planner[planner].iter().map(|&place| &self.records[place])
    }

    pub fn instances(&self) -> std::ops::Range<usize> {
        0..self.setting.instances.len()
    }

    pub fn planners(&self) -> impl Iterator<Item = (usize, &Column)> + Clone {
        self.setting.planners.iter().enumerate()
    }

    /// The planners that have any record.
    pub fn planners_run(&self) -> impl Iterator<Item = (usize, &Column)> + Clone {
        self.planners().filter(|&(planner, _)| self.has_run(planner))
    }

    /// Those of them whose times say how fast they are.
    pub fn timed_planners(&self) -> impl Iterator<Item = (usize, &Column)> + Clone {
        self.planners_run().filter(|(_, column)| !column.anytime)
    }

    /// On how many instances a planner ended with `status`.
    pub fn count(&self, planner: usize, status: Status) -> usize {
        self.cells
            .iter()
            .filter_map(|row| row[planner])
            .filter(|cell| cell.status == status)
            .count()
    }

    /// The time to a plan. A plan that could not be checked gets the benefit of the doubt if it is
    /// a peer's, and not if it is ours.
    pub fn time(&self, instance: usize, planner: usize) -> Option<f64> {
        let cell = self.cells[instance][planner]?;
        let trusted = cell.status == Status::Unchecked && self.setting.planners[planner].peer;
        (cell.status == Status::Solved || trusted).then_some(cell.seconds)
    }

    /// The times of all of a planner's plans.
    pub fn times(&self, planner: usize) -> impl Iterator<Item = f64> {
        self.instances().filter_map(move |instance| self.time(instance, planner))
    }

    pub fn says_unsolvable(&self, instance: usize, planner: usize) -> bool {
        self.cells[instance][planner].is_some_and(|cell| cell.status == Status::Unsolvable)
    }

    /// Whether the run proved that there is no plan. A peer's word counts unless a checked plan
    /// belies it.
    pub fn refutes(&self, instance: usize, planner: usize) -> bool {
        let is_peer = self.setting.planners[planner].peer;
        let is_belied = is_peer && self.standings[instance].has_checked_plan();
        self.says_unsolvable(instance, planner) && !is_belied
    }

    pub fn settles(&self, instance: usize, planner: usize) -> bool {
        self.time(instance, planner).is_some() || self.refutes(instance, planner)
    }

    /// The names of the instances that pass `test`.
    pub fn names(&self, test: impl Fn(usize) -> bool) -> Vec<&str> {
        let chosen = self.instances().filter(|&instance| test(instance));
        chosen.map(|instance| self.setting.instances[instance].name.as_str()).collect()
    }
}
