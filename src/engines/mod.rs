//! Finding plans, and the reasons why there is none.

mod answer;
mod asp;
mod conditional;
pub(crate) mod options;
pub(crate) mod paper;
pub(crate) mod portfolio;
mod search;
mod sequence;
