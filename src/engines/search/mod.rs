//! Heuristic search, for plans beyond any bounded encoding.
//!
//! Conformant plans are sought on a [sample](crate::reasoning::sample) of worlds, by several tactics side by
//! side, since no one guide suits every task. Conditional plans are built from
//! [branches](crate::conditional) that are sought on exact beliefs.

mod allowance;
mod anneal;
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
mod prices;
mod refine;
mod shield;
mod tactics;
mod tree;
mod trips;
mod windows;
mod wiring;
mod workshop;

pub(crate) use tactics::{improvers, tactics};
