//! Plans with loops, and plans under full observation.

use super::answer::Improvers;
use super::incumbent::Incumbent;
use super::options::{Options, Outcome};
use super::setting::Setting;
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::check::plan_file::Verdict;
use crate::formats::task::Task;
use crate::model::plan::Mode;
use crate::model::theory::Theory;

impl Options {
    pub(crate) fn mode(&self) -> Mode {
        Mode { loops: self.loops, observe_all: self.observe_all }
    }
}

impl Task {
    /// As [`Task::check_plan`], for a plan that may have loops if `options.loops`, and may branch
    /// on any atom if `options.observe_all`. The other options play no part.
    pub fn check_plan_with(&self, plan_file: &Source, options: &Options) -> Result<Verdict> {
        self.check_plan_in(options.mode(), plan_file)
    }
}

/// For options with `loops` or `observe_all`.
pub(super) fn solve(_theory: &Theory, _options: &Options) -> Result<Outcome> {
    Err(Error::unsupported("plans with loops"))
}

pub(super) fn improvers<'a>(_setting: &'a Setting, _incumbent: &'a Incumbent) -> Improvers<'a> {
    Vec::new()
}
