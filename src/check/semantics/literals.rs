//! Sets of literals, the paper's σ.

use fixedbitset::FixedBitSet;

use crate::model::theory::{Formula, Literal, Theory};

/// A set of one theory's literals, which may be inconsistent.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literals(FixedBitSet);

/// An approximate state δ: a consistent set of literals that satisfies the static laws
/// (Definition 4). It is a *state* if it gives every fluent a value.
pub type AState = Literals;

impl Literals {
    pub(super) fn none(theory: &Theory) -> Self {
        Self(FixedBitSet::with_capacity(theory.literal_count()))
    }

    /// Adds a literal, and says whether it is new.
    pub(super) fn insert(&mut self, literal: Literal) -> bool {
        !self.0.put(literal.index())
    }

    /// Whether the literal is in the set.
    pub fn holds(&self, literal: Literal) -> bool {
        self.0.contains(literal.index())
    }

    /// Whether no fluent is in the set with both signs.
    pub fn is_consistent(&self) -> bool {
        self.iter().all(|literal| !self.holds(!literal))
    }

    /// The literals, in the order of the theory's fluents.
    pub fn iter(&self) -> impl Iterator<Item = Literal> + '_ {
        self.0.ones().map(Literal::new)
    }

    /// The set as `{(closed) (not (open))}`.
    pub fn describe(&self, theory: &Theory) -> String {
        let names: Vec<_> = self.iter().map(|literal| theory.literal_name(literal)).collect();
        format!("{{{}}}", names.join(" "))
    }

    pub(crate) fn all_hold(&self, literals: &[Literal]) -> bool {
        literals.iter().all(|&literal| self.holds(literal))
    }

    pub(super) fn possibly_hold(&self, literals: &[Literal]) -> bool {
        literals.iter().all(|&literal| !self.holds(!literal))
    }

    /// σ ⊨ ρ: the formula is true in the three-valued sense.
    pub(crate) fn entails(&self, formula: &Formula) -> bool {
        formula.holds(&|literal| self.holds(literal), &|_| false)
    }
}
