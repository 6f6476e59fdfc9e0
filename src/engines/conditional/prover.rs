//! Proves what the cheapest plan costs, by depth-first search with a budget.
//!
//! Each belief has a lower and an upper bound on the cost of its cheapest plan, which are kept from
//! one question to the next. An action fails with its first outcome that does, so a refutation
//! follows only the answers that a hostile nature would give. The first lower bound is that of
//! single worlds. With every action at cost 1, the cost is the height.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::counting;
use super::landmarks::{Landmarks, NEVER};
use super::subplans::{Subplan, Subplans};
use crate::base::error::Result;
use crate::model::plan::Plan;
use crate::model::theory::{ActionId, Flat, Relaxed};
use crate::reasoning::belief::{BeliefId, Beliefs, Outcome};

/// Counting is dear, and is given up after so many beliefs in a row for which it gained nothing.
const COUNTING_PATIENCE: usize = 3;

/// The effort of looking at one action of a belief.
const EDGE_EFFORT: usize = 10;

#[derive(Clone, Default)]
struct Entry {
    /// `None` until the belief has been estimated.
    lower: Option<u64>,
    /// The cost of the best plan known, and its first action unless it stops.
    upper: Option<(u64, Option<ActionId>)>,
    edges: Option<Range<u32>>,
    /// The budget with which the belief is being searched.
    open: Option<u64>,
}

struct Edge {
    action: ActionId,
    ends: Range<u32>,
}

struct Frame {
    belief: BeliefId,
    budget: u64,
    /// The edges that are still to try, the most promising last.
    edges: Vec<u32>,
    was_open: Option<u64>,
    /// The lengths of `raised`, and the count of cut cycles, when the frame was opened.
    raised_before: usize,
    cycles_cut_before: usize,
}

pub(crate) struct Prover<'a> {
    costs: Vec<u64>,
    landmarks: Landmarks<'a>,
    /// The lower bounds of single worlds.
    estimates: FxHashMap<FixedBitSet, u64>,
    counting_patience: usize,
    /// By belief.
    entries: Vec<Entry>,
    edges: Vec<Edge>,
    ends: Vec<BeliefId>,
    /// Free actions make cycles, which are cut. A bound that was raised meanwhile holds only if
    /// the belief that was avoided fails too, so these are the bounds to go back to.
    raised: Vec<(BeliefId, u64)>,
    cycles_cut: usize,
}

impl<'a> Prover<'a> {
    /// For heights. All calls must be made with the same [`Beliefs`].
    pub fn new(flat: &'a Flat<'a>, relaxed: &Relaxed) -> Self {
        Self::with_costs(flat, relaxed, vec![1; flat.actions.len()])
    }

    pub(super) fn with_costs(flat: &'a Flat<'a>, relaxed: &Relaxed, costs: Vec<u64>) -> Self {
        let (estimates, entries, edges, ends, raised) = Default::default();
        Self {
            costs,
            landmarks: Landmarks::new(flat, relaxed),
            estimates,
            counting_patience: COUNTING_PATIENCE,
            entries,
            edges,
            ends,
            raised,
            cycles_cut: 0,
        }
    }

    /// No plan from the belief costs less, as far as is known.
    pub(super) fn lower(&mut self, beliefs: &mut Beliefs, id: BeliefId) -> Result<u64> {
        self.entries.resize(self.entries.len().max(id.index() + 1), Entry::default());
        if let Some(lower) = self.entries[id.index()].lower {
            return Ok(lower);
        }
        let mut lower = 0;
        if beliefs.is_goal(id)? {
            self.entries[id.index()].upper = Some((0, None));
        } else {
            for world in [false, true].map(|last| beliefs.extreme_state(id, last)) {
                beliefs.meter.spend(50 + 3 * world.len())?;
                if !self.estimates.contains_key(&world) {
                    let (bound, _) =
                        self.landmarks.bound(&world, self.costs.clone(), beliefs.meter)?;
                    self.estimates.insert(world.clone(), bound);
                }
                lower = lower.max(self.estimates[&world]);
            }
        }
        Ok(*self.entries[id.index()].lower.insert(lower))
    }

