//! What would have to be observed.
//!
//! A plan that sees everything tests only some atoms. A free sensor for those gives a plan too, and
//! each atom that such a plan can do without is dropped.

use super::listed;
use super::probe::Ask;
use crate::engines::options::Outcome;
use crate::model::plan::{Next, Plan};
use crate::model::theory::{Action, Fluent, Theory};

/// Tells ever smaller sets of atoms whose observation gives a plan. `plan` sees every state.
pub(super) fn needed(theory: &Theory, plan: &Plan, ask: Ask, tell: &dyn Fn(String)) {
    let mut tested = Vec::new();
    for node in plan.nodes() {
        if let Next::Branches(branches) = &node.next {
            tested
                .extend(branches.iter().flat_map(|b| &b.observed).map(|literal| literal.fluent()));
        }
    }
    tested.sort_unstable();
    tested.dedup();
    if tested.is_empty() {
        return;
    }
    tell(describe(theory, &tested));
    let mut with_sensor = theory.clone();
    with_sensor.actions.push(Action::sensor("(a sensor)".into(), Vec::new()));
    // What some action observes already is least likely to be the cause, so it goes first.
    let is_sensed = |fluent: &Fluent| theory.actions.iter().any(|a| a.observes.contains(fluent));
    let (sensed, unseen): (Vec<_>, Vec<_>) = tested.iter().copied().partition(is_sensed);
    let singles = sensed.iter().chain(unseen.iter().rev()).map(std::slice::from_ref);
    for dropped in std::iter::once(&sensed[..]).chain(singles) {
        let rest: Vec<_> = tested.iter().copied().filter(|f| !dropped.contains(f)).collect();
        if rest.is_empty() || rest.len() == tested.len() {
            continue;
        }
        with_sensor.actions[theory.actions.len()].observes.clone_from(&rest);
        if let Some(Outcome::Plan(_)) = ask(&with_sensor) {
            tested = rest;
            tell(describe(theory, &tested));
        }
    }
}

fn describe(theory: &Theory, fluents: &[Fluent]) -> String {
    let atoms: Vec<_> = fluents.iter().map(|fluent| fluent.is(true)).collect();
    format!(
        "a plan would exist if {} could be observed at any time; --observe-all and --fond see \
         every state",
        listed(theory, &atoms)
    )
}
