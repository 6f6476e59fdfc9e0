//! The integration tests: one binary, one module for each topic.

mod ack;
mod anytime;
mod asp;
mod bench_dialects;
mod bench_reports;
mod bench_runs;
mod bench_suites;
mod command_line;
mod execute;
mod exit_status;
mod families;
mod formats;
mod harness;
mod laws;
mod layers;
mod limits;
mod loops;
mod pddl_errors;
mod quality;
mod random;
mod reading;
mod reasons;
mod saved_files;
mod suites;
mod support;
mod worked_examples;
