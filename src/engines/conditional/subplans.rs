//! The finished subplans, and the search for one that serves a new belief.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::knowledge::Knowledge;
use crate::base::meter::Stopped;
use crate::model::plan::{Branch, Next, Node, NodeId, Plan, Target};
use crate::model::theory::{ActionId, Atom};
use crate::reasoning::belief::{BeliefId, Beliefs, Condition, Outcome};

/// A subplan and a condition under which it works.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Subplan(usize);

pub(super) struct Subplans {
    /// Equal nodes are stored once, so equal subgraphs are one.
    nodes: IndexSet<Node, FxBuildHasher>,
    subplans: Vec<(Target, Condition)>,
    /// The subplans by one literal of their condition; those without any come last.
    by_literal: Vec<Vec<Subplan>>,
}

impl Subplans {
    pub fn new(beliefs: &Beliefs) -> Self {
        let by_literal = vec![Vec::new(); beliefs.flat.theory.literal_count() + 1];
        Self { nodes: IndexSet::default(), subplans: Vec::new(), by_literal }
    }

    pub fn condition(&self, subplan: Subplan) -> &Condition {
        &self.subplans[subplan.0].1
    }

    pub fn plan(&self, root: Subplan) -> Option<Plan> {
        Plan::from_graph(&Vec::from_iter(self.nodes.iter().cloned()), self.subplans[root.0].0)
    }

    fn file(&mut self, target: Target, condition: Condition) -> Subplan {
        let subplan = Subplan(self.subplans.len());
        let rarest = condition
            .literals
            .iter()
            .min_by_key(|l| (!l.is_positive(), self.by_literal[l.index()].len()));
        let key = rarest.map_or(self.by_literal.len() - 1, |literal| literal.index());
        self.by_literal[key].push(subplan);
        self.subplans.push((target, condition));
        subplan
    }

    /// The oldest subplan that works in the belief, which tends to be the nearest to the goal.
    pub fn find(
        &mut self,
        beliefs: &mut Beliefs,
        id: BeliefId,
    ) -> Result<Option<Subplan>, Stopped> {
        if beliefs.is_goal(id)? {
            let condition = beliefs.goal_condition(id)?;
            return Ok(Some(self.file(None, condition)));
        }
        let known = beliefs.known(id);
        let filed = known.ones().chain([known.len()]).flat_map(|key| &self.by_literal[key]);
        let literals_hold =
            |subplan: &Subplan| self.condition(*subplan).literals.iter().all(|l| known[l.index()]);
        let mut candidates: Vec<_> = filed.copied().filter(literals_hold).collect();
        candidates.sort_unstable();
        beliefs.meter.spend(known.len() + self.subplans.len() / 8)?;
        self.first_with_residue(beliefs, id, candidates)
    }

    /// The subplan that seems cheapest to get to, if that is no dearer than the goal.
    pub fn nearest(
        &self,
        beliefs: &mut Beliefs,
        knowledge: &mut Knowledge,
        id: BeliefId,
    ) -> Result<Option<Subplan>, Stopped> {
        if self.nodes.is_empty() {
            return Ok(None);
        }
        knowledge.explore(beliefs, id, None)?;
        let Some(goal_cost) = knowledge.cost(beliefs.flat.goal.iter().copied()) else {
            return Ok(None);
        };
        let mut candidates = Vec::new();
        for (index, (target, condition)) in self.subplans.iter().enumerate() {
            let cost =
                knowledge.cost(condition.literals.iter().map(|&literal| Atom::from(literal)));
            candidates.extend(
                cost.filter(|&cost| target.is_some() && cost <= goal_cost)
                    .map(|cost| (cost, Subplan(index))),
            );
        }
        candidates.sort_unstable();
        beliefs.meter.spend(10 * self.subplans.len())?;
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
            next: self.subplans[next.0].0,
        };
        let next = Next::branching(branches.iter().map(branch).collect());
        if let Next::Then(target) = next
            && beliefs.flat.theory.action(action).effects.is_empty()
        {
            return Ok(self.file(target, condition));
        }
        let node = NodeId::new(self.nodes.insert_full(Node { action, next }).0);
        Ok(self.file(Some(node), condition))
    }
}
