//! Conformant planning with clingo: plan for a few cases, ask the validator for a world in which
//! the plan fails, add that case, and repeat.

use super::concurrency;
use super::horizon::{Deepening, longer, piecemeal};
use super::program::{Program, Question, State, Step};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::check::validate::Checked;
use crate::engines::sequence::Candidates;
use crate::model::plan::Plan;
use crate::model::theory::Flat;
use crate::reasoning::clingo::Answer;
use crate::reasoning::sample::Case;

/// The conflicts that each horizon gets when a lower plan is welcome but need not be proved least.
const IMPROVING_CONFLICTS: u64 = 5000;

pub(crate) struct Sequences<'a> {
    program: Program<'a>,
    candidates: Candidates<'a>,
    cases: Vec<State>,
}

impl<'a> Sequences<'a> {
    pub fn new(
        flat: &'a Flat<'a>,
        sample: Vec<Case>,
        concurrent: bool,
        meter: &'a Meter<'a>,
    ) -> Self {
        let cases: Vec<_> = sample.iter().map(|case| case.values.clone()).collect();
        let concurrency = concurrent.then(|| concurrency::facts(flat, &cases));
        Self {
            program: Program::new(flat, meter, concurrency),
            candidates: Candidates::new(flat, sample),
            cases,
        }
    }

    /// Quick for long plans with loosely coupled goals, but may give up.
    pub fn piecemeal(mut self) -> Result<Option<Checked>> {
        let goal = &self.program.flat.goal;
        while let Some(steps) = piecemeal(&mut self.program, &self.cases, goal)? {
            let known = self.cases.len();
            let plan = self.judge(&steps)?;
            if plan.is_some() || self.cases.len() == known {
                return Ok(plan);
            }
        }
        Ok(None)
    }

    /// Finds a plan if there is one, and never ends otherwise.
    pub fn whole(mut self) -> Result<Checked> {
        let mut deepening = Deepening::new();
        let goal = &self.program.flat.goal;
        loop {
            if let Some(steps) = deepening.attempt(&mut self.program, &self.cases, goal)?
                && let Some(plan) = self.judge(&steps)?
            {
                return Ok(plan);
            }
        }
    }

    /// The lowest plan of at most `most` steps; `None` proves that there is none.
    pub fn lowest(mut self, most: usize) -> Result<Option<Checked>> {
        for horizon in 0..=most {
            if let Answer::Model(plan) = self.within(horizon, u64::MAX)? {
                return Ok(Some(plan));
            }
        }
        Ok(None)
    }

    /// A plan of at most `most` steps, as low as a modest search can make it.
    pub fn low(mut self, most: usize) -> Result<Option<Checked>> {
        let (mut failed, mut best) = (0, None);
        while best.is_none() && failed < most {
            let horizon = longer(failed).min(most);
            match self.within(horizon, IMPROVING_CONFLICTS)? {
                Answer::Model(plan) => best = Some(plan),
                _ => failed = horizon,
            }
        }
        while let Some(height) = best.as_ref().map(|plan: &Checked| plan.plan().height())
            && height > failed + 1
            && let Answer::Model(plan) = self.within(height - 1, IMPROVING_CONFLICTS)?
        {
            best = Some(plan);
        }
        Ok(best)
    }

    fn within(&mut self, horizon: usize, conflicts: u64) -> Result<Answer<Checked>> {
        loop {
            let question = Question {
                cases: &self.cases,
                wanted: &self.program.flat.goal,
                whole: true,
                horizon,
            };
            match self.program.ask(&question, conflicts)? {
                Answer::Model(run) => match self.judge(&run.steps)? {
                    Some(plan) => return Ok(Answer::Model(plan)),
                    None => continue,
                },
                Answer::Unsatisfiable => return Ok(Answer::Unsatisfiable),
                Answer::Unknown => return Ok(Answer::Unknown),
            }
        }
    }

    /// A valid run is returned without its needless actions. Any other gives a new case or, where
    /// a fixed case cannot show how nature defeats it, is barred.
    fn judge(&mut self, steps: &[Step]) -> Result<Option<Checked>> {
        let Program { flat, meter, .. } = self.program;
        let concurrent = self.program.concurrency.is_some();
        let actions: Vec<_> = steps.iter().map(|step| step.actions.clone()).collect();
        let plan =
            if concurrent { Plan::concurrent(&actions) } else { Plan::sequence(&actions.concat()) };
        let failure = match self.candidates.check(plan, meter)? {
            Ok(plan) => return self.candidates.polish(plan, meter).map(Some),
            Err(failure) => failure,
        };
        let case = Case::new(flat, &failure.world, &failure.run).values;
        if self.cases.contains(&case) {
            self.program.bar(steps, failure.failing_prefix.filter(|_| !concurrent));
        } else {
            self.cases.push(case);
        }
        Ok(None)
    }
}
