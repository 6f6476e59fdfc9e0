//! Exact checking under the possible-world semantics. It uses no engine's code.
//!
//! The plan is run once, symbolically, into a circuit whose inputs are the initial world and
//! nature's choices. Whatever does not fold to a constant goes to clingo as one question: is there
//! an input on which something goes wrong? No world is ever enumerated.

mod execution;
mod failure;

pub use failure::Failure;

use crate::base::error::{Error, Result};
use crate::model::plan::Plan;
use crate::model::theory::{Formula, Language, Theory};
use crate::reasoning::circuit::{Assignment, Circuit, Signal, Step};
use execution::{Execution, Fault};

/// A plan that has passed the exact check. Only this module can make one.
pub(crate) struct Checked(Plan);

impl Checked {
    pub fn plan(&self) -> &Plan {
        &self.0
    }

    pub fn into_plan(self) -> Plan {
        self.0
    }
}

pub(crate) struct Verdict {
    pub result: Result<Checked, Failure>,
    /// The size of the circuit, as a measure of the work done.
    pub gates: usize,
}

/// Checks `plan` in every initial world and under every outcome; `None` means that it is valid.
///
/// A run that shows an `.ack` theory to be inconsistent is an [`Error::Input`].
pub fn validate(theory: &Theory, plan: &Plan) -> Result<Option<Failure>> {
    find_failure(theory, plan, &theory.goal, &mut Circuit::new())
}

/// As [`validate`], for an engine's candidate.
pub(crate) fn check(theory: &Theory, plan: Plan) -> Result<Verdict> {
    let mut circuit = Circuit::new();
    let failure = find_failure(theory, &plan, &theory.goal, &mut circuit)?;
    Ok(Verdict { result: failure.map_or(Ok(Checked(plan)), Err), gates: circuit.size() })
}

/// Checks a plan that an engine holds to be valid, so that a failure is our own fault.
pub(crate) fn confirm(theory: &Theory, plan: Plan) -> Result<Checked> {
    let complain = |failure| Error::Internal(format!("a plan failed the exact check: {failure}"));
    check(theory, plan)?.result.map_err(complain)
}

/// Whether the plan is executable and `formula` holds at the end of every run.
pub(crate) fn knows(theory: &Theory, plan: &Plan, formula: &Formula) -> Result<bool> {
    Ok(find_failure(theory, plan, formula, &mut Circuit::new())?.is_none())
}

/// Whether the plan is executable and runs with the same observations agree on `formula`.
pub(crate) fn knows_whether(theory: &Theory, plan: &Plan, formula: &Formula) -> Result<bool> {
    if !knows(theory, plan, &Formula::TRUE)? {
        return Ok(false);
    }
    let mut circuit = Circuit::new();
    let mut required = Vec::new();
    let [first, second] = [true, false].map(|value| {
        let (execution, end) = Execution::run(theory, plan, &mut circuit);
        let holds = end.evaluate(execution.circuit, formula, &[]);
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

fn find_failure(
    theory: &Theory,
    plan: &Plan,
    goal: &Formula,
    circuit: &mut Circuit,
) -> Result<Option<Failure>> {
    let (mut execution, end) = Execution::run(theory, plan, circuit);
    execution.require(&end, goal, Fault::Goal);
    loop {
        let Some((index, assignment)) = first_hazard(&mut execution)? else { return Ok(None) };
        let hazard = &mut execution.hazards[index];
        if let Fault::Undecided(_, step) = &hazard.fault
            && let Some(works) = successor_recipe(execution.circuit, step, &assignment)?
        {
            hazard.happens = execution.circuit.and([hazard.happens, !works]);
            continue;
        }
        let failure =
            Failure::new((theory, plan), &execution, &execution.hazards[index], &assignment);
        if failure.lacks_successor && theory.language == Language::Ack {
            return Err(Error::input(format!("the theory is inconsistent: {failure}")));
        }
        return Ok(Some(failure));
    }
}

/// A run on which some hazard happens, and the earliest that does.
fn first_hazard(execution: &mut Execution) -> Result<Option<(usize, Assignment)>> {
    let mut watched: Vec<_> = execution.hazards.iter().map(|hazard| hazard.happens).collect();
    let any = execution.circuit.or(watched.iter().copied());
    watched.extend(execution.visits.iter().map(|visit| visit.arrives));
    for hazard in &execution.hazards {
        if let Fault::Undecided(_, step) = &hazard.fault {
            watched.extend(step.situation());
        }
    }
    let Some(assignment) = execution.circuit.satisfy(&[execution.is_world, any], &watched)? else {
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
