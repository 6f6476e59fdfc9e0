//! Breadth-first search of all beliefs, for the answers that need a proof: the least height, a
//! plan within bounds, or that there is none.
//!
//! The graph of beliefs grows in portions. After each, rounds of value iteration find the least
//! width that each belief can have at height 1, 2, and so on. That is exact for the start up to
//! the depth that has been fully expanded.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::DeadEnds;
use crate::base::error::{Error, Result};
use crate::base::meter::Stopped;
use crate::model::plan::{Branch, Next, Node, NodeId, Plan};
use crate::model::theory::{ActionId, Fluent};
use crate::reasoning::belief::{BeliefId, Beliefs, Outcome};

/// The effort of the first portion. Each is twice the last, so value iteration stays a fraction.
const FIRST_PORTION: u64 = 20_000;

#[derive(Clone, Copy, Default)]
pub(crate) struct Bounds {
    pub height: Option<usize>,
    pub width: Option<usize>,
    /// Accept no plan while a lower one may exist.
    pub least_height: bool,
}

impl Bounds {
    pub fn admit(&self, plan: &Plan) -> bool {
        self.height.is_none_or(|most| plan.height() <= most)
            && self.width.is_none_or(|most| plan.width() <= most as u128)
    }
}

pub(crate) enum Status {
    Found(Plan),
    /// There is no plan within the bounds.
    Refuted,
    Open,
}

struct Edge {
    from: u32,
    action: ActionId,
    /// Which of the action's ways to branch this is.
    way: u32,
    to: Range<u32>,
}

/// A subplan that value iteration has found: an edge, and the subplan of each of its ends.
struct Finding {
    edge: usize,
    next: Vec<Option<usize>>,
}

pub(crate) struct Exhaustive {
    bounds: Bounds,
    nodes: IndexSet<BeliefId, FxBuildHasher>,
    depths: Vec<usize>,
    goals: Vec<usize>,
    expanded: usize,
    edges: Vec<Edge>,
    ends: Vec<u32>,
    portion: u64,
}

impl Exhaustive {
    pub fn new(start: BeliefId, bounds: Bounds) -> Self {
        let (goals, edges, ends) = Default::default();
        Self {
            bounds,
            nodes: IndexSet::from_iter([start]),
            depths: vec![0],
            goals,
            expanded: 0,
            edges,
            ends,
            portion: FIRST_PORTION,
        }
    }

    /// Searches to the end, with no dead ends to avoid.
    pub fn run(mut self, beliefs: &mut Beliefs) -> Result<Option<Plan>> {
        loop {
            match self.advance(beliefs, &mut DeadEnds::default())? {
                Status::Found(plan) => return Ok(Some(plan)),
                Status::Refuted => return Ok(None),
                Status::Open => {}
            }
        }
    }

    /// Searches one more portion.
    pub fn advance(&mut self, beliefs: &mut Beliefs, dead_ends: &mut DeadEnds) -> Result<Status> {
        let deadline = beliefs.meter.spent() + self.portion;
        self.portion *= 2;
        let limit = self.bounds.height.unwrap_or(usize::MAX);
        while self.expanded < self.nodes.len() && beliefs.meter.spent() < deadline {
            if beliefs.is_goal(self.nodes[self.expanded])? {
                self.goals.push(self.expanded);
            } else if self.depths[self.expanded] < limit {
                self.expand(beliefs, dead_ends)?;
            }
            self.expanded += 1;
        }
        let unexpanded = self.depths.get(self.expanded).copied();
        let rounds = unexpanded.filter(|_| self.bounds.least_height).unwrap_or(limit).min(limit);
        Ok(match self.iterate(beliefs, rounds)? {
            Some(plan) => Status::Found(plan),
            None if unexpanded.is_none() => Status::Refuted,
            None => Status::Open,
        })
    }

    fn expand(&mut self, beliefs: &mut Beliefs, dead_ends: &mut DeadEnds) -> Result<()> {
        let (from, belief) = (self.expanded, self.nodes[self.expanded]);
        beliefs.meter.spend(2 * beliefs.flat.actions.len())?;
        for action in beliefs.flat.theory.action_ids() {
            for (way, outcomes) in self.ways(beliefs, belief, action)?.iter().enumerate() {
                if outcomes.iter().any(|outcome| outcome.belief == belief)
                    || dead_ends.bar(beliefs, outcomes)?
                {
                    continue;
                }
                let first = self.ends.len() as u32;
                self.ends.extend(
                    outcomes.iter().map(|outcome| self.nodes.insert_full(outcome.belief).0 as u32),
                );
                self.depths.resize(self.nodes.len(), self.depths[from] + 1);
                self.edges.push(Edge {
                    from: from as u32,
                    action,
                    way: way as u32,
                    to: first..self.ends.len() as u32,
                });
            }
        }
        Ok(())
    }

