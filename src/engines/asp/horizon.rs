//! Two ways to choose horizons.
//!
//! Refuting one step too few is often a pigeonhole proof, far harder than finding a plan with a
//! few steps to spare. So horizons grow geometrically, each under a budget of conflicts.

use super::program::{Program, Question, State, Step};
use crate::base::error::Result;
use crate::model::theory::Atom;
use crate::reasoning::clingo::Answer;

/// The conflicts that a horizon gets at first when the whole run is sought.
const FIRST_CONFLICTS: u64 = 300;

/// The longest stretch in which [`piecemeal`] looks for its next gain, and its conflicts for each.
const LONGEST_PIECE: usize = 20;
const PIECE_CONFLICTS: u64 = 3000;

/// 1, 2, 3, 4, 6, 9, 13, 19, ...
pub(super) fn longer(horizon: usize) -> usize {
    horizon + (horizon / 2).max(1)
}

/// Strings together short runs, each of which gains one wanted atom in one case and loses none.
/// That keeps the ground program small however long the plan, but may run into a dead end.
pub(super) fn piecemeal(
    program: &mut Program,
    cases: &[State],
    wanted: &[Atom],
) -> Result<Option<Vec<Step>>> {
    let (mut cases, mut steps) = (cases.to_vec(), Vec::new());
    let mut horizon = 1;
    while !cases.iter().all(|state| program.flat.holds(wanted, state)) {
        match program
            .ask(&Question { cases: &cases, wanted, whole: false, horizon }, PIECE_CONFLICTS)?
        {
            Answer::Model(run) => {
                steps.extend(run.steps);
                (cases, horizon) = (run.cases, 1);
            }
            _ if longer(horizon) > LONGEST_PIECE => return Ok(None),
            _ => horizon = longer(horizon),
        }
    }
    Ok(Some(steps))
}

/// Looks for a whole run. Each round tries the unrefuted horizons with twice the conflicts and
/// goes one horizon further, so a run that exists is found in the end.
pub(super) struct Deepening {
    /// Those before it are refuted, which more cases cannot undo.
    shortest: usize,
    horizon: usize,
    longest: usize,
    conflicts: u64,
}

impl Deepening {
    pub fn new() -> Self {
        Self { shortest: 1, horizon: 1, longest: 1, conflicts: FIRST_CONFLICTS }
    }

    /// Makes one attempt.
    pub fn attempt(
        &mut self,
        program: &mut Program,
        cases: &[State],
        wanted: &[Atom],
    ) -> Result<Option<Vec<Step>>> {
        match program
            .ask(&Question { cases, wanted, whole: true, horizon: self.horizon }, self.conflicts)?
        {
            Answer::Model(run) => return Ok(Some(run.steps)),
            Answer::Unsatisfiable => {
                self.shortest = longer(self.horizon);
                (self.horizon, self.longest) = (self.shortest, self.longest.max(self.shortest));
            }
            Answer::Unknown if self.horizon < self.longest => self.horizon = longer(self.horizon),
            Answer::Unknown => {
                (self.horizon, self.longest) = (self.shortest, longer(self.longest));
                self.conflicts = self.conflicts.saturating_mul(2);
            }
        }
        Ok(None)
    }
}
