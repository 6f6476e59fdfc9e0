//! Checks a plan that comes as text.

use super::validate::validate;
use crate::base::error::Result;
use crate::base::source::Source;
use crate::formats::plans::{Reading, read};
use crate::formats::task::Task;
use crate::model::plan::{Mode, Plan};
use crate::model::theory::Theory;

/// The answer of [`Task::check_plan`].
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The plan works in every initial world and under every outcome.
    #[non_exhaustive]
    Valid {
        /// The plan as it was read.
        plan: Plan,
        /// The theory whose actions and fluents the plan names.
        theory: Box<Theory>,
    },
    /// Why it does not.
    Invalid(String),
}

impl Task {
    /// Reads a plan, ours or another planner's, and checks it exactly. The format is told from the
    /// content: `text`, `json`, `ipc`, `ff`, or the output of T0, T1, POND or CPOR.
    pub fn check_plan(&self, plan_file: &Source) -> Result<Verdict> {
        self.check_plan_in(Mode::default(), plan_file)
    }

    pub(crate) fn check_plan_in(&self, mode: Mode, plan_file: &Source) -> Result<Verdict> {
        Verdict::of(read(mode, self, plan_file, None)?)
    }
}

impl Verdict {
    fn of(Reading { theory, plan, .. }: Reading) -> Result<Self> {
        Ok(match plan {
            Err(misfit) => Verdict::Invalid(misfit),
            Ok(plan) => match validate(&theory, &plan)? {
                Some(failure) => Verdict::Invalid(failure.to_string()),
                None => Verdict::Valid { plan, theory: Box::new(theory) },
            },
        })
    }
}
