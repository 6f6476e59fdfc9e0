//! The integration tests: one binary, one module for each topic.

mod command_line;

mod exit_status;

mod formats;

mod limits;

mod bench_dialects;
mod bench_reports;
mod bench_runs;
mod bench_suites;
mod families;
mod suites;
mod support;
