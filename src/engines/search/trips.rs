//! Merges trips: what a plan does on a later visit may be done on an earlier one.

use super::allowance::Allowance;
use super::greedy::in_stages;
use super::labelled::Demand;
use super::tree::Found;
use super::workshop::Workshop;
use crate::base::meter::Stopped;
use crate::engines::sequence::{replay, shorten};
use crate::model::theory::{ActionId, Atom};
use crate::reasoning::sample::State;

impl Workshop<'_> {
    /// Takes each later action of the plan as soon as it does something and the plan still works.
    /// The ways that led to it may then be needless.
    pub fn hoist(&mut self, allowance: Allowance) -> Result<(), Stopped> {
        let goal = &self.space.flat.goal;
        let (mut state, mut actions) = (self.space.initial.clone(), self.plan.clone());
        // An action is worth another try only after a step that has changed what it reads.
        let mut changed = vec![false; state.rows.len()];
        for position in 0..actions.len() {
            let (mut place, mut tried) = (position, vec![actions[position]]);
            for later in position + 1..actions.len() {
                let (action, flat) = (actions[later], self.space.flat);
                if !self.space.is_executable(&state, action) {
                    continue;
                }
                let mut is_news = position == 0;
                let reads = flat
                    .action(action)
                    .conditions
                    .iter()
                    .chain([&flat.action(action).precondition]);
                reads.for_each(|atoms| {
                    flat.for_each_variable(atoms, &mut |v| is_news |= changed[v])
                });
                if is_news && !tried.contains(&action) && self.does_something(&state, action) {
                    tried.push(action);
                    actions[place..=later].rotate_right(1);
                    if self.reaches(&state, &actions[position..], goal) {
                        place += 1;
                    } else {
                        actions[place..=later].rotate_left(1);
                    }
                    self.pay(allowance)?;
                }
            }
            changed.fill(false);
            self.space.apply(&mut state, actions[position]);
            self.space.changes.iter().for_each(|&(fluent, _)| changed[fluent] = true);
            allowance.spend(self.space.take_effort() + 3 * (actions.len() - position))?;
        }
        self.prune(actions, allowance)
    }

    fn does_something(&mut self, state: &State, action: ActionId) -> bool {
        self.space.step(state, action) && !self.space.changes.is_empty()
    }

    /// Whether the actions, but for those that are not applicable, lead to where `atoms` hold.
    fn reaches(&mut self, state: &State, actions: &[ActionId], atoms: &[Atom]) -> bool {
        let mut state = state.clone();
        replay(&mut self.space, &mut state, actions, &mut Vec::new());
        self.space.knows(&state, atoms)
    }

    /// Takes out all that serves only some conjuncts of the goal. Then, along the rest, every step
    /// towards them is taken that does the rest no harm.
    pub fn reinsert(&mut self, dropped: &[Atom], allowance: Allowance) -> Result<(), Stopped> {
        let mut kept = self.space.flat.goal.clone();
        kept.retain(|atom| !dropped.contains(atom));
        let Allowance { meter, until } = allowance;
        let rest = shorten(&mut self.space, &kept, self.plan.clone(), meter, until)?;
        if rest.len() + dropped.len() >= self.plan.len() && self.labelled.prices().are_equal() {
            return Ok(());
        }
        let everywhere = |&atom| (atom, vec![!0; self.space.words]);
        self.labelled.demand(Demand(dropped.iter().map(everywhere).collect()));
        let (mut state, mut actions) = (self.space.initial.clone(), Vec::new());
        let mut is_news = true;
        for (position, &next) in rest.iter().enumerate() {
            while is_news && let Some(step) = self.side_step(&state, &rest[position..], &kept) {
                self.space.apply(&mut state, step);
                actions.push(step);
                self.pay(allowance)?;
            }
            is_news = self.space.apply(&mut state, next) && {
                actions.push(next);
                self.space.changes.iter().any(|&(fluent, _)| self.labelled.relies_on(fluent))
            };
            self.pay(allowance)?;
        }
        match in_stages(&mut self.space, &mut self.labelled, &state, allowance)?.after(&actions) {
            Found::Plan(actions) => self.prune(actions, allowance),
            _ => Ok(()),
        }
    }

    /// A step towards what is demanded, after which `rest` still leads to `kept`.
    fn side_step(&mut self, state: &State, rest: &[ActionId], kept: &[Atom]) -> Option<ActionId> {
        let before = self.labelled.estimate(&self.space, state)?;
        let mut steps = self.labelled.helpful_actions(&self.space, state);
        steps.retain(|&step| step != rest[0]);
        self.rng.shuffle(&mut steps);
        steps.into_iter().find(|&step| {
            self.does_something(state, step) && {
                let after = self.space.changed(state);
                let estimate = |this: &mut Self| this.labelled.estimate(&this.space, &after);
                self.reaches(&after, rest, kept)
                    && estimate(self).is_some_and(|estimate| estimate.work < before.work)
            }
        })
    }
}
