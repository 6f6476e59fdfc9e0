//! The sentences at the top of a report: how it was measured, and how the planners compare.

use std::collections::BTreeSet;

use indicatif::BinaryBytes;

use super::results::Results;
use super::scores::{Mean, ratio_to_best_peer, speed_up};
use super::table::significant;
use crate::bench::manifest::SpeedUp;

pub(super) fn method(results: &Results) -> String {
    let setting = &results.setting;
    let cpus: BTreeSet<&str> = results.records.iter().map(|record| record.cpu.as_str()).collect();
    let times = match setting.repeats {
        1 => "one run each".into(),
        repeats => format!("the median of {repeats} runs"),
    };
    format!(
        "{} tasks, with {} s and {} for each run. Times are wall-clock seconds, {times}. CPU: {}.",
        setting.instances.len(),
        setting.time_limit_seconds,
        BinaryBytes(setting.memory_limit_bytes),
        list(cpus.into_iter().collect()),
    )
}

pub(super) fn findings(results: &Results) -> Vec<String> {
    let mut found = Vec::new();
    let expected = results.instances().len() * usize::from(results.setting.repeats);
    for (_, column) in results.planners_run() {
        let name = &column.name;
        let runs = results.records.iter().filter(|record| record.planner == *name).count();
        if runs < expected {
            found.push(format!("Incomplete: {name} has {runs} of its {expected} runs."));
        }
    }
    let has_peers = results.planners_run().any(|(_, column)| column.peer);
    for (engine, column) in results.planners_run().filter(|(_, column)| !column.peer) {
        if column.optimal {
            found.push(least_heights(results, engine));
            continue;
        }
        found.push(coverage(results, engine));
        if has_peers {
            found.push(against_peers(results, engine));
        }
    }
    let speed_ups = &results.setting.presentation.speed_ups;
    found.extend(speed_ups.iter().filter_map(|pair| against_baseline(results, pair)));
    found
}

fn coverage(results: &Results, engine: usize) -> String {
    let times: Vec<f64> = results.instances().filter_map(|i| results.time(i, engine)).collect();
    let name = &results.setting.planners[engine].name;
    let mut sentence = format!("{name} solves {} of {}", times.len(), results.instances().len());
    if let Some(slowest) = times.into_iter().reduce(f64::max) {
        sentence += &format!(", the slowest in {} s", significant(slowest));
    }
    let unsolved = results.names(|instance| results.time(instance, engine).is_none());
    format!("{sentence}. Not solved: {}.", list(unsolved))
}

fn against_peers(results: &Results, engine: usize) -> String {
    let mean = |measure| match ratio_to_best_peer(results, engine, measure) {
        Some(Mean { value, count }) => format!("{} over {count} tasks", significant(value)),
        None => "no task in common".into(),
    };
    let lost = results.names(|instance| {
        results.best_peer(instance, Results::time).is_some()
            && results.time(instance, engine).is_none()
    });
    let name = &results.setting.planners[engine].name;
    format!(
        "{name} against the peers, in geometric means. Time to the fastest peer's: {}. Size to the \
         smallest checked peer plan's: {}. Solved by a peer and not by {name}: {}.",
        mean(Results::time),
        mean(Results::size),
        list(lost),
    )
}

fn against_baseline(results: &Results, pair: &SpeedUp) -> Option<String> {
    let SpeedUp { of, over, above_seconds } = pair;
    let index =
        |name: &String| results.planners_run().find(|(_, c)| c.name == *name).map(|(i, _)| i);
    let mean = match speed_up(results, index(of)?, index(over)?, *above_seconds) {
        Some(Mean { value, count }) => format!("{} over {count} tasks", significant(value)),
        None => "no such task".into(),
    };
    Some(format!(
        "Speed-up of {of} over {over} where {over} needs more than {above_seconds} s, in the \
         geometric mean: {mean}. A run that a limit stopped counts with its time until then."
    ))
}

/// What an optimal engine proves, beside the published heights.
fn least_heights(results: &Results, engine: usize) -> String {
    let proved = |instance: usize| Some(results.cells[instance][engine]?.plan?.height);
    let unproved = results.names(|instance| proved(instance).is_none());
    let (name, count) = (&results.setting.planners[engine].name, results.instances().len());
    let mut sentence = format!(
        "{name} proves the least height of {} of {count}. Not proved: {}.",
        count - unproved.len(),
        list(unproved),
    );
    let pair = |instance| Some((instance, proved(instance)?, published_height(results, instance)?));
    let (equal, different): (Vec<_>, Vec<_>) =
        results.instances().filter_map(pair).partition(|(_, ours, theirs)| ours == theirs);
    if !equal.is_empty() || !different.is_empty() {
        let tell = |&(instance, ours, theirs): &(usize, usize, usize)| {
            format!("{} ({ours}, published {theirs})", results.setting.instances[instance].name)
        };
        let different: Vec<String> = different.iter().map(tell).collect();
        let different = list(different.iter().map(String::as_str).collect());
        sentence +=
            &format!(" Equal to the published height: {}. Different: {different}.", equal.len());
    }
    sentence
}

/// The number with which the instance's cell in the `least-height` column starts.
fn published_height(results: &Results, instance: usize) -> Option<usize> {
    let published = results.setting.presentation.published.as_ref()?;
    let wanted = published.least_height.as_ref()?;
    let column = published.columns.iter().position(|name| name == wanted)?;
    let cell = results.setting.instances[instance].published.get(column)?;
    cell.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
}

fn list(names: Vec<&str>) -> String {
    if names.is_empty() { "none".into() } else { names.join(", ") }
}
