//! Ground formulas in negation normal form.

use super::Literal;

/// A condition on one state. Build it with [`Formula::and`] and [`Formula::or`], which flatten
/// and fold constants, so that `TRUE` and `FALSE` never occur inside a larger formula.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Formula {
    Literal(Literal),
    /// Nature's n-th toss during this action came out as the given side. Coins occur in effect
    /// conditions only; every execution of the action tosses them anew, independently.
    Coin(u32, bool),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

impl Formula {
    pub const TRUE: Self = Self::And(Vec::new());
    pub const FALSE: Self = Self::Or(Vec::new());

    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn and(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, parts)
    }

    pub fn or(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, parts)
    }

    pub fn all(literals: impl IntoIterator<Item = Literal>) -> Self {
        Self::and(literals.into_iter().map(Self::Literal))
    }

    fn join(conjunction: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::And(inner) if conjunction => flat.extend(inner),
                Self::Or(inner) if !conjunction => flat.extend(inner),
                Self::And(ref inner) | Self::Or(ref inner) if inner.is_empty() => return part,
                other => flat.push(other),
            }
        }
        match (flat.len(), conjunction) {
            (1, _) => flat.swap_remove(0),
            (_, true) => Self::And(flat),
            (_, false) => Self::Or(flat),
        }
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Self::And(parts) if parts.is_empty())
    }

    pub fn is_false(&self) -> bool {
        matches!(self, Self::Or(parts) if parts.is_empty())
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Literal(literal) => Self::Literal(!*literal),
            Self::Coin(coin, side) => Self::Coin(*coin, !side),
            Self::And(parts) => Self::Or(parts.iter().map(Self::negated).collect()),
            Self::Or(parts) => Self::And(parts.iter().map(Self::negated).collect()),
        }
    }

    /// The parts of a conjunction, or else the formula alone.
    pub fn conjuncts(&self) -> &[Self] {
        match self {
            Self::And(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    pub fn as_literal(&self) -> Option<Literal> {
        match self {
            Self::Literal(literal) => Some(*literal),
            _ => None,
        }
    }

    /// How deeply conjunctions and disjunctions are nested.
    pub fn depth(&self) -> usize {
        match self {
            Self::And(parts) | Self::Or(parts) => {
                1 + parts.iter().map(Self::depth).max().unwrap_or(0)
            }
            Self::Literal(_) | Self::Coin(..) => 0,
        }
    }

    /// Calls `visit` on every literal and coin.
    pub fn for_each_leaf(&self, visit: &mut impl FnMut(&Self)) {
        match self {
            Self::And(parts) | Self::Or(parts) => {
                parts.iter().for_each(|part| part.for_each_leaf(visit));
            }
            leaf => visit(leaf),
        }
    }

    pub fn for_each_literal(&self, mut visit: impl FnMut(Literal)) {
        self.for_each_leaf(&mut |leaf| leaf.as_literal().into_iter().for_each(&mut visit));
    }

    pub fn literals(&self) -> Vec<Literal> {
        let mut found = Vec::new();
        self.for_each_literal(|literal| found.push(literal));
        found
    }

    /// Replaces every literal by a formula, and simplifies.
    pub fn substituted(&self, replace: &mut impl FnMut(Literal) -> Self) -> Self {
        match self {
            Self::Literal(literal) => replace(*literal),
            Self::Coin(..) => self.clone(),
            Self::And(parts) => Self::and(parts.iter().map(|part| part.substituted(replace))),
            Self::Or(parts) => Self::or(parts.iter().map(|part| part.substituted(replace))),
        }
    }

    /// The truth value, given that of each literal and the side that each coin shows.
    pub fn holds(&self, literal: &impl Fn(Literal) -> bool, coin: &impl Fn(u32) -> bool) -> bool {
        match self {
            Self::Literal(l) => literal(*l),
            Self::Coin(index, side) => coin(*index) == *side,
            Self::And(parts) => parts.iter().all(|part| part.holds(literal, coin)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(literal, coin)),
        }
    }
}
