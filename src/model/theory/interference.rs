//! When the order of two actions may matter.
//!
//! An action *relies on* the literals of its precondition, both literals of each fluent in an
//! effect condition, and its own effects. It *disturbs* the complements of its effects. Actions of
//! which none disturbs what another relies on, and which are all executable, work in any order and
//! lead to the same state. An action that may set off static laws relies on and disturbs every
//! fluent that those laws mention.

use super::{Action, LawIndex, Literal};

pub(crate) struct Footprint {
    /// Sorted and distinct, as is `disturbs`.
    pub relies_on: Vec<Literal>,
    pub disturbs: Vec<Literal>,
}

impl Footprint {
    pub fn new(action: &Action, laws: &LawIndex) -> Self {
        let effects = || action.effects.iter().flat_map(|effect| effect.literals.iter().copied());
        let mut relies_on = action.precondition.literals();
        relies_on.extend(effects());
        for effect in &action.effects {
            effect.condition.for_each_literal(|literal| relies_on.extend([literal, !literal]));
        }
        let mut disturbs: Vec<_> = effects().map(|literal| !literal).collect();
        let indirect = laws.ramification(effects().filter(|l| laws.governs(l.fluent())));
        let read = indirect.laws.iter().flat_map(|law| &law.outside).flat_map(|&l| [l, !l]);
        relies_on.extend(indirect.literals().chain(read));
        disturbs.extend(indirect.literals());
        for list in [&mut relies_on, &mut disturbs] {
            list.sort_unstable();
            list.dedup();
        }
        Self { relies_on, disturbs }
    }

    pub fn interferes_with(&self, other: &Self) -> bool {
        let harms =
            |a: &Self, b: &Self| a.disturbs.iter().any(|l| b.relies_on.binary_search(l).is_ok());
        harms(self, other) || harms(other, self)
    }
}
