//! Which strategies make up each engine, and with what shares of the effort.

use super::asp::graph::Graph;
use super::asp::partial::Controllers;
use super::asp::smallest;
use super::hidden;
use super::states::{Actions, Policy, Search, Space};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::base::schedule::Strategy;
use crate::check::validate::{Checked, check_controller};
use crate::engines::answer::{Answer, Strategies};
use crate::engines::options::{Engine, Options};
use crate::engines::setting::Setting;
use crate::model::plan::Plan;
use crate::model::theory::Theory;

/// Beside the search, clingo waits for this much effort, since it takes long to start.
const CLINGO_DELAY: usize = 10_000_000;

/// Checks a plan that an engine holds to be valid, so that a failure is our own fault.
pub(super) fn confirm(theory: &Theory, plan: Plan, meter: &Meter) -> Result<Checked> {
    // The plan is found, so the others need no more turns.
    meter.extend_turn(meter.spent());
    Ok(check_controller(theory, plan, meter)??)
}

/// The search and clingo together, as the engine asks. Under `asp` the search only refutes.
fn mix<'a>(
    options: &Options,
    search: Strategy<'a, Answer>,
    clingo: Strategies<'a>,
) -> Strategies<'a> {
    match options.engine {
        Engine::Search => vec![search],
        Engine::Asp => {
            let refute = |answer, _: &Meter| Ok(matches!(answer, Answer::NoPlan).then_some(answer));
            clingo.into_iter().chain([search.scaled(0.25).and_then(refute)]).collect()
        }
        _ => [search.scaled(8.0)]
            .into_iter()
            .chain(clingo.into_iter().map(|s| s.scaled(0.5)))
            .collect(),
    }
}

fn wait(options: &Options, meter: &Meter) -> Result<()> {
    Ok(meter.spend(if options.engine == Engine::Auto { CLINGO_DELAY } else { 0 })?)
}

/// Under full observation, over whole states. Unless loops are allowed, these answer only with a
/// plan that happens to have none, or if there is no plan even with the loops that get somewhere.
pub(super) fn over_states<'a>(theory: &'a Theory, options: &'a Options) -> Strategies<'a> {
    let actions = if options.loops { Actions::Changing } else { Actions::NeverIdle };
    let answer = move |policy: Option<Policy>, space: &Space| {
        let write = if options.loops { Policy::compact_plan } else { Policy::plan };
        match policy.as_ref().map(write) {
            Some(plan) if plan.has_loops() && !options.loops => Ok(None),
            Some(plan) => Ok(Some(Answer::Plan(confirm(theory, plan, space.meter)?))),
            None => Ok(space.is_whole().then_some(Answer::NoPlan)),
        }
    };
    let search = Strategy::new("search/policy", 1.0, move |meter| {
        let space = Space::new(theory, actions, meter)?;
        answer(Search::new(&space, options.seed)?.first()?, &space)
    });
    let controller = Strategy::new("asp/controller", 1.5, move |meter| {
        wait(options, meter)?;
        let space = Space::new(theory, actions, meter)?;
        let Some(controllers) = Controllers::new(&space, options.seed)? else { return Ok(None) };
        answer(Some(smallest(|size, conflicts| controllers.find(size, conflicts))?), &space)
    });
    let policy = Strategy::new("asp/policy", 0.5, move |meter| {
        // Its plans are large, so it lets the small controllers go first.
        meter.spend(CLINGO_DELAY)?;
        let space = Space::new(theory, actions, meter)?;
        let Some(graph) = Graph::new(&space, true, options.seed)? else { return Ok(None) };
        answer(graph.policy()?, &space)
    });
    mix(options, search, if options.loops { vec![controller, policy] } else { Vec::new() })
}

/// Loops under partial observation.
pub(super) fn over_beliefs<'a>(setting: &'a Setting) -> Strategies<'a> {
    let (theory, options) = (setting.flat.theory, setting.options);
    let search =
        Strategy::new("search/loops", 1.0, |meter| hidden::search(setting, meter).map(Some));
    let controller = Strategy::new("asp/controller", 1.0, move |meter| {
        wait(options, meter)?;
        let space = Space::new(theory, Actions::All, meter)?;
        let Some(graph) = Graph::new(&space, false, options.seed)? else { return Ok(None) };
        let plan = smallest(|size, conflicts| graph.controller(size, conflicts))?;
        Ok(Some(Answer::Plan(confirm(theory, plan, meter)?)))
    });
    mix(options, search, vec![controller])
}

/// The strategies' plans as `convert` makes them, where they pass the exact check.
pub(super) fn plans_of<'a>(
    strategies: Strategies<'a>,
    theory: &'a Theory,
    convert: impl Fn(&Plan) -> Plan + Copy + Send + 'a,
) -> impl Iterator<Item = Strategy<'a, Answer>> {
    strategies.into_iter().map(move |strategy| {
        strategy.and_then(move |answer, meter| match answer {
            Answer::Plan(plan) => {
                Ok(check_controller(theory, convert(plan.plan()), meter)?.ok().map(Answer::Plan))
            }
            Answer::NoPlan => Ok(None),
        })
    })
}
