//! A_K^c as a language of its own: the facts of the paper's Appendix C, and a few more forms for
//! what PDDL can say and the paper cannot. `docs/ack.md` describes them all.
//!
//! `term` parses facts, `symbols` resolves their names, and `read` checks them and builds the
//! theory. `write` goes the other way and keeps the possible-world meaning exactly.

mod costs;
mod derived;
mod one_of;
mod read;
mod symbols;
mod term;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;
