//! The `:init` section, in which the dialects differ most.

use indexmap::IndexSet;

use super::Dialect;
use super::spelling::{atom, form, formula, lines};
use crate::base::error::{Error, Result};
use crate::formats::pddl::syntax::Formula;

pub(super) fn section(init: &[Formula], dialect: Dialect) -> Result<String> {
    let facts = conjuncts(init);
    let conjunction = |parts: Vec<String>| form(":init", [lines("and", parts)]);
    Ok(match dialect {
        Dialect::Cff => lines(":init", flat_list(&facts)?),
        Dialect::Pond => conjunction(facts.into_iter().flat_map(without_unknown).collect()),
        Dialect::T0 | Dialect::Cpor => conjunction(facts.into_iter().map(formula).collect()),
    })
}

fn conjuncts<'s, 'a>(parts: &'s [Formula<'a>]) -> Vec<&'s Formula<'a>> {
    let opened = |part: &'s Formula<'a>| match part {
        Formula::And(inner) => conjuncts(inner),
        _ => vec![part],
    };
    parts.iter().flat_map(opened).collect()
}

fn atoms(fact: &Formula) -> Vec<String> {
    let mut atoms = Vec::new();
    fact.collect_atoms(&mut atoms);
    atoms.into_iter().map(atom).collect()
}

fn implication(from: &str, to: &str) -> String {
    format!("(or (not {from}) {to})")
}

/// POND has no `unknown`, but takes an atom in a tautology as open.
fn without_unknown(fact: &Formula) -> Vec<String> {
    match fact {
        Formula::Unknown(_) => atoms(fact).iter().map(|atom| implication(atom, atom)).collect(),
        _ => vec![formula(fact)],
    }
}

/// The FF family wants every uncertain atom declared, no negative fact, and atoms in a `oneof`.
fn flat_list(facts: &[&Formula]) -> Result<Vec<String>> {
    let constraints = facts.iter().filter(|fact| fact.as_literal().is_none());
    let uncertain: IndexSet<String> = constraints.flat_map(|fact| atoms(fact)).collect();
    let mut list: Vec<String> = uncertain.iter().map(|atom| format!("(unknown {atom})")).collect();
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
    Ok(list)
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
        let names = conjuncts(std::slice::from_ref(branch)).into_iter().map(name);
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
