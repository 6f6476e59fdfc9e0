//! Plans each stretch of a plan anew, for no more than the rest of the plan [needs](super::needs).

use super::allowance::Allowance;
use super::needs::Needs;
use super::workshop::{Solver, Workshop};
use crate::base::meter::Stopped;
use crate::model::theory::ActionId;
use crate::reasoning::sample::{Row, Space, State};

/// A state that can go back along the steps that led to it.
struct Trail {
    state: State,
    steps: Vec<Step>,
}

/// An action, with the depth before it and the rows that it has replaced.
type Step = (ActionId, usize, Vec<(usize, Row)>);

impl Trail {
    fn extend(&mut self, space: &mut Space, actions: &[ActionId]) {
        for &action in actions {
            if space.step(&self.state, action) {
                let old =
                    space.changes.iter().map(|&(fluent, _)| (fluent, self.state.rows[fluent]));
                self.steps.push((action, self.state.depth, old.collect()));
                space.commit(&mut self.state);
            }
        }
    }

    /// Goes back until `length` steps are left. `visit` gets each action with the state before it.
    fn rewind(&mut self, length: usize, mut visit: impl FnMut(&State, ActionId)) {
        for (action, depth, rows) in self.steps.drain(length..).rev() {
            rows.into_iter().for_each(|(fluent, row)| self.state.rows[fluent] = row);
            self.state.depth = depth;
            visit(&self.state, action);
        }
    }
}

impl Workshop<'_> {
    /// Slides a window of `size` steps from the end of the plan to its start. The solver may spend
    /// as much on each as `estimates` relaxed plans take.
    pub fn slide(
        &mut self,
        (size, estimates): (usize, u64),
        solver: Solver,
        allowance: Allowance,
    ) -> Result<(), Stopped> {
        let mut trail = Trail { state: self.space.initial.clone(), steps: Vec::new() };
        trail.extend(&mut self.space, &self.plan);
        if trail.steps.len() < self.plan.len() {
            // The sample cannot follow a step whose result the static laws leave open.
            return Ok(());
        }
        let mut needs = Needs::new(&self.space, &trail.state);
        let resumed = self.unswept.min(trail.steps.len());
        trail.rewind(resumed, |before, action| needs.regress(&self.space, before, action));
        while trail.steps.len() > 1 {
            let (end, meter) = (trail.steps.len(), allowance.meter);
            let start = end.saturating_sub(size);
            self.unswept = end - 1;
            self.labelled.demand(needs.demand(&self.space, &trail.state));
            trail.rewind(start, |_, _| ());
            self.pay(allowance)?;

            let (price, spent) = (self.price(&self.plan[start..end]), meter.spent());
            let estimate = self.labelled.estimate(&self.space, &trail.state);
            self.pay(allowance)?;
            let mut length = end - start;
            if estimate.is_some_and(|estimate| estimate.price < price) {
                let effort = estimates * (meter.spent() - spent);
                let way =
                    allowance.within(effort, |a| self.solve(solver, &trail.state, price, a))?;
                if let Some(way) = way.flatten().filter(|way| self.price(way) <= price) {
                    let whole = [&self.plan[..start], &way, &self.plan[end..]].concat();
                    // Nature's unusual tosses come at fixed depths, so the needs may not suffice.
                    let mut state = trail.state.clone();
                    if whole[start..].iter().all(|&action| self.space.apply(&mut state, action))
                        && self.space.is_goal(&state)
                    {
                        (self.plan, length) = (whole, way.len());
                    }
                }
            }
            if start == 0 {
                break;
            }
            trail.extend(&mut self.space, &self.plan[start..start + length]);
            let stride = self.rng.usize(size.div_ceil(3)..=size.div_ceil(2)).min(length);
            trail.rewind(start + length - stride, |before, action| {
                needs.regress(&self.space, before, action);
            });
            allowance.spend(std::mem::take(&mut needs.effort))?;
        }
        self.unswept = usize::MAX;
        Ok(())
    }
}
