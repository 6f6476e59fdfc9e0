//! The tables of a report.

use indexmap::IndexMap;

use super::results::Results;
use super::scores::{height_score, quality_score, time_score};
use super::table::{Table, significant};
use crate::bench::manifest::{Column, Measure};
use crate::bench::record::{Record, Status};

const NOT_RUN: &str = "not run";
pub(super) const WINS: &str = "wins";

/// The heading of a score, and a planner's.
type Score = (&'static str, fn(&Results, usize) -> f64);

pub(super) fn scores(results: &Results) -> Table {
    const COUNTED: [Status; 6] = [
        Status::Unchecked,
        Status::Unsolvable,
        Status::NoPlan,
        Status::Timeout,
        Status::Memory,
        Status::Failed,
    ];
    let occurs = |status| results.planners().any(|(p, _)| results.count(p, status) > 0);
    let mut statuses: Vec<Status> = COUNTED.into_iter().filter(|&status| occurs(status)).collect();
    statuses.push(Status::Invalid);
    let mut scores: Vec<Score> =
        vec![("IPC time score", time_score), ("IPC quality score", quality_score)];
    if results.has_branches {
        scores.push(("height score", height_score));
    }
    let row = |(planner, column): (usize, &Column)| {
        let count = |status| results.count(planner, status).to_string();
        let mut cells = vec![count(Status::Solved)];
        cells.extend(scores.iter().map(|(_, score)| format!("{:.2}", score(results, planner))));
        cells.extend(statuses.iter().copied().map(count));
        if !results.has_run(planner) {
            cells.fill(String::new());
            cells[0] = NOT_RUN.into();
        }
        [vec![column.name.clone()], cells].concat()
    };
    let first =
        ["planner", Status::Solved.word()].into_iter().chain(scores.iter().map(|score| score.0));
    let header = first.chain(statuses.iter().map(|status| status.word()));
    Table {
        name: "scores",
        title: "Scores",
        header: header.map(String::from).collect(),
        rows: results.planners().map(row).collect(),
        notes: Vec::new(),
    }
}

pub(super) fn coverage(results: &Results) -> Table {
    let several_peers = results.planners_run().filter(|(_, column)| column.peer).count() > 1;
    let row = |(family, instances): (&str, Vec<usize>)| {
        let count = |test: &dyn Fn(usize) -> bool| {
            instances.iter().filter(|&&instance| test(instance)).count().to_string()
        };
        let solved = |(planner, _)| match results.has_run(planner) {
            false => NOT_RUN.into(),
            true => count(&|instance| results.time(instance, planner).is_some()),
        };
        let by_any_peer = || count(&|instance| results.standings[instance].a_peer_solves());
        let start = [family.into(), instances.len().to_string()].into_iter();
        start.chain(results.planners().map(solved)).chain(several_peers.then(by_any_peer)).collect()
    };
    let names = results.planners().map(|(_, column)| column.name.as_str());
    let header = ["family", "tasks"].into_iter().chain(names);
    let total = ("total", results.instances().collect());
    Table {
        name: "coverage",
        title: "Tasks solved, by family",
        header: header.chain(several_peers.then_some("any peer")).map(String::from).collect(),
        rows: results.families().into_iter().chain([total]).map(row).collect(),
        notes: Vec::new(),
    }
}

/// For each engine, how many tasks each of its strategies answered, and in which families.
pub(super) fn wins(results: &Results) -> Table {
    let mut rows = Vec::new();
    for (engine, column) in results.planners() {
        let mut wins: IndexMap<&str, IndexMap<&str, usize>> = IndexMap::new();
        for instance in results.instances().filter(|&instance| results.settles(instance, engine)) {
            if let Some(Record { strategy: Some(strategy), .. }) = results.record(instance, engine)
            {
                let family = &results.setting.instances[instance].family;
                *wins.entry(strategy).or_default().entry(family).or_default() += 1;
            }
        }
        let total = |families: &IndexMap<&str, usize>| families.values().sum::<usize>();
        wins.sort_by_cached_key(|_, families| std::cmp::Reverse(total(families)));
        for (&strategy, families) in &wins {
            let each = Vec::from_iter(families.iter().map(|(name, won)| format!("{name} {won}")));
            let tasks = total(families).to_string();
            rows.push(vec![column.name.clone(), strategy.into(), tasks, each.join(", ")]);
        }
    }
    let header = ["engine", "strategy", "tasks", "by family"].map(String::from).into();
    Table { name: WINS, title: "Which strategy answered", header, rows, notes: Vec::new() }
}

/// When each planner ran. Runs without an answer are apart, since they may be kept from before.
pub(super) fn dates(results: &Results) -> Table {
    let row = |(planner, column): (usize, &Column)| {
        let span = |settled: bool| {
            let own = results.records_of(planner);
            let runs = own.filter(|record| record.status.settles() == settled);
            let minute =
                |record: &Record| record.finished.chars().take("YYYY-MM-DDThh:mm".len()).collect();
            let minutes: Vec<String> = runs.map(minute).collect();
            match (minutes.iter().min(), minutes.iter().max()) {
                (Some(first), Some(last)) if first < last => format!("{first} to {last}"),
                (first, _) => first.cloned().unwrap_or_default(),
            }
        };
        vec![column.name.clone(), span(true).replace('T', " "), span(false).replace('T', " ")]
    };
    Table {
        name: "dates",
        title: "When the runs were made (UTC)",
        header: ["planner", "runs with an answer", "other runs"].map(String::from).into(),
        rows: results.planners_run().map(row).collect(),
        notes: Vec::new(),
    }
}

pub(super) fn tasks(results: &Results) -> Table {
    let presentation = &results.setting.presentation;
    let published = presentation.published.as_ref();
    let published_columns = presentation.published_columns();
    let mut header = vec!["task".to_owned()];
    header.extend(published_columns.iter().map(|name| format!("{name} (published)")));
    let mut shown = Vec::new();
    for (_, Column { name, show, .. }) in results.planners() {
        let adds_cost =
            results.has_costs && show.contains(&Measure::Size) && !show.contains(&Measure::Cost);
        let show = Vec::from_iter(show.iter().copied().chain(adds_cost.then_some(Measure::Cost)));
        header.extend(show.iter().map(|&measure| format!("{name} {}", unit(measure))));
        shown.push(show);
    }
    let credit = |source| format!("Columns marked as published are copied from {source}");
    let mut notes = Vec::from_iter(published.map(|published| credit(&published.source)));
    let mut rows = Vec::new();
    for (instance, row) in results.setting.instances.iter().enumerate() {
        let mut line = vec![row.name.clone()];
        line.extend_from_slice(&row.published);
        line.resize(1 + published_columns.len(), String::new());
        for (planner, show) in shown.iter().enumerate() {
            line.extend(figures(results, instance, planner, show));
        }
        rows.push(line);
        notes.extend(row.note.iter().map(|note| format!("{}: {note}", row.name)));
    }
    notes.extend_from_slice(&presentation.notes);
    Table { name: "tasks", title: "Each task", header, rows, notes }
}

fn unit(measure: Measure) -> &'static str {
    match measure {
        Measure::Time => "(s)",
        Measure::Memory => "(MiB)",
        Measure::Height => "height",
        Measure::Width => "width",
        Measure::Size => "size",
        Measure::Cost => "cost",
        Measure::Strategy => "strategy",
        Measure::Input => "input (KiB)",
    }
}