    fn known_lower(&self, id: BeliefId) -> u64 {
        self.entries[id.index()].lower.unwrap_or(0)
    }

    fn upper(&self, id: BeliefId) -> u64 {
        self.entries[id.index()].upper.map_or(NEVER, |(cost, _)| cost)
    }

    fn is_settled(&self, id: BeliefId, budget: u64) -> bool {
        self.upper(id) <= budget || self.known_lower(id) > budget
    }

    fn raise(&mut self, id: BeliefId, lower: u64) {
        let old = self.known_lower(id);
        if lower > old {
            self.raised.extend((self.cycles_cut > 0).then_some((id, old)));
            self.entries[id.index()].lower = Some(lower);
        }
    }

    fn ends(&self, edge: u32) -> &[BeliefId] {
        let Range { start, end } = self.edges[edge as usize].ends;
        &self.ends[start as usize..end as usize]
    }

    /// No plan that starts with the edge costs less.
    fn edge_lower(&self, edge: u32) -> u64 {
        let dearest = self.ends(edge).iter().map(|&end| self.known_lower(end)).max().unwrap_or(0);
        dearest.saturating_add(self.costs[self.edges[edge as usize].action.index()])
    }

    /// Whether the belief has a plan that costs at most `budget`.
    pub(super) fn has_plan(
        &mut self,
        beliefs: &mut Beliefs,
        id: BeliefId,
        budget: u64,
    ) -> Result<bool> {
        let budget = budget.min(NEVER - 2);
        self.lower(beliefs, id)?;
        let mut stack = Vec::from_iter(self.open(beliefs, id, budget)?);
        while let Some(frame) = stack.last_mut() {
            if let Some((id, budget)) = self.advance(beliefs, frame)? {
                stack.extend(self.open(beliefs, id, budget)?);
            } else if let Some(frame) = stack.pop() {
                self.close(&frame);
            }
        }
        (self.raised, self.cycles_cut) = (Vec::new(), 0);
        Ok(self.upper(id) <= budget)
    }

    /// A frame, unless the bounds settle the question.
    fn open(&mut self, beliefs: &mut Beliefs, id: BeliefId, budget: u64) -> Result<Option<Frame>> {
        if !self.is_settled(id, budget)
            && self.counting_patience > 0
            && self.entries[id.index()].edges.is_none()
        {
            let counted = counting::bound(beliefs, &mut self.landmarks, id, &self.costs)?;
            self.counting_patience -= 1;
            if counted > self.known_lower(id) {
                self.counting_patience = COUNTING_PATIENCE;
                self.raise(id, counted);
            }
        }
        if self.is_settled(id, budget) {
            return Ok(None);
        }
        let mut edges = Vec::from_iter(self.expand(beliefs, id)?.rev());
        beliefs.meter.spend(100 + 3 * EDGE_EFFORT * edges.len())?;
        // Acting on what is known comes before asking more, which lets the branches rejoin.
        edges.sort_by_cached_key(|&edge| {
            std::cmp::Reverse((self.edge_lower(edge), self.ends(edge).len()))
        });
        Ok(Some(Frame {
            belief: id,
            budget,
            edges,
            was_open: self.entries[id.index()].open.replace(budget),
            raised_before: self.raised.len(),
            cycles_cut_before: self.cycles_cut,
        }))
    }

    fn close(&mut self, frame: &Frame) {
        self.entries[frame.belief.index()].open = frame.was_open;
        if self.upper(frame.belief) <= frame.budget && self.cycles_cut != frame.cycles_cut_before {
            for (id, lower) in self.raised.drain(frame.raised_before..).rev() {
                self.entries[id.index()].lower = Some(lower);
            }
        }
    }

