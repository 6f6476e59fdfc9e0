//! Flattens an action's nested effects into pairs of a condition and literals. Nature's choices
//! become conditions on coins.

use super::{Falsehood, Instantiator};
use crate::formats::translate::atoms::Binding;
use crate::formats::translate::budget::Within;
use crate::formats::translate::lifted;
use crate::model::theory::{Action, Effect, Formula};

impl Instantiator<'_, '_> {
    /// Adds `effect` to `action` under a new condition.
    pub(super) fn add_effect(
        &mut self,
        effect: &lifted::Effect,
        condition: Formula,
        binding: &mut Binding,
        action: &mut Action,
    ) -> Within<()> {
        if condition.is_false() {
            return Ok(());
        }
        self.budget.grow(1 + condition.conjuncts().len())?;
        action.effects.push(Effect { condition, literals: Vec::new() });
        self.extend_effect(effect, action.effects.len() - 1, binding, action)
    }

    /// Adds `effect` to `action` under the condition of its effect at `index`.
    fn extend_effect(
        &mut self,
        effect: &lifted::Effect,
        index: usize,
        binding: &mut Binding,
        action: &mut Action,
    ) -> Within<()> {
        match effect {
            lifted::Effect::Literal(atom, value) => {
                action.effects[index].literals.extend(self.change(atom, *value, binding));
                self.budget.grow(1)
            }
            lifted::Effect::Observe(atom) => {
                action.observes.push(self.fluent(atom.ground(binding))?);
                self.budget.grow(1)
            }
            lifted::Effect::And(parts) => {
                parts.iter().try_for_each(|part| self.extend_effect(part, index, binding, action))
            }
            lifted::Effect::Forall(all) => self.each_instance(all, binding, |this, binding| {
                this.extend_effect(&all.body, index, binding, action)
            }),
            lifted::Effect::When(when) => {
                let own = self.condition(&when.0, binding, Falsehood::Folded)?;
                let outer = &action.effects[index].condition;
                let both = if outer.is_true() { own } else { Formula::and([outer.clone(), own]) };
                self.add_effect(&when.1, both, binding, action)
            }
            lifted::Effect::OneOf(outcomes) => self.add_outcomes(
                outcomes,
                action.effects[index].condition.clone(),
                binding,
                action,
            ),
        }
    }

    /// Halves the outcomes by a fresh coin until one is left.
    fn add_outcomes(
        &mut self,
        outcomes: &[lifted::Effect],
        condition: Formula,
        binding: &mut Binding,
        action: &mut Action,
    ) -> Within<()> {
        if let [only] = outcomes {
            return self.add_effect(only, condition, binding, action);
        }
        let coin = action.coins;
        action.coins += 1;
        let (first, second) = outcomes.split_at(outcomes.len() / 2);
        [(first, true), (second, false)].into_iter().try_for_each(|(half, side)| {
            let chosen = Formula::and([condition.clone(), Formula::Coin(coin, side)]);
            self.add_outcomes(half, chosen, binding, action)
        })
    }
}
