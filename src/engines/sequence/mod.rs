//! From a plan for sampled worlds to a short, checked sequence.

mod candidates;
mod shorten;

pub(crate) use candidates::Candidates;
pub(crate) use shorten::{replay, shorten};
