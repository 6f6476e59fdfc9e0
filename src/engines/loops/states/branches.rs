//! A finished policy as a plan.
//!
//! The nodes that may come next are tested nearest first, each for those of its needs that may be
//! lacking. The last needs no test.

use indexmap::IndexMap;

use super::partial::Partial;
use super::policy::{EdgeId, PointId, Policy};
use super::space::has;
use crate::model::plan::{Branch, Next, Node, NodeId, Plan, Target};
use crate::model::theory::Literal;

/// Branches to the same node stay apart, since the check relies on what each has tested.
fn tidy(mut branches: Vec<Branch>) -> Next {
    let unconditional = branches.iter().position(|branch| branch.observed.is_empty());
    branches.truncate(unconditional.map_or(usize::MAX, |position| position + 1));
    if branches.len() == 1 { Next::Then(branches[0].next) } else { Next::Branches(branches) }
}

/// A plan this large is not read by people anyway.
const LARGE_PLAN: usize = 100;

impl Policy<'_> {
    /// The plain plan, unless it is large and merging at least halves it. Merging may close loops.
    pub fn compact_plan(&self) -> Plan {
        let plain = self.plan();
        let merged = (plain.size() > LARGE_PLAN).then(|| self.merged_plan());
        merged.filter(|merged| 2 * merged.size() <= plain.size()).unwrap_or(plain)
    }

    /// No edge that the start leads to may be open.
    pub fn plan(&self) -> Plan {
        let points = self.reachable();
        let mut targets = vec![None; self.len()];
        let acting = points.iter().filter(|&&id| self[id].action.is_some());
        acting.clone().zip(1..).for_each(|(id, i)| targets[id.index()] = Some(NodeId::new(i)));
        let nodes = acting.filter_map(|&id| {
            Some(Node {
                action: self[id].action?,
                next: Next::branching(self.branches(id, &targets)),
            })
        });
        self.with_start(nodes, &targets)
    }

    /// The plan with one node for each action. Its branches tell where in the policy it is.
    pub fn merged_plan(&self) -> Plan {
        let mut groups = IndexMap::<_, Vec<_>>::new();
        let mut targets = vec![None; self.len()];
        for id in self.reachable() {
            let Some(action) = self[id].action else { continue };
            let entry = groups.entry(action);
            targets[id.index()] = Some(NodeId::new(entry.index() + 1));
            entry.or_default().push(id);
        }
        let node = |(&action, points): (_, &Vec<PointId>)| match points[..] {
            [only] => Node { action, next: tidy(self.branches(only, &targets)) },
            _ => Node { action, next: tidy(self.shared_branches(points, &targets)) },
        };
        self.with_start(groups.iter().map(node), &targets)
    }

    /// The nodes are numbered from 1, after the test of the initial world.
    fn with_start(&self, nodes: impl Iterator<Item = Node>, targets: &[Target]) -> Plan {
        let branches = self.branches(PointId::START, targets);
        let root = match Next::branching(branches.clone()) {
            Next::Then(root) => root,
            Next::Branches(_) => Some(NodeId::new(0)),
        };
        Plan::controller(&[Node::test(branches)].into_iter().chain(nodes).collect::<Vec<_>>(), root)
    }

    fn branches(&self, from: PointId, targets: &[Target]) -> Vec<Branch> {
        let mut edges: Vec<_> =
            self.edges(from).filter_map(|e| Some((self.edge(e).to?, e))).collect();
        edges.sort_by_key(|&(to, _)| (self[to].distance, to));
        let mut branches = Vec::new();
        let mut rest = &edges[..];
        while let Some(&(to, _)) = rest.first() {
            rest = &rest[rest.partition_point(|edge| edge.0 == to)..];
            let is_sure =
                |literal: &Literal| rest.iter().all(|edge| self.ensures(edge.1, *literal));
            let mut observed = self[to].needs.literals.clone();
            observed.retain(|literal| !is_sure(literal));
            observed.sort_unstable();
            if observed.is_empty() {
                rest = &[];
            }
            branches.push(Branch { observed, next: targets[to.index()] });
        }
        branches
    }

    /// The branches of nodes that are made one, so that only what all their successors need is sure.
    fn shared_branches(&self, points: &[PointId], targets: &[Target]) -> Vec<Branch> {
        let edges = points.iter().flat_map(|&id| &self[id].edges);
        let mut next: Vec<_> = edges.filter_map(|edge| edge.to).collect();
        next.sort_by_key(|&to| (self[to].distance, to));
        next.dedup();
        let is_needed = |id: &PointId, literal: Literal| {
            self[*id].needs.fluents[literal.fluent().index()] && has(&self[*id].state, literal)
        };
        let branch = |position: usize| {
            let mut observed = self[next[position]].needs.literals.clone();
            observed.retain(|&literal| !next[position..].iter().all(|id| is_needed(id, literal)));
            observed.sort_unstable();
            Branch { observed, next: targets[next[position].index()] }
        };
        (0..next.len()).map(branch).collect()
    }

    /// Whether the literal holds after this outcome in every state that has the node's needs.
    fn ensures(&self, id: EdgeId, literal: Literal) -> bool {
        let (point, edge) = (&self[id.from], self.edge(id));
        let Some(action) = point.action else {
            return self.space.theory.initially.contains(&literal);
        };
        let mut needs = Partial::new(self.space);
        needs.regress(self.space, &point.state, (action, edge.outcome), literal.fluent());
        has(&edge.state, literal)
            && needs.literals.iter().all(|l| point.needs.fluents[l.fluent().index()])
    }
}
