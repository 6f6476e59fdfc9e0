//! The exact check of a plan without loops.
//!
//! The plan is run once, symbolically, into a circuit whose inputs are the initial world and
//! nature's choices. Whatever does not fold to a constant goes to clingo as one question: is there
//! an input on which something goes wrong? Worlds are listed only where they are few and that
//! question turns out hard.

use super::execution::Execution;
use super::{Failure, knows};
use crate::base::error::{Error, Result};
use crate::model::plan::Plan;
use crate::model::theory::{Formula, Theory};
use crate::reasoning::circuit::{Assignment, Circuit, Signal, Step};

/// Whether the plan is executable and runs with the same observations agree on `formula`.
pub(crate) fn knows_whether(theory: &Theory, plan: &Plan, formula: &Formula) -> Result<bool> {
    if !knows(theory, plan, &Formula::TRUE)? {
        return Ok(false);
    }
    let theory = &*theory.stratified();
    let mut circuit = Circuit::new();
    let mut required = Vec::new();
    let [first, second] = [true, false].map(|value| {
        let (mut execution, end) = Execution::run(theory, plan, &mut circuit);
        let holds = execution.evaluate(&end, formula);
        required.extend([execution.is_world, end.arrives, holds.is(value)]);
        execution.visits
    });
    // The two runs fold the same constants, so their visits line up.
    for (ours, theirs) in first.iter().zip(&second) {
        for (&a, &b) in ours.observed.iter().zip(&theirs.observed) {
            let same = circuit.equal(a, b);
            required.push(circuit.or([!ours.arrives, same]));
        }
    }
    Ok(circuit.satisfy(&required, &[])?.is_none())
}

pub(super) fn find_failure(
    theory: &Theory,
    plan: &Plan,
    goal: &Formula,
    circuit: &mut Circuit,
) -> Result<Option<Failure>> {
    let stratified = theory.stratified();
    let (mut execution, end) = Execution::run(&stratified, plan, circuit);
    execution.require(&end, goal, None);
    loop {
        let Some((index, assignment)) = first_hazard(&mut execution)? else { return Ok(None) };
        let hazard = &mut execution.hazards[index];
        if let Some(step) = &hazard.undecided
            && let Some(works) = successor_recipe(execution.circuit, step, &assignment)?
        {
            hazard.happens = execution.circuit.and([hazard.happens, !works]);
            continue;
        }
        let hazard = &execution.hazards[index];
        let failure = Failure::new((theory, plan), &execution, hazard, &assignment);
        return failure.unless_inconsistent(theory, hazard.fault).map(Some);
    }
}

/// A run on which some hazard happens, and the earliest that does.
fn first_hazard(execution: &mut Execution) -> Result<Option<(usize, Assignment)>> {
    let mut watched: Vec<_> = execution.hazards.iter().map(|hazard| hazard.happens).collect();
    let any = execution.circuit.or(watched.iter().copied());
    watched.extend(execution.visits.iter().map(|visit| visit.arrives));
    let undecided = execution.hazards.iter().filter_map(|hazard| hazard.undecided.as_deref());
    watched.extend(undecided.flat_map(Step::situation));
    let Some(assignment) = execution.circuit.satisfy_in_worlds(
        (execution.theory, &execution.initial),
        &[execution.is_world, any],
        &watched,
    )?
    else {
        return Ok(None);
    };
    let index = execution.hazards.iter().position(|hazard| assignment.holds(hazard.happens));
    let index = index.ok_or_else(|| Error::Internal("a failing run has no fault".into()))?;
    Ok(Some((index, assignment)))
}

/// If the step has a successor in the assignment's situation: a signal for all the situations in
/// which the same guesses give one.
fn successor_recipe(
    circuit: &mut Circuit,
    step: &Step,
    seen: &Assignment,
) -> Result<Option<Signal>> {
    let guesses: Vec<_> = step.local().fluents.iter().map(|_| circuit.input()).collect();
    let mut required: Vec<_> = step.situation().iter().map(|&s| s.is(seen.holds(s))).collect();
    required.push(step.complete(circuit, &guesses).1);
    Ok(circuit.satisfy(&required, &guesses)?.map(|found| {
        let fixed: Vec<_> =
            guesses.iter().map(|&guess| Signal::TRUE.is(found.holds(guess))).collect();
        step.complete(circuit, &fixed).1
    }))
}
