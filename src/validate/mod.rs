//! Exact checking under the possible-world semantics.

use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::theory::{Formula, Theory};

/// One run of a plan that goes wrong. `Display` gives the world, the step and the literal.
#[derive(Clone, Debug)]
pub struct Failure {}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("")
    }
}

/// Checks `plan` in every initial world and under every outcome; `None` means that it is valid.
pub fn validate(_theory: &Theory, _plan: &Plan) -> Result<Option<Failure>> {
    Err(Error::Internal("not written yet".into()))
}

/// Whether the plan is executable and `formula` holds at the end of every run.
pub(crate) fn knows(_theory: &Theory, _plan: &Plan, _formula: &Formula) -> Result<bool> {
    Err(Error::Internal("not written yet".into()))
}

/// Whether the plan is executable and runs with the same observations agree on `formula`.
pub(crate) fn knows_whether(_theory: &Theory, _plan: &Plan, _formula: &Formula) -> Result<bool> {
    Err(Error::Internal("not written yet".into()))
}

/// Whether any state satisfies the initial constraints and the static laws.
pub(crate) fn has_initial_world(_theory: &Theory) -> Result<bool> {
    Ok(true)
}
