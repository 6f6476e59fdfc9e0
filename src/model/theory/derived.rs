//! Derived fluents: those whose value in every state is a function of the others.

use fixedbitset::FixedBitSet;

use super::{Fluent, Formula, Literal, Theory};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Definition {
    pub fluent: Fluent,
    pub body: Formula,
}

/// Definitions that depend on each other, or a single one that does not depend on itself. They
/// read each other's fluents positively only, and mean the least fixed point.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stratum {
    pub definitions: Vec<Definition>,
    pub is_recursive: bool,
}

impl Theory {
    pub(crate) fn definitions(&self) -> impl Iterator<Item = &Definition> + Clone {
        self.strata.iter().flat_map(|stratum| &stratum.definitions)
    }

    /// The set of the derived fluents' numbers.
    pub(crate) fn derived_fluents(&self) -> FixedBitSet {
        let mut derived = FixedBitSet::with_capacity(self.fluents.len());
        derived.extend(self.definitions().map(|definition| definition.fluent.index()));
        derived
    }

    /// Gives the derived fluents their values in `state`, the set of the true fluents' numbers.
    pub(crate) fn derive(&self, state: &mut FixedBitSet) {
        for Stratum { definitions, is_recursive } in &self.strata {
            definitions.iter().for_each(|definition| state.remove(definition.fluent.index()));
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for Definition { fluent, body } in definitions {
                    let holds = |l: Literal| state[l.fluent().index()] == l.is_positive();
                    if !state[fluent.index()] && body.holds(&holds, &|_| false) {
                        state.insert(fluent.index());
                        grew = *is_recursive;
                    }
                }
            }
        }
    }
}
