//! Which literals are still possible, with a state for each that shows it.
//!
//! The states are carried along from step to step, and most survive an observation. So the solver
//! is asked only about the literals that have just lost their witness.

use crate::execute::knowledge::Knowledge;
use crate::execute::physics::{Physics, State, holds};
use crate::model::theory::{ActionId, Fluent, Formula, Literal};

/// The values that some states have.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Possible {
    somewhere: State,
    everywhere: State,
}

impl Possible {
    fn of(state: &State) -> Self {
        Self { somewhere: state.clone(), everywhere: state.clone() }
    }

    /// Returns whether the state has a new value.
    fn add(&mut self, state: &State) -> bool {
        let is_new = !state.is_subset(&self.somewhere) || !self.everywhere.is_subset(state);
        self.somewhere.union_with(state);
        self.everywhere.intersect_with(state);
        is_new
    }

    pub fn allows(&self, literal: Literal) -> bool {
        holds(if literal.is_positive() { &self.somewhere } else { &self.everywhere }, literal)
    }

    pub fn is_open(&self, literal: Literal) -> bool {
        self.allows(literal) && self.allows(!literal)
    }

    pub fn open(&self) -> impl Iterator<Item = Fluent> + '_ {
        self.somewhere.difference(&self.everywhere).map(Fluent::new)
    }
}

#[derive(Default)]
pub(super) struct Survey {
    /// Possible states.
    pub witnesses: Vec<State>,
}

impl Survey {
    /// Keeps the witnesses that explain a step.
    pub fn update(&mut self, physics: &mut Physics, action: ActionId, observed: &[Literal]) {
        let explains = |state: &State| observed.iter().all(|&literal| holds(state, literal));
        if physics.theory.action(action).effects.is_empty() {
            return self.witnesses.retain(explains);
        }
        let follow = |state| physics.successors(state, action).into_iter().find(explains);
        self.witnesses = self.witnesses.iter().filter_map(follow).collect();
    }

    /// What is possible: exactly so for `fluents`, and perhaps less for the others.
    pub fn cover(&mut self, knowledge: &mut Knowledge, fluents: &[Fluent]) -> Possible {
        if self.witnesses.is_empty() {
            self.witnesses.extend(knowledge.example(&Formula::TRUE, &[]));
        }
        let mut possible = Possible::of(&self.witnesses[0]);
        let rest = self.witnesses.split_off(1);
        self.witnesses.extend(rest.into_iter().filter(|state| possible.add(state)));
        let literals = fluents.iter().flat_map(|fluent| [fluent.is(true), fluent.is(false)]);
        let unseen = literals.filter(|&literal| !possible.allows(literal));
        let mut unseen = Vec::from_iter(unseen.filter(|&l| !knowledge.plainly_knows(!l)).rev());
        while let Some(literal) = unseen.pop() {
            let wishes = Vec::from_iter(unseen.iter().rev().copied());
            if let Some(state) = knowledge.example(&Formula::Literal(literal), &wishes) {
                possible.add(&state);
                unseen.retain(|&literal| !holds(&state, literal));
                self.witnesses.push(state);
            }
        }
        possible
    }
}
