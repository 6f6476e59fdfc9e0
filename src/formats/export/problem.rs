//! The problem: the initial worlds, in which the dialects differ most, and the goal.

use super::Dialect;
use super::domain::Domain;
use super::text::{Speller, block, form};
use crate::model::theory::{Constraint, Formula, InitialWorlds, Literal, Theory};

pub(super) fn text(theory: &Theory, domain: &Domain, dialect: Dialect, name: &str) -> String {
    let speller = Speller { names: &domain.names, arguments: &[] };
    let worlds = InitialWorlds::new(theory);
    let mut is_open = vec![false; theory.fluents.len()];
    worlds.groups().iter().flatten().for_each(|fluent| is_open[fluent.index()] = true);
    let known = |literal: Literal| {
        let holds = worlds.is_always_true(literal.fluent()) == literal.is_positive();
        (!is_open[literal.fluent().index()]).then_some(holds)
    };

    let mut facts = domain.guard_facts.clone();
    for literal in theory.fluent_ids().map(|fluent| fluent.is(true)) {
        let atom = speller.literal(literal);
        facts.extend(match (known(literal), dialect) {
            (Some(holds), _) => holds.then_some(atom),
            (None, Dialect::Cff) => Some(form("unknown", [atom])),
            // POND has no `unknown`, but takes an atom in a tautology as open.
            (None, Dialect::Pond) => Some(form("or", [atom, speller.literal(!literal)])),
        });
    }
    for constraint in &theory.constraints {
        match constraint {
            Constraint::OneOf(literals) => {
                let open = literals.iter().filter(|&&literal| known(literal).is_none());
                let open: Vec<_> = open.map(|&literal| speller.literal(literal)).collect();
                facts.extend((!open.is_empty()).then(|| form("oneof", open)));
            }
            Constraint::Holds(formula) => {
                let mut fold = |l| known(l).map_or(Formula::Literal(l), Formula::constant);
                facts.extend(speller.conjuncts(&formula.substituted(&mut fold)));
            }
        }
    }
    let init = match dialect {
        Dialect::Cff => block(":init", facts, 4),
        Dialect::Pond => form(":init", [block("and", facts, 4)]),
    };
    let goal = form(":goal", [block("and", speller.conjuncts(&theory.goal), 4)]);
    block(&format!("define (problem {name}-problem)"), [form(":domain", [name]), init, goal], 2)
        + "\n"
}
