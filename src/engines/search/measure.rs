//! Cheap measures of how far a sampled belief has come.

use super::census::Census;
use crate::reasoning::sample::{Space, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    /// The fluents on which the worlds disagree. Those that were unknown at the start count double,
    /// so that it is progress to trade an old uncertainty for a new one.
    UnknownFluents,
    /// The worlds that differ from each other.
    DistinctWorlds,
    /// The pairs of a goal conjunct and a world in which it is false.
    MissedGoals,
}

/// Takes a measure of one state and then of its successors, from what they change.
pub(super) struct Gauge {
    measure: Measure,
    pub value: u32,
    weights: Vec<u32>,
    census: Census,
    pub effort: usize,
}

impl Gauge {
    pub fn new(measure: Measure, space: &Space, start: &State) -> Self {
        let weights = start.rows.iter().map(|row| 2 - u32::from(row.is_known())).collect();
        Self { measure, value: 0, weights, census: Census::new(space.words), effort: 0 }
    }

    /// The value that cannot be bettered.
    pub fn least(&self) -> u32 {
        u32::from(self.measure == Measure::DistinctWorlds)
    }

    pub fn set(&mut self, space: &Space, state: &State) {
        let fluents = &state.rows[..space.flat.theory.fluents.len()];
        self.effort += fluents.len() / 8;
        self.value = match self.measure {
            Measure::UnknownFluents => fluents
                .iter()
                .zip(&self.weights)
                .map(|(row, weight)| weight * u32::from(!row.is_known()))
                .sum(),
            Measure::MissedGoals => self.missed_goals(space, state),
            Measure::DistinctWorlds => self.census.take(space, state, &mut self.effort),
        };
    }

    /// Promises that every later state comes after the one last set.
    pub fn commit(&mut self) {
        self.census.commit();
    }

    /// The measure after the step that the space has just made from the state last set.
    pub fn after_step(&mut self, space: &Space, state: &mut State) -> u32 {
        let changes = space.changes.iter().map(|&(fluent, new)| (fluent, state.rows[fluent], new));
        match self.measure {
            Measure::UnknownFluents => changes.fold(self.value, |value, (fluent, old, new)| {
                let weight = self.weights[fluent];
                value + weight * u32::from(old.is_known()) - weight * u32::from(new.is_known())
            }),
            Measure::DistinctWorlds => self.census.after(space, changes, &mut self.effort),
            Measure::MissedGoals => {
                let changes: Vec<_> = changes.collect();
                changes.iter().for_each(|&(fluent, _, new)| state.rows[fluent] = new);
                let missed = self.missed_goals(space, state);
                changes.iter().for_each(|&(fluent, old, _)| state.rows[fluent] = old);
                missed
            }
        }
    }

    fn missed_goals(&mut self, space: &Space, state: &State) -> u32 {
        self.effort += space.flat.goal.len() * (4 + space.words);
        space.flat.goal.iter().map(|&atom| space.misses(state, atom)).sum()
    }
}
