//! Partial states: the part of one whole state that is the reason for something.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::space::{Space, State, satisfies};
use crate::model::theory::{ActionId, Fluent, Formula, Language, Literal};

/// A growing set of fluents, none of them derived, with the values that they had when they came.
pub(crate) struct Partial {
    pub literals: Vec<Literal>,
    pub fluents: FixedBitSet,
}

impl Partial {
    pub fn new(space: &Space) -> Self {
        Self {
            literals: Vec::new(),
            fluents: FixedBitSet::with_capacity(space.theory.fluents.len()),
        }
    }

    pub fn pin(&mut self, state: &State, fluent: Fluent) {
        if !self.fluents.put(fluent.index()) {
            self.literals.push(fluent.is(state[fluent.index()]));
        }
    }

    /// Adds enough of `state` to give the formula the value that it has there.
    pub fn justify<'a>(&mut self, space: &Space<'a>, state: &State, formula: &'a Formula) {
        let mut expanded = FxHashSet::default();
        let mut todo = vec![(formula, false)];
        while let Some((formula, is_recursive)) = todo.pop() {
            let (decisive, parts) = match formula {
                Formula::Literal(literal) => {
                    let fluent = literal.fluent();
                    match space.bodies[fluent.index()] {
                        Some(body) => todo.extend(expanded.insert(fluent).then_some(body)),
                        None => self.pin(state, fluent),
                    }
                    continue;
                }
                Formula::Coin(..) => continue,
                Formula::And(parts) => (false, parts),
                Formula::Or(parts) => (true, parts),
            };
            let mut deciding = parts.iter().filter(|part| satisfies(state, part) == decisive);
            let is_pinned = |part: &&Formula| {
                part.as_literal().is_some_and(|l| self.fluents[l.fluent().index()])
            };
            match deciding.clone().find(is_pinned).or_else(|| deciding.clone().next()) {
                // One true alternative alone may lead round in a circle.
                Some(_) if decisive && is_recursive => {
                    todo.extend(deciding.by_ref().map(|part| (part, true)))
                }
                Some(part) => todo.push((part, is_recursive)),
                None => todo.extend(parts.iter().rev().map(|part| (part, is_recursive))),
            }
        }
    }

    /// Adds enough of `state` for the action to be applicable, and for the static laws to make the
    /// same of it.
    pub fn enable(&mut self, space: &Space, state: &State, action: ActionId) {
        self.justify(space, state, &space.theory.action(action).precondition);
        if space.ramifies(action) || space.theory.language == Language::Ack {
            self.determine(space, state, action);
        }
    }

    /// Adds enough of `state` for the action to cause the same literals, whatever the outcome.
    pub fn determine(&mut self, space: &Space, state: &State, action: ActionId) {
        for effect in space.outcomes(action).iter().flat_map(|outcome| &outcome.conditional) {
            self.justify(space, state, &effect.condition);
        }
        if space.ramifies(action) {
            let effects = space.theory.action(action).effects.iter();
            let local = space.laws.ramification(effects.flat_map(|e| e.literals.iter().copied()));
            let outside = local.laws.iter().flat_map(|law| &law.outside).map(|l| l.fluent());
            local.fluents.iter().copied().chain(outside).for_each(|fluent| self.pin(state, fluent));
        }
    }

    /// Adds enough of `state` for `fluent` to have the same value after one outcome of an action
    /// that has been [enabled](Self::enable).
    pub fn regress(
        &mut self,
        space: &Space,
        state: &State,
        (action, outcome): (ActionId, usize),
        fluent: Fluent,
    ) {
        let outcome = &space.outcomes(action)[outcome];
        let mut is_set = outcome.settles(fluent.is(true)).is_some();
        for effect in &outcome.conditional {
            if effect.literals.iter().any(|literal| literal.fluent() == fluent) {
                self.justify(space, state, &effect.condition);
                is_set |= satisfies(state, &effect.condition);
            }
        }
        if !is_set {
            self.pin(state, fluent);
        }
    }
}
