//! The `:init` section of a lifted task, in which the dialects differ most.

use indexmap::IndexSet;

use super::spelling::{atom, formula};
use super::{Dialect, Fact, form};
use crate::base::error::{Error, Result};
use crate::formats::pddl::syntax::Formula;

pub(super) fn facts(init: &[Formula], dialect: Dialect) -> Result<Vec<Fact>> {
    let facts = init.iter().flat_map(Formula::conjuncts);
    let facts: Vec<_> = facts.filter(|fact| !matches!(fact, Formula::Value(..))).collect();
    let as_written = |fact: &Formula| match fact {
        Formula::Unknown(_) => atoms(fact).map(Fact::Open).collect(),
        _ => vec![Fact::Holds(formula(fact))],
    };
    match dialect {
        Dialect::Cff => flat_list(&facts),
        _ => Ok(facts.into_iter().flat_map(as_written).collect()),
    }
}

fn atoms(fact: &Formula) -> impl Iterator<Item = String> {
    fact.atoms().into_iter().map(atom)
}

fn implication(from: &str, to: &str) -> String {
    format!("(or (not {from}) {to})")
}

/// The FF family wants every uncertain atom declared, no negative fact, and atoms in a `oneof`.
fn flat_list(facts: &[&Formula]) -> Result<Vec<Fact>> {
    let constraints = facts.iter().filter(|fact| fact.as_literal().is_none());
    let uncertain: IndexSet<String> = constraints.flat_map(|fact| atoms(fact)).collect();
    let mut list = Vec::new();
    for fact in facts {
        match (fact, fact.as_literal()) {
            (Formula::Unknown(_), _) => {}
            (_, Some((of, _))) if uncertain.contains(&atom(of)) => {
                list.push(form("or", [formula(fact)]))
            }
            (_, Some((_, false))) => {}
            (Formula::OneOf(branches), _) => list.extend(one_of_atoms(branches)?),
            _ => list.push(formula(fact)),
        }
    }
    Ok(uncertain.into_iter().map(Fact::Open).chain(list.into_iter().map(Fact::Holds)).collect())
}

/// A branch that is a conjunction is stood for by its first atom, which the others then equal.
fn one_of_atoms(branches: &[Formula]) -> Result<Vec<String>> {
    if let [first, second] = branches
        && let (Some((a, a_holds)), Some((b, b_holds))) = (first.as_literal(), second.as_literal())
        && atom(a) == atom(b)
        && a_holds != b_holds
    {
        return Ok(Vec::new());
    }
    let (mut facts, mut leaders, mut seen) = (Vec::new(), Vec::new(), IndexSet::new());
    let inexpressible = || Error::unsupported("this dialect's `oneof` holds distinct atoms only");
    for branch in branches {
        let name = |part: &Formula| match part {
            Formula::Atom(of) if seen.insert(atom(of)) => Ok(atom(of)),
            _ => Err(inexpressible()),
        };
        let names = branch.conjuncts().into_iter().map(name);
        let names = names.collect::<Result<Vec<_>>>()?;
        let (leader, followers) = names.split_first().ok_or_else(inexpressible)?;
        for follower in followers {
            facts.extend([implication(leader, follower), implication(follower, leader)]);
        }
        leaders.push(leader.clone());
    }
    facts.push(form("oneof", leaders));
    Ok(facts)
}
