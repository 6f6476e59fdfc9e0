//! One run that shows a plan to be invalid, traced back through the sets that were reached.

use indexmap::IndexSet;

use super::pairs::safe_step;
use super::step::{Exit, Move, Stepper};
use super::{Flaw, Trap};
use crate::base::error::{Error, Result};
use crate::check::validate::failure::{Failure, Fault, abridged, describe_run};
use crate::model::theory::Literal;
use crate::reasoning::belief::Bdd;

/// How many steps of a run, and of a loop, are spelled out.
const STEPS_SHOWN: usize = 40;

/// A run that cannot stop is followed this far for a pair that it comes back to.
const LONGEST_WALK: usize = 10_000;

/// States that came to a place for the first time.
pub(super) struct Visit {
    pub at: usize,
    pub states: Bdd,
    pub step: Move,
}

pub(super) struct History {
    pub start: Exit,
    /// In the order of time.
    pub visits: Vec<Visit>,
}

/// A run from the start to some place.
struct Run {
    world: Vec<bool>,
    edges: Vec<usize>,
    /// Each action, with how it turned out.
    actions: Vec<String>,
}

impl History {
    pub fn fault(
        &self,
        stepper: &mut Stepper,
        at: usize,
        fault: Fault,
        states: Bdd,
    ) -> Result<Flaw> {
        let theory = stepper.theory;
        let state = stepper.pick(states, &stepper.variables(at));
        let run = self.run_to(stepper, at, state)?;
        let failure = run.failure(stepper, at, &fault.describe(theory), "");
        let failure = failure.unless_inconsistent(theory, fault)?;
        Ok(Flaw { failure, trap: None })
    }

    pub fn trap(&self, stepper: &mut Stepper, at: usize, states: Bdd) -> Result<Flaw> {
        let mut state = stepper.pick(states, &stepper.variables(at));
        let run = self.run_to(stepper, at, state.clone())?;
        let mut pair = (at, stepper.cube(state.iter().copied()));
        let mut walk = IndexSet::new();
        while walk.len() < LONGEST_WALK && walk.insert(pair) {
            let exits = safe_step(stepper, pair.0, pair.1)?.exits;
            let exit = exits.iter().find(|exit| exit.arriving != Bdd::FALSE).ok_or_else(lost)?;
            let next = stepper.pick(exit.arriving, &stepper.variables(exit.to));
            pair = (exit.to, stepper.cube(next));
        }
        let circle = walk.iter().skip(walk.get_index_of(&pair).unwrap_or(0));
        let names: Vec<_> = circle.map(|&(at, _)| name(stepper, at)).collect();
        let rest = format!("\nthe loop that cannot be left: {}", abridged(&names, STEPS_SHOWN));
        let failure = run.failure(stepper, at, "from here the plan can never stop", &rest);
        state.extend(stepper.constants(at));
        Ok(Flaw { failure, trap: Some(Trap { edges: run.edges, state }) })
    }

    fn run_to(&self, stepper: &mut Stepper, mut at: usize, state: Vec<Literal>) -> Result<Run> {
        let mut state = stepper.cube(state);
        let (mut edges, mut actions) = (Vec::new(), Vec::new());
        let mut earlier = &self.visits[..];
        while !arrives(stepper, &self.start, at, state)? {
            let (index, edge) = first_edge_to(stepper, earlier, at, state)?;
            let Visit { at: from, step, .. } = &earlier[index];
            let after = stepper.leaving_for(&step.exits[edge], state)?;
            let outcome = stepper.pick(after, &step.changed);
            let pinned = stepper.cube(outcome.iter().copied());
            let after = stepper.diagrams.and(after, pinned)?;
            let before = stepper.before(step, after)?;
            let before = stepper.pick(before, &stepper.variables(*from));
            edges.push(edge);
            actions.extend(told(stepper, *from, &outcome));
            (at, state, earlier) = (*from, stepper.cube(before), &earlier[..index]);
        }
        edges.reverse();
        actions.reverse();
        let theory = stepper.theory;
        let worlds = stepper.leaving_for(&self.start, state)?;
        let literals = stepper.pick(worlds, &theory.fluent_ids().collect::<Vec<_>>());
        let mut world: Vec<_> = literals.iter().map(|literal| literal.is_positive()).collect();
        theory.initially.iter().for_each(|l| world[l.fluent().index()] = l.is_positive());
        Ok(Run { world, edges, actions })
    }
}

impl Run {
    fn failure(&self, stepper: &Stepper, at: usize, what: &str, rest: &str) -> Failure {
        let done = self.actions.len();
        let place = match stepper.plan.nodes().get(at).map(|node| node.act()) {
            Some(Some(_)) => format!("step {}, {}", done + 1, name(stepper, at)),
            Some(None) => format!("the test after step {done}"),
            None => format!("after step {done}"),
        };
        let so_far = describe_run(stepper.theory, &self.world, &self.actions, STEPS_SHOWN);
        Failure::described(self.world.clone(), format!("{place}: {what}\n{so_far}{rest}"))
    }
}

fn lost() -> Error {
    Error::Internal("a failing run was lost".into())
}

fn arrives(stepper: &mut Stepper, exit: &Exit, at: usize, state: Bdd) -> Result<bool> {
    Ok(exit.to == at && stepper.diagrams.implies(state, exit.arriving)?)
}

/// The earliest visit, and its edge, by which the state comes to the place.
fn first_edge_to(
    stepper: &mut Stepper,
    visits: &[Visit],
    at: usize,
    state: Bdd,
) -> Result<(usize, usize)> {
    for (index, visit) in visits.iter().enumerate() {
        for (edge, exit) in visit.step.exits.iter().enumerate() {
            if arrives(stepper, exit, at, state)? {
                return Ok((index, edge));
            }
        }
    }
    Err(lost())
}

fn name<'a>(stepper: &Stepper<'a>, at: usize) -> &'a str {
    stepper.plan.nodes()[at].act().map_or("test", |action| &stepper.theory.action(action).name)
}

/// A node's action, and those of the new values that nature had a say in.
fn told(stepper: &Stepper, at: usize, outcome: &[Literal]) -> Option<String> {
    let action = stepper.theory.action(stepper.plan.nodes()[at].act()?);
    let by_chance = action.effects.iter().filter(|effect| effect.is_by_chance());
    let by_chance: IndexSet<_> = by_chance.flat_map(|e| &e.literals).map(|l| l.fluent()).collect();
    let shown = outcome.iter().filter(|literal| by_chance.contains(&literal.fluent()));
    let shown: Vec<_> = shown.map(|&literal| stepper.theory.literal_name(literal)).collect();
    Some(match shown.is_empty() {
        true => action.name.clone(),
        false => format!("{} [{}]", action.name, shown.join(" ")),
    })
}
