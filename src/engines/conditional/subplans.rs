//! The finished subplans, and the search for one that serves a new belief.

use fixedbitset::{Block, FixedBitSet};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::branch::Aim;
use super::knowledge::Knowledge;
use crate::base::error::Result;
use crate::base::meter::Stopped;
use crate::model::plan::{Branch, Next, Node, NodeId, Plan, Target};
use crate::model::theory::{ActionId, Atom};
use crate::reasoning::belief::{BeliefId, Beliefs, Condition, Outcome};

/// A subplan and a condition under which it works.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Subplan(usize);

struct Entry {
    target: Target,
    condition: Condition,
    /// The condition's literals as bits: each word that has some, after its position.
    words: Vec<(usize, Block)>,
    /// Of the dearest path.
    cost: u64,
}

impl Entry {
    /// The condition's literals that are not among `known`.
    fn lacking<'s>(&'s self, known: &'s [Block]) -> impl Iterator<Item = Atom> + 's {
        self.words.iter().flat_map(move |&(position, word)| {
            let rest = |&bits: &Block| Some(bits & (bits - 1)).filter(|&rest| rest != 0);
            let first = Some(word & !known[position]).filter(|&bits| bits != 0);
            std::iter::successors(first, rest).map(move |bits| {
                Atom::new(position * Block::BITS as usize + bits.trailing_zeros() as usize)
            })
        })
    }
}

pub(super) struct Subplans {
    /// Equal nodes are stored once, so equal subgraphs are one.
    nodes: IndexSet<Node, FxBuildHasher>,
    subplans: Vec<Entry>,
    /// The subplans by one literal of their condition; those without any come last.
    by_literal: Vec<Vec<Subplan>>,
    /// The newest subplan that stops.
    stop: Option<Subplan>,
    costs: Vec<u64>,
}

impl Subplans {
    /// `costs` has one for each action.
    pub fn new(beliefs: &Beliefs, costs: Vec<u64>) -> Self {
        let by_literal = vec![Vec::new(); beliefs.flat.theory.literal_count() + 1];
        Self { nodes: IndexSet::default(), subplans: Vec::new(), by_literal, stop: None, costs }
    }

    fn condition(&self, subplan: Subplan) -> &Condition {
        &self.subplans[subplan.0].condition
    }

    /// The start of the subplan, or else the goal.
    pub fn aim(&self, subplan: Option<Subplan>) -> Aim<'_> {
        subplan.map_or(Aim::Goal, |subplan| Aim::Join(self.condition(subplan)))
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn plan(&self, root: Subplan) -> Result<Plan> {
        Plan::acyclic(&Vec::from_iter(self.nodes.iter().cloned()), self.subplans[root.0].target)
    }

    fn file(&mut self, target: Target, condition: Condition, cost: u64) -> Subplan {
        let subplan = Subplan(self.subplans.len());
        let rarest = condition
            .literals
            .iter()
            .min_by_key(|l| (!l.is_positive(), self.by_literal[l.index()].len()));
        let key = rarest.map_or(self.by_literal.len() - 1, |literal| literal.index());
        self.by_literal[key].push(subplan);
        let bits = FixedBitSet::from_iter(condition.literals.iter().map(|literal| literal.index()));
        let words = bits.as_slice().iter().copied().enumerate().filter(|&(_, word)| word != 0);
        self.subplans.push(Entry { target, condition, words: words.collect(), cost });
        subplan
    }

