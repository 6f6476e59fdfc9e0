//! The plan graph, with shared subplans. Only a [`controller`] has loops or tests.

mod controller;
mod cost;
mod steps;

pub(crate) use controller::Mode;

use crate::base::error::{Error, Result};
use crate::model::theory::{ActionId, Literal};

/// An index into a plan's nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

impl NodeId {
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where execution goes on; `None` stops.
pub(crate) type Target = Option<NodeId>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    /// Where the node may be a test, read [`Node::act`].
    pub action: ActionId,
    pub next: Next,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Next {
    /// Go on whatever was observed.
    Then(Target),
    /// Take the first branch whose literals all hold.
    Branches(Vec<Branch>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Branch {
    pub observed: Vec<Literal>,
    pub next: Target,
}

impl Next {
    /// Branches that cover every observation, or no branching if they all go on alike.
    pub fn branching(branches: Vec<Branch>) -> Self {
        match branches.first() {
            Some(first) if branches.iter().all(|other| other.next == first.next) => {
                Self::Then(first.next)
            }
            _ => Self::Branches(branches),
        }
    }

    pub fn targets(&self) -> impl Iterator<Item = Target> + '_ {
        let (then, branches) = match self {
            Self::Then(target) => (Some(*target), &[][..]),
            Self::Branches(branches) => (None, &branches[..]),
        };
        then.into_iter().chain(branches.iter().map(|branch| branch.next))
    }

    pub fn retarget(&mut self, mut change: impl FnMut(Target) -> Target) {
        match self {
            Self::Then(target) => *target = change(*target),
            Self::Branches(branches) => branches.iter_mut().for_each(|b| b.next = change(b.next)),
        }
    }
}

/// A conditional plan for one [`Theory`](crate::Theory).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// The root comes first and reaches every node. Every edge leads to a later node, unless it
    /// closes a cycle.
    nodes: Vec<Node>,
    /// For a concurrent plan, which is a sequence: each node's step, never decreasing.
    steps: Option<Vec<usize>>,
}

impl Plan {
    pub(crate) fn sequence(actions: &[ActionId]) -> Self {
        let next = |i: usize| (i + 1 < actions.len()).then(|| NodeId::new(i + 1));
        let node = |(i, &action)| Node { action, next: Next::Then(next(i)) };
        Self { nodes: actions.iter().enumerate().map(node).collect(), steps: None }
    }

    /// A concurrent plan. Empty steps are dropped.
    pub(crate) fn concurrent(steps: &[Vec<ActionId>]) -> Self {
        let busy = steps.iter().filter(|step| !step.is_empty()).enumerate();
        let numbers = busy.flat_map(|(i, step)| std::iter::repeat_n(i, step.len())).collect();
        Self { steps: Some(numbers), ..Self::sequence(&steps.concat()) }
    }

    /// As [`Plan::from_graph`], for nodes that were built without a cycle.
    pub(crate) fn acyclic(nodes: &[Node], root: Target) -> Result<Self> {
        Self::from_graph(nodes, root).ok_or_else(|| Error::Internal("a plan has a cycle".into()))
    }

    /// The part of `nodes` that `root` reaches, or `None` if that has a cycle.
    pub(crate) fn from_graph(nodes: &[Node], root: Target) -> Option<Self> {
        let successors = |id: NodeId| nodes[id.index()].next.targets().flatten();
        let mut waiting = vec![0u32; nodes.len()];
        let mut stack = Vec::from_iter(root);
        let mut reached = stack.len();
        while let Some(id) = stack.pop() {
            for next in successors(id) {
                if Some(next) == root {
                    return None;
                }
                waiting[next.index()] += 1;
                if waiting[next.index()] == 1 {
                    reached += 1;
                    stack.push(next);
                }
            }
        }
        let mut renamed = vec![None; nodes.len()];
        let mut ordered = Vec::with_capacity(reached);
        stack.extend(root);
        while let Some(id) = stack.pop() {
            renamed[id.index()] = Some(NodeId::new(ordered.len()));
            ordered.push(nodes[id.index()].clone());
            let first = stack.len();
            for next in successors(id) {
                waiting[next.index()] -= 1;
                stack.extend((waiting[next.index()] == 0).then_some(next));
            }
            stack[first..].reverse();
        }
        for node in &mut ordered {
            node.next.retarget(|target| renamed[target?.index()]);
        }
        (ordered.len() == reached).then_some(Self { nodes: ordered, steps: None })
    }

    pub(crate) fn root(&self) -> Target {
        (!self.nodes.is_empty()).then(|| NodeId::new(0))
    }

    /// The nodes, parents before children.
    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// A node's position, with the stop counted as one more node after the last.
    pub(crate) fn place(&self, target: Target) -> usize {
        target.map_or(self.nodes.len(), NodeId::index)
    }

    /// Each node's step, if the plan is concurrent.
    pub(crate) fn steps(&self) -> Option<&[usize]> {
        self.steps.as_deref()
    }

    /// The actions in order, unless the plan branches or loops.
    pub(crate) fn as_sequence(&self) -> Option<Vec<ActionId>> {
        let plain = |(i, node): (usize, &Node)| match node.next {
            Next::Then(next) if next.is_none_or(|next| next.index() > i) => Some(node.action),
            _ => None,
        };
        self.nodes.iter().enumerate().map(plain).collect()
    }

    /// The number of action nodes, each shared one counted once.
    pub fn size(&self) -> usize {
        self.nodes.iter().filter_map(Node::act).count()
    }

    /// The most actions on any path; for a concurrent plan, the number of steps.
    pub fn height(&self) -> usize {
        match &self.steps {
            Some(steps) => steps.last().map_or(0, |last| last + 1),
            None => self.longest_path(|_| 1) as usize,
        }
    }

    /// The leaves of the unfolded tree, saturating at `u128::MAX`.
    pub fn width(&self) -> u128 {
        self.fold(1, |below| below.fold(0, u128::saturating_add).max(1))
    }

    /// Computes a value from the leaves up, and returns the root's.
    pub(crate) fn fold<T: Copy>(
        &self,
        leaf: T,
        combine: impl Fn(&mut dyn Iterator<Item = T>) -> T,
    ) -> T {
        let mut values = vec![leaf; self.nodes.len()];
        for (i, node) in self.nodes.iter().enumerate().rev() {
            let value =
                combine(&mut node.next.targets().map(|t| t.map_or(leaf, |n| values[n.index()])));
            values[i] = value;
        }
        values.first().copied().unwrap_or(leaf)
    }
}
