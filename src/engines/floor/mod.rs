//! Proofs that no sequence costs less than so much.
//!
//! A plan must work in every sampled world, so what the sample needs, the task needs.

mod components;
mod counting;

use super::answer::{Answer, Improvers};
use super::conditional::{self, Bounds};
use super::graph::Vocabulary;
use super::incumbent::Incumbent;
use super::options::Engine;
use super::setting::Setting;
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::base::schedule::Strategy;
use crate::check::validate;
use crate::model::plan::Plan;
use crate::model::theory::Flat;
use crate::reasoning::sample::{Quota, Space};

const QUOTA: Quota = Quota { covering: 2048, random: 256 };

/// A cost below which there is no sequence, by counting what must be done.
pub(super) fn counted(setting: &Setting, meter: &Meter) -> Result<u64> {
    counted_with(setting, setting.flat.theory.costs(), meter)
}

fn counted_with(setting: &Setting, costs: Vec<u64>, meter: &Meter) -> Result<u64> {
    let space = Space::new(setting.flat, &setting.draw(QUOTA)?);
    counting::least_cost(&Vocabulary::new(setting), &space, costs, meter)
}

/// A cheapest sequence for the sample, if the task falls into parts.
fn by_parts(setting: &Setting, meter: &Meter) -> Result<Option<Plan>> {
    let mut space = Space::new(setting.flat, &setting.draw(QUOTA)?);
    Ok(components::cheapest(&mut space, meter)?.map(|actions| Plan::sequence(&actions)))
}

/// What the parts cost if preconditions did not tie them, plus what the other actions must do.
fn by_loose_parts(setting: &Setting, meter: &Meter) -> Result<Option<u64>> {
    meter.spend(100 * setting.flat.size())?;
    let Some((theory, other_costs)) = components::loosened(setting.flat) else { return Ok(None) };
    let Some(plan) = by_parts(&Setting::new(&Flat::new(&theory), setting.options), meter)? else {
        return Ok(None);
    };
    Ok(Some(plan.cost_units(&theory).saturating_add(counted_with(setting, other_costs, meter)?)))
}

/// Strategies that raise the incumbent's floor. A plan that comes with a proof is offered too,
/// unless clingo is to choose every step.
pub(super) fn provers<'a>(setting: &'a Setting, incumbent: &'a Incumbent) -> Improvers<'a> {
    vec![
        Strategy::new("search/counting", 4.0, move |meter| {
            Ok(raise(incumbent, counted(setting, meter)?))
        }),
        Strategy::new("search/components", 1.0, move |meter| {
            Ok(raise(incumbent, by_loose_parts(setting, meter)?.unwrap_or(0)))
        }),
        Strategy::new("search/components", 6.0, move |meter| {
            let Some(plan) = by_parts(setting, meter)? else { return Ok(None) };
            conclude(
                setting,
                incumbent,
                plan.cost_units(setting.flat.theory),
                plan,
                "search/components",
            )
        }),
    ]
}

/// Searches the exact beliefs for the least height up to `most`, which is the least cost where each
/// action costs 1.
pub(super) fn exact<'a>(
    setting: &'a Setting,
    incumbent: &'a Incumbent,
    most: usize,
    share: f64,
) -> Improvers<'a> {
    let bounds = Bounds { height: Some(most), width: None, least_height: true };
    let raising = |prover: Strategy<'a, Answer>| {
        let name = prover.name();
        prover.and_then(move |answer, _| match answer {
            Answer::NoPlan => Ok(raise(incumbent, most as u64 + 1)),
            Answer::Plan(plan) => {
                conclude(setting, incumbent, plan.plan().height() as u64, plan.into_plan(), name)
            }
        })
    };
    conditional::provers(setting, bounds, false, share).into_iter().map(raising).collect()
}

/// Takes note that no plan costs less than `least`, and answers if that settles it.
fn raise(incumbent: &Incumbent, least: u64) -> Option<()> {
    incumbent.raise_floor(least);
    incumbent.is_proved().then_some(())
}

/// As [`raise`], with a plan of that cost which may still fail outside the sample.
fn conclude(
    setting: &Setting,
    incumbent: &Incumbent,
    least: u64,
    plan: Plan,
    name: &'static str,
) -> Result<Option<()>> {
    if setting.options.engine != Engine::Asp {
        validate::check(setting.flat.theory, plan)?
            .result
            .into_iter()
            .for_each(|plan| _ = incumbent.offer(plan, name));
    }
    Ok(raise(incumbent, least))
}
