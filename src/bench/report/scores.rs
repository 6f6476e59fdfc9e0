//! The competitions' scores, and ratios between planners.

use super::results::Results;
use super::standings::Quantity;
use crate::bench::record::Status;

/// The agile track's score since 2018, summed: 1 within a second, falling with the logarithm of
/// the time to 0 at the limit.
pub(super) fn time_score(results: &Results, planner: usize) -> f64 {
    let limit = results.setting.time_limit_seconds;
    let score = |time: f64| if time <= 1.0 { 1.0 } else { (1.0 - time.log(limit)).max(0.0) };
    sum(results.times(planner).map(score))
}

/// The satisficing track's score, summed: the least cost of a checked plan over this plan's.
pub(super) fn quality_score(results: &Results, planner: usize) -> f64 {
    shares_of_best(results, planner, |instance| results.standings[instance].quality)
}

/// The same by height.
pub(super) fn height_score(results: &Results, planner: usize) -> f64 {
    shares_of_best(results, planner, |_| Quantity::Height)
}

fn shares_of_best(results: &Results, planner: usize, by: impl Fn(usize) -> Quantity) -> f64 {
    let share = |instance: usize| {
        let own = by(instance).of(results, instance, planner)?;
        let best = results.standings[instance].of_all.get(by(instance))?;
        Some(if own > 0.0 { best / own } else { 1.0 })
    };
    sum(results.instances().filter_map(share))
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

/// The engine's quantity over the best peer's, where both have one above zero.
pub(super) fn ratio_to_best_peer(
    results: &Results,
    engine: usize,
    quantity: Quantity,
) -> Option<Mean> {
    let ratio = |instance: usize| {
        let own = quantity.of(results, instance, engine)?;
        let ratio = own / results.standings[instance].of_peers.get(quantity)?;
        ratio.is_normal().then_some(ratio)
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
    let ratio = |instance: usize| {
        let slow = spent(instance, baseline).filter(|&seconds| seconds > above_seconds)?;
        Some(slow / spent(instance, planner)?)
    };
    geometric_mean(results.instances().filter_map(ratio))
}