    /// A subplan that works in the belief and costs at most `most`. It is the oldest, which tends to
    /// be the nearest to the goal, unless the task has costs and another is cheaper.
    pub fn find(
        &mut self,
        beliefs: &mut Beliefs,
        id: BeliefId,
        most: u64,
    ) -> Result<Option<Subplan>, Stopped> {
        if beliefs.is_goal(id)? {
            if !self.stop.map_or(Ok(false), |stop| beliefs.meets(id, self.condition(stop)))? {
                let condition = beliefs.goal_condition(id)?;
                self.stop = Some(self.file(None, condition, 0));
            }
            return Ok(self.stop);
        }
        let known = beliefs.known(id);
        let filed = known.ones().chain([known.len()]).flat_map(|key| &self.by_literal[key]);
        let mut effort = known.len();
        let fits = |subplan: &Subplan| {
            let Entry { words, cost, .. } = &self.subplans[subplan.0];
            effort += 4;
            *cost <= most && words.iter().all(|&(at, word)| word & !known.as_slice()[at] == 0)
        };
        let mut candidates: Vec<_> = filed.copied().filter(fits).collect();
        let has_costs = beliefs.flat.theory.cost_decimals.is_some();
        candidates.sort_unstable_by_key(|&s| (has_costs.then_some(self.subplans[s.0].cost), s));
        beliefs.meter.spend(effort)?;
        self.first_with_residue(beliefs, id, candidates)
    }

    /// The subplan that seems cheapest to get to, of those that cost less than `most`, if it seems
    /// nearer than the goal.
    pub fn nearest(
        &self,
        beliefs: &mut Beliefs,
        knowledge: &mut Knowledge,
        id: BeliefId,
        most: u64,
    ) -> Result<Option<Subplan>, Stopped> {
        if self.nodes.is_empty() {
            return Ok(None);
        }
        knowledge.explore(beliefs, id, None)?;
        let Some(goal_cost) = knowledge.cost(beliefs.flat.goal.iter().copied()) else {
            return Ok(None);
        };
        let (known, mut effort) = (beliefs.known(id).as_slice(), 0);
        let mut candidates = Vec::new();
        for (index, entry) in self.subplans.iter().enumerate() {
            if entry.target.is_some() && entry.cost < most {
                let cost = knowledge.cost(entry.lacking(known).inspect(|_| effort += 1));
                candidates
                    .extend(cost.filter(|&cost| cost < goal_cost).map(|c| (c, Subplan(index))));
            }
        }
        candidates.sort_unstable();
        beliefs.meter.spend(effort + 15 * self.subplans.len())?;
        self.first_with_residue(beliefs, id, candidates.into_iter().map(|(_, subplan)| subplan))
    }

    fn first_with_residue(
        &self,
        beliefs: &mut Beliefs,
        id: BeliefId,
        candidates: impl IntoIterator<Item = Subplan>,
    ) -> Result<Option<Subplan>, Stopped> {
        for subplan in candidates {
            if beliefs.meets_residue(id, self.condition(subplan))? {
                return Ok(Some(subplan));
            }
        }
        Ok(None)
    }

    /// The subplan that takes `action` in the belief and goes on with `next`, one for each
    /// outcome. It does not branch if one of those serves every outcome.
    pub fn add(
        &mut self,
        beliefs: &mut Beliefs,
        (id, action): (BeliefId, ActionId),
        outcomes: &[Outcome],
        next: &[Subplan],
    ) -> Result<Subplan, Stopped> {
        let mut common = None;
        'candidates: for &subplan in next {
            for outcome in outcomes {
                if !beliefs.meets(outcome.belief, self.condition(subplan))? {
                    continue 'candidates;
                }
            }
            common = Some(subplan);
            break;
        }
        let branches: Vec<_> = match common {
            Some(subplan) => vec![(&[][..], subplan)],
            None => outcomes
                .iter()
                .map(|outcome| &outcome.observed[..])
                .zip(next.iter().copied())
                .collect(),
        };
        let conditions: Vec<_> =
            branches.iter().map(|&(observed, next)| (observed, self.condition(next))).collect();
        let condition = beliefs.regress(id, action, &conditions)?;
        let branch = |&(observed, next): &(&[_], Subplan)| Branch {
            observed: observed.to_vec(),
            next: self.subplans[next.0].target,
        };
        let below = branches.iter().map(|&(_, next)| self.subplans[next.0].cost).max().unwrap_or(0);
        let next = Next::branching(branches.iter().map(branch).collect());
        if let Next::Then(target) = next
            && beliefs.flat.theory.action(action).effects.is_empty()
        {
            return Ok(self.file(target, condition, below));
        }
        let node = NodeId::new(self.nodes.insert_full(Node { action, next }).0);
        Ok(self.file(Some(node), condition, below.saturating_add(self.costs[action.index()])))
    }
}
