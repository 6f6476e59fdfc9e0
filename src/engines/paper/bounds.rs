//! Chooses the grids on which the program is solved.
//!
//! With both bounds given there is only one. Otherwise two methods take turns under growing
//! budgets: the survey of a-states, which always ends, and plain guesses, which succeed where
//! a-states are too many to list.

use super::grid::{Grid, Program};
use super::survey::{Least, Survey};
use crate::base::error::Result;
use crate::check::semantics::Semantics;
use crate::engines::options::Options;
use crate::model::plan::Plan;
use crate::reasoning::clingo::Answer;

/// The first round's work for the survey, in literals of laws times a-states: a few milliseconds.
const FIRST_SURVEY_EFFORT: usize = 200_000;
/// The survey's work between two looks at whether the call is cancelled.
const SURVEY_SLICE: usize = 2_000_000;
/// The first guess takes about as long as the first round of the survey.
const FIRST_CONFLICTS: u64 = 1000;
const FIRST_HEIGHT: usize = 4;

pub(super) struct Planner<'a> {
    semantics: &'a Semantics<'a>,
    options: &'a Options,
    program: Program<'a>,
    /// The bound on the width, which is 1 where nothing is sensed.
    width: Option<usize>,
}

impl<'a> Planner<'a> {
    pub fn new(semantics: &'a Semantics<'a>, options: &'a Options) -> Self {
        let is_blind = options.conformant || !semantics.laws.has_sensing();
        let width = if is_blind { Some(options.width.unwrap_or(1).min(1)) } else { options.width };
        Self { semantics, options, program: Program::new(semantics), width }
    }

    pub fn plan(&self) -> Result<Option<Plan>> {
        match (self.options.height, self.width) {
            (_, Some(0)) => Ok(None),
            (Some(height), Some(width)) => self.best_on(Grid { height, width }),
            _ => self.find_bounds(),
        }
    }

    fn solve(&self, grid: Grid, conflicts: Option<u64>) -> Result<Option<Plan>> {
        self.options.progress.advance(grid.ground_size(self.semantics) as u64)?;
        Ok(match self.program.solve(grid, conflicts)? {
            Answer::Model(plan) => Some(plan),
            Answer::Unsatisfiable | Answer::Unknown => None,
        })
    }

    /// A plan on the grid; if the options ask for it, one of least height.
    fn best_on(&self, grid: Grid) -> Result<Option<Plan>> {
        let Some(mut best) = self.solve(grid, None)? else { return Ok(None) };
        while let Some(height) = best.height().checked_sub(1).filter(|_| self.options.optimal) {
            match self.solve(Grid { height, ..grid }, None)? {
                Some(lower) => best = lower,
                None => break,
            }
        }
        Ok(Some(best))
    }

    fn find_bounds(&self) -> Result<Option<Plan>> {
        let Options { height, optimal, .. } = *self.options;
        let mut survey = Survey::new(self.semantics, self.width != Some(1));
        let least = if self.width.is_some() { Least::Width } else { Least::Height };
        for round in 0.. {
            self.extend(&mut survey, FIRST_SURVEY_EFFORT << (2 * round))?;
            let covers = |height| survey.covered_height().is_none_or(|covered| covered >= height);
            let fits = |grid: &Grid| {
                height.is_none_or(|height| grid.height <= height)
                    && self.width.is_none_or(|width| grid.width <= width)
            };
            match (survey.best_grid(least).filter(fits), self.width) {
                // The narrowest plan need not be the lowest that the bound on the width allows.
                (Some(grid), Some(width @ 2..)) if optimal => {
                    return self.best_on(Grid { width, ..grid });
                }
                (Some(grid), _) if !optimal || covers(grid.height.saturating_sub(1)) => {
                    return self.solve(grid, None);
                }
                (None, _) if covers(height.unwrap_or(usize::MAX)) => break,
                _ if optimal => {}
                _ => {
                    if let Some(plan) = self.guess(round)? {
                        return Ok(Some(plan));
                    }
                }
            }
        }
        Ok(None)
    }

    fn extend(&self, survey: &mut Survey, effort: usize) -> Result<()> {
        let each = self.semantics.laws.size() + self.semantics.theory.literal_count() + 1;
        let slice = effort.min(SURVEY_SLICE);
        for _ in 0..effort / slice {
            survey.expand(slice.div_ceil(each));
            self.options.progress.advance(slice as u64)?;
        }
        Ok(())
    }

    /// The ground program grows with h·w², so this too takes four times as long in each round.
    fn guess(&self, round: usize) -> Result<Option<Plan>> {
        let height = (FIRST_HEIGHT << round).min(self.options.height.unwrap_or(usize::MAX));
        let width = (FIRST_HEIGHT << (round / 2)).min(self.width.unwrap_or(usize::MAX));
        let grid = Grid { height, width };
        match grid.is_too_large(self.semantics) {
            true => Ok(None),
            false => self.solve(grid, Some(FIRST_CONFLICTS << round)),
        }
    }
}
