//! Durative actions, sorted into what happens at the start and what comes later.
//!
//! A condition without a time is read at the start, and an effect without one happens at the end.

use super::formula::Grammar;
use super::sexpr::Sexpr;
use super::syntax::{Action, Effect, Ending, Expression, Formula};
use crate::base::error::Result;

/// Whether the item is `(at start x)` and not `(at end x)` or `(over all x)`, and the `x`.
pub(super) fn timed<'s, 'a>(item: &'s Sexpr<'a>) -> Option<(bool, &'s Sexpr<'a>)> {
    let (head, [Sexpr::Word(time), inner @ Sexpr::List(..)]) = item.as_form()? else { return None };
    match (head.text, time.text) {
        ("at", "start") => Some((true, inner)),
        ("at", "end") | ("over", "all") => Some((false, inner)),
        _ => None,
    }
}

impl Grammar<'_> {
    pub(super) fn durative<'a>(
        &self,
        action: &mut Action<'a>,
        [duration, condition, effect]: [Option<&Sexpr<'a>>; 3],
    ) -> Result<()> {
        if let Some(item) = condition {
            action.precondition = self.timed_condition(item)?;
        }
        let [start, end] = effect.map_or(Ok([Effect::NOTHING; 2]), |e| self.timed_effect(e))?;
        action.effect = start;
        action.ending =
            Some(Ending { effect: end, duration: duration.and_then(|item| self.duration(item)) });
        Ok(())
    }

    fn duration<'a>(&self, item: &Sexpr<'a>) -> Option<Expression<'a>> {
        match item.as_form()? {
            (head, [Sexpr::Word(_), value]) if head.text == "=" => self.expression(value).ok(),
            _ => None,
        }
    }

    /// What happens at the start, and what at the end.
    fn timed_effect<'a>(&self, item: &Sexpr<'a>) -> Result<[Effect<'a>; 2]> {
        match timed(item) {
            Some((true, inner)) => return Ok([self.effect(inner)?, Effect::NOTHING]),
            Some((false, inner)) => return Ok([Effect::NOTHING, later(self.effect(inner)?)]),
            None => {}
        }
        let each = |parts: &[Sexpr<'a>]| {
            let pairs = parts.iter().map(|part| self.timed_effect(part).map(<(_, _)>::from));
            pairs.collect::<Result<(Vec<_>, Vec<_>)>>().map(<[_; 2]>::from)
        };
        let is_idle = |effect: &Effect| effect.leaves().is_empty();
        Ok(match item.as_form().map(|(head, rest)| (head.text, rest)) {
            Some(("and", parts)) => each(parts)?.map(Effect::And),
            Some(("oneof", parts @ [_, ..])) => match each(parts)? {
                [start, end] if start.iter().all(is_idle) => [Effect::NOTHING, Effect::OneOf(end)],
                [start, end] if end.iter().all(is_idle) => [Effect::OneOf(start), Effect::NOTHING],
                _ => {
                    let features = "outcomes that span both ends of a durative action";
                    return Err(self.reporter.unsupported(item.span(), features));
                }
            },
            Some(("forall", [variables, body])) => {
                let variables = self.variables(variables)?;
                self.timed_effect(body)?.map(|e| Effect::Forall(variables.clone(), Box::new(e)))
            }
            Some(("when", [condition, body])) => {
                let (condition, effects) =
                    (self.timed_condition(condition)?, self.timed_effect(body)?);
                if reads_later(&condition) && !is_idle(&effects[0]) {
                    let message = "an effect at the start cannot depend on what holds later";
                    return Err(self.reporter.error(item.span(), message));
                }
                effects.map(|effect| match is_idle(&effect) {
                    true => Effect::NOTHING,
                    false => Effect::When(condition.clone(), Box::new(effect)),
                })
            }
            _ => [Effect::NOTHING, later(self.effect(item)?)],
        })
    }
}

fn reads_later(formula: &Formula) -> bool {
    matches!(formula, Formula::Later(_)) || formula.parts().iter().any(reads_later)
}

/// The effect with its conditions read at the end.
fn later(effect: Effect) -> Effect {
    match effect {
        Effect::When(condition, inner) => {
            Effect::When(Formula::Later(Box::new(condition)), Box::new(later(*inner)))
        }
        Effect::Forall(variables, inner) => Effect::Forall(variables, Box::new(later(*inner))),
        Effect::And(parts) => Effect::And(parts.into_iter().map(later).collect()),
        Effect::OneOf(parts) => Effect::OneOf(parts.into_iter().map(later).collect()),
        Effect::Literal(..) | Effect::Observe(_) | Effect::Change(_) => effect,
    }
}
