//! Runs the engine that the options name, and checks its plan.

mod options;

pub use options::{Engine, Options, Outcome, Progress};

use crate::error::Result;
use crate::theory::Theory;

/// Looks for a plan. Any plan returned has passed [`validate`](crate::validate).
pub fn solve(theory: &Theory, options: &Options) -> Result<Outcome> {
    crate::paper::solve(theory, options)
}
