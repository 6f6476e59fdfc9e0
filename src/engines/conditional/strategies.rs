//! The strategies that search exact beliefs.

use super::build;
use super::greedy::GreedyBranches;
use crate::base::schedule::Strategy;
use crate::engines::answer::{Improvers, Strategies};
use crate::engines::incumbent::Incumbent;
use crate::engines::setting::Setting;

/// Together they are complete, with or without sensing, and have `share` of the effort.
pub(crate) fn searches<'a>(setting: &'a Setting, share: f64) -> Strategies<'a> {
    vec![Strategy::new("search/branches", share, |meter| {
        build(setting.flat, setting.relaxed(), GreedyBranches, meter).map(Some)
    })]
}

/// For a task with sensing.
pub(crate) fn improvers<'a>(_setting: &'a Setting, _incumbent: &'a Incumbent) -> Improvers<'a> {
    Vec::new()
}
