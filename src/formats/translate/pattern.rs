//! The positive atoms without which a condition cannot hold, or an effect cannot fire.
//!
//! Joining these atoms yields every binding that matters, and few that do not. Leaving an atom
//! out is always safe, which keeps patterns small whatever the formula.

use super::lifted::{Atom, Condition, Effect};

/// Each alternative is one more join. Conditions that people write have a handful.
const MOST_ALTERNATIVES: usize = 64;
/// A join looks at every remaining atom at every level, and recurses once for each.
const MOST_ATOMS: usize = 48;

/// A disjunction of conjunctions of atoms.
#[derive(Clone, Debug)]
pub(super) struct Pattern {
    pub alternatives: Vec<Vec<Atom>>,
}

impl Pattern {
    pub fn anything() -> Self {
        Self { alternatives: vec![Vec::new()] }
    }

    pub fn of_atom(atom: &Atom) -> Self {
        Self { alternatives: vec![vec![atom.clone()]] }
    }

    /// What must be matched for `condition` to have `value`.
    pub fn of_condition(condition: &Condition, value: bool) -> Self {
        match condition {
            Condition::Literal(atom, positive) if *positive == value => Self::of_atom(atom),
            Condition::Junction(conjunction, parts) => {
                let parts = parts.iter().map(|part| Self::of_condition(part, value));
                match *conjunction == value {
                    true => parts.fold(Self::anything(), |all, part| all.and(&part)),
                    false => Self::any(parts),
                }
            }
            Condition::Quantified(universal, quantified) if *universal != value => {
                quantified.pattern.clone()
            }
            Condition::Derived(_, _, patterns) => patterns[usize::from(value)].clone(),
            Condition::Later(later) if value => later.1.clone(),
            _ => Self::anything(),
        }
    }

    /// What must be matched for `effect` to change or observe anything.
    pub fn of_effect(effect: &Effect) -> Self {
        match effect {
            Effect::Literal(..) | Effect::Observe(_) => Self::anything(),
            Effect::And(parts) | Effect::OneOf(parts) => {
                Self::any(parts.iter().map(Self::of_effect))
            }
            Effect::When(when) => Self::of_condition(&when.0, true).and(&Self::of_effect(&when.1)),
            Effect::Forall(quantified) => quantified.pattern.clone(),
        }
    }

    pub fn any(parts: impl Iterator<Item = Self>) -> Self {
        let mut alternatives = Vec::new();
        for alternative in parts.flat_map(|part| part.alternatives) {
            if alternative.is_empty() || alternatives.len() == MOST_ALTERNATIVES {
                return Self::anything();
            }
            alternatives.push(alternative);
        }
        Self { alternatives }
    }

    pub fn and(mut self, other: &Self) -> Self {
        if let [atoms] = &other.alternatives[..] {
            self.alternatives.iter_mut().for_each(|alternative| extend(alternative, atoms));
        } else if self.alternatives.len() * other.alternatives.len() <= MOST_ALTERNATIVES {
            for own in std::mem::take(&mut self.alternatives) {
                for atoms in &other.alternatives {
                    let mut both = own.clone();
                    extend(&mut both, atoms);
                    self.alternatives.push(both);
                }
            }
        }
        self
    }
}

/// When there is no room, atoms that bind variables push out those that do not.
fn extend(conjunction: &mut Vec<Atom>, atoms: &[Atom]) {
    for atom in atoms {
        if conjunction.contains(atom) {
            continue;
        }
        if conjunction.len() < MOST_ATOMS {
            conjunction.push(atom.clone());
        } else if let Some(ground) = conjunction.iter_mut().find(|known| known.is_ground()) {
            ground.clone_from(atom);
        }
    }
}
