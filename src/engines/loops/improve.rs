//! Better plans for `--anytime`: fewer nodes where loops are allowed, and otherwise a lower cost.

use super::asp::graph::Graph;
use super::asp::partial::Controllers;
use super::sight::{Looking, Sighted};
use super::states::{Actions, Policy, Search, Space};
use super::{is_vast, without_modes};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::base::schedule::{Strategy, first_answer};
use crate::check::validate::{self, check_controller};
use crate::engines::answer::{Answer, Improvers};
use crate::engines::incumbent::Incumbent;
use crate::engines::options::Engine;
use crate::engines::setting::Setting;
use crate::engines::{conditional, search};
use crate::model::plan::Plan;
use crate::model::theory::Flat;
use crate::reasoning::clingo;

/// The search is run with other prices until this many runs in a row have gained nothing.
const FRUITLESS_RUNS: usize = 200;

pub(in crate::engines) fn improvers<'a>(
    setting: &'a Setting,
    incumbent: &'a Incumbent,
) -> Improvers<'a> {
    let options = setting.options;
    let mut improvers = Vec::new();
    let mut add = |engine, name, work: fn(&Setting, &Incumbent, &Meter) -> Result<Option<()>>| {
        if [engine, Engine::Auto].contains(&options.engine) {
            improvers.push(Strategy::new(name, 1.0, move |meter| work(setting, incumbent, meter)));
        }
    };
    match (options.loops, options.observe_all) {
        (true, true) => {
            add(Engine::Search, "search/policy", other_policies);
            add(Engine::Asp, "asp/controller", smaller_controllers);
        }
        (true, false) => add(Engine::Asp, "asp/controller", smallest_hidden_controller),
        (false, _) => add(options.engine, "", cheaper_without_loops),
    }
    improvers
}

/// Offers the policy as it is, and with one node for each action.
fn offer(
    policy: &Policy,
    setting: &Setting,
    incumbent: &Incumbent,
    name: &'static str,
    meter: &Meter,
) -> Result<bool> {
    let (theory, before) = (setting.flat.theory, incumbent.rank());
    for plan in [policy.plan(), policy.merged_plan()] {
        if plan.size() < incumbent.rank().1 {
            incumbent.offer(check_controller(theory, plan, meter)??, name);
        }
    }
    Ok(incumbent.rank() < before)
}

fn other_policies(setting: &Setting, incumbent: &Incumbent, meter: &Meter) -> Result<Option<()>> {
    let space = Space::new(setting.flat.theory, Actions::Changing, meter)?;
    let mut search = Search::new(&space, setting.options.seed)?;
    let (mut fruitless, mut next) = (0, search.first()?);
    while fruitless < FRUITLESS_RUNS
        && let Some(policy) = next
    {
        let gained = offer(&policy, setting, incumbent, "search/policy", meter)?;
        fruitless = if gained { 0 } else { fruitless + 1 };
        next = search.another(u64::MAX)?;
    }
    Ok(None)
}

/// A plan with tests may be smaller still, so running out of controllers proves nothing.
fn smaller_controllers(
    setting: &Setting,
    incumbent: &Incumbent,
    meter: &Meter,
) -> Result<Option<()>> {
    let space = Space::new(setting.flat.theory, Actions::Changing, meter)?;
    let Some(controllers) = Controllers::new(&space, setting.options.seed)? else {
        return Ok(None);
    };
    let mut most = usize::MAX;
    while let Some(size) = most.min(incumbent.rank().1).checked_sub(1)
        && let clingo::Answer::Model(policy) = controllers.find(size, u64::MAX)?
    {
        offer(&policy, setting, incumbent, "asp/controller", meter)?;
        most = size;
    }
    Ok((incumbent.rank().1 == 0).then_some(()))
}

fn smallest_hidden_controller(
    setting: &Setting,
    incumbent: &Incumbent,
    meter: &Meter,
) -> Result<Option<()>> {
    let theory = setting.flat.theory;
    let space = Space::new(theory, Actions::All, meter)?;
    let Some(graph) = Graph::new(&space, false, setting.options.seed)? else { return Ok(None) };
    while let Some(size) = incumbent.rank().1.checked_sub(1)
        && let clingo::Answer::Model(plan) = graph.controller(size, u64::MAX)?
    {
        incumbent.offer(check_controller(theory, plan, meter)??, "asp/controller");
    }
    Ok(space.is_whole().then_some(()))
}

/// Runs the improvers of plans without loops, on the task with full observation as sensing.
fn cheaper_without_loops(
    setting: &Setting,
    incumbent: &Incumbent,
    _: &Meter,
) -> Result<Option<()>> {
    let theory = setting.flat.theory;
    let looking = if is_vast(theory) { Looking::OnDemand } else { Looking::AtOnce };
    let sighted = Sighted::new(theory, looking);
    let (flat, options) = (Flat::new(&sighted.theory), without_modes(setting.options));
    let inner = Setting::new(&flat, &options);
    let pass_on = |plan: &Plan, name| {
        let checked = validate::confirm(theory, sighted.plan(plan));
        checked.into_iter().for_each(|plan| _ = incumbent.offer(plan, name));
    };
    let name = options.progress.strategy().unwrap_or_default();
    let strategies = inner.strategies()?.into_iter().map(Strategy::unnamed).collect();
    let Answer::Plan(first) = inner.first_answer(strategies)? else { return Ok(None) };
    pass_on(first.plan(), name);
    let best = Incumbent::new(&sighted.theory, first.into_plan(), false, &pass_on);
    let improvers = match sighted.theory.has_sensing() {
        true => conditional::improvers(&inner, &best),
        false => search::improvers(&inner, &best),
    };
    let improvers = improvers.into_iter().map(Strategy::unnamed).collect();
    let proof = first_answer(improvers, options.threads, &options.progress)?;
    Ok(proof.filter(|()| looking == Looking::AtOnce))
}
