//! Plans with loops under partial observation, by search over beliefs.
//!
//! Branches are planned as if observations turned out well, and every other outcome goes to the
//! first node made for its belief. Such a loop may look fair while one hidden state never gets out,
//! which the exact check shows. A branch that suits that state is then grafted on, at an edge that
//! no earlier branch counts on, so each graft frees one pair of a belief and a state for good. A
//! belief with a state that no branch suits is a dead end.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::error::{Error, Result};
use crate::base::meter::Meter;
use crate::check::validate::{Flaw, Trap, check_controller};
use crate::engines::answer::Answer;
use crate::engines::conditional::{Knowledge, size_while_guessing};
use crate::engines::frontier::Frontier;
use crate::engines::setting::Setting;
use crate::model::plan::{Branch, Next, Node, NodeId, Plan, Target};
use crate::model::theory::ActionId;
use crate::reasoning::belief::{BeliefId, Beliefs, Outcome};

/// A belief, and those of its states that a branch is meant for.
type Place = (BeliefId, BeliefId);

/// An action, and a position among its outcomes.
type Step = (ActionId, usize);

/// Guesses first; while there are any, the belief's size; then the relaxed plans' length.
type Key = (u32, i64, usize);

struct Point {
    belief: BeliefId,
    action: ActionId,
    outcomes: Vec<Outcome>,
    targets: Vec<Target>,
    /// The edges that a branch counts on. They lead to older nodes or to grafts, never in a circle.
    is_committed: Vec<bool>,
}

struct Search<'a> {
    beliefs: Beliefs<'a>,
    knowledge: Knowledge,
    dead: FxHashSet<BeliefId>,
    points: Vec<Point>,
    first_made: FxHashMap<BeliefId, NodeId>,
    open: Vec<(NodeId, usize)>,
}

pub(super) fn search(setting: &Setting, meter: &Meter) -> Result<Answer> {
    let beliefs = Beliefs::new(setting.flat, meter)?;
    let knowledge = Knowledge::new(&beliefs, setting.relaxed());
    let (dead, points, first_made, open) = Default::default();
    let mut search = Search { beliefs, knowledge, dead, points, first_made, open };
    loop {
        if let Some(answer) = search.attempt()? {
            return Ok(answer);
        }
    }
}

