//! The sampled beliefs that one search has seen, and how it came to each.

use crate::model::theory::ActionId;
use crate::reasoning::sample::{Space, State, StateId, Store};

/// Bytes for each node besides its state: its parent, and its entries in open lists.
const NODE_BYTES: usize = 100;

/// How a search over sampled beliefs ends.
pub(super) enum Found {
    Plan(Vec<ActionId>),
    /// Every belief that the start leads to has been seen or proved a dead end.
    Nothing,
    GaveUp,
}

impl Found {
    /// The result for a search that took some actions first. Those may have been the fault.
    pub fn after(self, first: &[ActionId]) -> Self {
        match self {
            Self::Plan(rest) => Self::Plan([first, &rest].concat()),
            _ => Self::GaveUp,
        }
    }
}

pub(super) struct Tree {
    store: Store,
    parents: Vec<Option<(StateId, ActionId)>>,
    /// The state of the node that was last visited.
    pub state: State,
    visited: StateId,
}

impl Tree {
    pub fn new(root: &State) -> Self {
        Self {
            store: Store::new(root),
            parents: vec![None],
            state: root.clone(),
            visited: StateId::FIRST,
        }
    }

    pub fn len(&self) -> usize {
        self.parents.len()
    }

    pub fn visit(&mut self, node: StateId) {
        if std::mem::replace(&mut self.visited, node) != node {
            self.store.load(node, &mut self.state);
        }
    }

    /// The child of the visited node, if the action is applicable and leads to a new belief.
    pub fn grow(&mut self, space: &mut Space, action: ActionId) -> Option<StateId> {
        if space.step(&self.state, action) { self.add(space, action) } else { None }
    }

    /// As [`Tree::grow`], when the space has just made the step.
    pub fn add(&mut self, space: &mut Space, action: ActionId) -> Option<StateId> {
        let depth = space.depth_after(&self.state);
        if space.changes.is_empty() && depth == self.state.depth {
            return None;
        }
        let child = self.store.insert(self.visited, &mut space.changes, depth)?;
        self.parents.push(Some((self.visited, action)));
        Some(child)
    }

    /// The memory that the search holds, with the space's rows.
    pub fn bytes(&self, space: &Space) -> usize {
        self.store.bytes() + space.bytes() + NODE_BYTES * self.parents.len()
    }

    pub fn path_to(&self, node: StateId) -> Vec<ActionId> {
        let steps =
            std::iter::successors(self.parents[node.index()], |(n, _)| self.parents[n.index()]);
        let mut path: Vec<_> = steps.map(|(_, action)| action).collect();
        path.reverse();
        path
    }
}
