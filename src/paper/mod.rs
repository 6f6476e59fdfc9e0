//! The paper's planner.

use crate::engine::{Options, Outcome};
use crate::error::{Error, Result};
use crate::theory::Theory;

/// Plans with Section 3's program. The caller runs the exact check on the plan.
pub(crate) fn solve(_theory: &Theory, _options: &Options) -> Result<Outcome> {
    Err(Error::Internal("not written yet".into()))
}

/// Section 3's program for `theory`, for stock clingo with `-c h=.. -c w=..`.
pub(crate) fn program(_theory: &Theory) -> Result<String> {
    Err(Error::Internal("not written yet".into()))
}
