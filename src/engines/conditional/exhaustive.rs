//! Breadth-first search of all beliefs, for the answers that need a proof: the least height, a
//! plan within bounds, or that there is none.
//!
//! The graph of beliefs grows in portions. After each, rounds of value iteration find the least
//! width that each belief can have at height 1, 2, and so on. That is exact for the start up to
//! the depth that has been fully expanded.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::readings::{Choice, Readings};
use super::{Bounds, DeadEnds};
use crate::base::error::Result;
use crate::model::plan::{Branch, Next, Node, NodeId, Plan};
use crate::model::theory::{ActionId, Literal};
use crate::reasoning::belief::{BeliefId, Beliefs};

/// The effort of the first portion. Each is twice the last, so value iteration stays a fraction.
const FIRST_PORTION: u64 = 20_000;

pub(crate) enum Status {
    Found(Plan),
    /// There is no plan within the bounds.
    Refuted,
    Open,
}

struct Edge {
    from: u32,
    action: ActionId,
    to: Ends,
}

enum Ends {
    /// One branch for each reading: positions in `ends`.
    All(Range<u32>),
    /// Under a bound on width it may pay to put several readings in one branch.
    Grouped(Choice),
}

/// A subplan that value iteration has found: an action, its branches and their subplans.
struct Finding {
    edge: usize,
    /// Empty unless the readings are grouped.
    observed: Vec<Vec<Literal>>,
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
    readings: Readings,
    portion: u64,
}

impl Exhaustive {
    /// The beliefs that it is run on must come from [`Bounds::beliefs`].
    pub fn new(start: BeliefId, bounds: Bounds) -> Self {
        let (goals, edges, ends, readings) = Default::default();
        Self {
            bounds,
            nodes: IndexSet::from_iter([start]),
            depths: vec![0],
            goals,
            expanded: 0,
            edges,
            ends,
            readings,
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
        beliefs.meter.spend(4 * beliefs.flat.actions.len())?;
        for action in beliefs.flat.theory.action_ids() {
            let outcomes = beliefs.outcomes(belief, action)?;
            if outcomes.iter().all(|outcome| outcome.belief == belief)
                || dead_ends.bar(beliefs, &outcomes)?
            {
                continue;
            }
            let to = match self.bounds.width.filter(|_| outcomes.len() > 1) {
                Some(most) => {
                    let after = beliefs.progress(belief, action)?.unwrap_or(belief);
                    let nodes = &mut self.nodes;
                    Ends::Grouped(self.readings.choice(beliefs, nodes, (after, action), most)?)
                }
                None => {
                    let first = self.ends.len() as u32;
                    let ends = outcomes.iter().map(|end| self.nodes.insert_full(end.belief).0);
                    self.ends.extend(ends.map(|end| end as u32));
                    Ends::All(first..self.ends.len() as u32)
                }
            };
            self.depths.resize(self.nodes.len(), self.depths[from] + 1);
            self.edges.push(Edge { from: from as u32, action, to });
        }
        Ok(())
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
            beliefs
                .meter
                .spend(2 * (self.edges.len() + self.nodes.len() + self.readings.size()))?;
            let (lower, found_before) = (best.clone(), findings.len());
            let width_of = |end: u32| Some(lower[end as usize]?.0);
            let narrowest = self.readings.narrowest(width_of);
            for (index, edge) in self.edges.iter().enumerate() {
                let all = |range: &Range<u32>| &self.ends[range.start as usize..range.end as usize];
                let width = match &edge.to {
                    Ends::All(range) => all(range)
                        .iter()
                        .try_fold(1, |widest, &end| Some(width_of(end)?.max(widest))),
                    Ends::Grouped(choice) => narrowest.width(*choice),
                };
                let known = &mut best[edge.from as usize];
                let is_better = |&width: &usize| width <= most && known.is_none_or(|k| width < k.0);
                let Some(width) = width.filter(is_better) else { continue };
                *known = Some((width, Some(findings.len())));
                let (observed, ends) = match &edge.to {
                    Ends::All(range) => (Vec::new(), all(range).to_vec()),
                    Ends::Grouped(choice) => narrowest.branches(*choice),
                };
                let next = ends.iter().map(|&end| lower[end as usize]?.1).collect();
                findings.push(Finding { edge: index, observed, next });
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
            let Edge { from, action, .. } = self.edges[findings[index].edge];
            let mut observed = findings[index].observed.clone();
            if observed.is_empty() {
                let outcomes = beliefs.outcomes(self.nodes[from as usize], action)?;
                observed.extend(outcomes.into_iter().map(|outcome| outcome.observed));
            }
            let targets = findings[index].next.iter().map(|next| next.map(|finding| ids[&finding]));
            let branches =
                observed.into_iter().zip(targets).map(|(observed, next)| Branch { observed, next });
            let next = Next::branching(branches.collect());
            ids.insert(index, NodeId::new(nodes.insert_full(Node { action, next }).0));
        }
        Plan::acyclic(&Vec::from_iter(nodes), root.map(|root| ids[&root]))
    }
}
