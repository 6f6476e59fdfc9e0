//! The problem: the initial worlds and the goal.

use super::domain::Domain;
use super::text::Speller;
use crate::formats::writer::{Fact, block, form};
use crate::model::theory::{Constraint, Formula, InitialWorlds, Literal, Theory};

pub(super) fn init_and_goal(theory: &Theory, domain: &Domain) -> (Vec<Fact>, String) {
    let speller = Speller { names: &domain.names, arguments: &[] };
    let worlds = InitialWorlds::new(theory);
    let mut is_open = vec![false; theory.fluents.len()];
    worlds.groups().iter().flatten().for_each(|fluent| is_open[fluent.index()] = true);
    let known = |literal: Literal| {
        let holds = worlds.is_always_true(literal.fluent()) == literal.is_positive();
        (!is_open[literal.fluent().index()]).then_some(holds)
    };

    let mut facts: Vec<_> = domain.guard_facts.iter().cloned().map(Fact::Holds).collect();
    for literal in theory.fluent_ids().map(|fluent| fluent.is(true)) {
        let atom = speller.literal(literal);
        facts.extend(match known(literal) {
            Some(holds) => holds.then_some(Fact::Holds(atom)),
            None => Some(Fact::Open(atom)),
        });
    }
    for constraint in &theory.constraints {
        match constraint {
            Constraint::OneOf(literals) => {
                let open = literals.iter().filter(|&&literal| known(literal).is_none());
                let open: Vec<_> = open.map(|&literal| speller.literal(literal)).collect();
                facts.extend((!open.is_empty()).then(|| Fact::Holds(form("oneof", open))));
            }
            Constraint::Holds(formula) => {
                let mut fold = |l| known(l).map_or(Formula::Literal(l), Formula::constant);
                facts.extend(
                    speller.conjuncts(&formula.substituted(&mut fold)).into_iter().map(Fact::Holds),
                );
            }
        }
    }
    (facts, block("and", speller.conjuncts(&theory.goal), 4))
}
