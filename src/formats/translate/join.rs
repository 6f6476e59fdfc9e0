//! Finds the bindings under which a conjunction of atoms is among the published ones.
//!
//! The search always goes on with the atom that has the fewest candidates, so its cost follows
//! the number of answers and not the number of objects. Only a wanted variable that no atom
//! mentions runs through its whole type.

use super::atoms::{Atoms, Binding};
use super::budget::{Budget, Within};
use super::declarations::Object;
use super::lifted::{Atom, Tuple, Variable};
use super::pattern::Pattern;
use crate::model::theory::Fluent;

pub(super) struct Join<'j> {
    atoms: &'j Atoms<'j>,
    budget: &'j Budget,
    wanted: &'j [Variable],
    /// What each answer will add to the size of the task, at least.
    weight: usize,
    found: Vec<Tuple<Object>>,
    /// The length of `found` at which repeated answers are next removed.
    next_sweep: usize,
}

/// Below this many answers, repeats cost less to keep than to remove.
const FIRST_SWEEP: usize = 1 << 16;

/// Looking an atom up takes about as long as trying this many candidates.
const LOOKUP_COST: usize = 4;

impl<'j> Join<'j> {
    pub fn new(
        atoms: &'j Atoms,
        budget: &'j Budget,
        wanted: &'j [Variable],
        weight: usize,
    ) -> Self {
        Self { atoms, budget, wanted, weight, found: Vec::new(), next_sweep: FIRST_SWEEP }
    }

    /// The values of the wanted variables that match `pattern`, in the order of the objects.
    pub fn matches(
        mut self,
        pattern: &Pattern,
        binding: &mut Binding,
    ) -> Within<Vec<Tuple<Object>>> {
        for alternative in &pattern.alternatives {
            self.search(&mut alternative.iter().collect::<Vec<_>>(), binding)?;
        }
        self.sweep()?;
        Ok(self.found)
    }

    /// The matches of `conjunction` in which its atom at `position` is `fluent`.
    pub fn matches_through(
        mut self,
        conjunction: &[Atom],
        (position, fluent): (usize, Fluent),
        binding: &mut Binding,
    ) -> Within<Vec<Tuple<Object>>> {
        let mut atoms: Vec<_> = conjunction.iter().collect();
        atoms.swap(0, position);
        self.try_candidates(&mut atoms, &[fluent], binding)?;
        Ok(self.found)
    }

    fn sweep(&mut self) -> Within<()> {
        self.found.sort_unstable();
        self.found.dedup();
        self.next_sweep = FIRST_SWEEP.max(2 * self.found.len());
        self.budget.afford(self.found.len() * self.weight)
    }

    /// Returns whether there is a match. It may reorder `atoms`, and leaves `binding` as it was.
    fn search(&mut self, mut atoms: &mut [&Atom], binding: &mut Binding) -> Within<bool> {
        self.budget.try_candidates(atoms.len())?;
        while let Some(position) =
            atoms.iter().position(|atom| all_bound(atom.variables(), binding))
        {
            if !self.atoms.is_published(&atoms[position].ground(binding)) {
                return Ok(false);
            }
            atoms.swap(0, position);
            atoms = &mut atoms[1..];
        }
        let table = self.atoms;
        let lists = atoms.iter().map(|atom| table.candidates(atom, binding)).enumerate();
        let Some((position, candidates)) = lists.min_by_key(|(_, candidates)| candidates.len())
        else {
            return self.record(binding).map(|()| true);
        };
        atoms.swap(0, position);
        // Looking up each value of a small type beats going through a long list.
        let mut unbound = atoms[0].variables().filter(|&v| !all_bound([v], binding));
        match (unbound.next(), unbound.next()) {
            (Some(only), None)
                if LOOKUP_COST * table.declarations.members(only.kind).len() < candidates.len() =>
            {
                self.try_values(atoms, only, binding)
            }
            _ => self.try_candidates(atoms, candidates, binding),
        }
    }

    /// Gives the variable each of its values in turn, and searches on.
    fn try_values(
        &mut self,
        atoms: &mut [&Atom],
        variable: Variable,
        binding: &mut Binding,
    ) -> Within<bool> {
        let one_is_enough = all_bound(self.wanted.iter().copied(), binding);
        let mut matched = false;
        for &object in self.atoms.declarations.members(variable.kind) {
            matched |= with_values(binding, &[variable], &[object], |b| self.search(atoms, b))?;
            if matched && one_is_enough {
                break;
            }
        }
        Ok(matched)
    }

    /// Matches the first of `atoms` with each candidate in turn, and searches on.
    fn try_candidates(
        &mut self,
        atoms: &mut [&Atom],
        candidates: &[Fluent],
        binding: &mut Binding,
    ) -> Within<bool> {
        let atom = atoms[0];
        let unbound: Tuple<_> = atom.variables().filter(|v| !all_bound([*v], binding)).collect();
        let one_is_enough = all_bound(self.wanted.iter().copied(), binding);
        let mut matched = false;
        for &candidate in candidates {
            self.budget.try_candidates(1)?;
            let objects = &self.atoms.get(candidate).objects;
            matched |= atom.unify(objects, binding, self.atoms.declarations)
                && self.search(&mut atoms[1..], binding)?;
            unbound.iter().for_each(|variable| binding[variable.slot as usize] = None);
            if matched && one_is_enough {
                break;
            }
        }
        Ok(matched)
    }

    /// Records the binding, with every combination of values for the wanted variables it lacks.
    fn record(&mut self, binding: &Binding) -> Within<()> {
        let values = |variable: &Variable| match &binding[variable.slot as usize] {
            Some(object) => std::slice::from_ref(object),
            None => self.atoms.declarations.members(variable.kind),
        };
        let choices: Tuple<_> = self.wanted.iter().map(values).collect();
        let count = choices.iter().map(|values| values.len()).fold(1, usize::saturating_mul);
        self.budget.afford(count.saturating_mul(self.weight))?;
        self.budget.try_candidates(count)?;
        for mut index in 0..count {
            let digit = |values: &&[Object]| {
                let value = values[index % values.len()];
                index /= values.len();
                value
            };
            let mut objects: Tuple<_> = choices.iter().rev().map(digit).collect();
            objects.reverse();
            self.found.push(objects);
        }
        if self.found.len() >= self.next_sweep { self.sweep() } else { Ok(()) }
    }
}

fn all_bound(variables: impl IntoIterator<Item = Variable>, binding: &Binding) -> bool {
    variables.into_iter().all(|variable| binding[variable.slot as usize].is_some())
}

/// Runs `body` with `variables` bound to `objects`.
pub(super) fn with_values<T>(
    binding: &mut Binding,
    variables: &[Variable],
    objects: &[Object],
    body: impl FnOnce(&mut Binding) -> T,
) -> T {
    for (variable, &object) in variables.iter().zip(objects) {
        binding[variable.slot as usize] = Some(object);
    }
    let result = body(binding);
    variables.iter().for_each(|variable| binding[variable.slot as usize] = None);
    result
}
