//! The exact check of a plan with loops or tests.
//!
//! Two cheap analyses come first. [`constants`] finds the literals that always hold at each node,
//! which often proves the plan outright, and [`live`] the fluents that the rest of the plan reads.
//! What is live and not constant is left to [`pairs`], which computes every reachable pair of a node
//! and a state as decision diagrams, and from which of them a stop can be reached.

mod constants;
mod live;
mod pairs;
mod step;
mod witness;

use super::{Checked, Failure};
use crate::base::error::{Error, Result};
use crate::base::meter::Meter;
use crate::base::progress::Progress;
use crate::base::schedule::{Strategy, first_answer};
use crate::model::plan::{Next, Plan};
use crate::model::theory::{Literal, Theory};

/// Why a plan is invalid.
pub(crate) struct Flaw {
    pub failure: Failure,
    /// Set if nothing fails but that some run cannot stop.
    pub trap: Option<Trap>,
}

/// For a plan that an engine held to be valid.
impl From<Flaw> for Error {
    fn from(flaw: Flaw) -> Self {
        flaw.failure.into_internal_error()
    }
}

/// A pair of a node and a state from which the plan never stops.
pub(crate) struct Trap {
    /// The way to the node from the root: which edge is taken at each node.
    pub edges: Vec<usize>,
    /// What matters of the state.
    pub state: Vec<Literal>,
}

pub(super) fn validate(theory: &Theory, plan: &Plan) -> Result<Option<Failure>> {
    let theory = &*theory.stratified();
    // A strategy has the stack that diagrams need.
    let work = Strategy::new("", 1.0, |meter| find_flaw(theory, plan, meter));
    Ok(first_answer(vec![work], 1, &Progress::default())?.map(|flaw| flaw.failure))
}

/// Checks an engine's candidate, with or without loops, at the expense of `meter`.
pub(crate) fn check_controller(
    theory: &Theory,
    plan: Plan,
    meter: &Meter,
) -> Result<Result<Checked, Flaw>> {
    Ok(find_flaw(theory, &plan, meter)?.map_or(Ok(Checked(plan)), Err))
}

fn find_flaw(theory: &Theory, plan: &Plan, meter: &Meter) -> Result<Option<Flaw>> {
    let constants = constants::propagate(theory, plan, meter)?;
    if constants.prove_the_plan {
        return Ok(None);
    }
    pairs::find_flaw(theory, plan, constants.known, meter)
}

/// The edges that leave a [place](Plan::place), each with its literals and the place that it leads to.
fn edges(plan: &Plan, from: usize) -> Vec<(&[Literal], usize)> {
    match plan.nodes().get(from).map(|node| &node.next) {
        None => Vec::new(),
        Some(Next::Then(next)) => vec![(&[], plan.place(*next))],
        Some(Next::Branches(branches)) => {
            branches.iter().map(|b| (&b.observed[..], plan.place(b.next))).collect()
        }
    }
}

/// For each place, the places with an edge to it.
fn predecessors(plan: &Plan) -> Vec<Vec<usize>> {
    let mut before = vec![Vec::new(); plan.nodes().len() + 1];
    for from in 0..plan.nodes().len() {
        edges(plan, from).into_iter().for_each(|(_, to)| before[to].push(from));
    }
    before.iter_mut().for_each(Vec::dedup);
    before
}
