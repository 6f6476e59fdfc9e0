//! What a caller may ask of the planner, and what it answers.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::plan::Plan;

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
    /// With two or more, `Auto` races its engines and the plan may differ between calls.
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
    /// No plan exists within the bounds, without sensing, or in the 0-approximation.
    NoPlanWithinBounds,
}

/// A shared view of a running call. Clones refer to the same call.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    effort: AtomicU64,
    cancelled: AtomicBool,
}

impl Progress {
    /// The work done so far, in units that do not depend on the machine.
    pub fn effort(&self) -> u64 {
        self.0.effort.load(Ordering::Relaxed)
    }

    /// Makes the call end with [`Error::Cancelled`](crate::Error::Cancelled) after its current
    /// slice of work.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Ordering::Relaxed);
    }

    /// Records work, and fails if the call has been cancelled.
    pub(crate) fn advance(&self, effort: u64) -> crate::Result<()> {
        self.0.effort.fetch_add(effort, Ordering::Relaxed);
        match self.0.cancelled.load(Ordering::Relaxed) {
            true => Err(crate::Error::Cancelled),
            false => Ok(()),
        }
    }
}
