//! Plans that branch on observations, found on exact beliefs.
//!
//! [`build`] finds a first plan, one branch at a time. The [`Prover`] and [`Exhaustive`] settle
//! whether there is one within bounds, and the [`improvers`] look for better ones.

mod branch;
mod builder;
mod counting;
mod dead_ends;
mod exhaustive;
mod greedy;
mod knowledge;
mod landmarks;
mod lists;
mod prover;
mod questions;
mod readings;
mod strategies;
mod style;
mod subplans;
#[cfg(test)]
mod tests;
mod within;

pub(crate) use branch::{Aim, BranchPlanner, Context, Step};
pub(crate) use builder::build;
pub(crate) use dead_ends::DeadEnds;
pub(crate) use exhaustive::{Exhaustive, Status};
pub(crate) use greedy::size_while_guessing;
pub(crate) use knowledge::Knowledge;
pub(crate) use prover::Prover;
pub(crate) use strategies::{improvers, searches};
pub(crate) use within::{Bounds, provers};
