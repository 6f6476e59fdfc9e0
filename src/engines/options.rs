//! What a caller may ask of the planner, and what it answers.

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::model::plan::Plan;

/// The planning algorithm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// Choose and schedule engines from the task's structure
    #[default]
    Auto,
    /// Plan with clingo, by cases; complete
    Asp,
    /// The paper's logic program; 0-approximation only
    Paper,
    /// Heuristic search over beliefs; complete
    Search,
}

/// Settings for [`solve`](crate::solve). Start from `Options::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The planning algorithm.
    pub engine: Engine,
    /// At most this many actions on any path; for a concurrent plan, this many steps.
    pub height: Option<usize>,
    /// At most this many leaves in the unfolded tree.
    pub width: Option<usize>,
    /// Find a plan of least height.
    pub optimal: bool,
    /// Use no sensing.
    pub conformant: bool,
    /// Find a conformant plan in steps whose actions work in any order.
    pub concurrent: bool,
    /// Allow loops. The plan is then strong cyclic, and has no height, width or cost.
    pub loops: bool,
    /// See the whole state at the start and after every action.
    pub observe_all: bool,
    /// With two or more, the engine's strategies race and the plan may differ between calls.
    pub threads: usize,
    /// Seeds every random choice.
    pub seed: u64,
    /// Lets another thread watch and stop the call.
    pub progress: Progress,
}

/// The answer of [`solve`](crate::solve).
#[derive(Clone, Debug)]
pub enum Outcome {
    /// A plan that has passed the exact check.
    Plan(Plan),
    /// It is proved that no plan exists.
    Unsolvable,
    /// No plan exists within the bounds, without sensing, in the 0-approximation, or with durative
    /// actions one after another.
    NoPlanWithinBounds,
}

impl Options {
    /// Refuses the options that do not fit together.
    pub(crate) fn check(&self) -> Result<()> {
        let is_bounded = self.height.is_some() || self.width.is_some() || self.optimal;
        let why = if self.loops && is_bounded {
            "a plan with loops has no height or width, so --height, --width and --optimal do not go with --loops or --fond"
        } else if (self.loops || self.observe_all) && (self.conformant || self.concurrent) {
            "--conformant and --concurrent ask for a sequence, so they do not go with --loops, --observe-all or --fond"
        } else {
            return Ok(());
        };
        Err(Error::Usage(why.into()))
    }

    /// Whether the plan must do without sensing.
    pub(crate) fn is_blind(&self) -> bool {
        self.conformant || self.concurrent || self.width == Some(1)
    }
}
