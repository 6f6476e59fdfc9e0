//! Standard error: warnings, errors, statistics and the progress line. Failing to write there is
//! never an error.

use std::fmt::Display;
use std::io::{IsTerminal, Write, stderr};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressState, ProgressStyle};

use crate::base::error::Error;
use crate::base::progress::Progress;
use crate::base::source::Diagnostic;

/// Often enough to look alive, and too seldom to cost anything.
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

static QUIET: AtomicBool = AtomicBool::new(false);
static PROGRESS_LINE: OnceLock<ProgressBar> = OnceLock::new();

pub(super) fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

pub(super) fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// Keeps a line on the terminal, if there is one, until [`clear_progress`].
pub(super) fn show_progress(progress: &Progress) {
    if is_quiet() || !stderr().is_terminal() {
        return;
    }
    let progress = progress.clone();
    let effort = move |_: &ProgressState, out: &mut dyn std::fmt::Write| {
        let _ = write!(out, "{}", HumanCount(progress.effort()));
    };
    let style =
        ProgressStyle::with_template("{spinner} planning for {elapsed}, effort {effort}{msg}")
            .expect("the template is well formed");
    let line = ProgressBar::new_spinner().with_style(style.with_key("effort", effort));
    PROGRESS_LINE.get_or_init(|| line).enable_steady_tick(REDRAW_INTERVAL);
}

/// Tells of a better plan, on a line of its own and in the progress line.
pub(super) fn gain(shape: &str, when: &str) {
    PROGRESS_LINE.get().inspect(|line| line.set_message(format!(", best plan: {shape}")));
    note(format_args!("found: {shape}, {when}"));
}

pub(super) fn clear_progress() {
    if let Some(line) = PROGRESS_LINE.get() {
        line.finish_and_clear();
    }
}

/// Says something that `--quiet` does not silence.
pub(super) fn always(message: impl Display) {
    let line = format!("{}\n", message.to_string().trim_end());
    let write = || drop(stderr().write_all(line.as_bytes()));
    match PROGRESS_LINE.get() {
        Some(progress_line) => progress_line.suspend(write),
        None => write(),
    }
}

pub(super) fn note(message: impl Display) {
    if !is_quiet() {
        always(message);
    }
}

pub(super) fn warning(diagnostic: &Diagnostic) {
    note(format_args!("warning: {}", diagnostic.render(wants_colour())));
}

pub(super) fn error(error: &Error) {
    match error {
        Error::Input(why) => always(format_args!("error: {}", why.render(wants_colour()))),
        Error::Unsupported(why) => {
            always(format_args!("unsupported: {}", why.render(wants_colour())));
        }
        Error::Internal(_) => always(error),
        _ => always(format_args!("error: {error}")),
    }
}

fn wants_colour() -> bool {
    stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
