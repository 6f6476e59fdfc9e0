//! Ways without search: walking a relaxed plan, and making a way that has been found better.

use std::collections::VecDeque;

use super::build::Step;
use super::path::Finder;
use super::policy::{PointId, Policy};
use super::relaxation::Estimate;
use super::space::{State, Successor, has};
use crate::base::error::Result;
use crate::model::theory::ActionId;

/// Shortening is quadratic in a way's length, and ends after this effort.
const SHORTENING_EFFORT: u64 = 10_000_000;

/// The detour of an outcome that cannot be undone.
const NO_WAY_BACK: u32 = 20;

impl Finder<'_> {
    pub(super) fn has_arrived(&mut self, policy: &Policy, state: &State) -> Result<bool> {
        Ok(self.space.is_goal(state)
            || policy.find(state)?.is_some() && !self.dead_ends.contain(state)?)
    }

    /// The successors; none if the action does not apply or is known to risk a dead end.
    fn take(&mut self, state: &State, action: ActionId) -> Result<Vec<Successor>> {
        if !self.space.applies(state, action) {
            return Ok(Vec::new());
        }
        let successors = self.space.successors(state, action)?;
        for next in &successors {
            if self.dead_ends.contain(&next.state)? {
                return Ok(Vec::new());
            }
        }
        Ok(successors.into_vec())
    }

    /// Takes the steps of a relaxed plan as they come to apply, and returns them if they arrive.
    pub(super) fn walk(
        &mut self,
        policy: &Policy,
        start: &State,
        relaxed: &Estimate,
    ) -> Result<Option<Vec<Step>>> {
        let mut left = VecDeque::from(relaxed.steps.clone());
        let (mut state, mut steps) = (start.clone(), Vec::new());
        loop {
            let first = left.iter().position(|step| self.space.applies(&state, step.0));
            self.space.meter.spend(50 + 4 * first.unwrap_or(left.len()))?;
            let Some((action, outcome)) = first.and_then(|first| left.remove(first)) else {
                return Ok(None);
            };
            let mut successors = self.take(&state, action)?.into_iter().enumerate();
            if let Some((position, next)) = successors.find(|(_, next)| next.outcome == outcome) {
                state = next.state;
                steps.push((action, position));
                if self.has_arrived(policy, &state)? {
                    return Ok(Some(steps));
                }
            }
        }
    }

    /// Those of a node's hopes that can be taken from `start`, if they arrive.
    pub(super) fn replay(
        &mut self,
        policy: &Policy,
        start: &State,
        node: Option<PointId>,
    ) -> Result<Option<Vec<Step>>> {
        let (mut state, mut steps) = (start.clone(), Vec::new());
        for (action, position) in node.into_iter().flat_map(|id| policy.hopes(id)) {
            self.space.meter.spend(10)?;
            let Some(next) = self.take(&state, action)?.into_iter().nth(position) else { continue };
            state = next.state;
            steps.push((action, position));
            if self.has_arrived(policy, &state)? {
                return self.polish(policy, start, steps, true).map(Some);
            }
        }
        Ok(None)
    }

    /// Leaves out each step in turn, with the later ones that can then not be taken. Of the actions
    /// that may do the same as a step that stays, it takes the one whose other outcomes stray least.
    pub(super) fn polish(
        &mut self,
        policy: &Policy,
        start: &State,
        mut steps: Vec<Step>,
        shortens: bool,
    ) -> Result<Vec<Step>> {
        let deadline = self.space.meter.spent() + SHORTENING_EFFORT;
        let (mut state, mut done) = (start.clone(), 0);
        while let Some(&(action, position)) = steps.get(done) {
            if shortens
                && self.space.meter.spent() < deadline
                && let Some(rest) = self.what_is_needed(policy, &state, &steps[done + 1..])?
            {
                steps.splice(done.., rest);
                continue;
            }
            let mut successors = self.space.successors(&state, action)?;
            let is_risky = successors.len() > 1;
            let next = successors.swap_remove(position).state;
            if is_risky && successors.iter().any(|other| other.state != state) {
                steps[done] = self.steadiest(policy, &state, &next)?.unwrap_or(steps[done]);
            }
            (state, done) = (next, done + 1);
        }
        Ok(steps)
    }

    /// The steps that can be taken and do something, if they arrive.
    fn what_is_needed(
        &mut self,
        policy: &Policy,
        start: &State,
        steps: &[Step],
    ) -> Result<Option<Vec<Step>>> {
        let (mut state, mut kept) = (start.clone(), Vec::new());
        self.space.meter.spend(4 * steps.len())?;
        for &(action, position) in steps {
            let next = self.take(&state, action)?.into_iter().nth(position);
            if let Some(next) = next.filter(|next| next.state != state) {
                state = next.state;
                kept.push((action, position));
            }
        }
        Ok(self.has_arrived(policy, &state)?.then_some(kept))
    }

    fn steadiest(&mut self, policy: &Policy, state: &State, hope: &State) -> Result<Option<Step>> {
        let space = self.space;
        let mut rivals = Vec::new();
        for action in space.applicable(state)? {
            let mut caused = space.theory.action(action).effects.iter().flat_map(|e| &e.literals);
            space.meter.spend(15)?;
            if caused.any(|&literal| has(hope, literal) && !has(state, literal)) {
                let successors = self.take(state, action)?;
                let position = successors.iter().position(|next| next.state == *hope);
                rivals.extend(position.map(|position| ((action, position), successors)));
            }
        }
        if rivals.len() < 2 {
            return Ok(None);
        }
        let mut detours = Vec::new();
        for (step, successors) in rivals {
            let (back, mut detour) = (self.relaxation.atoms(space.needs(step.0)), 0);
            for next in successors.iter().map(|next| &next.state) {
                if next != hope && !self.has_arrived(policy, next)? {
                    detour +=
                        self.relaxation.estimate(next, &back)?.map_or(NO_WAY_BACK, |e| e.cost);
                }
            }
            detours.push((detour, step));
        }
        Ok(detours.into_iter().min().map(|best| best.1))
    }
}
