//! JSON plans: running them in explicit worlds, and damaging them.

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::model::{Literal, literal_text};
use super::worlds::{Belief, Worlds};

#[derive(Clone, Serialize, Deserialize)]
pub struct JsonPlan {
    pub version: u32,
    pub root: Option<usize>,
    pub nodes: Vec<Node>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Node {
    action: String,
    next: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    branches: Option<Vec<Branch>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<usize>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Branch {
    #[serde(rename = "if")]
    literals: Vec<String>,
    next: Option<usize>,
}

impl Branch {
    pub fn new(literals: impl Iterator<Item = Literal>, next: Option<usize>) -> Self {
        Self { literals: literals.map(|literal| literal_text(&literal)).collect(), next }
    }
}

impl Node {
    pub fn new(action: &str, branches: Vec<Branch>) -> Self {
        let (next, branches) = match &branches[..] {
            [only] => (only.next, None),
            _ => (None, Some(branches)),
        };
        Self { action: action.into(), next, branches, step: None }
    }

    fn edges(&self) -> Vec<Branch> {
        self.branches.clone().unwrap_or(vec![Branch { literals: Vec::new(), next: self.next }])
    }

    fn action(&self, worlds: &Worlds) -> usize {
        worlds.actions.iter().position(|action| action.name == self.action).unwrap()
    }
}

impl JsonPlan {
    pub fn text(&self) -> String {
        serde_json::to_string(self).unwrap()
    }

    /// The height and the leaves of the unfolded tree.
    pub fn shape(&self, from: Option<usize>) -> (usize, usize) {
        let Some(node) = from else { return (0, 1) };
        let below = self.nodes[node].edges().into_iter().map(|edge| self.shape(edge.next));
        below.fold((1, 0), |(height, width), (h, w)| (height.max(h + 1), width + w))
    }

    pub fn branches(&self) -> bool {
        self.nodes.iter().any(|node| node.branches.is_some())
    }

    pub fn works(&self, worlds: &Worlds) -> bool {
        self.works_from(self.root, worlds.initial(), worlds)
    }

    fn works_from(&self, from: Option<usize>, belief: Belief, worlds: &Worlds) -> bool {
        let Some(node) = from.map(|index| &self.nodes[index]) else {
            return worlds.is_goal(&belief);
        };
        let action = node.action(worlds);
        let Some(mut left) = worlds.step(&belief, action) else { return false };
        let branches_work = node.edges().iter().all(|edge| {
            let taken;
            (taken, left) = left.iter().partition(|&&state| {
                let observed = worlds.actions[action].observes.iter();
                let seen =
                    observed.map(|atom| literal_text(&(atom.clone(), atom.bit(&[]) & state != 0)));
                let seen: Vec<_> = seen.collect();
                edge.literals.iter().all(|literal| seen.contains(literal))
            });
            self.works_from(edge.next, taken, worlds)
        });
        branches_work && left.is_empty()
    }

    /// The actions of a concurrent plan, step by step.
    pub fn steps(&self, worlds: &Worlds) -> Vec<Vec<usize>> {
        let nodes = std::iter::successors(self.root, |&index| self.nodes[index].next);
        let nodes: Vec<_> = nodes.map(|index| &self.nodes[index]).collect();
        let steps = nodes.chunk_by(|a, b| a.step.unwrap() == b.step.unwrap());
        steps.map(|step| step.iter().map(|node| node.action(worlds)).collect()).collect()
    }

    /// Makes one random change that leaves the plan well formed and acyclic.
    pub fn damage(&mut self, worlds: &Worlds, rng: &mut Rng) {
        let any_action = &rng.choice(&worlds.actions).unwrap().name;
        let go_to = |next| vec![Branch { literals: Vec::new(), next }];
        if self.nodes.is_empty() || rng.u8(..8) == 0 {
            self.nodes.push(Node::new(any_action, go_to(self.root)));
            self.root = Some(self.nodes.len() - 1);
            return;
        }
        let (index, appended) = (rng.usize(..self.nodes.len()), self.nodes.len());
        let mut edges = self.nodes[index].edges();
        let (edge, other) = (rng.usize(..edges.len()), rng.usize(..edges.len()));
        let next = edges[edge].next;
        match rng.u8(..6) {
            0 => return self.nodes[index] = Node::new(any_action, go_to(next)),
            1 => edges[edge].next = next.and_then(|skipped| self.nodes[skipped].edges()[0].next),
            2 if edges.len() > 1 => drop(edges.remove(edge)),
            3 if edge != other => edges[edge].next = edges[other].next,
            4 if !edges[edge].literals.is_empty() => drop(edges[edge].literals.pop()),
            _ => {
                self.nodes.push(Node::new(any_action, go_to(next)));
                edges[edge].next = Some(appended);
            }
        }
        self.nodes[index] = Node { next: None, branches: Some(edges), ..self.nodes[index].clone() };
    }
}

/// The states after the actions, over all their orders, unless some order fails.
pub fn in_any_order(worlds: &Worlds, belief: &Belief, actions: &[usize]) -> Option<Belief> {
    let mut all = if actions.is_empty() { belief.clone() } else { Belief::new() };
    for (position, &first) in actions.iter().enumerate() {
        let rest = [&actions[..position], &actions[position + 1..]].concat();
        all.extend(in_any_order(worlds, &worlds.step(belief, first)?, &rest)?);
    }
    Some(all)
}
