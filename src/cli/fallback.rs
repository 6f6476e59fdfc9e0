//! The answer to end with, while the process looks for a better plan or for a reason. Whatever
//! ends the process meanwhile, a limit, a signal or a failed allocation, delivers it.

use std::fs::File;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::output::{self, Destination};
use super::{crash, messages, watchdog};
use crate::base::error::Result;
use crate::base::status::Status;

struct Fallback {
    status: Status,
    plan: Option<(File, String)>,
    /// The last line of standard error; empty under `--quiet`.
    summary: String,
}

static FALLBACK: Mutex<Option<Fallback>> = Mutex::new(None);

/// Nothing allocates under this lock, so it can be taken when memory has run out.
fn fallback() -> MutexGuard<'static, Option<Fallback>> {
    FALLBACK.lock().unwrap_or_else(PoisonError::into_inner)
}

fn set(status: Status, plan: Option<(File, String)>, summary: &str) {
    let summary = if messages::is_quiet() { String::new() } else { format!("{summary}\n") };
    let _outdated = fallback().replace(Fallback { status, plan, summary });
}

pub(super) fn keep_verdict(status: Status, summary: &str) {
    set(status, None, summary);
}

/// Makes this the plan to end with. It replaces a regular file at once.
pub(super) fn keep(destination: &Destination, text: String, summary: &str) -> Result<()> {
    let stream = destination.stream()?;
    let _no_interruption = watchdog::hold_off();
    if let Destination::Regular(path) = destination {
        output::replace_all(&[(path, &text)])?;
    }
    set(Status::Success, Some((stream, text)), summary);
    Ok(())
}

/// Delivers the answer and ends the process, if there is an answer. It allocates nothing.
pub(super) fn settle() {
    if let Some(Fallback { status, plan, summary }) = &*fallback() {
        if plan.as_ref().is_some_and(|(stream, text)| output::write_out(stream, text).is_err()) {
            crash::say("error: cannot write the plan\n");
            Status::BadInput.exit();
        }
        crash::say(summary);
        status.exit();
    }
}