/// The measures of a run, or in the first one's place the reason why there is no plan.
fn figures(results: &Results, instance: usize, planner: usize, show: &[Measure]) -> Vec<String> {
    let cell = results.cells[instance][planner];
    let record = results.record(instance, planner);
    let has_plan = cell.is_some_and(|cell| cell.status <= Status::Unchecked);
    let figure = |&measure: &Measure| {
        let (cell, record) = (cell?, record?);
        let kibi = |amount: u64| format!("{:.1}", amount as f64 / 1024.0);
        match (measure, cell.plan) {
            (Measure::Input, _) => record.input_bytes.map(kibi),
            (Measure::Strategy, _) => record.strategy.clone(),
            _ if !has_plan => None,
            (Measure::Time, _) => Some(significant(cell.seconds)),
            (Measure::Memory, _) => Some(kibi(cell.memory_kib)),
            (Measure::Size, None) if record.claimed_size.is_some() => {
                record.claimed_size.map(|size| format!("{size} (stated)"))
            }
            (_, None) => Some(cell.status.word().into()),
            (Measure::Size, Some(plan)) => Some(plan.size.to_string()),
            (_, Some(plan)) if plan.height.is_none() => Some("loops".into()),
            (Measure::Height, Some(plan)) => plan.height.map(|height| height.to_string()),
            (Measure::Width, Some(plan)) => plan.width.map(|width| width.to_string()),
            (Measure::Cost, Some(plan)) => plan.cost.map(|cost| cost.to_string()),
        }
    };
    let mut figures: Vec<String> = show.iter().map(|m| figure(m).unwrap_or_default()).collect();
    if let Some(first) = figures.first_mut().filter(|_| !has_plan) {
        *first = cell.map_or(NOT_RUN, |cell| cell.status.word()).into();
    }
    figures
}
