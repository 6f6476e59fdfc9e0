//! The sentences at the top of a report: how it was measured, and how the planners compare.

use std::collections::BTreeSet;

use indicatif::BinaryBytes;

use super::results::Results;
use super::scores::{Mean, ratio_to_best_peer, speed_up};
use super::standings::Quantity;
use super::table::significant;
use crate::bench::manifest::{Reach, SpeedUp};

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
    let mut found =
        Vec::from_iter(results.planners_run().filter_map(|(p, _)| incomplete(results, p)));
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
    found.extend(has_peers.then(|| peers(results)));
    let speed_ups = &results.setting.presentation.speed_ups;
    found.extend(speed_ups.iter().filter_map(|pair| against_baseline(results, pair)));
    found
}

fn incomplete(results: &Results, planner: usize) -> Option<String> {
    let (name, rows) = (&results.setting.planners[planner].name, &results.setting.instances);
    let mut reach = Reach::default();
    for (row, cells) in rows.iter().zip(&results.cells) {
        cells[planner].inspect(|cell| reach.note(row, name, cell.status));
    }
    let is_due =
        |&i: &usize| results.cells[i][planner].is_some() || !reach.ends_before(&rows[i], name);
    let expected =
        results.instances().filter(is_due).count() * usize::from(results.setting.repeats);
    let runs = results.records_of(planner).count();
    (runs < expected).then(|| format!("Incomplete: {name} has {runs} of its {expected} runs."))
}

fn coverage(results: &Results, engine: usize) -> String {
    let times: Vec<f64> = results.times(engine).collect();
    let (column, solved) = (&results.setting.planners[engine], times.len());
    let mut sentence = format!("{} solves {solved} of {}", column.name, results.instances().len());
    if let Some(slowest) = times.into_iter().reduce(f64::max).filter(|_| !column.anytime) {
        sentence += &format!(", the slowest in {} s", significant(slowest));
    }
    let open = list(results.names(|instance| !results.settles(instance, engine)));
    let refuted = results.names(|instance| results.refutes(instance, engine));
    if refuted.is_empty() {
        return format!("{sentence}. Not solved: {open}.");
    }
    let (settled, refuted) = (solved + refuted.len(), list(refuted));
    format!(
        "{sentence}. Proved to have no plan: {refuted}. That settles {settled}. Not settled: {open}."
    )
}

fn against_peers(results: &Results, engine: usize) -> String {
    let column = &results.setting.planners[engine];
    let Results { has_costs, has_branches, has_claims, .. } = *results;
    let ratios = [
        (!column.anytime, "Time to the fastest peer's", Quantity::Time),
        (!has_claims, "Size to the smallest checked peer plan's", Quantity::Size),
        (has_claims, "Size to the smallest peer plan's, checked or stated", Quantity::StatedSize),
        (has_branches && !has_claims, "Height to the lowest checked peer plan's", Quantity::Height),
        (has_costs, "Cost to the cheapest checked peer plan's", Quantity::Cost),
    ];
    let mut text = format!("{} against the peers, in geometric means.", column.name);
    for (_, label, quantity) in ratios.into_iter().filter(|ratio| ratio.0) {
        text += &match ratio_to_best_peer(results, engine, quantity) {
            Some(Mean { value, count }) => {
                format!(" {label}: {} over {count} tasks.", significant(value))
            }
            None => format!(" {label}: no task in common."),
        };
    }
    let lost =
        results.names(|i| results.standings[i].a_peer_settles() && !results.settles(i, engine));
    format!("{text} Solved by a peer and not by {}: {}.", column.name, list(lost))
}

fn peers(results: &Results) -> String {
    let peers = results.planners_run().filter(|(_, column)| column.peer);
    let each: Vec<String> = peers
        .map(|(peer, column)| {
            format!("{} {}", column.name, results.names(|i| results.settles(i, peer)).len())
        })
        .collect();
    let together = results.names(|instance| results.standings[instance].a_peer_settles()).len();
    format!("The peers settle {together} together: {}.", each.join(", "))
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
    let proved = |instance: usize| results.cells[instance][engine]?.plan?.height;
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
