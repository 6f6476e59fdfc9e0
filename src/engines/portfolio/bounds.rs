//! Bounds, least height and concurrent steps.
//!
//! The engine first plans freely, which is cheap and often enough. Only if that plan will not do,
//! or must be proved lowest, do the provers start: exhaustive search of the beliefs and, for
//! sequences, clingo at one horizon after another.

use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::base::schedule::{Strategy, with_patience};
use crate::check::validate;
use crate::engines::answer::{Answer, Strategies};
use crate::engines::conditional::{Bounds, Exhaustive};
use crate::engines::options::{Engine, Outcome};
use crate::engines::setting::Setting;
use crate::model::plan::Plan;
use crate::reasoning::belief::{BeliefId, Beliefs};

/// The effort, a few seconds' worth, that clingo gets to lower a concurrent plan unasked.
const LOWERING_EFFORT: usize = 600_000_000;

impl Setting<'_> {
    /// Plans without loops, within the options' bounds.
    pub(crate) fn plan_within(&self) -> Result<Outcome> {
        plan_within(self)
    }
}

fn plan_within(portfolio: &Setting) -> Result<Outcome> {
    let options = portfolio.options;
    let asked =
        Bounds { height: options.height, width: options.width, least_height: options.optimal };
    if options.width == Some(0) {
        return Ok(Outcome::NoPlanWithinBounds);
    }
    // Tight bounds may be refuted long before the engine finds any plan, so the provers join in.
    let mut strategies = portfolio.strategies()?;
    if asked.height.is_some() || asked.width.is_some_and(|width| width > 1) {
        strategies.extend(provers(portfolio, asked, true));
    }
    let mut plan = match portfolio.first_answer(strategies)? {
        Answer::Plan(plan) => plan.into_plan(),
        Answer::NoPlan if asked.height.is_none() && asked.width.is_none() => {
            return Ok(Outcome::Unsolvable);
        }
        Answer::NoPlan => return Ok(Outcome::NoPlanWithinBounds),
    };
    if options.concurrent {
        plan = in_steps(portfolio, &plan)?;
    }
    let fallback = asked.admit(&plan).then_some(plan);
    let height = match &fallback {
        Some(plan) if !options.optimal || plan.height() == 0 => None,
        Some(plan) => Some(Some(plan.height() - 1)),
        None => Some(asked.height),
    };
    let better = height.map(|height| {
        portfolio.first_answer(provers(portfolio, Bounds { height, ..asked }, false))
    });
    Ok(match better.transpose()? {
        Some(Answer::Plan(plan)) => Outcome::Plan(plan.into_plan()),
        _ => fallback.map_or(Outcome::NoPlanWithinBounds, Outcome::Plan),
    })
}

/// Strategies that find a plan within the bounds or prove that there is none. If `only_refute`,
/// they keep quiet about a plan, so that the engine's own comes first.
fn provers<'a>(portfolio: &'a Setting, bounds: Bounds, only_refute: bool) -> Strategies<'a> {
    let (flat, options) = (portfolio.flat, portfolio.options);
    let answer = move |plan: Option<_>| match plan {
        Some(_) if only_refute => None,
        plan => Some(plan.map_or(Answer::NoPlan, Answer::Plan)),
    };
    let mut strategies = Vec::new();
    if let Some(most) = bounds.height.filter(|_| !flat.theory.has_sensing())
        && (options.concurrent || options.engine != Engine::Search)
    {
        let lowest = move |meter: &Meter| {
            Ok(answer(portfolio.sequences(options.concurrent, meter)?.lowest(most)?))
        };
        strategies.push(Strategy::new("asp/lowest", 1.0, lowest));
    }
    if !options.concurrent {
        strategies.push(Strategy::new("search/exhaustive", 2.0, move |meter| {
            let plan =
                Exhaustive::new(BeliefId::INITIAL, bounds).run(&mut Beliefs::new(flat, meter)?)?;
            Ok(answer(plan.map(|plan| validate::confirm(flat.theory, plan)).transpose()?))
        }));
    }
    strategies
}

/// A concurrent plan by clingo, or the packed sequence where clingo finds none lower in time.
fn in_steps(portfolio: &Setting, sequence: &Plan) -> Result<Plan> {
    let theory = portfolio.flat.theory;
    let packed = Plan::packed(theory, &sequence.as_sequence().unwrap_or_default());
    let most = packed.height().saturating_sub(1);
    let lower = |meter: &Meter| portfolio.sequences(true, meter)?.low(most);
    let lower = with_patience(LOWERING_EFFORT, &portfolio.options.progress, lower)?.flatten();
    Ok(lower.map_or_else(|| validate::confirm(theory, packed), Ok)?.into_plan())
}
