//! Heuristic search, for plans beyond any bounded encoding.
//!
//! Conformant plans are sought on a [sample](crate::reasoning::sample) of worlds, by several tactics side by
//! side, since no one guide suits every task. Conditional plans are built from
//! [branches](super::conditional) that are sought on exact beliefs. A sequence is then
//! [made cheaper](refine) by [moves] in a [workshop].

mod allowance;
mod anytime;
mod beam;
mod bypass;
mod census;
mod cheapest;
mod climb;
mod conformant;
mod exploration;
mod greedy;
mod labelled;
mod measure;
mod moves;
mod needs;
mod order;
mod prices;
mod refine;
mod reinsert;
mod shield;
mod tactics;
#[cfg(test)]
mod tests;
mod tree;
mod windows;
mod wiring;
mod workshop;

pub(crate) use tactics::{improvers, refined, tactics};
