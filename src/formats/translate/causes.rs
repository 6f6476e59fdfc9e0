//! Ground effects by the literal that they cause, for reading a condition after them.

use rustc_hash::FxHashMap;

use crate::model::theory::{Effect, Formula, Literal};

/// For each literal, the conditions of the effects that have it.
#[derive(Default)]
pub(crate) struct Causes(FxHashMap<Literal, Vec<Formula>>);

impl Causes {
    pub fn of(effects: &[Effect]) -> Self {
        let mut causes = Self::default();
        for Effect { condition, literals } in effects {
            literals.iter().for_each(|&l| causes.0.entry(l).or_default().push(condition.clone()));
        }
        causes
    }

    pub fn contains(&self, literal: Literal) -> bool {
        self.0.contains_key(&literal)
    }

    /// Where the literal is caused.
    pub fn caused(&self, literal: Literal) -> Formula {
        Formula::or(self.0.get(&literal).cloned().unwrap_or_default())
    }

    /// Where the literal holds afterwards, if it wins over its complement.
    pub fn afterwards(&self, literal: Literal) -> Formula {
        let kept = Formula::and([Formula::Literal(literal), self.caused(!literal).negated()]);
        Formula::or([self.caused(literal), kept])
    }
}