    /// The belief's edges, each with its largest outcome first.
    fn expand(&mut self, beliefs: &mut Beliefs, id: BeliefId) -> Result<Range<u32>> {
        if let Some(edges) = self.entries[id.index()].edges.clone() {
            return Ok(edges);
        }
        let first = self.edges.len() as u32;
        beliefs.meter.spend(4 * self.costs.len())?;
        for action in beliefs.flat.theory.action_ids() {
            let mut ends: Vec<_> = beliefs.outcomes(id, action)?.iter().map(|o| o.belief).collect();
            if ends.is_empty() || ends.contains(&id) {
                continue;
            }
            ends.sort_by(|&a, &b| {
                beliefs.log_size(b).total_cmp(&beliefs.log_size(a)).then(a.cmp(&b))
            });
            ends.iter().try_for_each(|&end| self.lower(beliefs, end).map(drop))?;
            let start = self.ends.len() as u32;
            self.ends.extend(ends);
            self.edges.push(Edge { action, ends: start..self.ends.len() as u32 });
        }
        Ok(self.entries[id.index()].edges.insert(first..self.edges.len() as u32).clone())
    }

    /// Works on the frame until it is settled, or needs the answer for a belief and a budget.
    fn advance(&mut self, beliefs: &Beliefs, frame: &mut Frame) -> Result<Option<(BeliefId, u64)>> {
        let (id, budget) = (frame.belief, frame.budget);
        while !self.is_settled(id, budget) {
            beliefs.meter.spend(EDGE_EFFORT)?;
            let Some(&edge) = frame.edges.last() else {
                let edges = self.entries[id.index()].edges.clone().unwrap_or_default();
                let least = edges.map(|edge| self.edge_lower(edge)).min().unwrap_or(NEVER);
                self.raise(id, least.max(budget + 1));
                break;
            };
            let action = self.edges[edge as usize].action;
            let (cost, ends) = (self.costs[action.index()], self.ends(edge));
            if self.edge_lower(edge) <= budget {
                let left = budget - cost;
                let unsolved = ends.iter().copied().filter(|&end| self.upper(end) > left);
                if unsolved.clone().any(|end| self.entries[end.index()].open == Some(left)) {
                    self.cycles_cut += 1;
                } else if let Some(end) = unsolved.rev().max_by_key(|&end| self.known_lower(end)) {
                    return Ok(Some((end, left)));
                } else {
                    let dearest = ends.iter().map(|&end| self.upper(end)).max().unwrap_or(0);
                    self.entries[id.index()].upper = Some((dearest + cost, Some(action)));
                }
            } else if beliefs.flat.theory.action(action).only_senses() {
                // A belief is no easier than a part of it.
                self.raise(id, self.edge_lower(edge).saturating_sub(cost));
            }
            frame.edges.pop();
        }
        Ok(None)
    }

    /// The cheapest plan that is known for a belief that has one. A finished subplan is shared
    /// wherever it works and keeps the whole plan at its cost.
    pub(super) fn plan(&self, beliefs: &mut Beliefs, id: BeliefId) -> Result<Plan> {
        struct Pending {
            step: (BeliefId, ActionId),
            left: u64,
            outcomes: Vec<Outcome>,
            next: Vec<Option<Subplan>>,
        }
        let mut subplans = Subplans::new(beliefs, self.costs.clone());
        let mut stack: Vec<(Pending, usize)> = Vec::new();
        let (mut id, mut budget) = (id, self.upper(id));
        loop {
            let mut done = subplans.find(beliefs, id, budget)?;
            if let (None, Some((_, Some(action)))) = (done, self.entries[id.index()].upper) {
                let (outcomes, left) =
                    (beliefs.outcomes(id, action)?, budget - self.costs[action.index()]);
                let next = vec![None; outcomes.len()];
                stack.push((Pending { step: (id, action), left, outcomes, next }, 0));
            }
            loop {
                let Some((pending, current)) = stack.last_mut() else {
                    return subplans.plan(done.expect("a belief with an upper bound has a plan"));
                };
                pending.next[*current] = done.take().or(pending.next[*current]);
                // The dearest outcome goes first, since the others have room for a detour to it.
                let open = (0..pending.next.len()).filter(|&end| pending.next[end].is_none());
                if let Some(end) = open.max_by_key(|&end| self.upper(pending.outcomes[end].belief))
                {
                    (*current, id, budget) = (end, pending.outcomes[end].belief, pending.left);
                    break;
                }
                let next: Vec<_> = pending.next.iter().flatten().copied().collect();
                done = Some(subplans.add(beliefs, pending.step, &pending.outcomes, &next)?);
                stack.pop();
            }
        }
    }
}
