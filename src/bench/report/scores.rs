//! The competitions' scores, and ratios between planners.

use super::results::{Measurement, Results};
use crate::bench::record::Status;

/// The agile track's score since 2018, summed: 1 within a second, falling with the logarithm of
/// the time to 0 at the limit.
pub(super) fn time_score(results: &Results, planner: usize) -> f64 {
    let limit = results.setting.time_limit_seconds;
    let score = |time: f64| if time <= 1.0 { 1.0 } else { (1.0 - time.log(limit)).max(0.0) };
    sum(results.instances().filter_map(|instance| results.time(instance, planner)).map(score))
}

/// The satisficing track's score, summed: the smallest checked plan's size over this plan's.
pub(super) fn quality_score(results: &Results, planner: usize) -> f64 {
    let score = |instance| {
        let sizes = results.planners().filter_map(|(rival, _)| results.size(instance, rival));
        Some(sizes.reduce(f64::min)? / results.size(instance, planner)?)
    };
    sum(results.instances().filter_map(score))
}

/// `Iterator::sum` gives -0 for no terms, which would be printed with its sign.
fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    terms.fold(0.0, |sum, term| sum + term)
}

/// A geometric mean, and how many ratios it is over.
pub(super) struct Mean {
    pub value: f64,
    pub count: usize,
}

fn geometric_mean(ratios: impl Iterator<Item = f64>) -> Option<Mean> {
    let logarithms: Vec<f64> = ratios.map(f64::ln).collect();
    let count = logarithms.len();
    (count > 0)
        .then(|| Mean { value: (logarithms.iter().sum::<f64>() / count as f64).exp(), count })
}

/// The engine's measure over the best peer's, where both have one.
pub(super) fn ratio_to_best_peer(
    results: &Results,
    engine: usize,
    measure: Measurement,
) -> Option<Mean> {
    let ratio = |instance| {
        Some(measure(results, instance, engine)? / results.best_peer(instance, measure)?)
    };
    geometric_mean(results.instances().filter_map(ratio))
}

/// The baseline's time over the planner's, where the baseline needs more than `above_seconds`. A
/// run that a limit stopped counts with its time until then, on either side.
pub(super) fn speed_up(
    results: &Results,
    planner: usize,
    baseline: usize,
    above_seconds: f64,
) -> Option<Mean> {
    let spent = |instance: usize, planner: usize| {
        let cell = results.cells[instance][planner]?;
        let stopped = matches!(cell.status, Status::Timeout | Status::Memory);
        results.time(instance, planner).or(stopped.then_some(cell.seconds))
    };
    let ratio = |instance| {
        let slow = spent(instance, baseline).filter(|&seconds| seconds > above_seconds)?;
        Some(slow / spent(instance, planner)?)
    };
    geometric_mean(results.instances().filter_map(ratio))
}
