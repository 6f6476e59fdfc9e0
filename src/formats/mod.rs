//! From text to the model and back.

pub(crate) mod ack;
pub(crate) mod export;
mod foreign;
pub(crate) mod pddl;
pub(crate) mod plans;
pub(crate) mod task;
pub(crate) mod translate;
pub(crate) mod writer;
