//! Plans: the graph, and one file for each format.

mod graph;

pub use graph::Plan;
pub(crate) use graph::{Branch, Next, Node, NodeId, Target};
