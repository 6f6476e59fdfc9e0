//! Integer names for fluents, literals and actions.

use std::ops::Not;

/// A ground atom: an index into the theory's fluents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fluent(u32);

/// A fluent or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

/// A ground action: an index into the theory's actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ActionId(u32);

macro_rules! indexed {
    ($($id:ident),*) => {$(
        impl $id {
            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
indexed!(Fluent, Literal, ActionId);

impl Fluent {
    /// The literal saying that this fluent has `value`.
    pub fn is(self, value: bool) -> Literal {
        Literal(self.0 << 1 | u32::from(!value))
    }
}

impl Literal {
    /// The fluent that the literal speaks of.
    pub fn fluent(self) -> Fluent {
        Fluent(self.0 >> 1)
    }

    /// Whether the literal is the fluent itself and not its negation.
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}
