//! Plans: the graph, and one file for each format.
//!
//! Writing goes straight from the graph. Reading has two phases, because the task is grounded
//! knowing which actions the plan names: a format's reader makes a [`draft::Draft`] over names,
//! and [`bind`] turns that into a [`Plan`] over the theory.

mod bind;
mod cpor;
mod dot;
mod draft;
mod ff;
mod format;
mod graph;
mod ipc;
mod json;
mod lines;
mod pond;
mod steps;
mod svg;
mod text;

pub use bind::Verdict;
pub(crate) use bind::{Reading, read};
pub use format::Format;
pub use graph::Plan;
pub(crate) use graph::{Branch, Next, Node, NodeId, Target};
