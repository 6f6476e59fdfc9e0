//! Questions for a whole run of at most so many steps, and the choice of that horizon.
//!
//! Refuting one step too few is often a pigeonhole proof, far harder than finding a plan with a
//! few steps to spare. So horizons grow geometrically, each under a budget of conflicts.

use super::concurrency::Concurrency;
use super::program::Term;
use super::unrolling::{Picks, State, Step, Unrolling};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::engines::graph::Vocabulary;
use crate::model::theory::Atom;
use crate::reasoning::clingo::Answer;

/// The conflicts that a horizon gets at first.
const FIRST_CONFLICTS: u64 = 300;

/// 1, 2, 3, 4, 6, 9, 13, 19, ...
pub(super) fn longer(horizon: usize) -> usize {
    horizon + (horizon / 2).max(1)
}

/// What a run must do. It only ever becomes stricter.
pub(super) struct Question<'a> {
    pub task: &'a Vocabulary<'a>,
    pub meter: &'a Meter<'a>,
    pub wanted: Vec<Atom>,
    /// The first is the case whose observations are followed. Each has the steps and the coins
    /// that show their other sides there.
    pub cases: Vec<(State, Vec<(usize, usize)>)>,
    /// As for [`Unrolling::bar`].
    pub barred: Vec<(Vec<Step>, Option<usize>)>,
    /// If a step may have several actions.
    pub concurrency: Option<Concurrency>,
}

impl<'a> Question<'a> {
    pub fn new(
        task: &'a Vocabulary<'a>,
        meter: &'a Meter<'a>,
        wanted: &[Atom],
        first: State,
    ) -> Self {
        let (wanted, cases) = (wanted.to_vec(), vec![(first, Vec::new())]);
        Self { task, meter, wanted, cases, barred: Vec::new(), concurrency: None }
    }

    /// Adds the case, and says whether it is new.
    pub fn add_case(&mut self, state: State, flips: Vec<(usize, usize)>) -> bool {
        let case = (state, flips);
        let is_new = !self.cases.contains(&case);
        self.cases.extend(is_new.then_some(case));
        is_new
    }
}

/// A question at one horizon. Every run that answers it and is no longer is an answer set.
pub(super) struct Horizon<'a> {
    pub unrolling: Unrolling<'a>,
    busy: Vec<Term>,
    /// How many of the question's cases and bars the program has.
    heard: (usize, usize),
}

impl<'a> Horizon<'a> {
    pub fn new(question: &Question<'a>, length: usize) -> Result<Self> {
        let mut unrolling = Unrolling::new(question.task, &question.cases[0].0, question.meter);
        let picks = if question.concurrency.is_some() { Picks::Any } else { Picks::AtMostOne };
        let busy = unrolling.push_horizon(length, picks)?;
        question
            .concurrency
            .iter()
            .for_each(|concurrency| concurrency.constrain(&mut unrolling, length));
        unrolling.require_all(0, &question.wanted);
        Ok(Self { unrolling, busy, heard: (1, 0) })
    }

    /// The term for a run of at most `most` steps.
    pub fn within(&self, most: usize) -> Term {
        self.busy.get(most).map_or(Term::TRUE, |&busy| !busy)
    }

    /// A run with the `assumed` term.
    pub fn ask(
        &mut self,
        question: &Question,
        assumed: Term,
        conflicts: u64,
    ) -> Result<Answer<Vec<Step>>> {
        for (state, flips) in &question.cases[self.heard.0..] {
            let case = self.unrolling.add_case(state, flips)?;
            self.unrolling.require_all(case, &question.wanted);
        }
        question.barred[self.heard.1..]
            .iter()
            .for_each(|(run, stuck)| self.unrolling.bar(run, *stuck));
        self.heard = (question.cases.len(), question.barred.len());
        self.unrolling.solve(&[assumed], conflicts)
    }
}

/// Looks for a run of any length. Each round tries the unrefuted horizons with twice the conflicts
/// and goes one horizon further, so a run that exists is found in the end.
pub(super) struct Deepening<'a> {
    /// The shorter ones are refuted.
    open: Vec<Horizon<'a>>,
    turn: usize,
    longest: usize,
    conflicts: u64,
}

impl<'a> Deepening<'a> {
    pub fn new() -> Self {
        Self { open: Vec::new(), turn: 0, longest: 0, conflicts: FIRST_CONFLICTS }
    }

    /// Makes one attempt.
    pub fn attempt(&mut self, question: &Question<'a>) -> Result<Option<Vec<Step>>> {
        let is_last = self.turn == self.open.len();
        if is_last {
            self.longest = longer(self.longest);
            self.open.push(Horizon::new(question, self.longest)?);
        }
        match self.open[self.turn].ask(question, Term::TRUE, self.conflicts)? {
            Answer::Model(run) => return Ok(Some(run)),
            Answer::Unsatisfiable => drop(self.open.drain(..=std::mem::take(&mut self.turn))),
            Answer::Unknown if is_last => {
                (self.turn, self.conflicts) = (0, self.conflicts.saturating_mul(2))
            }
            Answer::Unknown => self.turn += 1,
        }
        Ok(None)
    }
}
