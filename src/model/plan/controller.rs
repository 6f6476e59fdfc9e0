//! Plans with loops and tests.
//!
//! The nodes of such a plan are in reverse postorder, so the edges that lead to no later node are
//! exactly those that close a cycle.

use super::{Branch, Next, Node, NodeId, Plan, Target};
use crate::model::theory::ActionId;

/// Stands in the place of a test's action.
const NO_ACTION: usize = u32::MAX as usize;

/// What a plan may be, and what it may see.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mode {
    pub loops: bool,
    pub observe_all: bool,
}

impl Node {
    /// A node that only looks at the state.
    pub fn test(branches: Vec<Branch>) -> Self {
        Self { action: ActionId::new(NO_ACTION), next: Next::Branches(branches) }
    }

    /// The action, unless the node is a test.
    pub fn act(&self) -> Option<ActionId> {
        (self.action.index() != NO_ACTION).then_some(self.action)
    }
}

impl Plan {
    /// The part of `nodes` that `root` reaches, cycles and all.
    pub(crate) fn controller(nodes: &[Node], root: Target) -> Self {
        Self::from_graph(nodes, root).unwrap_or_else(|| {
            let order = reverse_postorder(nodes, root);
            let mut renamed = vec![None; nodes.len()];
            order.iter().zip(0..).for_each(|(id, i)| renamed[id.index()] = Some(NodeId::new(i)));
            let mut nodes: Vec<_> = order.iter().map(|id| nodes[id.index()].clone()).collect();
            nodes.iter_mut().for_each(|node| node.next.retarget(|to| renamed[to?.index()]));
            Self { nodes, steps: None }
        })
    }

    /// Whether some edge closes a cycle. Such a plan has no cost, and its
    /// [`height`](Plan::height) and [`width`](Plan::width) take those edges as stops.
    pub fn has_loops(&self) -> bool {
        let mut nodes = self.nodes.iter().enumerate();
        nodes.any(|(i, node)| node.next.targets().flatten().any(|next| next.index() <= i))
    }

    /// Whether the plan has loops or test nodes.
    pub(crate) fn is_controller(&self) -> bool {
        self.size() < self.nodes.len() || self.has_loops()
    }
}

/// Later branches are walked first, so that earlier ones come first in the result.
fn reverse_postorder(nodes: &[Node], root: Target) -> Vec<NodeId> {
    let mut entered = vec![false; nodes.len()];
    let mut order = Vec::new();
    let mut stack = Vec::from_iter(root.map(|root| (root, false)));
    while let Some((id, is_done)) = stack.pop() {
        if is_done {
            order.push(id);
        } else if !std::mem::replace(&mut entered[id.index()], true) {
            stack.push((id, true));
            stack.extend(nodes[id.index()].next.targets().flatten().map(|next| (next, false)));
        }
    }
    order.reverse();
    order
}
