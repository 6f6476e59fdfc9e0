//! A run's fingerprint: a hash of everything that decides its result, and not of where files lie.
//!
//! Its first half stands for the task and the limits, and its second for the planner. Fingerprints
//! are stored, so the hash function is named here and every byte that goes into it is spelled out.

pub(super) mod former;

use std::hash::Hasher;
use std::path::Path;

use siphasher::sip::SipHasher13;

use super::files::cannot;
use super::run::Run;
use super::suite::{Instance, Suite};
use crate::base::error::Result;

/// Hexadecimal digits.
const HALF_LENGTH: usize = 16;

/// A hash of a list of byte strings.
pub(super) fn digest(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hasher = SipHasher13::new();
    for part in parts {
        hasher.write(&(part.as_ref().len() as u64).to_le_bytes());
        hasher.write(part.as_ref());
    }
    format!("{:0HALF_LENGTH$x}", hasher.finish())
}

/// A hash of the contents, if `path` is absolute and names a file.
pub(super) fn of_file(path: &Path) -> Option<String> {
    let is_file = path.is_absolute() && path.is_file();
    Some(digest([is_file.then(|| std::fs::read(path))?.ok()?]))
}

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
    fingerprint.get(..HALF_LENGTH).filter(|_| fingerprint.len() == 2 * HALF_LENGTH)
}

#[cfg(test)]
mod tests {
    use super::digest;

    #[test]
    fn the_digest_never_changes() {
        assert_eq!(digest(["ab", "c"]), "0f0f94cfc92fe732");
        assert_ne!(digest(["ab", "c"]), digest(["a", "bc"]));
    }
}
