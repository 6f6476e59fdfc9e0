//! The harness loses no result.
