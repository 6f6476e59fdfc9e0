//! Finding plans, and the reasons why there is none.

mod answer;
pub(crate) mod anytime;
mod asp;
mod conditional;
mod floor;
mod frontier;
mod graph;
mod incumbent;
mod loops;
pub(crate) mod options;
pub(crate) mod paper;
pub(crate) mod portfolio;
mod reasons;
mod search;
mod sequence;
mod setting;
