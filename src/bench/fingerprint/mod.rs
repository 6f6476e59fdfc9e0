//! A run's fingerprint: a hash of everything that decides its result, and not of where files lie.
//!
//! Its first half stands for the task and the limits, and its second for the planner.

pub(super) mod former;

use super::digest::{DIGEST_LENGTH, digest};
use super::files::cannot;
use super::run::Run;
use super::suite::{Instance, Suite};
use crate::base::error::Result;

/// The first half.
pub(super) fn of_task(suite: &Suite, instance: &Instance) -> Result<String> {
    let (time, memory) = (suite.limits.time.as_nanos(), suite.limits.memory_bytes);
    let terms = format!("{time} {memory} {}", suite.mode.unwrap_or_default());
    let mut parts = vec![terms.into_bytes(), instance.row.name.clone().into_bytes()];
    for file in &instance.files {
        parts.push(std::fs::read(file).map_err(cannot("read", file))?);
    }
    Ok(digest(parts))
}

/// The whole, given the first half.
pub(super) fn of_run(task: &str, run: &Run) -> String {
    let planner = [&run.planner.column.name, &run.launch.identity];
    task.to_owned() + &digest(planner.into_iter().chain(run.extra_arguments()))
}

/// The first half of a stored fingerprint. A [`former`] one has no halves.
pub(super) fn task_half(fingerprint: &str) -> Option<&str> {
    fingerprint.get(..DIGEST_LENGTH).filter(|_| fingerprint.len() == 2 * DIGEST_LENGTH)
}
