//! Runs the engine that the options name, and holds its plan to their bounds.

mod bounds;
mod consistency;
mod strategies;

use std::borrow::Cow;

use super::loops;
use super::options::{Engine, Options, Outcome};
use super::setting::Setting;
use crate::base::error::{Error, Result};
use crate::check::validate;
use crate::model::theory::{Flat, Theory};

/// Looks for a plan. Any plan returned has passed [`validate`](crate::validate).
pub fn solve(theory: &Theory, options: &Options) -> Result<Outcome> {
    options.check()?;
    consistency::probe(theory, &options.progress)?;
    if options.engine == Engine::Paper {
        return by_the_paper(theory, options);
    }
    let theory = &*theory.stratified();
    let outcome = match options.loops || options.observe_all {
        true => loops::solve(theory, options)?,
        false => without_loops(theory, options)?,
    };
    Ok(match outcome {
        Outcome::Unsolvable if theory.was_durative => Outcome::NoPlanWithinBounds,
        outcome => outcome,
    })
}

fn without_loops(theory: &Theory, options: &Options) -> Result<Outcome> {
    let allowed = as_allowed(theory, options);
    let blind = options.is_blind() && theory.has_sensing();
    let flat = Flat::new(&allowed);
    Ok(match Setting::new(&flat, options).plan_within()? {
        Outcome::Unsolvable if blind => Outcome::NoPlanWithinBounds,
        outcome => outcome,
    })
}

fn by_the_paper(theory: &Theory, options: &Options) -> Result<Outcome> {
    if options.loops || options.observe_all {
        return Err(Error::unsupported(
            "the paper's program has no loops and no full observation; use `--engine asp`",
        ));
    }
    if options.concurrent {
        return Err(Error::unsupported(
            "the paper's program has no concurrent steps; use `--engine asp`",
        ));
    }
    Ok(match crate::engines::paper::solve(theory, options)? {
        Outcome::Plan(plan) => Outcome::Plan(validate::confirm(theory, plan)?.into_plan()),
        outcome => outcome,
    })
}

/// The theory without its sensing, if the options allow none.
pub(super) fn as_allowed<'a>(theory: &'a Theory, options: &Options) -> Cow<'a, Theory> {
    let mut allowed = Cow::Borrowed(theory);
    if options.is_blind() && theory.has_sensing() {
        allowed.to_mut().actions.iter_mut().for_each(|action| action.observes.clear());
    }
    allowed
}
