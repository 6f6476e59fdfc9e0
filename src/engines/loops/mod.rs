//! Plans with loops, and plans under full observation.

use super::answer::Improvers;
use super::incumbent::Incumbent;
use super::options::{Options, Outcome};
use super::setting::Setting;
use crate::base::error::{Error, Result};
use crate::model::theory::Theory;

/// For options with `loops` or `observe_all`.
pub(super) fn solve(_theory: &Theory, _options: &Options) -> Result<Outcome> {
    Err(Error::unsupported("plans with loops"))
}

pub(super) fn improvers<'a>(_setting: &'a Setting, _incumbent: &'a Incumbent) -> Improvers<'a> {
    Vec::new()
}