impl Search<'_> {
    /// `None` after a new dead end.
    fn attempt(&mut self) -> Result<Option<Answer>> {
        (self.points, self.first_made, self.open) = Default::default();
        let Some(root) = self.branch((BeliefId::INITIAL, BeliefId::INITIAL), false)? else {
            return Ok(Some(Answer::NoPlan));
        };
        loop {
            while let Some((id, edge)) = self.open.pop() {
                let belief = self.points[id.index()].outcomes[edge].belief;
                let Some(target) = self.branch((belief, belief), false)? else { return Ok(None) };
                self.points[id.index()].targets[edge] = target;
            }
            let (theory, meter) = (self.beliefs.flat.theory, self.beliefs.meter);
            match check_controller(theory, self.plan(root), meter)? {
                Ok(plan) => return Ok(Some(Answer::Plan(plan))),
                Err(Flaw { trap: Some(trap), .. }) if self.graft(root, &trap)? => {}
                Err(Flaw { trap: Some(_), .. }) => return Ok(None),
                Err(flaw) => return Err(flaw.into()),
            }
        }
    }

    fn plan(&self, root: Target) -> Plan {
        let node = |point: &Point| {
            let branch = |(outcome, &next): (&Outcome, _)| Branch {
                observed: outcome.observed.clone(),
                next,
            };
            let branches = point.outcomes.iter().zip(&point.targets).map(branch);
            Node { action: point.action, next: Next::branching(branches.collect()) }
        };
        Plan::controller(&self.points.iter().map(node).collect::<Vec<_>>(), root)
    }

    /// Gives the trapped state a way to the goal, unless it has none.
    fn graft(&mut self, root: Target, trap: &Trap) -> Result<bool> {
        let lost = || Error::Internal("a run that cannot stop has stopped".into());
        let follow = |at: Target, &edge: &usize| self.points[at?.index()].targets[edge];
        let mut at = trap.edges.iter().fold(root, follow).ok_or_else(lost)?;
        let belief = self.points[at.index()].belief;
        let state = self.beliefs.some_state(belief, &trap.state)?;
        let mut single = Outcome { observed: Vec::new(), belief };
        for fluent in self.beliefs.flat.theory.fluent_ids() {
            if let Some([yes, no]) = self.beliefs.split(&single, fluent)? {
                single.belief = if state[fluent.index()] { yes.belief } else { no.belief };
            }
        }
        let (mut states, mut has_passed_first) = (single.belief, false);
        loop {
            let point = &self.points[at.index()];
            has_passed_first |= self.first_made[&point.belief] == at;
            let ways = narrow(&mut self.beliefs, states, point.action, &point.outcomes)?;
            let way = ways.into_iter().min_by_key(|&(edge, _)| point.is_committed[edge]);
            let (edge, place) = way.ok_or_else(lost)?;
            if has_passed_first && !point.is_committed[edge] {
                let Some(graft) = self.branch(place, true)? else { return Ok(false) };
                let point = &mut self.points[at.index()];
                (point.targets[edge], point.is_committed[edge]) = (graft, true);
                return Ok(true);
            }
            (at, states) = (point.targets[edge].ok_or_else(lost)?, place.1);
        }
    }

    /// Where to go on from a place, unless it is a dead end. A graft joins no other node.
    fn branch(&mut self, start: Place, is_graft: bool) -> Result<Option<Target>> {
        let Some(steps) = self.way(start, is_graft)? else { return Ok(None) };
        let (mut belief, first) = (start.0, self.points.len());
        for &(action, hope) in &steps {
            let (id, outcomes) =
                (NodeId::new(self.points.len()), self.beliefs.outcomes(belief, action)?);
            let is_committed: Vec<_> = (0..outcomes.len()).map(|edge| edge == hope).collect();
            self.open
                .extend((0..outcomes.len()).filter(|&edge| edge != hope).map(|edge| (id, edge)));
            self.first_made.entry(belief).or_insert(id);
            let targets = vec![Some(NodeId::new(id.index() + 1)); outcomes.len()];
            let after = outcomes[hope].belief;
            self.points.push(Point { belief, action, outcomes, targets, is_committed });
            belief = after;
        }
        let end = self.first_made.get(&belief).copied();
        let (Some(&(_, hope)), Some(last)) = (steps.last(), self.points.last_mut()) else {
            return Ok(Some(end));
        };
        last.targets[hope] = end;
        Ok(Some(Some(NodeId::new(first))))
    }

    fn has_arrived(&mut self, belief: BeliefId, is_graft: bool) -> Result<bool> {
        Ok(!is_graft && self.first_made.contains_key(&belief) || self.beliefs.is_goal(belief)?)
    }

    /// Greedy best-first search. If it fails, every belief that it has met is a dead end.
    fn way(&mut self, start: Place, is_graft: bool) -> Result<Option<Vec<Step>>> {
        if self.has_arrived(start.0, is_graft)? {
            return Ok(Some(Vec::new()));
        }
        let mut parents =
            IndexMap::<_, Option<(usize, Step)>, FxBuildHasher>::from_iter([(start, None)]);
        let mut frontier = Frontier::new();
        if let Some((key, helpful)) = self.evaluate(start)? {
            frontier.push(key, (0, start), helpful);
        }
        let actions = self.beliefs.flat.actions.len();
        // A stop passes for "executable" here, and comes again from the step itself.
        while let Some(((index, from), action)) = frontier.pop(|(_, (belief, _)), first| {
            (first..actions)
                .map(ActionId::new)
                .find(|&a| self.beliefs.is_executable(belief, a).unwrap_or(true))
        }) {
            self.beliefs.meter.spend(100)?;
            let outcomes = self.beliefs.outcomes(from.0, action)?;
            if outcomes.is_empty()
                || outcomes.iter().any(|outcome| self.dead.contains(&outcome.belief))
            {
                continue;
            }
            let mut hopeful = Vec::new();
            for (edge, place) in narrow(&mut self.beliefs, from.1, action, &outcomes)? {
                if !parents.contains_key(&place) {
                    hopeful.push((edge, place, self.evaluate(place)?));
                }
            }
            let Some(hopeful) =
                hopeful.into_iter().map(|(e, p, v)| Some((e, p, v?))).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            for (edge, place, (key, helpful)) in hopeful {
                if self.has_arrived(place.0, is_graft)? {
                    let back =
                        std::iter::successors(Some((index, (action, edge))), |&(i, _)| parents[i]);
                    let steps: Vec<_> = back.map(|(_, step)| step).collect();
                    return Ok(Some(steps.into_iter().rev().collect()));
                }
                frontier.push(key, (parents.len(), place), helpful);
                parents.insert(place, Some((index, (action, edge))));
            }
        }
        self.dead.extend(parents.keys().map(|place| place.0));
        Ok(None)
    }

    /// `None` for a dead end.
    fn evaluate(&mut self, (belief, states): Place) -> Result<Option<(Key, Vec<ActionId>)>> {
        let (mut guesses, mut actions) = (0, Vec::new());
        for id in [states, belief].into_iter().skip(usize::from(states == belief)) {
            let estimate = self.knowledge.estimate(&self.beliefs, id, &self.beliefs.flat.goal)?;
            let Some(estimate) = estimate.filter(|_| !self.dead.contains(&belief)) else {
                self.dead.insert(belief);
                return Ok(None);
            };
            guesses += estimate.guesses;
            actions.extend(estimate.actions);
        }
        let key = (guesses, size_while_guessing(&self.beliefs, belief, guesses), actions.len());
        actions.retain(|&action| self.beliefs.is_executable(belief, action).unwrap_or(true));
        Ok(Some((key, actions)))
    }
}

/// Those of a belief's `outcomes` that the action may have from some of its states.
fn narrow(
    beliefs: &mut Beliefs,
    states: BeliefId,
    action: ActionId,
    outcomes: &[Outcome],
) -> Result<Vec<(usize, Place)>> {
    let narrower = beliefs.outcomes(states, action)?;
    let place = |narrow: &Outcome| {
        let known = beliefs.known(narrow.belief);
        let edge = outcomes.iter().position(|o| o.observed.iter().all(|l| known[l.index()]))?;
        Some((edge, (outcomes[edge].belief, narrow.belief)))
    };
    Ok(narrower.iter().filter_map(place).collect())
}
