//! Looks for ever better plans.

use std::sync::atomic::{AtomicBool, Ordering};

use super::answer::Improvers;
use super::conditional::Bounds;
use super::incumbent::Incumbent;
use super::loops;
use super::options::{Engine, Options};
use super::portfolio::as_allowed;
use super::setting::Setting;
use crate::base::error::Result;
use crate::base::schedule::{Strategy, first_answer};
use crate::check::validate::{self, Checked};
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
    let most = options.optimal.then(|| plan.height()).or(options.height);
    let bounds = Bounds { height: most, width: options.width, least_height: false };
    let is_told = AtomicBool::new(true);
    let announce = |plan: &Plan, strategy| {
        let told =
            as_asked(theory, plan, options).filter(|plan| options.loops || bounds.admit(plan));
        is_told.store(told.is_some(), Ordering::Relaxed);
        if let Some(plan) = told {
            options.progress.credit(strategy);
            found(&plan);
        }
    };
    let in_sequence = plan.steps().and(plan.as_sequence()).map(|actions| Plan::sequence(&actions));
    let first = in_sequence.unwrap_or_else(|| plan.clone());
    let incumbent = Incumbent::new(theory, first, options.loops, &announce);
    let stratified = theory.stratified();
    let allowed = as_allowed(&stratified, options);
    let flat = Flat::new(&allowed);
    let setting = Setting::new(&flat, options);
    // The strategy that proves a plan the best has not found it.
    let improvers = improvers(&setting, &incumbent).into_iter().map(Strategy::unnamed).collect();
    let is_proved = first_answer(improvers, options.threads, &options.progress)?.is_some();
    Ok(is_proved && is_told.load(Ordering::Relaxed))
}

/// The plan in steps, if the options ask for that.
fn as_asked(theory: &Theory, plan: &Plan, options: &Options) -> Option<Plan> {
    if !options.concurrent {
        return Some(plan.clone());
    }
    validate::confirm(theory, Plan::packed(theory, &plan.as_sequence()?))
        .ok()
        .map(Checked::into_plan)
}

fn improvers<'a>(setting: &'a Setting, incumbent: &'a Incumbent) -> Improvers<'a> {
    let options = setting.options;
    match options.engine {
        Engine::Paper => Vec::new(),
        _ if options.loops || options.observe_all => loops::improvers(setting, incumbent),
        _ => setting.improvers(incumbent),
    }
}