    /// The ways to branch after the action. Under a bound on width it may pay to ignore some of
    /// what is observed; otherwise the finest split is the only one.
    fn ways(
        &self,
        beliefs: &mut Beliefs,
        from: BeliefId,
        action: ActionId,
    ) -> Result<Vec<Vec<Outcome>>> {
        let Some(most) = self.bounds.width else {
            return Ok(Vec::from_iter(
                Some(beliefs.outcomes(from, action)?).filter(|all| !all.is_empty()),
            ));
        };
        let Some(belief) = beliefs.progress(from, action)? else { return Ok(Vec::new()) };
        let observes = &beliefs.flat.theory.action(action).observes;
        Ok(decision_trees(beliefs, Outcome { observed: Vec::new(), belief }, observes, most)?)
    }

    /// The lowest plan within the bounds that takes at most `rounds` steps in the graph so far.
    fn iterate(&self, beliefs: &mut Beliefs, rounds: usize) -> Result<Option<Plan>> {
        let most = self.bounds.width.unwrap_or(1);
        let mut best: Vec<Option<(usize, Option<usize>)>> = vec![None; self.nodes.len()];
        self.goals.iter().for_each(|&goal| best[goal] = Some((1, None)));
        let mut findings = Vec::new();
        for _ in 0..rounds {
            if best[0].is_some() || self.goals.is_empty() {
                break;
            }
            beliefs.meter.spend(self.edges.len())?;
            let (lower, found_before) = (best.clone(), findings.len());
            for (index, edge) in self.edges.iter().enumerate() {
                let ends = self.ends[edge.to.start as usize..edge.to.end as usize]
                    .iter()
                    .map(|&end| lower[end as usize]);
                let Some(sum) = ends.clone().map(|end| Some(end?.0)).sum::<Option<usize>>() else {
                    continue;
                };
                let width = if self.bounds.width.is_some() { sum } else { 1 };
                if width <= most && best[edge.from as usize].is_none_or(|(known, _)| width < known)
                {
                    best[edge.from as usize] = Some((width, Some(findings.len())));
                    findings.push(Finding { edge: index, next: ends.map(|end| end?.1).collect() });
                }
            }
            if findings.len() == found_before {
                break;
            }
        }
        best[0].map(|(_, root)| self.extract(beliefs, &findings, root)).transpose()
    }

    fn extract(
        &self,
        beliefs: &mut Beliefs,
        findings: &[Finding],
        root: Option<usize>,
    ) -> Result<Plan> {
        let mut needed = std::collections::BTreeSet::new();
        let mut todo = Vec::from_iter(root);
        while let Some(finding) = todo.pop() {
            if needed.insert(finding) {
                todo.extend(findings[finding].next.iter().flatten());
            }
        }
        let mut nodes = IndexSet::<_, FxBuildHasher>::default();
        let mut ids = FxHashMap::default();
        for index in needed {
            let Edge { from, action, way, .. } = self.edges[findings[index].edge];
            let outcomes =
                self.ways(beliefs, self.nodes[from as usize], action)?.swap_remove(way as usize);
            let targets = findings[index].next.iter().map(|next| next.map(|finding| ids[&finding]));
            let branches = outcomes
                .into_iter()
                .zip(targets)
                .map(|(outcome, next)| Branch { observed: outcome.observed, next });
            let next = Next::branching(branches.collect());
            ids.insert(index, NodeId::new(nodes.insert_full(Node { action, next }).0));
        }
        let plan = Plan::from_graph(&Vec::from_iter(nodes), root.map(|root| ids[&root]));
        plan.ok_or_else(|| Error::Internal("a plan has a cycle".into()))
    }
}

/// The leaves of every decision tree over `fluents` that has at most `most`.
fn decision_trees(
    beliefs: &mut Beliefs,
    whole: Outcome,
    fluents: &[Fluent],
    most: usize,
) -> Result<Vec<Vec<Outcome>>, Stopped> {
    let key = |leaves: &[Outcome]| {
        std::collections::BTreeSet::from_iter(leaves.iter().map(|leaf| leaf.belief))
    };
    let mut trees = vec![vec![whole]];
    let mut seen = rustc_hash::FxHashSet::default();
    let mut next = 0;
    while let Some(tree) = trees.get(next).cloned() {
        for leaf in (0..tree.len()).filter(|_| tree.len() < most) {
            for &fluent in fluents {
                if let Some(halves) = beliefs.split(&tree[leaf], fluent)? {
                    let grown = [&tree[..leaf], &halves, &tree[leaf + 1..]].concat();
                    trees.extend(seen.insert(key(&grown)).then_some(grown));
                }
            }
        }
        next += 1;
    }
    Ok(trees)
}
