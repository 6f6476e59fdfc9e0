//! An action's effects with its coins tossed in every way.

use crate::model::theory::{Action, Effect, Formula, Literal};

/// Actions with more outcomes than this are left to the search over beliefs.
const MOST_OUTCOMES: usize = 1024;

/// Effects without coins.
#[derive(Default, PartialEq)]
pub(crate) struct Outcome {
    pub literals: Vec<Literal>,
    pub conditional: Vec<Effect>,
}

impl Outcome {
    pub fn is_idle(&self) -> bool {
        self.literals.is_empty() && self.conditional.is_empty()
    }

    /// The value that the unconditional effects give to the literal. An add wins.
    pub fn settles(&self, literal: Literal) -> Option<bool> {
        let sets = |value| self.literals.contains(&literal.fluent().is(value));
        [true, false].into_iter().find(|&value| sets(value)).map(|v| v == literal.is_positive())
    }

    fn with(mut self, effects: impl Iterator<Item = Effect>) -> Self {
        for effect in effects.filter(|effect| !effect.condition.is_false()) {
            match effect.condition.is_true() {
                true => self.literals.extend(effect.literals),
                false => self.conditional.push(effect),
            }
        }
        self
    }
}

/// The distinct outcomes, or none if there are too many.
pub(crate) fn list(action: &Action) -> Vec<Outcome> {
    let mut todo = vec![Outcome::default().with(action.effects.iter().cloned())];
    let (mut done, mut tosses) = (Vec::new(), 0);
    while let Some(mut outcome) = todo.pop() {
        let Some(coin) = outcome.conditional.iter().find_map(|e| first_coin(&e.condition)) else {
            outcome.literals.sort_unstable();
            outcome.literals.dedup();
            done.extend((!done.contains(&outcome)).then_some(outcome));
            continue;
        };
        tosses += 1;
        if tosses >= MOST_OUTCOMES {
            return Vec::new();
        }
        for side in [false, true] {
            let effects = outcome.conditional.iter().map(|effect| Effect {
                condition: tossed(&effect.condition, coin, side),
                literals: effect.literals.clone(),
            });
            todo.push(
                Outcome { literals: outcome.literals.clone(), conditional: vec![] }.with(effects),
            );
        }
    }
    done
}

fn first_coin(formula: &Formula) -> Option<u32> {
    match formula {
        Formula::Literal(_) => None,
        Formula::Coin(coin, _) => Some(*coin),
        Formula::And(parts) | Formula::Or(parts) => parts.iter().filter_map(first_coin).min(),
    }
}

fn tossed(formula: &Formula, coin: u32, side: bool) -> Formula {
    let part = |part| tossed(part, coin, side);
    match formula {
        Formula::Coin(named, wanted) if *named == coin => Formula::constant(*wanted == side),
        Formula::And(parts) => Formula::and(parts.iter().map(part)),
        Formula::Or(parts) => Formula::or(parts.iter().map(part)),
        leaf => leaf.clone(),
    }
}
