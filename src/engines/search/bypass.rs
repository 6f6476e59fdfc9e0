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
fn achievers(theory: &Theory) -> Vec<Vec<ActionId>> {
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
    pub fn bypass(&mut self, allowance: Allowance) -> Result<(), Stopped> {
        let achievers = achievers(self.space.flat.theory);
        allowance.spend(2 * self.space.flat.size())?;
        let (mut state, mut position) = (self.space.initial.clone(), 0);
        while position < self.plan.len() {
            match self.mended(state.clone(), position + 1, &achievers) {
                Some(rest) if self.price(&rest) < self.price(&self.plan[position..]) => {
                    self.plan.splice(position.., rest);
                }
                _ => {
                    self.space.apply(&mut state, self.plan[position]);
                    position += 1;
                }
            }
            self.pay(allowance)?;
        }
        Ok(())
    }

    /// The plan from `first` on, as it has to be changed to lead from `state` to the goal.
    fn mended(
        &mut self,
        mut state: State,
        first: usize,
        achievers: &[Vec<ActionId>],
    ) -> Option<Vec<ActionId>> {
        let (space, prices) = (&mut self.space, self.labelled.prices());
        let (mut rest, mut mended) = (Vec::new(), 0);
        for &(mut action) in &self.plan[first..] {
            if !space.is_executable(&state, action) {
                mended += 1;
                let wanted = sure_adds(space.flat.theory, action).next();
                let fluent = wanted.filter(|_| mended <= MOST_MENDED)?;
                if state.rows[fluent] == Row::ALL {
                    continue;
                }
                let others = achievers[fluent].iter().filter(|&&a| space.is_executable(&state, a));
                action = *others.min_by_key(|&&other| prices.of(other))?;
            }
            rest.extend((space.step(&state, action) && space.commit(&mut state)).then_some(action));
        }
        space.is_goal(&state).then_some(rest)
    }
}
