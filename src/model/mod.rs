//! What a task and a plan are.

pub(crate) mod plan;
pub(crate) mod theory;
