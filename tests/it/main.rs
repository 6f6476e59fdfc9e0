//! The integration tests: one binary, one module for each topic.

mod ack;
mod bench_dialects;
mod bench_reports;
mod bench_runs;
mod bench_suites;
mod command_line;
mod exit_status;
mod families;
mod formats;
mod layers;
mod limits;
mod pddl_errors;
mod random;
mod saved_files;
mod suites;
mod support;
mod worked_examples;
