//! Planning with clingo, by cases.
//!
//! One encoding, `cases.lp`, runs a sequence of steps in several states at once. Counterexamples
//! supply the states that matter, so the engine is complete without ever listing the worlds.

mod branch;
mod concurrency;
mod conformant;
mod facts;
mod ground;
mod horizon;
mod program;

pub(crate) use branch::SolvedBranches;
pub(crate) use conformant::Sequences;
