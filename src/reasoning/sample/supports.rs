//! What it takes for a recursively derived fluent to become false.
//!
//! Negating a recursive definition says nothing, since the fluents of a cycle hold each other up.
//! But a fluent that is true has, in each world, a first derivation without a cycle. It stays true
//! until some literal of that derivation is lost.

use rustc_hash::{FxHashMap, FxHashSet};

use super::derived::Evaluation;
use super::{Space, State, for_each_world};
use crate::model::theory::{Atom, Literal};

pub(crate) struct Supports {
    words: usize,
    /// The strata that are watched.
    strata: Vec<usize>,
    /// For each literal, the clauses of those strata that it would break.
    threats: Vec<Vec<usize>>,
    evaluation: Evaluation,
    /// For each clause, the worlds in which it is its head's first derivation, and still stands.
    standing: Vec<u64>,
    /// The nodes that have just lost their derivation, and for each the worlds in which it has.
    fallen: Vec<usize>,
    worlds: Vec<u64>,
}

impl Supports {
    pub fn new(space: &Space) -> Self {
        let (derivation, words) = (&space.derivation, space.words);
        Self {
            words,
            strata: Vec::new(),
            threats: vec![Vec::new(); 2 * derivation.readers.len()],
            evaluation: Evaluation::new(derivation, words),
            standing: vec![0; derivation.clauses.len() * words],
            fallen: Vec::new(),
            worlds: Vec::new(),
        }
    }

    /// Watches one more stratum, and returns the literals that threaten it.
    pub fn watch(&mut self, space: &Space, stratum: usize) -> Vec<Literal> {
        self.strata.push(stratum);
        let mut threats = Vec::new();
        for clause in space.derivation.strata[stratum].clauses.clone() {
            for &literal in &space.derivation.clauses[clause].outside {
                self.threats[(!literal).index()].push(clause);
                threats.push(!literal);
            }
        }
        threats
    }

    /// Finds the derivations in a state, and returns the effort.
    pub fn trace(&mut self, space: &Space, state: &State) -> usize {
        let (derivation, words) = (&space.derivation, self.words);
        for &stratum in &self.strata {
            let clauses = &derivation.strata[stratum].clauses;
            self.standing[clauses.start * words..clauses.end * words].fill(0);
            self.evaluation.run((derivation, stratum), (&space.table, state), |clause, gain| {
                self.standing[clause * words..].iter_mut().zip(gain).for_each(|(s, g)| *s |= g);
            });
        }
        std::mem::take(&mut self.evaluation.effort)
    }

    #[inline]
    pub fn is_threat(&self, atom: Atom) -> bool {
        self.threats.get(atom.index()).is_some_and(|clauses| !clauses.is_empty())
    }

    /// Lets a threat come true in some worlds. `freed` gets the negation of each fluent that loses
    /// its derivation by that, with the worlds. Returns the effort.
    pub fn undermine(
        &mut self,
        space: &Space,
        (threat, worlds): (Atom, &[u64]),
        mut freed: impl FnMut(Atom, &[u64]),
    ) -> usize {
        let (derivation, words) = (&space.derivation, self.words);
        let (mut due, mut worlds) = (&self.threats[threat.index()], worlds.to_vec());
        let mut effort = 0;
        loop {
            for &clause in due {
                let standing = &mut self.standing[clause * words..][..words];
                if standing.iter().zip(&worlds).any(|(standing, lost)| standing & lost != 0) {
                    self.fallen.push(derivation.clauses[clause].head);
                    self.worlds.extend(standing.iter().zip(&worlds).map(|(s, lost)| s & lost));
                    standing.iter_mut().zip(&worlds).for_each(|(s, lost)| *s &= !lost);
                }
            }
            effort += (2 + words / 2) * (2 + due.len());
            let Some(node) = self.fallen.pop() else { return effort };
            worlds.clear();
            worlds.extend(self.worlds.drain(self.fallen.len() * words..));
            if let Some(fluent) = derivation.nodes[node].fluent {
                freed(fluent.is(false).into(), &worlds);
            }
            due = &derivation.nodes[node].users;
        }
    }
}

impl Space<'_> {
    /// The literals at the leaves of a derived literal's first derivation, in one world where it holds.
    pub fn grounds(&mut self, state: &State, literal: Literal) -> FxHashSet<Literal> {
        let mut world = 0;
        state
            .row(literal.into())
            .into_iter()
            .for_each(|r| for_each_world(self.bits(r), |w| world = w));
        let (derivation, mut grounds) = (&self.derivation, FxHashSet::default());
        let (mut evaluated, mut first) = (FxHashSet::default(), FxHashMap::default());
        let mut todo = vec![literal];
        while let Some(literal) = todo.pop() {
            let place = derivation.places.get(&literal.fluent()).filter(|_| literal.is_positive());
            let Some(&(stratum, node)) = place else {
                grounds.insert(literal);
                continue;
            };
            if evaluated.insert(stratum) {
                self.evaluation.run((derivation, stratum), (&self.table, state), |clause, gain| {
                    if gain[world / 64] >> (world % 64) & 1 == 1 {
                        first.insert(derivation.clauses[clause].head, &derivation.clauses[clause]);
                    }
                });
            }
            let mut nodes = vec![node];
            while let Some(node) = nodes.pop() {
                if let Some(clause) = first.remove(&node) {
                    todo.extend(&clause.outside);
                    nodes.extend(&clause.inside);
                }
            }
        }
        grounds
    }
}
