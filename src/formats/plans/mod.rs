//! Plans as text, one file for each format.
//!
//! Writing goes straight from the graph. Reading has two phases, because the task is grounded
//! knowing which actions the plan names: a format's reader makes a [`draft::Draft`] over names,
//! and [`bind`] turns that into a plan over the theory.

mod bind;
mod cpor;
mod dot;
mod draft;
mod ff;
mod format;
mod ipc;
mod json;
mod lines;
mod pond;
mod svg;
mod text;

pub(crate) use bind::{Reading, read};
pub(crate) use draft::literal;
pub use format::Format;
pub(crate) use lines::split_term;
