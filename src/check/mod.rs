//! Exact checks of plans, and the paper's definitions.

pub(crate) mod plan_file;
pub mod semantics;
pub(crate) mod validate;
