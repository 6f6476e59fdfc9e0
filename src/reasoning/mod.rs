//! Solvers and beliefs, which know nothing of files or of the search for plans.

pub(crate) mod belief;
pub(crate) mod circuit;
pub(crate) mod clingo;
pub(crate) mod sample;
