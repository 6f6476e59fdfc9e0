//! Derived fluents on bit rows.
//!
//! Each stratum becomes Horn rules over *nodes*, which are its fluents and the disjunctions inside
//! their definitions. Rows grow along the rules until nothing changes, so the work is in proportion
//! to what is derived, and all worlds are served at once.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::table::Table;
use super::{Row, State};
use crate::model::theory::{Fluent, Formula, Literal, Theory};

pub(super) struct Clause {
    pub head: usize,
    /// The literals of basic fluents and of earlier strata.
    pub outside: Vec<Literal>,
    pub inside: Vec<usize>,
}

pub(super) struct Node {
    pub fluent: Option<Fluent>,
    /// The clauses that have it in their body.
    pub users: Vec<usize>,
}

/// The numbers of one stratum's nodes and clauses. Its fluents' nodes come first.
pub(super) struct Part {
    pub nodes: Range<usize>,
    pub clauses: Range<usize>,
    /// The clauses that read no node.
    seeds: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Derivation {
    pub strata: Vec<Part>,
    pub nodes: Vec<Node>,
    pub clauses: Vec<Clause>,
    /// For each fluent, the later strata that read it. Empty if there are no strata.
    pub readers: Vec<Vec<usize>>,
    /// For each derived fluent, its stratum and node.
    pub places: FxHashMap<Fluent, (usize, usize)>,
}

impl Derivation {
    pub fn new(theory: &Theory) -> Self {
        let mut this = Self::default();
        if !theory.strata.is_empty() {
            this.readers.resize(theory.fluents.len(), Vec::new());
        }
        for (index, stratum) in theory.strata.iter().enumerate() {
            let (first_node, first_clause) = (this.nodes.len(), this.clauses.len());
            let fluents = stratum.definitions.iter().map(|definition| definition.fluent);
            let own: FxHashMap<_, _> = fluents.clone().zip(first_node..).collect();
            this.nodes.extend(fluents.map(|fluent| Node { fluent: Some(fluent), users: vec![] }));
            for (definition, node) in stratum.definitions.iter().zip(first_node..) {
                this.define(node, &definition.body, &own);
            }
            this.places.extend(own.iter().map(|(&fluent, &node)| (fluent, (index, node))));
            let clauses = first_clause..this.clauses.len();
            for literal in this.clauses[clauses.clone()].iter().flat_map(|c| &c.outside) {
                let readers = &mut this.readers[literal.fluent().index()];
                readers.extend((readers.last() != Some(&index)).then_some(index));
            }
            let seeds = clauses.clone().filter(|&c| this.clauses[c].inside.is_empty()).collect();
            this.strata.push(Part { nodes: first_node..this.nodes.len(), clauses, seeds });
        }
        this
    }

    fn define(&mut self, head: usize, body: &Formula, own: &FxHashMap<Fluent, usize>) {
        if let Formula::Or(alternatives) = body {
            return alternatives.iter().for_each(|part| self.define(head, part, own));
        }
        let mut clause = Clause { head, outside: Vec::new(), inside: Vec::new() };
        for part in body.conjuncts() {
            match part.as_literal().map(|literal| (literal, own.get(&literal.fluent()))) {
                Some((_, Some(&node))) => clause.inside.push(node),
                Some((literal, None)) => clause.outside.push(literal),
                None => {
                    clause.inside.push(self.nodes.len());
                    self.nodes.push(Node { fluent: None, users: Vec::new() });
                    self.define(self.nodes.len() - 1, part, own);
                }
            }
        }
        clause.inside.iter().for_each(|&node| self.nodes[node].users.push(self.clauses.len()));
        self.clauses.push(clause);
    }
}

/// The rows of the nodes, as the last evaluation of each stratum has left them.
pub(super) struct Evaluation {
    words: usize,
    rows: Vec<u64>,
    is_queued: Vec<bool>,
    queue: VecDeque<usize>,
    gain: Vec<u64>,
    pub effort: usize,
}

impl Evaluation {
    pub fn new(derivation: &Derivation, words: usize) -> Self {
        Self {
            words,
            rows: vec![0; derivation.nodes.len() * words],
            is_queued: vec![false; derivation.nodes.len()],
            queue: VecDeque::new(),
            gain: vec![0; words],
            effort: 0,
        }
    }

    pub fn row(&mut self, node: usize) -> &mut [u64] {
        &mut self.rows[node * self.words..][..self.words]
    }

    /// Finds the stratum's least fixed point. `derived` gets each clause that makes its head true,
    /// with the worlds in which it is the first to do so.
    pub fn run(
        &mut self,
        (derivation, stratum): (&Derivation, usize),
        (table, state): (&Table<u64>, &State),
        mut derived: impl FnMut(usize, &[u64]),
    ) {
        let (part, words) = (&derivation.strata[stratum], self.words);
        self.rows[part.nodes.start * words..part.nodes.end * words].fill(0);
        let mut due = &part.seeds;
        loop {
            for &index in due {
                let clause = &derivation.clauses[index];
                if self.fire(clause, table, state) {
                    derived(index, &self.gain);
                    if !std::mem::replace(&mut self.is_queued[clause.head], true) {
                        self.queue.push_back(clause.head);
                    }
                }
            }
            self.effort += 2 + 2 * due.len();
            let Some(node) = self.queue.pop_front() else { break };
            self.is_queued[node] = false;
            due = &derivation.nodes[node].users;
        }
    }

    /// Whether the head has grown, by `gain`.
    #[inline]
    fn fire(&mut self, clause: &Clause, table: &Table<u64>, state: &State) -> bool {
        let outside = clause.outside.iter().filter_map(|&literal| state.row(literal.into()));
        if outside.clone().any(|row| row == Row::NONE) {
            return false;
        }
        let words = self.words;
        self.effort += (2 + words / 2) * (1 + clause.inside.len());
        let head = clause.head * words;
        self.gain.iter_mut().zip(&self.rows[head..]).for_each(|(gain, head)| *gain = !head);
        for &node in &clause.inside {
            self.gain.iter_mut().zip(&self.rows[node * words..]).for_each(|(gain, w)| *gain &= w);
        }
        for row in outside.filter(|&row| row != Row::ALL) {
            self.gain.iter_mut().zip(row.bits(table)).for_each(|(gain, bits)| *gain &= bits);
        }
        self.rows[head..].iter_mut().zip(&self.gain).for_each(|(head, gain)| *head |= gain);
        self.gain.iter().any(|&word| word != 0)
    }
}
