//! One branch of a plan: actions, each with the outcome that the branch counts on.

use super::DeadEnds;
use super::knowledge::Knowledge;
use crate::base::error::{Error, Result};
use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Atom, Literal};
use crate::reasoning::belief::{BeliefId, Beliefs, Condition, Outcome};

#[derive(Clone)]
pub(crate) struct Step {
    pub action: ActionId,
    pub observed: Vec<Literal>,
}

/// Where a branch is to end.
#[derive(Clone, Copy)]
pub(crate) enum Aim<'a> {
    Goal,
    /// The start of a finished subplan.
    Join(&'a Condition),
}

impl Aim<'_> {
    /// The atoms that must come to be known.
    pub fn atoms(&self, beliefs: &Beliefs) -> Vec<Atom> {
        match self {
            Self::Goal => beliefs.flat.goal.clone(),
            Self::Join(condition) => {
                condition.literals.iter().map(|&literal| literal.into()).collect()
            }
        }
    }

    pub fn is_reached(&self, beliefs: &mut Beliefs, id: BeliefId) -> Result<bool, Stopped> {
        Ok(beliefs.is_goal(id)?
            || matches!(self, Self::Join(condition) if beliefs.meets(id, condition)?))
    }
}

/// What a branch is planned with.
pub(crate) struct Context<'a> {
    pub beliefs: Beliefs<'a>,
    pub knowledge: Knowledge,
    pub dead_ends: DeadEnds,
}

/// The one thing in which the engines differ.
pub(crate) trait BranchPlanner {
    /// Whether observations that the planner did not choose may be put into its branches.
    const ACCEPTS_QUESTIONS: bool = false;

    /// A branch from `start` to `aim` with no step that the dead ends bar. For [`Aim::Goal`],
    /// `None` must prove that no plan avoids the dead ends; otherwise it may just give up.
    fn plan(
        &mut self,
        context: &mut Context,
        start: BeliefId,
        aim: Aim,
    ) -> Result<Option<Vec<Step>>>;
}

/// A step in its place on a branch.
#[derive(Clone)]
pub(crate) struct Move {
    pub from: BeliefId,
    pub action: ActionId,
    pub outcomes: Vec<Outcome>,
    pub taken: usize,
}

impl Move {
    pub fn to(&self) -> BeliefId {
        self.outcomes[self.taken].belief
    }
}

impl Context<'_> {
    /// Takes the step, unless it is not applicable, is barred or cannot turn out as it hopes.
    pub fn take(&mut self, from: BeliefId, step: &Step) -> Result<Option<Move>> {
        self.beliefs.meter.spend(30)?;
        let outcomes = self.beliefs.outcomes(from, step.action)?;
        let agrees = |outcome: &Outcome| {
            step.observed
                .iter()
                .all(|&literal| !self.beliefs.known(outcome.belief)[(!literal).index()])
        };
        let Some(taken) = outcomes.iter().position(agrees) else { return Ok(None) };
        let idle = outcomes.len() == 1 && outcomes[0].belief == from;
        let barred = !idle && self.dead_ends.bar(&mut self.beliefs, &outcomes)?;
        Ok((!barred).then_some(Move { from, action: step.action, outcomes, taken }))
    }

    /// Moves each observation behind the actions that do not need it, so that its branches share
    /// those. Only moves that lead to the same belief are made.
    pub(super) fn delay_observations(
        &mut self,
        mut at: BeliefId,
        steps: &mut [Step],
    ) -> Result<()> {
        for position in 0..steps.len() {
            if let Some(acting) = (position..steps.len())
                .find(|&later| steps[later].observed.is_empty())
                .filter(|&later| later > position)
            {
                let usual = self.follow(at, &steps[position..=acting])?;
                steps[position..=acting].rotate_right(1);
                if usual.is_none() || self.follow(at, &steps[position..=acting])? != usual {
                    steps[position..=acting].rotate_left(1);
                }
            }
            at = self.follow(at, &steps[position..=position])?.unwrap_or(at);
        }
        Ok(())
    }

    /// Where the steps lead, if they can all be taken.
    fn follow(&mut self, mut at: BeliefId, steps: &[Step]) -> Result<Option<BeliefId>> {
        for step in steps {
            let Some(next) = self.take(at, step)? else { return Ok(None) };
            at = next.to();
        }
        Ok(Some(at))
    }

    /// The branch without the steps that it can do without. Each is left out in turn, together
    /// with the later ones that can then not be taken.
    pub(super) fn tighten(
        &mut self,
        mut at: BeliefId,
        mut steps: Vec<Step>,
        aim: Aim,
    ) -> Result<Vec<Move>> {
        let deadline = self.beliefs.meter.spent() + TIGHTENING_EFFORT;
        let mut moves = Vec::new();
        let mut position = 0;
        while position < steps.len() {
            if self.beliefs.meter.spent() < deadline
                && let Some(rest) = self.what_is_needed(at, &steps[position + 1..], aim)?
            {
                steps.splice(position.., rest);
                continue;
            }
            let next = self.take(at, &steps[position])?;
            let next =
                next.ok_or_else(|| Error::Internal("a planned branch cannot be taken".into()))?;
            at = next.to();
            moves.push(next);
            position += 1;
        }
        Ok(moves)
    }

    /// The steps that can be taken and do something, if they reach the aim.
    fn what_is_needed(
        &mut self,
        mut at: BeliefId,
        steps: &[Step],
        aim: Aim,
    ) -> Result<Option<Vec<Step>>> {
        let mut kept = Vec::new();
        for step in steps {
            if let Some(next) = self.take(at, step)?.filter(|next| next.to() != at) {
                at = next.to();
                kept.push(step);
            }
        }
        Ok(aim.is_reached(&mut self.beliefs, at)?.then(|| kept.into_iter().cloned().collect()))
    }
}

/// The effort after which a branch is taken as it is, since tightening is quadratic in its length.
const TIGHTENING_EFFORT: u64 = 6_500_000;
