//! Changes the order of a plan's steps. That saves nothing itself, but lets other steps go: what
//! is done on one visit to a place may be done on another.

use fixedbitset::FixedBitSet;

use super::allowance::Allowance;
use super::workshop::Workshop;
use crate::base::meter::Stopped;
use crate::engines::sequence::shorten;
use crate::model::theory::{ActionId, Flat};

/// Calls `visit` on the fluents that the action's precondition and conditions read.
fn for_each_read(flat: &Flat, action: ActionId, mut visit: impl FnMut(usize)) {
    let action = flat.action(action);
    let reads = action.conditions.iter().chain([&action.precondition]);
    reads.for_each(|atoms| flat.for_each_variable(atoms, &mut visit));
}

impl Workshop<'_> {
    /// Takes each later action of the plan as soon as it does something and the plan still works.
    pub fn hoist(&mut self, allowance: Allowance) -> Result<(), Stopped> {
        let flat = self.space.flat;
        let (mut state, mut actions) = (self.space.initial.clone(), self.plan.clone());
        // An action is worth another try only after a step that has changed what it reads.
        let mut changed = vec![false; state.rows.len()];
        for position in 0..actions.len() {
            let (mut place, mut tried) = (position, vec![actions[position]]);
            for later in position + 1..actions.len() {
                let action = actions[later];
                if !self.space.is_executable(&state, action) || tried.contains(&action) {
                    continue;
                }
                let mut is_news = position == 0;
                for_each_read(flat, action, |fluent| is_news |= changed[fluent]);
                if is_news && self.does_something(&state, action) {
                    tried.push(action);
                    actions[place..=later].rotate_right(1);
                    if self.reaches(&state, &actions[position..], &flat.goal) {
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
        let price = self.price(&self.plan);
        let fewer =
            shorten(&mut self.space, &flat.goal, actions, allowance.meter, allowance.until)?;
        self.adopt(&fewer);
        // A detour may yet let a step be hoisted, so those stay for as long as hoisting gains.
        if self.price(&self.plan) < price { Ok(()) } else { self.tidy(fewer, allowance) }
    }

    /// Puts off about every other action that can wait until it is next made possible.
    pub fn sink(&mut self, allowance: Allowance) -> Result<(), Stopped> {
        let flat = self.space.flat;
        let (mut before, mut actions) = (self.space.initial.clone(), self.plan.clone());
        let mut position = 0;
        while position < actions.len() {
            let (action, mut state, mut reads) = (actions[position], before.clone(), Vec::new());
            for_each_read(flat, action, |fluent| reads.push(fluent));
            reads.sort_unstable();
            let last = if self.rng.bool() { actions.len() } else { position };
            let place = (position + 1..last).find(|&later| {
                self.space.apply(&mut state, actions[later])
                    && self.space.changes.iter().any(|(f, _)| reads.binary_search(f).is_ok())
                    && self.does_something(&state, action)
                    && self.reaches(&self.space.changed(&state), &actions[later + 1..], &flat.goal)
            });
            if let Some(place) = place {
                actions[position..=place].rotate_left(1);
            } else {
                self.space.apply(&mut before, action);
                position += 1;
            }
            self.pay(allowance)?;
        }
        self.tidy(actions, allowance)
    }

    /// Brings the steps that depend on each other together, so that a window holds one matter.
    /// In a random order, each step is taken straight after those that it waits for.
    pub fn regroup(&mut self, allowance: Allowance) -> Result<(), Stopped> {
        let (flat, mut state) = (self.space.flat, self.space.initial.clone());
        // For each fluent, the last step that may have set it, and those that have read it since.
        let mut uses = vec![(None, Vec::new()); flat.variables];
        let mut earlier: Vec<Vec<usize>> = Vec::new();
        for (step, &action) in self.plan.iter().enumerate() {
            let mut waits = Vec::new();
            for_each_read(flat, action, |fluent| {
                waits.extend(uses[fluent].0);
                uses[fluent].1.push(step);
            });
            self.space.apply(&mut state, action);
            let set = flat.effects(action).flat_map(|(_, set)| set).map(|l| l.fluent().index());
            for fluent in set.chain(self.space.changes.iter().map(|&(fluent, _)| fluent)) {
                waits.extend(
                    uses[fluent].0.replace(step).into_iter().chain(uses[fluent].1.drain(..)),
                );
            }
            allowance.spend(100 + 10 * waits.len())?;
            waits.sort_unstable();
            waits.dedup();
            self.rng.shuffle(&mut waits);
            earlier.push(waits);
        }
        let (mut is_seen, mut actions) = (FixedBitSet::with_capacity(earlier.len()), Vec::new());
        let mut roots: Vec<_> = (0..self.plan.len()).collect();
        self.rng.shuffle(&mut roots);
        for root in roots {
            let mut path = Vec::from_iter((!is_seen.put(root)).then_some(root));
            while let Some(&step) = path.last() {
                match earlier[step].pop() {
                    Some(other) => path.extend((!is_seen.put(other)).then_some(other)),
                    None => actions.extend(path.pop().map(|step| self.plan[step])),
                }
            }
        }
        self.adopt(&actions);
        Ok(())
    }
}
