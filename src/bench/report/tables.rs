//! The tables of a report.

use indexmap::IndexMap;

use super::results::{Cell, Results};
use super::scores::{quality_score, time_score};
use super::table::{Table, significant};
use crate::bench::manifest::{Column, Measure};
use crate::bench::record::Status;

const NOT_RUN: &str = "not run";

pub(super) fn scores(results: &Results) -> Table {
    const COUNTED: [Status; 6] = [
        Status::Unchecked,
        Status::Unsolvable,
        Status::NoPlan,
        Status::Timeout,
        Status::Memory,
        Status::Failed,
    ];
    let occurs = |status| results.planners().any(|(p, _)| results.count(p, |s| s == status) > 0);
    let mut statuses: Vec<Status> = COUNTED.into_iter().filter(|&status| occurs(status)).collect();
    statuses.push(Status::Invalid);
    let row = |(planner, column): (usize, &Column)| {
        let count = |status| results.count(planner, |other| other == status).to_string();
        let scores = [time_score, quality_score].map(|score| score(results, planner));
        let mut cells = vec![count(Status::Solved)];
        cells.extend(scores.map(|score| format!("{score:.2}")));
        cells.extend(statuses.iter().copied().map(count));
        if results.count(planner, |_| true) == 0 {
            cells.fill(String::new());
            cells[0] = NOT_RUN.into();
        }
        [vec![column.name.clone()], cells].concat()
    };
    let first = ["planner", Status::Solved.word(), "IPC time score", "IPC quality score"];
    let header = first.into_iter().chain(statuses.iter().map(|status| status.word()));
    Table {
        name: "scores",
        title: "Scores",
        header: header.map(String::from).collect(),
        rows: results.planners().map(row).collect(),
        notes: Vec::new(),
    }
}

pub(super) fn coverage(results: &Results) -> Table {
    let mut families: IndexMap<&str, Vec<usize>> = IndexMap::new();
    for (instance, row) in results.setting.instances.iter().enumerate() {
        families.entry(&row.family).or_default().push(instance);
    }
    let several_peers = results.planners_run().filter(|(_, column)| column.peer).count() > 1;
    let row = |(family, instances): (&str, Vec<usize>)| {
        let count = |test: &dyn Fn(usize) -> bool| {
            instances.iter().filter(|&&instance| test(instance)).count().to_string()
        };
        let solved = |(planner, _)| match results.count(planner, |_| true) {
            0 => NOT_RUN.into(),
            _ => count(&|instance| results.time(instance, planner).is_some()),
        };
        let by_any_peer =
            || count(&|instance| results.best_peer(instance, Results::time).is_some());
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
        rows: families.into_iter().chain([total]).map(row).collect(),
        notes: Vec::new(),
    }
}

pub(super) fn tasks(results: &Results) -> Table {
    let presentation = &results.setting.presentation;
    let published = presentation.published.as_ref();
    let published_columns = published.map_or(&[][..], |published| &published.columns);
    let mut header = vec!["task".to_owned()];
    header.extend(published_columns.iter().map(|name| format!("{name} (published)")));
    for (_, column) in results.planners() {
        header.extend(column.show.iter().map(|&shown| format!("{} {}", column.name, unit(shown))));
    }
    let credit = |source| format!("Columns marked as published are copied from {source}");
    let mut notes = Vec::from_iter(published.map(|published| credit(&published.source)));
    let mut rows = Vec::new();
    for (row, cells) in results.setting.instances.iter().zip(&results.cells) {
        let mut line = vec![row.name.clone()];
        line.extend_from_slice(&row.published);
        line.resize(1 + published_columns.len(), String::new());
        for (column, &cell) in results.setting.planners.iter().zip(cells) {
            line.extend(figures(cell, &column.show));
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
    }
}

/// The measures of a run, or in the first one's place the reason why there is no plan.
fn figures(cell: Option<Cell>, show: &[Measure]) -> Vec<String> {
    let Some(cell) = cell.filter(|cell| cell.status <= Status::Unchecked) else {
        let mut reason = vec![cell.map_or(NOT_RUN, |cell| cell.status.word()).to_owned()];
        reason.resize(show.len(), String::new());
        return reason;
    };
    let figure = |measure: &Measure| match (measure, cell.plan) {
        (Measure::Time, _) => significant(cell.seconds),
        (Measure::Memory, _) => format!("{:.1}", cell.memory_kib as f64 / 1024.0),
        (_, None) => cell.status.word().into(),
        (Measure::Height, Some(plan)) => plan.height.to_string(),
        (Measure::Width, Some(plan)) => plan.width.to_string(),
        (Measure::Size, Some(plan)) => plan.size.to_string(),
    };
    show.iter().map(figure).collect()
}
