//! Single states of a belief. A state is a set of variables: the true fluents, then the coins.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::bdd::Bdd;
use super::layout::Part;
use super::relation::Symbolic;
use super::{BeliefId, Beliefs};
use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Atom, Fluent, Literal};

impl Beliefs<'_> {
    /// A state that has as many of the `wishes` as it can.
    pub fn some_state(&mut self, id: BeliefId, wishes: &[Literal]) -> Result<FixedBitSet, Stopped> {
        let mut parts = self.get(id).parts.clone();
        for &wish in wishes {
            self.narrow(id, &mut parts, wish)?;
        }
        Ok(self.closest(id, &parts, FixedBitSet::with_capacity(self.flat.variables)))
    }

    /// The first state in the diagrams' order, or the last.
    pub fn extreme_state(&self, id: BeliefId, last: bool) -> FixedBitSet {
        let mut state = FixedBitSet::with_capacity(self.flat.variables);
        state.set_range(..self.flat.theory.fluents.len(), last);
        self.closest(id, &self.get(id).parts, state)
    }

    /// Up to `most` states that differ only in the part of the uncertain `fluent`.
    pub fn variants(
        &mut self,
        id: BeliefId,
        fluent: Fluent,
        most: usize,
    ) -> Result<Vec<FixedBitSet>, Stopped> {
        let Some(part) = self.symbolic.layout.part(fluent) else { return Ok(Vec::new()) };
        let (mut parts, mut states) = (self.get(id).parts.clone(), Vec::new());
        while parts[part.index()] != Bdd::FALSE && states.len() < most {
            self.meter.spend(4 * self.flat.variables)?;
            let state = self.closest(id, &parts, FixedBitSet::with_capacity(self.flat.variables));
            let taken = self.single_state(part, &state);
            parts[part.index()] = self.symbolic.diagrams.and_not(parts[part.index()], taken)?;
            states.push(state);
        }
        Ok(states)
    }

    /// A state close to `like` in which one of the atoms is false.
    pub fn state_without(
        &mut self,
        id: BeliefId,
        atoms: &[Atom],
        like: &FixedBitSet,
    ) -> Result<Option<FixedBitSet>, Stopped> {
        for &atom in atoms {
            if !self.entails(id, &[atom])? {
                let mut parts = self.get(id).parts.clone();
                if let (Some(part), meaning) = self.meaning(id, atom)? {
                    parts[part.index()] =
                        self.symbolic.diagrams.and_not(parts[part.index()], meaning)?;
                }
                return Ok(Some(self.closest(id, &parts, like.clone())));
            }
        }
        Ok(None)
    }

    /// A state of the belief, with a toss of the action's coins, from which the action can lead
    /// to `after`. There must be one.
    pub fn state_before(
        &mut self,
        id: BeliefId,
        action: ActionId,
        after: FixedBitSet,
    ) -> Result<FixedBitSet, Stopped> {
        let mut parts = self.get(id).parts.clone();
        for touch in Rc::clone(&self.transitions.touches[action.index()]).iter() {
            let (_, relation) = self.relation(id, action, touch)?;
            let state = self.single_state(touch.part, &after);
            let state = self.symbolic.diagrams.shifted_forward(state, relation.changed)?;
            let pairs = self.symbolic.diagrams.and(parts[touch.part.index()], state)?;
            let hidden =
                self.symbolic.diagrams.shifted_forward(relation.changed, relation.changed)?;
            parts[touch.part.index()] =
                relation.through(&mut self.symbolic.diagrams, pairs, hidden)?;
        }
        Ok(self.closest(id, &parts, after))
    }

    /// The diagram of the values that `state` gives the part's fluents.
    fn single_state(&mut self, part: Part, state: &FixedBitSet) -> Bdd {
        let Symbolic { layout, diagrams, .. } = &mut self.symbolic;
        let literals = layout.parts[part.index()].iter().map(|f| f.is(state[f.index()]));
        diagrams.cube(literals.filter_map(|literal| layout.place(literal.into())))
    }

    fn closest(&self, id: BeliefId, parts: &[Bdd], mut state: FixedBitSet) -> FixedBitSet {
        let layout = &self.symbolic.layout;
        for fluent in self.flat.theory.fluent_ids().filter(|&fluent| self.is_certain(fluent)) {
            state.set(fluent.index(), self.known(id)[fluent.is(true).index()]);
        }
        for &states in parts {
            for (level, value) in
                self.symbolic.diagrams.path(states, |level| state[layout.variable(level)])
            {
                state.set(layout.variable(level), value);
            }
        }
        self.flat.theory.derive(&mut state);
        state
    }
}
