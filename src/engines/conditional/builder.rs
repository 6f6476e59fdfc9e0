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

use std::sync::atomic::Ordering;

use rustc_hash::FxHashSet;

use super::branch::{BranchPlanner, Context, Move, Step};
use super::dead_ends::DeadEnds;
use super::knowledge::Knowledge;
use super::style::Style;
use super::subplans::{Subplan, Subplans};
use crate::base::error::{Error, Result};
use crate::base::meter::Meter;
use crate::check::validate;
use crate::engines::answer::Answer;
use crate::model::plan::Plan;
use crate::model::theory::{Flat, Relaxed};
use crate::reasoning::belief::{BeliefId, Beliefs};

/// When reaching finished subplans has taken this much effort, they are hard to share.
const HARD_JOINING: u64 = 40_000_000;

/// A belief whose plan is being built.
struct Frame {
    start: BeliefId,
    /// The part of its branch that is not yet turned into nodes.
    moves: Vec<Move>,
    /// What may be spent from the start on, and after those moves.
    budget: u64,
    left: u64,
    /// The subplan that follows those moves; `None` until there is a branch.
    tail: Option<Subplan>,
    /// The subplans of the last move's first outcomes.
    next: Vec<Subplan>,
    /// The dead ends' counts when the frame was opened.
    failed_before: usize,
    cycles_cut_before: usize,
}

struct Branch {
    moves: Vec<Move>,
    /// The subplan that follows, and what is left of the budget for it; `None` if that is too little.
    end: Option<(Subplan, u64)>,
}

enum Advance {
    Open(BeliefId),
    Solved(Subplan),
    Failed,
    TooDear,
}

struct Builder<'a, Planner> {
    context: Context<'a>,
    relaxed: &'a Relaxed,
    planner: Planner,
    subplans: Subplans,
    style: Style<'a>,
    /// The effort spent on branches to finished subplans.
    joining: u64,
}

/// Sound and complete for acyclic plans, given a planner that keeps its contract.
pub(crate) fn build(
    flat: &Flat,
    relaxed: &Relaxed,
    planner: impl BranchPlanner,
    meter: &Meter,
) -> Result<Answer> {
    conclude(flat, build_in(Style::PLAIN, flat, relaxed, planner, meter)?)
}

/// The answer that a style without limits has given.
pub(super) fn conclude(flat: &Flat, plan: Option<Plan>) -> Result<Answer> {
    plan.map_or(Ok(Answer::NoPlan), |plan| validate::confirm(flat.theory, plan).map(Answer::Plan))
}

/// An unchecked plan. `None` is a proof only if the style sets no limit.
pub(super) fn build_in(
    style: Style,
    flat: &Flat,
    relaxed: &Relaxed,
    planner: impl BranchPlanner,
    meter: &Meter,
) -> Result<Option<Plan>> {
    let beliefs = Beliefs::new(flat, meter)?;
    let knowledge = Knowledge::priced(&beliefs, relaxed, style.prices(flat.theory));
    let subplans = Subplans::new(&beliefs, flat.theory.costs());
    let context = Context { beliefs, knowledge, dead_ends: DeadEnds::default() };
    let mut builder = Builder { context, relaxed, planner, subplans, style, joining: 0 };
    let root = builder.solve()?;
    root.map(|root| builder.subplans.plan(root)).transpose()
}

