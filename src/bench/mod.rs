//! Experiments: families of tasks, suites of runs, their records, and reports.
//!
//! A [`Suite`] becomes a [`Schedule`] of runs. Each run is a child process in a scratch folder, and
//! leaves one [`Record`] in the output folder. [`report()`] reads nothing but such folders.

mod digest;
mod families;
mod files;
mod fingerprint;
mod keeper;
mod manifest;
mod process;
mod record;
mod report;
mod run;
mod schedule;
mod scratch;
mod session;
mod suite;

pub(crate) use families::Family;
pub(crate) use keeper::keep;
pub(crate) use record::{Record, Shape, json_line};
pub(crate) use report::{Report, report};
pub(crate) use schedule::{Again, Schedule, Selection, Shard};
pub(crate) use scratch::{DOMAIN_FILE, PROBLEM_FILE};
pub(crate) use suite::Suite;
