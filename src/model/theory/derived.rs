//! Derived fluents: those whose value in every state is a function of the others.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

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

    /// As [`Theory::derive`], for a state that lists each fluent's value.
    pub(crate) fn derive_values(&self, values: &mut [bool]) {
        let mut state = FixedBitSet::with_capacity(values.len());
        state.extend((0..values.len()).filter(|&fluent| values[fluent]));
        self.derive(&mut state);
        values.iter_mut().enumerate().for_each(|(fluent, value)| *value = state[fluent]);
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

/// Who reads whom among the definitions, for evaluating only those that are needed.
pub(crate) struct Dependencies<'a> {
    pub strata: &'a [Stratum],
    /// For each fluent, its stratum. Empty if nothing is derived.
    places: Vec<Option<u32>>,
    /// For each stratum, the distinct fluents outside it that it reads.
    inputs: Vec<Vec<Fluent>>,
    /// For each fluent, the positions of the definitions in its own stratum that read it.
    readers: Vec<Vec<u32>>,
}

impl<'a> Dependencies<'a> {
    pub fn new(theory: &'a Theory) -> Self {
        let count = if theory.strata.is_empty() { 0 } else { theory.fluents.len() };
        let mut this = Self {
            strata: &theory.strata,
            places: vec![None; count],
            inputs: Vec::new(),
            readers: vec![Vec::new(); count],
        };
        for (index, stratum) in theory.strata.iter().enumerate() {
            for definition in &stratum.definitions {
                this.places[definition.fluent.index()] = Some(index as u32);
            }
            let mut inputs = Vec::new();
            for (position, definition) in stratum.definitions.iter().enumerate() {
                definition.body.for_each_literal(|literal| {
                    match this.stratum(literal.fluent()) == Some(index) {
                        true => this.readers[literal.fluent().index()].push(position as u32),
                        false => inputs.push(literal.fluent()),
                    }
                });
            }
            inputs.sort_unstable();
            inputs.dedup();
            this.inputs.push(inputs);
        }
        this
    }

    /// The number of the stratum that defines the fluent, if it is derived.
    pub fn stratum(&self, fluent: Fluent) -> Option<usize> {
        self.places.get(fluent.index())?.map(|stratum| stratum as usize)
    }

    pub fn inputs(&self, stratum: usize) -> &[Fluent] {
        &self.inputs[stratum]
    }

    /// The strata that the fluents depend on, lowest first, as far as `is_missing` accepts them.
    pub fn below(
        &self,
        fluents: impl IntoIterator<Item = Fluent>,
        is_missing: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let mut todo: Vec<_> = fluents.into_iter().filter_map(|f| self.stratum(f)).collect();
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(stratum) = todo.pop() {
            if is_missing(stratum) && seen.insert(stratum) {
                found.push(stratum);
                todo.extend(self.inputs[stratum].iter().filter_map(|&f| self.stratum(f)));
            }
        }
        found.sort_unstable();
        found
    }

    /// The fluents that are not derived and that the derived ones among `fluents` depend on.
    pub fn support(&self, fluents: impl IntoIterator<Item = Fluent>) -> Vec<Fluent> {
        let strata = self.below(fluents, |_| true);
        let inputs = strata.iter().flat_map(|&stratum| &self.inputs[stratum]);
        inputs.copied().filter(|&fluent| self.stratum(fluent).is_none()).collect()
    }

    /// Finds a stratum's least fixed point. `update` evaluates one definition anew, and says
    /// whether its fluent's value grew.
    pub fn close<E>(
        &self,
        stratum: usize,
        mut update: impl FnMut(&'a Definition) -> Result<bool, E>,
    ) -> Result<(), E> {
        let Stratum { definitions, is_recursive } = &self.strata[stratum];
        if !is_recursive {
            return definitions.iter().try_for_each(|definition| update(definition).map(drop));
        }
        let mut todo: VecDeque<_> = (0..definitions.len()).collect();
        let mut queued = vec![true; todo.len()];
        while let Some(position) = todo.pop_front() {
            queued[position] = false;
            if update(&definitions[position])? {
                let readers = self.readers[definitions[position].fluent.index()].iter();
                let readers = readers.map(|&reader| reader as usize);
                todo.extend(readers.filter(|&r| !std::mem::replace(&mut queued[r], true)));
            }
        }
        Ok(())
    }
}
