//! What an action adds to `total-cost`.
//!
//! A ground action has one cost. Where the amount depends on the state or on nature, that is the
//! most that it can be.

use super::Expression;
use crate::base::error::{Error, Result};
use crate::formats::pddl::syntax::{self, Change, Effect};
use crate::formats::pddl::{Quirk, TOTAL_COST};
use crate::formats::translate::lifted::{Condition, Quantified};
use crate::formats::translate::pattern::Pattern;
use crate::formats::translate::resolve::Resolver;
use crate::model::theory::Action;

/// Costs are rounded to this many decimal places.
pub(crate) const FINEST_DECIMALS: u32 = 6;
/// The most that an action can cost and still be counted in the finest unit.
const DEAREST: f64 = 1e13;

#[derive(Clone, Debug)]
pub(in crate::formats::translate) enum Cost {
    Amount(Expression),
    Sum(Vec<Cost>),
    Dearest(Vec<Cost>),
    When(Box<(Condition, Cost)>),
    Forall(Box<Quantified<Cost>>),
}

impl Cost {
    /// What must have a value whenever the action is done.
    pub fn requirements(&self) -> Vec<Condition> {
        match self {
            Self::Amount(amount) => amount.requirements(),
            Self::Sum(parts) => parts.iter().flat_map(Self::requirements).collect(),
            _ => Vec::new(),
        }
    }

    fn pattern(&self) -> Pattern {
        match self {
            Self::When(when) => Pattern::of_condition(&when.0, true),
            Self::Sum(parts) => Pattern::any(parts.iter().map(Self::pattern)),
            _ => Pattern::anything(),
        }
    }
}

fn has_cost(effect: &Effect) -> bool {
    let is_cost =
        |leaf: &&Effect| matches!(leaf, Effect::Change(c) if c.function.text == TOTAL_COST);
    effect.leaves().iter().any(is_cost)
}

impl<'a> Resolver<'_, 'a> {
    /// Whether every action has a cost that grounding can settle. If not, a warning says why.
    pub fn can_cost(&mut self, actions: &[syntax::Action<'a>], is_for_sgp: bool) -> bool {
        let fault = actions.iter().find_map(|action| {
            self.begin_action(action, is_for_sgp).ok()?;
            self.cost_of(action).err()
        });
        let Some(fault) = fault else { return true };
        let help = "so action costs are ignored, and every action costs 1";
        self.reporter.warn(Quirk::Costs, || fault.into_diagnostic().with_help(help));
        false
    }

    pub fn cost_of(&mut self, action: &syntax::Action<'a>) -> Result<Cost> {
        action.effects().map(|effect| self.cost(effect)).collect::<Result<_>>().map(Cost::Sum)
    }

    fn cost(&mut self, effect: &Effect<'a>) -> Result<Cost> {
        let mut all = |parts: &[Effect<'a>]| {
            let parts = parts.iter().filter(|part| has_cost(part));
            parts.map(|part| self.cost(part)).collect::<Result<_>>()
        };
        Ok(match effect {
            Effect::And(parts) => Cost::Sum(all(parts)?),
            Effect::OneOf(parts) => Cost::Dearest(all(parts)?),
            Effect::When(condition, inner) if has_cost(inner) => {
                let warning = "a cost under `when` is paid unless the condition can never hold";
                let warning = || self.reporter.at(self.at_hand.span, warning);
                self.reporter.warn(Quirk::VaryingCost, warning);
                Cost::When(Box::new((self.condition(condition, true)?, self.cost(inner)?)))
            }
            Effect::Forall(variables, inner) if has_cost(inner) => {
                Cost::Forall(self.quantified(variables, |this| this.cost(inner), Cost::pattern)?)
            }
            Effect::Change(change) if has_cost(effect) => Cost::Amount(self.amount(change)?),
            _ => Cost::Sum(Vec::new()),
        })
    }

    fn amount(&mut self, change: &Change<'a>) -> Result<Expression> {
        let amount =
            self.expression(change.amount.as_ref().map_err(|why| Error::Input(why.clone()))?)?;
        let (span, range) = (change.operation.span, self.range(&amount));
        let is_computed = matches!(amount, Expression::Operation(..));
        let least = range.filter(|_| !is_computed).map(|range| range.least);
        let fault = match range {
            _ if change.operation.text != "increase" || least.is_some_and(|l| l < 0.0) => {
                "a cost can only be an increase by an amount that is not negative"
            }
            _ if least.is_some_and(|l| l > DEAREST) => "a cost can be at most 10^13",
            None => "this cost reads a function to which `:init` gives no value",
            Some(range) => {
                // Which amounts occur is known only after grounding.
                if range.least < 0.0 || range.most > DEAREST {
                    let warning = self.reporter.at(span, "this cost may be negative or over 10^13");
                    let help = "if it is so for any action, then every action costs 1";
                    self.reporter.warn(Quirk::DoubtfulCost, || warning.with_help(help));
                }
                return Ok(amount);
            }
        };
        Err(self.reporter.error(span, fault))
    }
}

/// `None` for a cost that is negative or too large, which no engine can use.
pub(crate) fn in_finest_unit(cost: f64) -> Option<u64> {
    let units = (cost * 10f64.powi(FINEST_DECIMALS as i32)).round();
    (units >= 0.0 && cost <= DEAREST).then_some(units as u64)
}

/// Restates costs that have the finest unit in the largest that keeps them whole, and gives its
/// decimal places.
pub(crate) fn in_coarsest_unit(actions: &mut [Action]) -> u32 {
    let unit = |decimals| 10u64.pow(FINEST_DECIMALS - decimals);
    let fits = |&decimals: &u32| actions.iter().all(|action| action.cost % unit(decimals) == 0);
    let decimals = (0..FINEST_DECIMALS).find(fits).unwrap_or(FINEST_DECIMALS);
    actions.iter_mut().for_each(|action| action.cost /= unit(decimals));
    decimals
}
