//! The exact check of a plan with loops or tests.

use super::Failure;
use crate::base::error::{Error, Result};
use crate::model::plan::Plan;
use crate::model::theory::Theory;

pub(super) fn validate(_theory: &Theory, _plan: &Plan) -> Result<Option<Failure>> {
    Err(Error::unsupported("checking plans with loops"))
}
