//! Heuristic search, for plans beyond any bounded encoding.
//!
//! Conformant plans are sought on a [sample](crate::reasoning::sample) of worlds, by several tactics side by
//! side, since no one guide suits every task. Conditional plans are built from
//! [branches](crate::conditional) that are sought on exact beliefs.

mod census;
mod climb;
mod conformant;
mod exploration;
mod greedy;
mod labelled;
mod measure;
mod prices;
mod tactics;
mod tree;
mod wiring;

pub(crate) use tactics::{improvers, tactics};
