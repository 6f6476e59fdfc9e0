//! Looks for ever better plans.

use super::incumbent::Incumbent;
use super::options::Options;
use super::setting::Setting;
use super::{conditional, loops, search};
use crate::base::error::Result;
use crate::base::schedule::first_answer;
use crate::model::plan::Plan;
use crate::model::theory::{Flat, Theory};

/// Looks for plans that are cheaper than `plan`, which [`solve`](crate::solve) has found with the
/// same `options`, or as cheap and smaller. Where loops are allowed it looks for fewer nodes.
/// Each better plan has passed the exact check when `found` gets it.
///
/// It goes on until [`Progress::cancel`](crate::Progress::cancel) or until nothing is left to try,
/// and says whether the last plan is proved the cheapest.
pub fn improve(
    theory: &Theory,
    plan: &Plan,
    options: &Options,
    found: impl Fn(&Plan) + Sync,
) -> Result<bool> {
    let announce = |plan: &Plan, strategy| {
        options.progress.credit(strategy);
        found(plan);
    };
    let incumbent = Incumbent::new(theory, plan.clone(), options.loops, &announce);
    let theory = &*theory.stratified();
    let flat = Flat::new(theory);
    let setting = Setting::new(&flat, options);
    let improvers = match (options.loops || options.observe_all, theory.has_sensing()) {
        (true, _) => loops::improvers(&setting, &incumbent),
        (false, true) => conditional::improvers(&setting, &incumbent),
        (false, false) => search::improvers(&setting, &incumbent),
    };
    Ok(first_answer(improvers, options.threads, &options.progress)?.is_some())
}
