//! Leaves out a step, and mends what depended on it with other actions to the same effect.
//!
//! The way from a to b and later from b to c thus becomes one from a to c.

use super::allowance::Allowance;
use super::workshop::Workshop;
use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Theory};
use crate::reasoning::sample::{Row, State};

/// A trial ends when it has had to mend this many steps, and so has lost its way.
const MOST_MENDED: usize = 2;

/// For each fluent, the actions that always make it true.
pub(super) fn achievers(theory: &Theory) -> Vec<Vec<ActionId>> {
    let mut achievers = vec![Vec::new(); theory.fluents.len()];
    for action in theory.action_ids() {
        sure_adds(theory, action).for_each(|fluent| achievers[fluent].push(action));
    }
    achievers
}

fn sure_adds(theory: &Theory, action: ActionId) -> impl Iterator<Item = usize> {
    let sure = theory.action(action).effects.iter().filter(|effect| effect.condition.is_true());
    let adds = sure.flat_map(|effect| &effect.literals).filter(|literal| literal.is_positive());
    adds.map(|literal| literal.fluent().index())
}

impl Workshop<'_> {
    /// `actions` must reach the goal, and still do so if the work is cut short.
    pub fn bypass(
        &mut self,
        actions: &mut Vec<ActionId>,
        allowance: Allowance,
    ) -> Result<(), Stopped> {
        let (mut state, mut position) = (self.space.initial.clone(), 0);
        while position < actions.len() {
            match self.mended(state.clone(), &actions[position + 1..]) {
                Some(rest) if self.price(&rest) < self.price(&actions[position..]) => {
                    actions.splice(position.., rest);
                }
                _ => {
                    self.space.apply(&mut state, actions[position]);
                    position += 1;
                }
            }
            allowance.spend(self.space.take_effort() + 40 + state.rows.len() / 16)?;
        }
        Ok(())
    }

    /// The actions, as they have to be changed to lead from `state` to the goal.
    fn mended(&mut self, mut state: State, actions: &[ActionId]) -> Option<Vec<ActionId>> {
        let (space, prices) = (&mut self.space, self.labelled.prices());
        let (mut rest, mut mended) = (Vec::new(), 0);
        for &(mut action) in actions {
            if !space.is_executable(&state, action) {
                mended += 1;
                let wanted = sure_adds(space.flat.theory, action).next();
                let fluent = wanted.filter(|_| mended <= MOST_MENDED)?;
                if state.rows[fluent] == Row::ALL {
                    continue;
                }
                let others =
                    self.achievers[fluent].iter().filter(|&&a| space.is_executable(&state, a));
                action = *others.min_by_key(|&&other| prices.of(other))?;
            }
            rest.extend((space.step(&state, action) && space.commit(&mut state)).then_some(action));
        }
        space.is_goal(&state).then_some(rest)
    }
}
