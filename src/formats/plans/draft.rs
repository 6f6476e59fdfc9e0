//! A plan as a file gives it: over names, and not yet known to fit any task.

use rustc_hash::FxHashMap;

use super::lines::{Lines, split_term, without_prefix};
use crate::base::error::Result;

#[derive(Debug, Default)]
pub(super) struct Draft {
    pub root: Option<usize>,
    pub nodes: Vec<DraftNode>,
}

#[derive(Debug)]
pub(super) struct DraftNode {
    /// In [`canonical`] spacing; `None` for a test.
    pub action: Option<String>,
    /// In a concurrent plan every node has a step.
    pub step: Option<usize>,
    pub edges: Vec<Edge>,
}

#[derive(Debug)]
pub(super) struct Edge {
    pub test: Test,
    pub next: Option<usize>,
}

/// When an edge is taken.
#[derive(Debug, PartialEq)]
pub(super) enum Test {
    Always,
    /// Each atom, in [`canonical`] spacing, has its value.
    Literals(Vec<(String, bool)>),
    /// The first atom that the action observes has this value. Other planners do not name it.
    Sensed(bool),
}

/// A place in a draft that can point to a node.
#[derive(Clone, Copy, Debug)]
pub(super) enum Slot {
    Root,
    Edge { node: usize, edge: usize },
}

impl Draft {
    pub fn sequence(actions: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut draft = Self::default();
        let mut slot = Slot::Root;
        for action in actions {
            let node = draft.add(action.as_ref());
            draft.point(slot, node);
            slot = Slot::after(node);
        }
        draft
    }

    /// Adds a node after which the plan stops.
    pub fn add(&mut self, action: &str) -> usize {
        self.add_node(Some(action))
    }

    /// As [`Draft::add`]; without an action the node is a test.
    pub fn add_node(&mut self, action: Option<&str>) -> usize {
        let edges = vec![Edge { test: Test::Always, next: None }];
        self.nodes.push(DraftNode { action: action.map(canonical), step: None, edges });
        self.nodes.len() - 1
    }

    /// Gives `node` one more branch, which stops. The first replaces the edge of [`Draft::add`].
    pub fn branch(&mut self, node: usize, test: Test) -> Slot {
        let edges = &mut self.nodes[node].edges;
        if edges.first().is_some_and(|edge| edge.test == Test::Always) {
            edges.clear();
        }
        edges.push(Edge { test, next: None });
        Slot::Edge { node, edge: edges.len() - 1 }
    }

    pub fn point(&mut self, slot: Slot, target: usize) {
        match slot {
            Slot::Root => self.root = Some(target),
            Slot::Edge { node, edge } => self.nodes[node].edges[edge].next = Some(target),
        }
    }
}

impl Slot {
    /// The one edge of a node that does not branch.
    pub fn after(node: usize) -> Self {
        Self::Edge { node, edge: 0 }
    }
}

/// Edges that name their target, perhaps before the file defines it.
#[derive(Default)]
pub(super) struct Labels<'a> {
    /// `None` for a label at which the plan stops.
    nodes: FxHashMap<String, Option<usize>>,
    jumps: Vec<(Slot, &'a str)>,
}

impl<'a> Labels<'a> {
    pub fn define(&mut self, label: &str, node: Option<usize>, lines: Lines) -> Result<()> {
        match self.nodes.insert(label.to_lowercase(), node) {
            Some(_) => Err(lines.error(label, format!("the plan defines {label} twice"))),
            None => Ok(()),
        }
    }

    pub fn jump(&mut self, slot: Slot, label: &'a str) {
        self.jumps.push((slot, label));
    }

    pub fn resolve(self, mut draft: Draft, lines: Lines) -> Result<Draft> {
        for (slot, label) in self.jumps {
            match self.nodes.get(&label.to_lowercase()) {
                Some(&Some(node)) => draft.point(slot, node),
                Some(None) => {}
                None => return Err(lines.error(label, format!("the plan never defines {label}"))),
            }
        }
        Ok(draft)
    }
}

/// A term with one space between its words and none inside its parentheses.
pub(super) fn canonical(term: &str) -> String {
    let mut spelled = String::with_capacity(term.len());
    for word in term.split_whitespace() {
        if !(spelled.is_empty() || spelled.ends_with('(') || word.starts_with(')')) {
            spelled.push(' ');
        }
        spelled.push_str(word);
    }
    spelled
}

/// The atom and the value of the term `(p ...)` or `(not (p ...))`.
pub(crate) fn literal(term: &str) -> (String, bool) {
    match without_prefix(term[1..].trim_start(), "not").and_then(split_term) {
        Some((atom, rest)) if rest.trim() == ")" => (canonical(atom), false),
        _ => (canonical(term), true),
    }
}
