//! Merges trips: a part of the goal is dropped, and then seen to along the way of the others.

use super::allowance::Allowance;
use super::greedy::in_stages;
use super::labelled::Demand;
use super::tree::Found;
use super::workshop::Workshop;
use crate::base::meter::Stopped;
use crate::engines::sequence::shorten;
use crate::model::theory::{ActionId, Atom};
use crate::reasoning::sample::State;

impl Workshop<'_> {
    /// Takes out all that serves only some conjuncts of the goal. Then, along the rest, every step
    /// towards them is taken that does the rest no harm.
    pub fn reinsert(&mut self, dropped: &[Atom], allowance: Allowance) -> Result<(), Stopped> {
        let mut kept = self.space.flat.goal.clone();
        kept.retain(|atom| !dropped.contains(atom));
        let Allowance { meter, until, .. } = allowance;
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
            Found::Plan(actions) => self.tidy(actions, allowance),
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
