//! A durative action as one step: start conditions, start effects, the other conditions, end effects.
//!
//! What is read later is regressed through the start effects, so that it speaks of the state before
//! the action. What the end causes overrides what the start caused.

use super::{Falsehood, Instantiator};
use crate::formats::translate::atoms::Binding;
use crate::formats::translate::budget::Within;
use crate::formats::translate::causes::Causes;
use crate::formats::translate::lifted::{self, Condition, Schema};
use crate::formats::translate::normal_form::size;
use crate::model::theory::{Action, Effect, Formula};

impl Instantiator<'_, '_> {
    pub(super) fn start(
        &mut self,
        schema: &Schema,
        binding: &mut Binding,
        action: &mut Action,
    ) -> Within<()> {
        self.add_effect(&schema.effect, Formula::TRUE, binding, action)?;
        self.started = Causes::of(&action.effects);
        Ok(())
    }

    /// The condition on the state before under which `condition` holds after the start.
    pub(super) fn later(
        &mut self,
        condition: &Condition,
        binding: &mut Binding,
        mode: Falsehood,
    ) -> Within<Formula> {
        let formula = self.written_out(|this| this.condition(condition, binding, mode))?;
        let regressed = formula.substituted(&mut |literal| {
            let holds = self.started.afterwards(literal.fluent().is(true));
            if literal.is_positive() { holds } else { holds.negated() }
        });
        self.budget.grow(size(&regressed))?;
        if regressed.is_false() && mode == Falsehood::Named {
            return self.remark("(a condition that its own start undoes)".into());
        }
        Ok(regressed)
    }

    pub(super) fn end(
        &mut self,
        ending: &lifted::Effect,
        binding: &mut Binding,
        action: &mut Action,
    ) -> Within<()> {
        // The later conditions must hold however nature has chosen at the start.
        while let Some(coin) = first_coin(&action.precondition) {
            self.budget.grow(size(&action.precondition))?;
            let sides = [true, false].map(|side| tossed(&action.precondition, coin, side));
            action.precondition = Formula::and(sides);
        }
        let start = std::mem::take(&mut action.effects);
        self.add_effect(ending, Formula::TRUE, binding, action)?;
        let ended = Causes::of(&action.effects);
        for Effect { condition, mut literals } in start {
            // An add at the end wins anyway, so only a delete has to hold the start back.
            for literal in literals.extract_if(.., |l| l.is_positive() && ended.contains(!*l)) {
                let condition = Formula::and([condition.clone(), ended.caused(!literal).negated()]);
                self.budget.grow(size(&condition))?;
                action.effects.push(Effect { condition, literals: vec![literal] });
            }
            action.effects.push(Effect { condition, literals });
        }
        Ok(())
    }
}

fn first_coin(formula: &Formula) -> Option<u32> {
    match formula {
        Formula::Literal(_) => None,
        Formula::Coin(coin, _) => Some(*coin),
        Formula::And(parts) | Formula::Or(parts) => parts.iter().find_map(first_coin),
    }
}

fn tossed(formula: &Formula, coin: u32, side: bool) -> Formula {
    match formula {
        Formula::Coin(own, wanted) if *own == coin => Formula::constant(*wanted == side),
        Formula::And(parts) => Formula::and(parts.iter().map(|part| tossed(part, coin, side))),
        Formula::Or(parts) => Formula::or(parts.iter().map(|part| tossed(part, coin, side))),
        leaf => leaf.clone(),
    }
}
