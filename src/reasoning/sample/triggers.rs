//! Finds the actions that may do something in a belief, without looking at all the others.
//!
//! An action waits for one literal of its precondition to be known. If it has none, each of its
//! effects waits for one literal of its condition to be possible.

use fixedbitset::FixedBitSet;

use super::{Row, State};
use crate::model::theory::{ActionId, Atom, Flat};

/// An action with more effects than this is tried always, since one of them is likely to be ready.
const MOST_EFFECTS: usize = 4;

pub(super) struct Triggers {
    always: FixedBitSet,
    /// Each literal with the actions that wait for it to be known, and to be possible.
    waiting: Vec<(Atom, [Vec<u32>; 2])>,
}

impl Triggers {
    pub fn new(flat: &Flat, initial: &State) -> Self {
        let mut waiting = vec![[Vec::new(), Vec::new()]; 2 * flat.theory.fluents.len()];
        let mut always = FixedBitSet::with_capacity(flat.actions.len());
        // What is false at first is likely to stay so, and most fluents are false in most states.
        let rarest = |atoms: &[Atom]| {
            let literals = atoms.iter().filter(|atom| atom.index() < 2 * flat.theory.fluents.len());
            let key = |&&atom: &&Atom| (atom.index() % 2, initial.row(atom) != Some(Row::NONE));
            literals.min_by_key(key).map(|atom| atom.index())
        };
        for (action, id) in flat.actions.iter().zip(0..) {
            let conditions = action.conditions.iter().map(|condition| rarest(condition));
            if let Some(atom) = rarest(&action.precondition) {
                waiting[atom][0].push(id);
            } else if conditions.len() <= MOST_EFFECTS && conditions.clone().all(|c| c.is_some()) {
                conditions.flatten().for_each(|atom| waiting[atom][1].push(id));
            } else {
                always.insert(id as usize);
            }
        }
        let waiting = (0..).map(Atom::new).zip(waiting);
        let waiting = waiting.filter(|(_, lists)| lists.iter().any(|list| !list.is_empty()));
        Self { always, waiting: waiting.collect() }
    }

    /// The actions that wait for nothing in the state, in ascending order, and the effort.
    pub fn ready(&self, state: &State) -> (impl Iterator<Item = ActionId> + use<>, usize) {
        let mut ready = self.always.clone();
        for (atom, [if_known, if_possible]) in &self.waiting {
            let row = state.row(*atom);
            if row != Some(Row::NONE) {
                if_possible.iter().for_each(|&action| ready.insert(action as usize));
            }
            if row == Some(Row::ALL) {
                if_known.iter().for_each(|&action| ready.insert(action as usize));
            }
        }
        let effort = 30 + self.waiting.len() / 2 + 3 * ready.count_ones(..);
        (ready.into_ones().map(ActionId::new), effort)
    }
}
