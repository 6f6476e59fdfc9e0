//! What a plan costs.

use super::{Plan, Target};
use crate::model::theory::{ActionId, Theory};

impl Plan {
    /// The cost of the dearest path, in the theory's unit. The plan must have no loop.
    pub(crate) fn cost_units(&self, theory: &Theory) -> u64 {
        self.longest_path(|action| theory.action(action).cost)
    }

    pub(super) fn longest_path(&self, length: impl Fn(ActionId) -> u64) -> u64 {
        let mut costs = vec![0u64; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let below = |target: Target| target.map_or(0, |next| costs[next.index()]);
            let dearest = node.next.targets().map(below).max().unwrap_or(0);
            costs[index] = dearest.saturating_add(node.act().map_or(0, &length));
        }
        costs.first().copied().unwrap_or(0)
    }

    /// The cost of the dearest path; `None` for a plan with loops. Where the task has no costs,
    /// every action costs 1.
    pub fn cost(&self, theory: &Theory) -> Option<f64> {
        let unit = 10f64.powi(theory.cost_decimals.unwrap_or(0) as i32);
        (!self.has_loops()).then(|| self.cost_units(theory) as f64 / unit)
    }
}
