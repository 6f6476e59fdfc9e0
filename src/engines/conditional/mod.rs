//! Builds a plan graph one branch at a time.
//!
//! A branch is planned as if every observation turned out as hoped. It is then turned into nodes
//! from its end backwards, and each other outcome on the way gets a plan of its own first. So
//! whatever comes later is always finished, and a side branch need only aim at the nearest
//! finished subplan. That is what makes independent goals add up and not multiply: the side
//! branches of an early goal rejoin before the later goals begin.
//!
//! A belief with no branch is a dead end, and the branch that risked it is planned anew. If the
//! initial belief is one, there is no plan: among dead ends that had one, the one with the lowest
//! plan would have a branch that avoids all dead ends.

mod branch;
mod dead_ends;
mod exhaustive;
mod greedy;
mod knowledge;
mod strategies;
mod subplans;
#[cfg(test)]
mod tests;

pub(crate) use branch::{Aim, BranchPlanner, Context, Step};
pub(crate) use dead_ends::DeadEnds;
pub(crate) use exhaustive::{Bounds, Exhaustive, Status};
pub(crate) use knowledge::Knowledge;
pub(crate) use strategies::{improvers, searches};

use crate::base::error::{Error, Result};
use crate::base::meter::Meter;
use crate::check::validate;
use crate::engines::answer::Answer;
use crate::model::theory::{Flat, Relaxed};
use crate::reasoning::belief::{BeliefId, Beliefs};
use branch::Move;
use subplans::{Subplan, Subplans};

/// A belief whose plan is being built.
struct Frame {
    start: BeliefId,
    /// The part of its branch that is not yet turned into nodes.
    moves: Vec<Move>,
    /// The subplan that follows those moves; `None` until there is a branch.
    tail: Option<Subplan>,
    /// The subplans of the last move's first outcomes.
    next: Vec<Subplan>,
    /// The dead ends' counts when the frame was opened.
    failed_before: usize,
    cycles_cut_before: usize,
}

enum Advance {
    Open(BeliefId),
    Solved(Subplan),
    Failed,
}

struct Builder<'a, Planner> {
    context: Context<'a>,
    relaxed: &'a Relaxed,
    planner: Planner,
    subplans: Subplans,
}

/// Sound and complete for acyclic plans, given a planner that keeps its contract.
pub(crate) fn build(
    flat: &Flat,
    relaxed: &Relaxed,
    planner: impl BranchPlanner,
    meter: &Meter,
) -> Result<Answer> {
    let beliefs = Beliefs::new(flat, meter)?;
    let (knowledge, subplans) = (Knowledge::new(&beliefs, relaxed), Subplans::new(&beliefs));
    let context = Context { beliefs, knowledge, dead_ends: DeadEnds::default() };
    let mut builder = Builder { context, relaxed, planner, subplans };
    let Some(root) = builder.solve()? else { return Ok(Answer::NoPlan) };
    let plan =
        builder.subplans.plan(root).ok_or_else(|| Error::Internal("a plan has a cycle".into()))?;
    Ok(Answer::Plan(validate::confirm(flat.theory, plan)?))
}

impl<Planner: BranchPlanner> Builder<'_, Planner> {
    fn solve(&mut self) -> Result<Option<Subplan>> {
        if let Some(subplan) = self.find(BeliefId::INITIAL)? {
            return Ok(Some(subplan));
        }
        let mut stack = vec![self.open(BeliefId::INITIAL)];
        let mut result = None;
        while let Some(mut frame) = stack.pop() {
            result = match self.advance(&mut frame)? {
                Advance::Open(belief) => {
                    stack.extend([frame, self.open(belief)]);
                    continue;
                }
                Advance::Solved(subplan) => Some(subplan),
                Advance::Failed => None,
            };
            self.close(&frame, result.is_some());
            match (stack.last_mut(), result) {
                (Some(parent), Some(subplan)) => parent.next.push(subplan),
                (Some(parent), None) => parent.tail = None,
                (None, _) => {}
            }
        }
        Ok(result)
    }

    fn open(&mut self, start: BeliefId) -> Frame {
        let dead_ends = &mut self.context.dead_ends;
        dead_ends.open.insert(start);
        let (failed_before, cycles_cut_before) = (dead_ends.failed.len(), dead_ends.cycles_cut);
        Frame {
            start,
            moves: Vec::new(),
            tail: None,
            next: Vec::new(),
            failed_before,
            cycles_cut_before,
        }
    }

    fn close(&mut self, frame: &Frame, solved: bool) {
        let dead_ends = &mut self.context.dead_ends;
        dead_ends.open.remove(&frame.start);
        if !solved {
            dead_ends.failed.insert(frame.start);
        } else if dead_ends.cycles_cut != frame.cycles_cut_before {
            // These may have failed only for having to avoid a belief that now has a plan.
            dead_ends.failed.truncate(frame.failed_before);
        }
    }

    fn find(&mut self, belief: BeliefId) -> Result<Option<Subplan>> {
        Ok(self.subplans.find(&mut self.context.beliefs, belief)?)
    }

    /// Works on the frame until it is done or needs the plan of another belief.
    fn advance(&mut self, frame: &mut Frame) -> Result<Advance> {
        if frame.tail.is_none() {
            self.plan_branch(frame)?;
        }
        while let (Some(tail), Some(last)) = (frame.tail, frame.moves.last()) {
            let shortcut = if frame.next.is_empty() { self.find(last.from)? } else { None };
            while shortcut.is_none()
                && let Some(outcome) = last.outcomes.get(frame.next.len())
            {
                let found = if frame.next.len() == last.taken {
                    Some(tail)
                } else {
                    self.find(outcome.belief)?
                };
                match found {
                    Some(subplan) => frame.next.push(subplan),
                    None => return Ok(Advance::Open(outcome.belief)),
                }
            }
            let next = std::mem::take(&mut frame.next);
            frame.tail = Some(match shortcut {
                Some(subplan) => subplan,
                None => self.subplans.add(
                    &mut self.context.beliefs,
                    (last.from, last.action),
                    &last.outcomes,
                    &next,
                )?,
            });
            frame.moves.pop();
        }
        Ok(frame.tail.map_or(Advance::Failed, Advance::Solved))
    }

    /// Gives the frame a branch that ends at a finished subplan, if it has any.
    fn plan_branch(&mut self, frame: &mut Frame) -> Result<()> {
        let (context, start) = (&mut self.context, frame.start);
        frame.next.clear();
        frame.moves.clear();
        if context.dead_ends.diagnose(&mut context.beliefs, self.relaxed, start)? {
            return Ok(());
        }
        let nearest = self.subplans.nearest(&mut context.beliefs, &mut context.knowledge, start)?;
        let join = nearest.map(|subplan| Aim::Join(self.subplans.condition(subplan)));
        for &aim in [join, Some(Aim::Goal)].iter().flatten() {
            if let Some(mut steps) = self.planner.plan(context, start, aim)? {
                context.delay_observations(start, &mut steps)?;
                frame.moves = context.tighten(start, steps, aim)?;
                return self.cut_at_first_subplan(frame);
            }
        }
        Ok(())
    }

    fn cut_at_first_subplan(&mut self, frame: &mut Frame) -> Result<()> {
        for length in 0..=frame.moves.len() {
            frame.tail = self.find(frame.moves[..length].last().map_or(frame.start, Move::to))?;
            if frame.tail.is_some() {
                frame.moves.truncate(length);
                return Ok(());
            }
        }
        Err(Error::Internal("a branch misses its aim".into()))
    }
}
