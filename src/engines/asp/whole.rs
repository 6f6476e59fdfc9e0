//! A whole sequence at once: plan for a few cases, find a world in which the plan fails, add that
//! case, and repeat.

use super::concurrency::Concurrency;
use super::horizon::{Deepening, Horizon, Question, longer};
use super::program::Term;
use super::trial::{flips, world_without};
use super::unrolling::{Step, actions_of};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::check::validate::Checked;
use crate::engines::graph::Vocabulary;
use crate::engines::incumbent::Incumbent;
use crate::engines::sequence::Candidates;
use crate::model::plan::Plan;
use crate::reasoning::clingo::Answer;
use crate::reasoning::sample::Case;

pub(super) struct Sequences<'a> {
    question: Question<'a>,
    candidates: Candidates<'a>,
}

impl<'a> Sequences<'a> {
    pub fn new(
        task: &'a Vocabulary<'a>,
        sample: Vec<Case>,
        concurrent: bool,
        meter: &'a Meter<'a>,
    ) -> Self {
        let mut question = Question::new(task, meter, &task.flat.goal, sample[0].values.clone());
        question.concurrency =
            concurrent.then(|| Concurrency::new(task, sample.iter().map(|case| &case.values)));
        Self { question, candidates: Candidates::new(task.flat, sample) }
    }

    /// Finds a plan if there is one, and never ends otherwise.
    pub fn any(mut self) -> Result<Checked> {
        let mut deepening = Deepening::new();
        loop {
            if let Some(steps) = deepening.attempt(&self.question)?
                && let Some(plan) = self.judge(&steps)?
            {
                return Ok(plan);
            }
        }
    }

    /// Lengthens the horizon, up to `most`, until it has a plan, and then asks for ever lower ones.
    pub fn descend(mut self, most: usize, conflicts: u64) -> Result<Option<Checked>> {
        let (mut least, mut length) = (0, 0);
        while least <= most {
            let mut horizon = Horizon::new(&self.question, length)?;
            if let Some(mut best) = self.answer(&mut horizon, Term::TRUE, conflicts)? {
                while best.plan().height() > least
                    && let is_lower = horizon.within(best.plan().height() - 1)
                    && let Some(lower) = self.answer(&mut horizon, is_lower, conflicts)?
                {
                    best = lower;
                }
                return Ok(Some(best));
            }
            (least, length) = (length + 1, longer(length).min(most));
        }
        Ok(None)
    }

    /// Offers ever cheaper plans, at one horizon after another, until none can be cheaper.
    pub fn cheapest(mut self, incumbent: &Incumbent) -> Result<()> {
        let theory = self.question.task.flat.theory;
        let least_cost = theory.actions.iter().map(|action| action.cost).min().unwrap_or(1);
        let longest = || {
            incumbent
                .rank()
                .0
                .saturating_sub(1)
                .checked_div(least_cost)
                .map_or(usize::MAX, |steps| steps as usize)
        };
        let mut length =
            if theory.cost_decimals.is_none() { incumbent.floor() as usize } else { 0 };
        while !incumbent.is_proved() {
            length = length.min(longest());
            let mut horizon = Horizon::new(&self.question, length)?;
            loop {
                let is_cheaper = match theory.cost_decimals {
                    Some(_) => horizon.unrolling.cheaper_than(incumbent.rank().0),
                    None => horizon.within(longest()),
                };
                let Some(plan) = self.answer(&mut horizon, is_cheaper, u64::MAX)? else { break };
                incumbent.offer(plan, "asp/whole");
                if incumbent.is_proved() {
                    return Ok(());
                }
            }
            if !horizon.unrolling.has_rounded {
                incumbent.raise_floor(
                    incumbent.rank().0.min(least_cost.saturating_mul(length as u64 + 1)),
                );
            } else if length >= longest() {
                break;
            }
            length = longer(length).max(
                incumbent
                    .floor()
                    .checked_div(theory.actions.iter().map(|a| a.cost).max().unwrap_or(1))
                    .unwrap_or(0) as usize,
            );
        }
        Ok(())
    }

    fn answer(
        &mut self,
        horizon: &mut Horizon,
        assumed: Term,
        conflicts: u64,
    ) -> Result<Option<Checked>> {
        while let Answer::Model(steps) = horizon.ask(&self.question, assumed, conflicts)? {
            if let Some(plan) = self.judge(&steps)? {
                return Ok(Some(plan));
            }
        }
        Ok(None)
    }

    /// A valid run is returned without its needless actions. Any other gives a new case or, where
    /// no case can show how nature defeats it, is barred.
    fn judge(&mut self, steps: &[Step]) -> Result<Option<Checked>> {
        let Question { meter, ref concurrency, .. } = self.question;
        let plan = match concurrency {
            Some(_) => Plan::concurrent(&Vec::from_iter(
                steps.chunk_by(|a, b| a.layer == b.layer).map(actions_of),
            )),
            None => Plan::sequence(&actions_of(steps)),
        };
        let is_sequence = concurrency.is_none();
        if is_sequence && self.add_sampled_case(steps)? {
            return Ok(None);
        }
        let failure = match self.candidates.check(plan, meter)? {
            Ok(plan) => return self.candidates.prune(plan, meter).map(Some),
            Err(failure) => failure,
        };
        if !self.add_case(self.candidates.cases().len() - 1, steps) {
            let stuck = failure.failing_prefix.filter(|_| is_sequence).map(|length| length - 1);
            self.question.barred.push((steps.to_vec(), stuck));
        }
        Ok(None)
    }

    /// Adds a world of the sample in which the run fails, which is quicker than the exact check.
    fn add_sampled_case(&mut self, steps: &[Step]) -> Result<bool> {
        let mut space = self.candidates.space();
        let (flat, mut state) = (space.flat, space.initial.clone());
        let stuck = steps.iter().find(|step| !space.apply(&mut state, step.action));
        let needed = stuck.map_or(&flat.goal, |step| &flat.action(step.action).precondition);
        let world = world_without(&space, &state, needed);
        self.question.meter.spend(space.take_effort())?;
        Ok(world.is_some_and(|world| self.add_case(world % self.candidates.cases().len(), steps)))
    }

    fn add_case(&mut self, index: usize, steps: &[Step]) -> bool {
        let case = &self.candidates.cases()[index];
        self.question.add_case(case.values.clone(), flips(case, 0, steps))
    }
}
