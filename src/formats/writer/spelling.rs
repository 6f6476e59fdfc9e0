//! Lifted formulas, effects and typed lists as PDDL text. The parser bounds their depth.

use super::{Dialect, form};
use crate::formats::pddl::syntax::{Atom, Effect, Formula, Typed};

/// The entries of a typed list. Names without a type can only come last, and stay there.
pub(super) fn typed(names: &[Typed]) -> Vec<String> {
    let untyped_from = names.iter().rposition(|entry| !entry.types.is_empty()).unwrap_or(0);
    let entry = |(index, Typed { name, types }): (usize, &Typed)| match &types[..] {
        [] if index >= untyped_from => name.text.into(),
        [] => format!("{} - object", name.text),
        [only] => format!("{} - {}", name.text, only.text),
        several => format!("{} - {}", name.text, form("either", several.iter().map(|t| t.text))),
    };
    names.iter().enumerate().map(entry).collect()
}

pub(super) fn atom(atom: &Atom) -> String {
    form(atom.predicate.text, atom.arguments.iter().map(|argument| argument.text))
}

fn literal(of: &Atom, positive: bool) -> String {
    if positive { atom(of) } else { form("not", [atom(of)]) }
}

fn quantified(quantifier: &str, variables: &[Typed], body: String) -> String {
    form(quantifier, [format!("({})", typed(variables).join(" ")), body])
}

pub(super) fn formula(whole: &Formula) -> String {
    let all = |head, parts: &[Formula]| form(head, parts.iter().map(formula));
    match whole {
        Formula::Atom(of) => atom(of),
        Formula::Not(inner) => form("not", [formula(inner)]),
        Formula::And(parts) => all("and", parts),
        Formula::Or(parts) => all("or", parts),
        Formula::Imply(pair) => all("imply", &pair[..]),
        Formula::Iff(pair) => all("iff", &pair[..]),
        Formula::OneOf(parts) => all("oneof", parts),
        Formula::Unknown(parts) => all("unknown", parts),
        // The values of functions are left out, and the other two have been refused.
        Formula::Comparison(_) | Formula::Later(_) | Formula::Value(..) => "(and)".into(),
        Formula::Forall(variables, body) => quantified("forall", variables, formula(body)),
        Formula::Exists(variables, body) => quantified("exists", variables, formula(body)),
    }
}

/// `None` for an effect that changes nothing. What it observes goes to `observed`.
pub(super) fn effect(
    whole: &Effect,
    dialect: Dialect,
    observed: &mut Vec<String>,
) -> Option<String> {
    let mut part = |part: &Effect| effect(part, dialect, observed);
    Some(match whole {
        Effect::Literal(of, positive) => literal(of, *positive),
        Effect::Observe(of) => {
            observed.push(atom(of));
            return None;
        }
        Effect::Change(_) => return None,
        Effect::When(condition, body) => form("when", [formula(condition), part(body)?]),
        Effect::Forall(variables, body) => quantified("forall", variables, part(body)?),
        Effect::And(parts) => match parts.iter().filter_map(part).collect::<Vec<_>>() {
            mut parts if parts.len() <= 1 => parts.pop()?,
            parts => form("and", parts),
        },
        Effect::OneOf(outcomes) => match &outcomes.iter().map(part).collect::<Vec<_>>()[..] {
            [Some(only), None] if dialect.has_nondet() => form("nondet", [only.clone()]),
            outcomes => form("oneof", outcomes.iter().map(|o| o.clone().unwrap_or("(and)".into()))),
        },
    })
}
