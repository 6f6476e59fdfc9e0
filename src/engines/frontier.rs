//! The open list of a lazy greedy search.
//!
//! A node waits under its own estimate and gives out one action at a time, so a successor costs
//! nothing until it is wanted. Two queues take turns: one offers only helpful actions, the other
//! all. The first is favoured for a while whenever the search makes progress.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::theory::ActionId;

/// Extra turns for helpful actions after each new best estimate, as in LAMA.
const BOOST: usize = 1000;

pub(crate) struct Frontier<Key, Node> {
    /// For each node in order of arrival: the node, its helpful actions last to first, and the
    /// first of all actions that it has not yet offered.
    nodes: Vec<(Node, Vec<ActionId>, usize)>,
    helpful: BinaryHeap<Reverse<(Key, usize)>>,
    all: BinaryHeap<Reverse<(Key, usize)>>,
    best: Option<Key>,
    helpful_turns: usize,
}

impl<Key: Ord + Copy, Node: Copy> Frontier<Key, Node> {
    pub fn new() -> Self {
        let (helpful, all) = Default::default();
        Self { nodes: Vec::new(), helpful, all, best: None, helpful_turns: 0 }
    }

    /// Returns whether the key is the best so far.
    pub fn push(&mut self, key: Key, node: Node, mut helpful: Vec<ActionId>) -> bool {
        let entry = Reverse((key, self.nodes.len()));
        self.all.push(entry);
        self.helpful.extend((!helpful.is_empty()).then_some(entry));
        helpful.reverse();
        self.nodes.push((node, helpful, 0));
        let progress = self.best.is_none_or(|best| key < best);
        if progress {
            self.best = Some(key);
            self.helpful_turns = BOOST;
        }
        progress
    }

    /// The next step to try. `executable` returns a node's first executable action whose number
    /// is at least the given one.
    pub fn pop(
        &mut self,
        mut executable: impl FnMut(Node, usize) -> Option<ActionId>,
    ) -> Option<(Node, ActionId)> {
        if self.helpful_turns > 0
            && let Some(&Reverse((_, index))) = self.helpful.peek()
        {
            self.helpful_turns -= 1;
            let (node, actions, _) = &mut self.nodes[index];
            if actions.len() == 1 {
                self.helpful.pop();
            }
            return Some((*node, actions.pop()?));
        }
        self.helpful_turns = 1;
        while let Some(&Reverse((_, index))) = self.all.peek() {
            let (node, _, next) = &mut self.nodes[index];
            if let Some(action) = executable(*node, *next) {
                *next = action.index() + 1;
                return Some((*node, action));
            }
            self.all.pop();
        }
        None
    }
}
