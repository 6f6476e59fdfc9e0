//! Simulated annealing among the sequences that are cheaper than the plan, on the goals they miss.
//!
//! It needs no guide, and so suits tasks such as sorting networks, where any action can be taken
//! anywhere and no estimate tells good ones from bad.

use super::allowance::Allowance;
use super::workshop::Workshop;
use crate::base::meter::Stopped;
use crate::engines::sequence::replay;
use crate::model::theory::ActionId;
use crate::reasoning::sample::State;

/// A change that doubles the misses is taken with a chance of one in two to some power in this range.
const COLDNESS: std::ops::Range<i32> = 2..12;

/// An attempt ends when the rows that it has made take this much.
const ROW_BYTES: usize = 32 << 20;

impl Workshop<'_> {
    /// Ends when it has found a cheaper plan, or after `rounds` changes for each step.
    pub fn anneal(&mut self, rounds: usize, allowance: Allowance) -> Result<(), Stopped> {
        let (bound, coldness) = (self.price(&self.plan), self.rng.i32(COLDNESS));
        let most_bytes = self.space.bytes() + ROW_BYTES;
        let (mut current, mut misses) = (self.plan.clone(), u32::MAX);
        let (mut state, mut kept) = (self.space.initial.clone(), Vec::new());
        for _ in 0..rounds * self.plan.len() {
            let mut trial = self.mutated(current.clone(), &mut state);
            while self.price(&trial) >= bound {
                trial.remove(self.rng.usize(..trial.len()));
            }
            state.clone_from(&self.space.initial);
            kept.clear();
            replay(&mut self.space, &mut state, &trial, &mut kept);
            let goal = &self.space.flat.goal;
            let missed: u32 = goal.iter().map(|&atom| self.space.misses(&state, atom)).sum();
            allowance
                .spend(self.space.take_effort() + 100 + goal.len() * (10 + self.space.words))?;
            if missed == 0 {
                return self.prune(kept, allowance);
            } else if self.space.bytes() > most_bytes {
                break;
            } else if self.rng.f64() < (f64::from(misses) / f64::from(missed)).powi(coldness) {
                current.clone_from(&kept);
                misses = missed;
            }
        }
        Ok(())
    }

    /// Moves a few steps elsewhere, or puts in a new one.
    fn mutated(&mut self, mut actions: Vec<ActionId>, scratch: &mut State) -> Vec<ActionId> {
        let place = self.rng.usize(..=actions.len());
        if self.rng.bool() {
            let end = actions.len().min(place + self.rng.usize(1..=4));
            let block: Vec<_> = actions.drain(place..end).collect();
            let target = self.rng.usize(..=actions.len());
            actions.splice(target..target, block);
        } else {
            scratch.clone_from(&self.space.initial);
            actions[..place].iter().for_each(|&action| _ = self.space.apply(scratch, action));
            let end = actions.len().min(place + self.rng.usize(0..=1));
            actions.splice(place..end, self.rng.choice(self.space.options(scratch)));
        }
        actions
    }
}
