//! Plans with loops, and plans under full observation.
//!
//! | | full observation | partial observation |
//! |---|---|---|
//! | loops | [`states`], [`asp`] | [`hidden`], [`retry`], [`asp`] |
//! | none | the other engines, given [`sight`] | |
//!
//! Where the worlds or outcomes are too many to list, full observation with loops is also planned
//! for as partial observation with sight.

mod asp;
mod hidden;
mod improve;
mod retry;
mod sight;
mod states;
mod strategies;

pub(super) use improve::improvers;

use super::answer::{Answer, Strategies};
use super::options::{Options, Outcome};
use super::setting::Setting;
use crate::base::error::{Error, Result};
use crate::base::meter::Meter;
use crate::base::schedule::first_answer;
use crate::base::source::Source;
use crate::check::plan_file::Verdict;
use crate::check::validate;
use crate::formats::task::Task;
use crate::model::plan::{Mode, Plan};
use crate::model::theory::{Flat, InitialWorlds, Theory};
use retry::Retries;
use sight::{Looking, Sighted, unknown_at_first};
use strategies::{confirm, over_beliefs, over_states, plans_of};

/// With more initial worlds, or more coins in one action, whole states alone may not do.
const FEW_WORLDS: usize = 64;
const FEW_COINS: u32 = 8;

impl Options {
    pub(crate) fn mode(&self) -> Mode {
        Mode { loops: self.loops, observe_all: self.observe_all }
    }
}

impl Task {
    /// As [`Task::check_plan`], for a plan that may have loops if `options.loops`, and may branch
    /// on any atom if `options.observe_all`. The other options play no part.
    pub fn check_plan_with(&self, plan_file: &Source, options: &Options) -> Result<Verdict> {
        self.check_plan_in(options.mode(), plan_file)
    }
}

/// For options with `loops` or `observe_all`.
pub(super) fn solve(theory: &Theory, options: &Options) -> Result<Outcome> {
    let plain = without_modes(options);
    if !options.observe_all {
        // A loop is of use only if it can turn out in several ways, and be seen to.
        return match theory.is_chancy() && theory.has_sensing() {
            true => with_loops_over_beliefs(theory, &plain, |strategies| race(strategies, options)),
            false => Setting::new(&Flat::new(theory), &plain).plan_within(),
        };
    } else if options.optimal || options.height.is_some() || options.width.is_some() {
        return within_bounds(theory, plain);
    } else if options.loops && !is_vast(theory) {
        return race(over_states(theory, options), options);
    }
    let sighted = Sighted::new(theory, Looking::OnDemand);
    let beside_states = |over_beliefs: Strategies| {
        let convert = |answer, meter: &Meter| match answer {
            Answer::Plan(plan) => {
                Ok(Some(Answer::Plan(confirm(theory, sighted.plan(plan.plan()), meter)?)))
            }
            Answer::NoPlan => Ok(Some(Answer::NoPlan)),
        };
        let converted = over_beliefs.into_iter().map(|strategy| strategy.and_then(convert));
        race(over_states(theory, options).into_iter().chain(converted).collect(), options)
    };
    match options.loops {
        true => with_loops_over_beliefs(&sighted.theory, &plain, beside_states),
        false => beside_states(Setting::new(&Flat::new(&sighted.theory), &plain).strategies()?),
    }
}

fn without_modes(options: &Options) -> Options {
    Options { loops: false, observe_all: false, ..options.clone() }
}

fn is_vast(theory: &Theory) -> bool {
    let has_few_worlds = || {
        let mut worlds = InitialWorlds::new(theory);
        let mut groups = 0..worlds.groups().len();
        let times = |count: usize, group| {
            Some(count * worlds.all_models(group, FEW_WORLDS / count.max(1))?.len())
        };
        groups.try_fold(1, times).is_some()
    };
    theory.actions.iter().any(|action| action.coins > FEW_COINS)
        || !unknown_at_first(theory).is_empty() && !has_few_worlds()
}

fn race(strategies: Strategies, options: &Options) -> Result<Outcome> {
    match first_answer(strategies, options.threads, &options.progress)? {
        Some(Answer::Plan(plan)) => Ok(Outcome::Plan(plan.into_plan())),
        Some(Answer::NoPlan) => Ok(Outcome::Unsolvable),
        None => Err(Error::unsupported(
            "this task has too many states to give to clingo for a plan with loops; use `--engine search`",
        )),
    }
}

/// Hands `run` the strategies for loops under partial observation, after those that find plans
/// without any and those that find only loops of retrying.
fn with_loops_over_beliefs(
    theory: &Theory,
    options: &Options,
    run: impl FnOnce(Strategies) -> Result<Outcome>,
) -> Result<Outcome> {
    let flat = Flat::new(theory);
    let setting = Setting::new(&flat, options);
    let retries = Retries::new(theory);
    let retry_flat = retries.as_ref().map(|retries| Flat::new(&retries.theory));
    let retry_setting = retry_flat.as_ref().map(|flat| Setting::new(flat, options));
    let plans = |answer, _: &Meter| Ok(matches!(answer, Answer::Plan(_)).then_some(answer));
    let mut strategies: Vec<_> =
        setting.strategies()?.into_iter().map(|s| s.and_then(plans)).collect();
    if let Some((retries, setting)) = retries.as_ref().zip(retry_setting.as_ref()) {
        strategies
            .extend(plans_of(setting.strategies()?, theory, |plan: &Plan| retries.plan(plan)));
    }
    strategies.extend(over_beliefs(&setting));
    run(strategies)
}

/// Full observation without loops, and with bounds or least height.
fn within_bounds(theory: &Theory, mut options: Options) -> Result<Outcome> {
    let is_blind = options.is_blind();
    let mut sighted = Sighted::new(
        theory,
        if options.width.is_some() { Looking::Always } else { Looking::AtOnce },
    );
    if is_blind {
        sighted.theory.actions.iter_mut().for_each(|action| action.observes.clear());
    }
    options.height = options.height.map(|height| height.saturating_add(sighted.extra_height));
    Ok(match Setting::new(&Flat::new(&sighted.theory), &options).plan_within()? {
        Outcome::Plan(plan) => {
            Outcome::Plan(validate::confirm(theory, sighted.plan(&plan))?.into_plan())
        }
        Outcome::Unsolvable if is_blind => Outcome::NoPlanWithinBounds,
        outcome => outcome,
    })
}
