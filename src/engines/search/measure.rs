//! Cheap measures of how far a sampled belief has come.

use super::census::Census;
use crate::model::theory::Atom;
use crate::reasoning::sample::{Row, Space, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    /// The fluents on which the worlds disagree. Those that were unknown at the start count double,
    /// so that it is progress to trade an old uncertainty for a new one.
    UnknownFluents,
    /// The worlds that differ from each other.
    DistinctWorlds,
    /// The pairs of a goal conjunct and a world in which it is false.
    MissedGoals,
    /// The pairs of worlds that disagree on a fluent, summed over the fluents.
    Spread,
}

/// Takes a measure of one state and then of its successors, from what they change.
pub(super) struct Gauge {
    measure: Measure,
    pub value: u64,
    /// For each literal, what it counts for: as unknown if it is positive, or as a missed goal.
    weights: Vec<u64>,
    /// The conjuncts of the goal that are no literals, and how much they add to the value.
    gates: Vec<Atom>,
    of_gates: u64,
    census: Census,
    pub effort: usize,
}

impl Gauge {
    pub fn new(measure: Measure, space: &Space, start: &State) -> Self {
        let (mut weights, mut gates) = (vec![0; 2 * start.rows.len()], Vec::new());
        if measure == Measure::MissedGoals {
            for &atom in &space.flat.goal {
                weights.get_mut(atom.index()).map_or_else(|| gates.push(atom), |w| *w += 1);
            }
        } else {
            let rows = weights.iter_mut().step_by(2).zip(&start.rows);
            rows.for_each(|(weight, row)| *weight = 2 - u64::from(row.is_known()));
        }
        let census = Census::new(space.words);
        Self { measure, value: 0, weights, gates, of_gates: 0, census, effort: 0 }
    }

    /// For a search that sees only what comes after `start`.
    pub fn starting(measure: Measure, space: &Space, start: &State) -> Self {
        let mut gauge = Self::new(measure, space, start);
        gauge.set(space, start);
        gauge.commit();
        gauge
    }

    /// The value that cannot be bettered.
    pub fn least(&self) -> u64 {
        u64::from(self.measure == Measure::DistinctWorlds)
    }

    pub fn set(&mut self, space: &Space, state: &State) {
        let fluents = &state.rows[..space.flat.theory.fluents.len()];
        self.effort += fluents.len() / 2;
        self.of_gates = self.missed_gates(space, state);
        self.value = match self.measure {
            Measure::DistinctWorlds => self.census.take(space, state, &mut self.effort).into(),
            _ => (0..).zip(fluents).map(|(fluent, &row)| self.part(space, fluent, row)).sum(),
        };
        self.value += self.of_gates;
    }

    /// Promises that every later state comes after the one last set.
    pub fn commit(&mut self) {
        self.census.commit();
    }

    /// The measure after the step that the space has just made from the state last set.
    pub fn after_step(&mut self, space: &Space, state: &mut State) -> u64 {
        let changes = space.changes.iter().map(|&(fluent, new)| (fluent, state.rows[fluent], new));
        if self.measure == Measure::DistinctWorlds {
            return self.census.after(space, changes, &mut self.effort).into();
        }
        let value = changes.clone().fold(self.value, |value, (fluent, old, new)| {
            value + self.part(space, fluent, new) - self.part(space, fluent, old)
        });
        if self.gates.is_empty() {
            return value;
        }
        let changes: Vec<_> = changes.collect();
        changes.iter().for_each(|&(fluent, _, new)| state.rows[fluent] = new);
        let of_gates = self.missed_gates(space, state);
        changes.iter().for_each(|&(fluent, old, _)| state.rows[fluent] = old);
        value + of_gates - self.of_gates
    }

    /// What one fluent adds to a measure that is a sum.
    #[inline]
    fn part(&mut self, space: &Space, fluent: usize, row: Row) -> u64 {
        let (if_false, if_true) = (self.weights[2 * fluent], self.weights[2 * fluent + 1]);
        if self.measure == Measure::UnknownFluents || if_false + if_true == 0 {
            return if_false * u64::from(!row.is_known());
        }
        let worlds = 64 * space.words as u64;
        let ones = if row.is_known() {
            worlds * u64::from(row == Row::ALL)
        } else {
            self.effort += 2 + space.words / 2;
            space.bits(row).map(|word| u64::from(word.count_ones())).sum()
        };
        match self.measure {
            Measure::Spread => ones * (worlds - ones),
            _ => if_false * (worlds - ones) + if_true * ones,
        }
    }

    fn missed_gates(&mut self, space: &Space, state: &State) -> u64 {
        self.effort += self.gates.len() * (40 + 3 * space.words);
        self.gates.iter().map(|&atom| u64::from(space.misses(state, atom))).sum()
    }
}