impl<Planner: BranchPlanner> Builder<'_, Planner> {
    fn solve(&mut self) -> Result<Option<Subplan>> {
        if let Some(subplan) = self.find(BeliefId::INITIAL, 0)? {
            return Ok(Some(subplan));
        }
        let meter = self.context.beliefs.meter;
        let deadline = meter.spent().saturating_add(self.style.most_effort);
        let mut stack = vec![self.open(BeliefId::INITIAL, self.style.most_cost)];
        let mut result = None;
        while let Some(mut frame) = stack.pop() {
            if meter.spent() > deadline || self.subplans.node_count() > self.style.most_nodes {
                return Ok(None);
            }
            result = match self.advance(&mut frame)? {
                Advance::Open(belief) => {
                    let side = self.open(belief, frame.left);
                    stack.extend([frame, side]);
                    continue;
                }
                Advance::TooDear => return Ok(None),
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

    fn open(&mut self, start: BeliefId, budget: u64) -> Frame {
        let dead_ends = &mut self.context.dead_ends;
        dead_ends.open.insert(start);
        let (failed_before, cycles_cut_before) = (dead_ends.failed.len(), dead_ends.cycles_cut);
        Frame {
            start,
            moves: Vec::new(),
            budget,
            left: budget,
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

    fn find(&mut self, belief: BeliefId, most: u64) -> Result<Option<Subplan>> {
        Ok(self.subplans.find(&mut self.context.beliefs, belief, most)?)
    }

    /// What the move takes from a budget. Without a limit, nothing.
    fn charge(&self, step: &Move) -> u64 {
        let cost = self.context.beliefs.flat.theory.action(step.action).cost;
        if self.style.most_cost == u64::MAX { 0 } else { cost }
    }

    /// Works on the frame until it is done or needs the plan of another belief.
    fn advance(&mut self, frame: &mut Frame) -> Result<Advance> {
        if frame.tail.is_none() && !self.plan_branch(frame)? {
            return Ok(Advance::TooDear);
        }
        while let (Some(tail), Some(last)) = (frame.tail, frame.moves.last()) {
            let before = frame.left + self.charge(last);
            let shortcut = if frame.next.is_empty() { self.find(last.from, before)? } else { None };
            while shortcut.is_none()
                && let Some(outcome) = last.outcomes.get(frame.next.len())
            {
                let found = if frame.next.len() == last.taken {
                    Some(tail)
                } else {
                    self.find(outcome.belief, frame.left)?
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
            frame.left = before;
            frame.moves.pop();
        }
        Ok(frame.tail.map_or(Advance::Failed, Advance::Solved))
    }

    /// Gives the frame a branch that ends at a finished subplan, if it has any. Returns false if
    /// the one found is beyond the budget.
    fn plan_branch(&mut self, frame: &mut Frame) -> Result<bool> {
        frame.next.clear();
        frame.moves.clear();
        frame.left = frame.budget;
        let Some(mut branch) = self.branch(frame.start, frame.left)? else { return Ok(true) };
        let mut turns = FxHashSet::default();
        while let Some((position, taken)) =
            self.style.first_turn(&self.context.beliefs, &branch.moves)
        {
            let spent = branch.moves[..=position].iter().map(|step| self.charge(step));
            let Some(left) = frame.left.checked_sub(spent.fold(0, u64::saturating_add)) else {
                break;
            };
            let belief = branch.moves[position].outcomes[taken].belief;
            let rest = match self.find(belief, left)? {
                Some(tail) => Some(Branch { moves: Vec::new(), end: Some((tail, left)) }),
                None if turns.insert(belief) => self.branch(belief, left)?,
                None => None,
            };
            let Some(rest) = rest else { break };
            branch.moves[position].taken = taken;
            frame.moves.extend(branch.moves.drain(..=position));
            (branch, frame.left) = (rest, left);
        }
        let Some((tail, left)) = branch.end else { return Ok(false) };
        frame.moves.extend(branch.moves);
        (frame.tail, frame.left) = (Some(tail), left);
        Ok(true)
    }

    /// A branch to the nearest subplan or else to the goal; `None` from a dead end.
    fn branch(&mut self, start: BeliefId, budget: u64) -> Result<Option<Branch>> {
        let Context { beliefs, knowledge, dead_ends } = &mut self.context;
        if dead_ends.diagnose(beliefs, self.relaxed, start)? {
            return Ok(None);
        }
        let nearest = self.subplans.nearest(beliefs, knowledge, start, budget)?;
        let meter = beliefs.meter;
        for join in nearest.map(Some).into_iter().chain([None]) {
            let (begun, aim) = (meter.spent(), self.subplans.aim(join));
            let steps = self.planner.plan(&mut self.context, start, aim)?;
            self.joining += join.map_or(0, |_| meter.spent() - begun);
            if let Some(struggles) = self.style.struggles.filter(|_| self.joining > HARD_JOINING) {
                struggles.store(true, Ordering::Relaxed);
            }
            let Some(mut steps) = steps else { continue };
            self.context.delay_observations(start, &mut steps)?;
            let passed = self.stop_early(start, &mut steps)?;
            let mut moves =
                self.context.tighten(start, steps, self.subplans.aim(passed.or(join)))?;
            if Planner::ACCEPTS_QUESTIONS {
                moves = self.context.even_out(moves)?;
            }
            let branch = self.cut_at_first_subplan(start, moves, budget)?;
            if branch.end.is_some() || join.is_none() {
                return Ok(Some(branch));
            }
        }
        Ok(None)
    }

    /// Ends the steps at the first finished subplan that they pass, so that fewer are tightened.
    fn stop_early(&mut self, mut at: BeliefId, steps: &mut Vec<Step>) -> Result<Option<Subplan>> {
        if self.subplans.node_count() == 0 || self.style.most_cost != u64::MAX {
            return Ok(None);
        }
        for length in 1..steps.len() {
            let Some(next) = self.context.take(at, &steps[length - 1])? else { break };
            at = next.to();
            if let Some(subplan) = self.find(at, u64::MAX)? {
                steps.truncate(length);
                return Ok(Some(subplan));
            }
        }
        Ok(None)
    }

    fn cut_at_first_subplan(
        &mut self,
        start: BeliefId,
        mut moves: Vec<Move>,
        mut left: u64,
    ) -> Result<Branch> {
        for length in 0..=moves.len() {
            if let Some(tail) = self.find(moves[..length].last().map_or(start, Move::to), left)? {
                moves.truncate(length);
                return Ok(Branch { moves, end: Some((tail, left)) });
            }
            let charge = moves.get(length).map_or(0, |step| self.charge(step));
            let Some(less) = left.checked_sub(charge) else { break };
            left = less;
        }
        match self.style.most_cost {
            u64::MAX => Err(Error::Internal("a branch misses its aim".into())),
            _ => Ok(Branch { moves, end: None }),
        }
    }
}
