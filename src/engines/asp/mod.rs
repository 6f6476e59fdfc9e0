//! Planning with clingo, by cases.
//!
//! One encoding, the [`unrolling`], runs a pattern of actions in several states at once.
//! Counterexamples supply the states that matter, so the engine is complete without ever listing
//! the worlds. Most plans are put together from many small programs, each cut down by a planning
//! graph to what can matter for the next gain.

mod bounded;
mod branch;
mod cheaper;
mod concurrency;
mod horizon;
mod inquiry;
mod operands;
mod pieces;
mod program;
mod strategies;
mod trial;
mod unrolling;
mod whole;
mod world;

pub(crate) use strategies::{graph_within, improvers, low_in_steps, lowest, strategies};

/// The layers beyond the planning graph's least that each attempt at a short question has.
const SLACKS: [usize; 9] = [0, 1, 2, 4, 8, 16, 32, 64, 128];

/// The conflicts that an attempt gets. Attempts count from 0.
fn conflicts_of(attempt: usize) -> u64 {
    1000 * (1 + attempt as u64)
}
