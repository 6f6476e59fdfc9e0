//! Why a task has no plan.

use std::time::Duration;

use super::options::Options;
use crate::formats::task::Task;
use crate::model::theory::Theory;

impl Task {
    /// Why no plan exists, in the task's own names, if a reason is found within `patience`.
    /// `theory` is this task's, and [`solve`](crate::solve) has proved it unsolvable with `options`.
    pub fn explain(
        &self,
        _theory: &Theory,
        _options: &Options,
        _patience: Duration,
    ) -> Option<String> {
        None
    }
}
