//! What the searches pay for an action.

use crate::model::theory::{ActionId, Theory};

/// A unit of cost is worth this many steps, so that free actions are not taken for nothing.
const STEPS_PER_UNIT: u64 = 1 << 10;

/// No price is higher, so that sums along a plan do not overflow. Costs are scaled down to fit.
const HIGHEST: u64 = 1 << 40;

/// Positive prices, by which plans compare as they do by cost and then by length.
#[derive(Clone, Default)]
pub(super) struct Prices(Vec<u64>);

impl Prices {
    /// Every action costs 1.
    pub const STEPS: Self = Self(Vec::new());

    pub fn new(theory: &Theory) -> Self {
        let costs = theory.actions.iter().map(|action| action.cost);
        let (least, most) = (costs.clone().min(), costs.clone().max());
        if least == most {
            return Self::STEPS;
        }
        let divisor = most.unwrap_or(0) / (HIGHEST / STEPS_PER_UNIT) + 1;
        let price = |cost| u128::from(cost) * u128::from(STEPS_PER_UNIT) / u128::from(divisor);
        Self(costs.map(|cost| price(cost) as u64 + 1).collect())
    }

    #[inline]
    pub fn are_equal(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn of(&self, action: ActionId) -> u64 {
        self.0.get(action.index()).copied().unwrap_or(1)
    }

    pub fn total(&self, actions: &[ActionId]) -> u64 {
        actions.iter().map(|&action| self.of(action)).sum()
    }
}
