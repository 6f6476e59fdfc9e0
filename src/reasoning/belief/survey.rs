//! What a set of states entails, and how large it is.

use std::collections::BinaryHeap;
use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::bdd::{Bdd, Diagrams, Level};
use crate::base::meter::{Meter, Stopped};

pub(super) struct Survey {
    /// The values that every model has.
    pub forced: Vec<(Level, bool)>,
    /// The binary logarithm of the share of all assignments that are models.
    pub log_density: f32,
}

pub(super) struct Surveys {
    pub taken: FxHashMap<Bdd, Rc<Survey>>,
    /// For each node: the last survey that met it, counting from 1, and its log density if known.
    nodes: Vec<(usize, Option<f32>)>,
}

impl Surveys {
    pub fn new() -> Self {
        Self {
            taken: FxHashMap::default(),
            nodes: vec![(0, Some(f32::NEG_INFINITY)), (0, Some(0.0))],
        }
    }

    /// `bdd` must not be false.
    pub fn take(
        &mut self,
        diagrams: &Diagrams,
        bdd: Bdd,
        meter: &Meter,
    ) -> Result<Rc<Survey>, Stopped> {
        if let Some(survey) = self.taken.get(&bdd) {
            return Ok(Rc::clone(survey));
        }
        let inner = self.inner_nodes(diagrams, bdd);
        meter.spend(16 * inner.len())?;
        let mut forced = Vec::new();
        // The deepest level that an edge from above the current one leads to.
        let mut deepest = diagrams.level(bdd);
        for layer in inner.chunk_by(|a, b| a.0 == b.0) {
            let children = || layer.iter().map(|&(_, node)| diagrams.children(node));
            let allows = |value: usize| children().any(|children| children[value] != Bdd::FALSE);
            if deepest == layer[0].0 && allows(0) != allows(1) {
                forced.push((deepest, allows(1)));
            }
            let targets = children().flatten().filter(|&child| child != Bdd::FALSE);
            deepest = targets.map(|child| diagrams.level(child)).fold(deepest, Level::max);
        }
        for &(_, node) in inner.iter().rev() {
            if let (None, [Some(a), Some(b)]) = (
                self.nodes[node.index()].1,
                diagrams.children(node).map(|child| self.nodes[child.index()].1),
            ) {
                self.nodes[node.index()].1 =
                    Some(a.max(b) + (1.0 + (-(a - b).abs()).exp2()).log2() - 1.0);
            }
        }
        let survey =
            Rc::new(Survey { forced, log_density: self.nodes[bdd.index()].1.unwrap_or(0.0) });
        self.taken.insert(bdd, Rc::clone(&survey));
        Ok(survey)
    }

    /// Draws 64 models evenly, one for each bit of a word. `set` gets a level, the models that
    /// have a node there, and those of them in which it is true. `bdd` must have been surveyed.
    pub fn draw(
        &self,
        diagrams: &Diagrams,
        bdd: Bdd,
        rng: &mut Rng,
        mut set: impl FnMut(Level, u64, u64),
    ) -> usize {
        let density = |node: Bdd| self.nodes[node.index()].1.unwrap_or(0.0);
        let mut waiting = BinaryHeap::from([(bdd, u64::MAX)]);
        let mut visited = 0;
        // A node is made after its children, so the highest number has all its models.
        while let Some((node, mut models)) = waiting.pop().filter(|&(node, _)| node > Bdd::TRUE) {
            while let Some(&(_, more)) = waiting.peek().filter(|next| next.0 == node) {
                models |= more;
                waiting.pop();
            }
            let children = diagrams.children(node);
            let high = match children {
                [Bdd::FALSE, _] => models,
                [_, Bdd::FALSE] => 0,
                _ => models & biased(rng, (density(children[1]) - density(node) - 1.0).exp2()),
            };
            set(diagrams.level(node), models, high);
            let halves = [(children[0], models & !high), (children[1], high)];
            waiting.extend(halves.into_iter().filter(|&(_, models)| models != 0));
            visited += 1;
        }
        visited
    }

    /// From the top level down.
    fn inner_nodes(&mut self, diagrams: &Diagrams, root: Bdd) -> Vec<(Level, Bdd)> {
        // A node is made after its children, so the root has the highest number.
        self.nodes.resize(self.nodes.len().max(root.index() + 1), (0, None));
        let stamp = self.taken.len() + 1;
        let (mut found, mut todo) = (Vec::new(), vec![root]);
        while let Some(node) = todo.pop() {
            if node > Bdd::TRUE
                && std::mem::replace(&mut self.nodes[node.index()].0, stamp) != stamp
            {
                found.push((diagrams.level(node), node));
                todo.extend(diagrams.children(node));
            }
        }
        found.sort_unstable_by_key(|&(level, _)| level);
        found
    }
}

/// A word in which each bit is set with the given chance, taken to sixteen binary places.
fn biased(rng: &mut Rng, chance: f32) -> u64 {
    let digits = (chance * 65536.0) as u16;
    (digits.trailing_zeros()..16).fold(0, |word, place| match digits >> place & 1 {
        1 => word | rng.u64(..),
        _ => word & rng.u64(..),
    })
}
