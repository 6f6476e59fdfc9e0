//! The strategies that search exact beliefs.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;

use super::builder::{build_in, conclude};
use super::greedy::GreedyBranches;
use super::style::{Following, Style};
use super::{Bounds, Prover};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::base::schedule::Strategy;
use crate::check::validate;
use crate::engines::answer::{Improvers, Strategies};
use crate::engines::incumbent::Incumbent;
use crate::engines::setting::Setting;
use crate::model::plan::Plan;
use crate::reasoning::belief::{BeliefId, Beliefs};

/// What a strategy that only waits reports at a time.
const IDLE_EFFORT: usize = 100_000;

/// Where the task has no costs, only a plan that fits on a screen may grow in order to be lower.
/// The lowest plan shares little, and is often many times the size of one a few steps higher.
const SMALL_PLAN: usize = 20;

/// The fruitless graphs after which rebuilding ends, and after which it does once the cost is proved.
const LONG_PATIENCE: usize = 2000;
const SHORT_PATIENCE: usize = 40;

/// The effort that a graph gets at first, about a second's. It grows whenever it was too little.
const FIRST_EFFORT: u64 = 300_000_000;

/// A budget lies this fraction of the way from the lower bound to the upper, since the search is
/// quicker the tighter it is.
const STRIDE: u64 = 8;

/// Each is complete, with or without sensing, and has `share` of the effort.
pub(crate) fn searches<'a>(setting: &'a Setting, share: f64) -> Strategies<'a> {
    let build = move |style: Style, meter: &Meter| {
        let plan = build_in(style, setting.flat, setting.relaxed(), GreedyBranches, meter)?;
        conclude(setting.flat, plan).map(Some)
    };
    let struggles = Arc::new(AtomicBool::new(false));
    let is_needed = Arc::clone(&struggles);
    let mut strategies = vec![Strategy::new("search/branches", share, move |meter| {
        build(Style { struggles: Some(&struggles), ..Style::PLAIN }, meter)
    })];
    // This style multiplies the work of independent goals, so it waits until the other is slow.
    if setting.flat.theory.has_sensing() {
        strategies.push(Strategy::new("search/likeliest", share, move |meter| {
            while !is_needed.load(Ordering::Relaxed) {
                meter.spend(IDLE_EFFORT)?;
            }
            build(Style { following: Following::Likeliest, ..Style::PLAIN }, meter)
        }));
    }
    strategies
}

/// For a task with sensing: the graph is built anew in other styles, and the least cost is proved.
pub(crate) fn improvers<'a>(setting: &'a Setting, incumbent: &'a Incumbent) -> Improvers<'a> {
    vec![
        Strategy::new("search/rebuilding", 1.0, |meter| {
            rebuild(setting, incumbent, LONG_PATIENCE, meter).map(|()| None)
        }),
        Strategy::new("search/deepening", 1.0, |meter| {
            let least = least_cost(setting, incumbent, meter)?;
            rebuild(setting, incumbent, SHORT_PATIENCE, meter)?;
            Ok((incumbent.rank().0 <= least).then_some(()))
        }),
    ]
}

/// Checks and offers the plan if it is better and the options allow it.
fn offer(setting: &Setting, incumbent: &Incumbent, plan: Plan, name: &'static str) -> Result<bool> {
    let (theory, options) = (setting.flat.theory, setting.options);
    let bounds = Bounds { height: options.height, width: options.width, least_height: false };
    Ok((plan.cost_units(theory), plan.size()) < incumbent.rank()
        && plan.size() <= most_nodes(setting, incumbent)
        && bounds.admit(&plan)
        && incumbent.offer(validate::confirm(theory, plan)?, name))
}

/// The most nodes that a better plan may have.
fn most_nodes(setting: &Setting, incumbent: &Incumbent) -> usize {
    match setting.flat.theory.cost_decimals {
        Some(_) => usize::MAX,
        None => incumbent.rank().1.max(SMALL_PLAN),
    }
}

/// Builds graphs until so many in a row have gained nothing. Every other three must be cheaper than
/// the best, so that no path may take the detours that made the best one dear.
fn rebuild(setting: &Setting, incumbent: &Incumbent, patience: usize, meter: &Meter) -> Result<()> {
    let mut rng = Rng::with_seed(setting.options.seed ^ patience as u64);
    let (mut fruitless, mut most_effort) = (0, FIRST_EFFORT);
    for round in 0.. {
        let (cost, size) = incumbent.rank();
        if fruitless == patience || size == 0 {
            break;
        }
        let style = Style {
            following: [Following::Feared, Following::Likeliest, Following::Hoped][round % 3],
            struggles: None,
            shake: (round >= 6).then(|| rng.u64(..)),
            most_cost: if round % 6 < 3 { u64::MAX } else { cost.saturating_sub(1) },
            most_nodes: most_nodes(setting, incumbent).saturating_mul(2),
            most_effort,
        };
        let begun = meter.spent();
        let plan = build_in(style, setting.flat, setting.relaxed(), GreedyBranches, meter)?;
        if meter.spent() - begun > most_effort {
            most_effort += most_effort / 2;
        }
        let gains =
            plan.map_or(Ok(false), |plan| offer(setting, incumbent, plan, "search/rebuilding"))?;
        fruitless = if gains { 0 } else { fruitless + 1 };
    }
    Ok(())
}

/// Closes in on the least cost from below, and offers the plans that it meets.
fn least_cost(setting: &Setting, incumbent: &Incumbent, meter: &Meter) -> Result<u64> {
    let (flat, start) = (setting.flat, BeliefId::INITIAL);
    let costs = flat.theory.costs();
    let beliefs = &mut Beliefs::new(flat, meter)?;
    let (mut prover, mut upper) = (Prover::with_costs(flat, setting.relaxed(), costs), u64::MAX);
    loop {
        upper = upper.min(incumbent.rank().0);
        let lower = prover.lower(beliefs, start)?;
        if lower >= upper {
            return Ok(lower);
        }
        if prover.has_plan(beliefs, start, lower + (upper - lower) / STRIDE)? {
            let plan = prover.plan(beliefs, start)?;
            upper = plan.cost_units(flat.theory);
            offer(setting, incumbent, plan, "search/deepening")?;
        }
    }
}
