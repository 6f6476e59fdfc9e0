//! Respells a PDDL task without grounding it.
//!
//! The task keeps its names, its actions and their order, so that a planner loses nothing that it
//! would get from a file written for it, and its plan fits the original. Costs are left out.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::spelling::{self, typed};
use super::{Dialect, Document, Schema, form, initial};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::formats::pddl::syntax::{Action, Domain, Effect, Formula, Problem};
use crate::formats::pddl::{Lowercase, Reporter, parse_task};

/// The texts of the domain and the problem.
pub(crate) fn respell(sources: &[Source], dialect: Dialect) -> Result<[String; 2]> {
    let texts: Vec<Lowercase> = sources.iter().map(Lowercase::of).collect();
    let (mut domain, mut problem) = parse_task(&texts, None, &Reporter::new(sources))?;
    if let Some(features) = beyond_the_dialects(&domain, &problem) {
        return Err(Error::unsupported(format!("{features} need `translate`")));
    }
    let schemas: Vec<_> = domain.actions.iter().map(|action| schema(action, dialect)).collect();
    // Published domains name objects that only their problems declare.
    let parts =
        schemas.iter().flat_map(|s| s.precondition.iter().chain(&s.effect).chain(&s.observes));
    let words: FxHashSet<_> = parts.flat_map(|text| text.split(['(', ')', ' '])).collect();
    if problem.objects.iter().any(|object| words.contains(object.name.text)) {
        domain.constants.append(&mut problem.objects);
    }
    let predicates = domain.predicates.iter().flatten();
    dialect.write(&Document {
        name: domain.name.text.into(),
        is_adl: false,
        types: types(&domain, &problem),
        constants: typed(&domain.constants),
        predicates: predicates.map(|p| form(p.name.text, typed(&p.parameters))).collect(),
        schemas,
        objects: typed(&problem.objects),
        init: initial::facts(&problem.init, dialect)?,
        goal: spelling::formula(&problem.goal),
    })
}

fn beyond_the_dialects(domain: &Domain, problem: &Problem) -> Option<&'static str> {
    let any = |test: fn(&Action) -> bool| domain.actions.iter().any(test);
    let found = [
        (
            !domain.laws.is_empty() || !domain.derived.is_empty(),
            "static laws and derived predicates",
        ),
        (any(|action| action.ending.is_some()), "durative actions"),
        (any(|action| !action.locals.is_empty()), "variables outside `:parameters`"),
        (any(|action| observes_under_forall(&action.effect)), "observations under `forall`"),
        (domain.predicates.is_none(), "undeclared predicates"),
        (problem.forbids_sensing, "goals that forbid sensing"),
        (
            compares(&problem.goal)
                || any(|a| compares(&a.precondition) || tests_numbers(&a.effect)),
            "numeric conditions",
        ),
    ];
    found.into_iter().find_map(|(is_used, features)| is_used.then_some(features))
}

/// The dialects list the atoms that an action observes, which leaves no place for a quantifier.
fn observes_under_forall(effect: &Effect) -> bool {
    match effect {
        Effect::Forall(_, inner) => inner.leaves().iter().any(|l| matches!(l, Effect::Observe(_))),
        Effect::And(parts) => parts.iter().any(observes_under_forall),
        _ => false,
    }
}

fn compares(formula: &Formula) -> bool {
    matches!(formula, Formula::Comparison(_)) || formula.parts().iter().any(compares)
}

fn tests_numbers(effect: &Effect) -> bool {
    match effect {
        Effect::When(condition, inner) => compares(condition) || tests_numbers(inner),
        Effect::Forall(_, inner) => tests_numbers(inner),
        Effect::And(parts) | Effect::OneOf(parts) => parts.iter().any(tests_numbers),
        Effect::Literal(..) | Effect::Observe(_) | Effect::Change(_) => false,
    }
}

/// The declared types, and those that only objects name.
fn types(domain: &Domain, problem: &Problem) -> Vec<String> {
    let declared = domain.types.iter().flat_map(|t| t.types.iter().chain([&t.name]));
    let declared: FxHashSet<_> = declared.map(|name| name.text).chain(["object"]).collect();
    let used = domain.constants.iter().chain(&problem.objects).flat_map(|object| &object.types);
    let undeclared: IndexSet<_> =
        used.map(|name| name.text).filter(|t| !declared.contains(t)).collect();
    typed(&domain.types).into_iter().chain(undeclared.into_iter().map(Into::into)).collect()
}

fn schema(action: &Action, dialect: Dialect) -> Schema {
    let mut observes = Vec::new();
    Schema {
        name: action.name.text.into(),
        parameters: typed(&action.parameters),
        precondition: Some(spelling::formula(&action.precondition)).filter(|text| text != "(and)"),
        effect: spelling::effect(&action.effect, dialect, &mut observes),
        observes,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quantified_observation_is_refused() {
        let respelled = |sensed: &str| {
            let text = format!(
                "(define (domain d) (:constants a b) (:predicates (p ?x))
                   (:action look :observe {sensed}))
                 (define (problem p) (:domain d) (:init (unknown (p a))) (:goal (p a)))"
            );
            respell(&[Source::new("task.pddl", &text)], Dialect::Pond)
        };
        assert!(respelled("(and (p a) (p b))").is_ok());
        assert!(matches!(respelled("(forall (?x) (p ?x))"), Err(Error::Unsupported(_))));
    }
}
