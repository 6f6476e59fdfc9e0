//! Exact checking under the possible-world semantics. It uses no engine's code.

mod execution;
mod failure;
mod loops;
mod symbolic;

pub use failure::Failure;
pub(crate) use loops::{Flaw, Trap, check_controller};
pub(crate) use symbolic::knows_whether;

use crate::base::error::Result;
use crate::model::plan::Plan;
use crate::model::theory::{Formula, Theory};
use crate::reasoning::circuit::Circuit;
use symbolic::find_failure;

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
    /// The work done, in a meter's units.
    pub effort: usize,
}

/// Checks `plan` in every initial world and under every outcome; `None` means that it is valid.
///
/// A run that shows an `.ack` theory to be inconsistent is an [`Error::Input`](crate::Error::Input).
pub fn validate(theory: &Theory, plan: &Plan) -> Result<Option<Failure>> {
    if plan.is_controller() {
        return loops::validate(theory, plan);
    }
    find_failure(theory, plan, &theory.goal, &mut Circuit::new())
}

/// As [`validate`], for an engine's candidate.
pub(crate) fn check(theory: &Theory, plan: Plan) -> Result<Verdict> {
    if plan.is_controller() {
        let failure = loops::validate(theory, &plan)?;
        return Ok(Verdict { effort: plan.size(), result: failure.map_or(Ok(Checked(plan)), Err) });
    }
    let mut circuit = Circuit::new();
    let failure = find_failure(theory, &plan, &theory.goal, &mut circuit)?;
    Ok(Verdict { result: failure.map_or(Ok(Checked(plan)), Err), effort: circuit.effort() })
}

/// Checks a plan that an engine holds to be valid, so that a failure is our own fault.
pub(crate) fn confirm(theory: &Theory, plan: Plan) -> Result<Checked> {
    check(theory, plan)?.result.map_err(Failure::into_internal_error)
}

/// Whether the plan is executable and `formula` holds at the end of every run.
pub(crate) fn knows(theory: &Theory, plan: &Plan, formula: &Formula) -> Result<bool> {
    Ok(find_failure(theory, plan, formula, &mut Circuit::new())?.is_none())
}
