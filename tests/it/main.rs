//! The integration tests: one binary, one module for each topic.

mod command_line;

mod exit_status;

mod formats;

mod limits;

mod support;
