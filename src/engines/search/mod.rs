//! Heuristic search, for plans beyond any bounded encoding.
//!
//! Conformant plans are sought on a [sample](crate::reasoning::sample) of worlds, by several tactics side by
//! side, since no one guide suits every task. Conditional plans are built from
//! [branches](crate::conditional) that are sought on exact beliefs.

mod branch;
mod census;
mod climb;
mod conformant;
mod frontier;
mod greedy;
mod labelled;
mod measure;
mod tree;

pub(crate) use branch::GreedyBranches;
pub(crate) use conformant::{Tactic, conformant};
pub(crate) use greedy::Guide;
pub(crate) use measure::Measure;
