//! Plans a branch with clingo.
//!
//! Case 0 is a state of the belief, and the branch follows what is observed in it. The branch is
//! then run on the exact belief. If a precondition or the aim fails there, the state to blame is
//! traced back to the start and becomes a further case, which the next branch must either serve
//! or tell apart from case 0.

use super::horizon::{Deepening, piecemeal};
use super::program::{self, Program, State};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::engines::conditional::{Aim, Bounds, BranchPlanner, Context, Exhaustive, Status, Step};
use crate::model::theory::{Atom, Flat};
use crate::reasoning::belief::BeliefId;

pub(crate) struct SolvedBranches<'a> {
    program: Program<'a>,
}

/// One question and the cases found for it so far.
struct Inquiry<'a> {
    start: BeliefId,
    aim: Aim<'a>,
    wanted: Vec<Atom>,
    cases: Vec<State>,
}

enum Verdict {
    Sound(Vec<Step>),
    NewCase,
    /// The first so many steps cannot be taken or, for `None`, the run ends too early.
    Unsound(Option<usize>),
}

impl<'a> SolvedBranches<'a> {
    pub fn new(flat: &'a Flat<'a>, meter: &'a Meter<'a>) -> Self {
        Self { program: Program::new(flat, meter, None) }
    }

    /// Every case lies on some branch of a plan, so deepening ends if there is a plan. Exhausting
    /// the beliefs, with equal effort, ends if there is none.
    fn plan_completely(
        &mut self,
        context: &mut Context,
        mut inquiry: Inquiry,
    ) -> Result<Option<Vec<Step>>> {
        let meter = self.program.meter;
        let mut deepening = Deepening::new();
        let mut refutation = Some(Exhaustive::new(inquiry.start, Bounds::default()));
        let (begun, mut refuting) = (meter.spent(), 0);
        loop {
            while let Some(search) =
                refutation.as_mut().filter(|_| 2 * refuting <= meter.spent() - begun)
            {
                let before = meter.spent();
                match search.advance(&mut context.beliefs, &mut context.dead_ends)? {
                    Status::Refuted => return Ok(None),
                    Status::Found(_) => refutation = None,
                    Status::Open => refuting += meter.spent() - before,
                }
            }
            if let Some(run) =
                deepening.attempt(&mut self.program, &inquiry.cases, &inquiry.wanted)?
            {
                match inquiry.judge(context, &run)? {
                    Verdict::Sound(steps) => return Ok(Some(steps)),
                    Verdict::NewCase => {}
                    Verdict::Unsound(prefix) => self.program.bar(&run, prefix),
                }
            }
        }
    }
}

impl BranchPlanner for SolvedBranches<'_> {
    fn plan(
        &mut self,
        context: &mut Context,
        start: BeliefId,
        aim: Aim,
    ) -> Result<Option<Vec<Step>>> {
        let wishes = match aim {
            Aim::Goal => context.beliefs.flat.theory.goal.literals(),
            Aim::Join(condition) => condition.literals.clone(),
        };
        let cases = vec![context.beliefs.some_state(start, &wishes)?];
        let mut inquiry = Inquiry { start, aim, wanted: aim.atoms(&context.beliefs), cases };
        self.program.lift_bars();
        while let Some(run) = piecemeal(&mut self.program, &inquiry.cases, &inquiry.wanted)? {
            match inquiry.judge(context, &run)? {
                Verdict::Sound(steps) => return Ok(Some(steps)),
                Verdict::NewCase => {}
                Verdict::Unsound(_) => break,
            }
        }
        match aim {
            Aim::Goal => self.plan_completely(context, inquiry),
            Aim::Join(_) => Ok(None),
        }
    }
}

impl Inquiry<'_> {
    fn judge(&mut self, context: &mut Context, run: &[program::Step]) -> Result<Verdict> {
        let step = |step: &program::Step| Step {
            action: step.actions[0],
            observed: step.observed.clone(),
        };
        let steps: Vec<_> = run.iter().map(step).collect();
        let mut beliefs = vec![self.start];
        let mut at = self.start;
        for step in &steps {
            let Some(next) = context.take(at, step)? else { break };
            at = next.to();
            beliefs.push(at);
        }
        let taken = beliefs.len() - 1;
        let (needed, prefix) = match steps.get(taken) {
            Some(step) => (&context.beliefs.flat.action(step.action).precondition, Some(taken + 1)),
            None if self.aim.is_reached(&mut context.beliefs, at)? => {
                return Ok(Verdict::Sound(steps));
            }
            None => (&self.wanted, None),
        };
        let Some(mut state) = context.beliefs.state_without(at, needed, &self.cases[0])? else {
            return Ok(Verdict::Unsound(prefix));
        };
        for (&belief, step) in beliefs.iter().zip(&steps[..taken]).rev() {
            state = context.beliefs.state_before(belief, step.action, state)?;
        }
        if self.cases.contains(&state) {
            return Ok(Verdict::Unsound(prefix));
        }
        self.cases.push(state);
        Ok(Verdict::NewCase)
    }
}
