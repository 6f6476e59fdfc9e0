//! The part of the static laws that one step can set in motion.
//!
//! A literal newly holds after an action only as a direct effect, or as the head of a law with a
//! body literal that newly holds. Following that gives the fluents that may change. All others
//! keep their values, so Definition 2 need only be solved for the laws about these few.

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Action, Dependencies, Fluent, Literal, StaticLaw, Theory};

/// The static laws, indexed by the literals in them, and the definitions.
pub(crate) struct LawIndex<'a> {
    with_body: Vec<Vec<&'a StaticLaw>>,
    with_head: Vec<Vec<&'a StaticLaw>>,
    pub definitions: Dependencies<'a>,
}

/// Laws over *local* literals, whose fluent numbers are positions in `fluents`.
pub(crate) struct Ramification {
    pub fluents: IndexSet<Fluent, FxBuildHasher>,
    pub laws: Vec<LocalLaw>,
    /// For each local literal, the laws that have it in their body.
    readers: Vec<Vec<usize>>,
}

pub(crate) struct LocalLaw {
    pub head: Literal,
    pub body: Vec<Literal>,
    /// The body literals that cannot change, in the theory's own numbering.
    pub outside: Vec<Literal>,
}

impl<'a> LawIndex<'a> {
    pub fn new(theory: &'a Theory) -> Self {
        let count = if theory.laws.is_empty() { 0 } else { theory.literal_count() };
        let mut index = Self {
            with_body: vec![vec![]; count],
            with_head: vec![vec![]; count],
            definitions: Dependencies::new(theory),
        };
        for law in &theory.laws {
            index.with_head[law.head.index()].push(law);
            law.body.iter().for_each(|literal| index.with_body[literal.index()].push(law));
        }
        index
    }

    /// Whether some law mentions the fluent.
    pub fn governs(&self, fluent: Fluent) -> bool {
        let listed =
            |lists: &[Vec<_>], l: Literal| lists.get(l.index()).is_some_and(|v| !v.is_empty());
        let mentioned = |l| listed(&self.with_body, l) || listed(&self.with_head, l);
        mentioned(fluent.is(true)) || mentioned(fluent.is(false))
    }

    /// What the action's effects on governed fluents may change, whichever of them happen.
    pub fn ramification_of(&self, action: &Action) -> Ramification {
        self.ramification(action.direct_effects().filter(|literal| self.governs(literal.fluent())))
    }

    /// What the possible direct effects `direct` may change. Their fluents come first, in order.
    pub fn ramification(&self, direct: impl IntoIterator<Item = Literal>) -> Ramification {
        let mut todo = Vec::from_iter(direct);
        let mut fluents: IndexSet<_, FxBuildHasher> = todo.iter().map(|l| l.fluent()).collect();
        let mut may_arise: FxHashSet<_> = todo.iter().copied().collect();
        while let Some(literal) = todo.pop() {
            for law in self.with_body.get(literal.index()).into_iter().flatten() {
                if may_arise.insert(law.head) {
                    fluents.insert(law.head.fluent());
                    todo.push(law.head);
                }
            }
        }
        let mut local =
            Ramification { readers: vec![vec![]; 2 * fluents.len()], fluents, laws: vec![] };
        for head in (0..local.literal_count()).map(Literal::new) {
            for law in self.with_head.get(local.global(head).index()).into_iter().flatten() {
                let body: Vec<_> = law.body.iter().filter_map(|&l| local.local(l)).collect();
                let outside =
                    law.body.iter().copied().filter(|&l| local.local(l).is_none()).collect();
                body.iter().for_each(|l| local.readers[l.index()].push(local.laws.len()));
                local.laws.push(LocalLaw { head, body, outside });
            }
        }
        local
    }
}

impl Ramification {
    pub fn literal_count(&self) -> usize {
        2 * self.fluents.len()
    }

    pub fn local(&self, literal: Literal) -> Option<Literal> {
        let position = self.fluents.get_index_of(&literal.fluent())?;
        Some(Fluent::new(position).is(literal.is_positive()))
    }

    pub fn global(&self, local: Literal) -> Literal {
        self.fluents[local.fluent().index()].is(local.is_positive())
    }

    /// The theory's literal for each local one, in local order.
    pub fn literals(&self) -> impl Iterator<Item = Literal> + '_ {
        self.fluents.iter().flat_map(|fluent| [fluent.is(true), fluent.is(false)])
    }

    /// A number for each local literal. Two have the same if each can lead to the other.
    pub fn cycles(&self) -> Vec<usize> {
        let edges = self.laws.iter().flat_map(|law| {
            law.body.iter().map(|literal| (literal.index() as u32, law.head.index() as u32))
        });
        let mut numbers = vec![usize::MAX; self.literal_count()];
        for (number, members) in
            kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)).iter().enumerate()
        {
            members.iter().for_each(|literal| numbers[literal.index()] = number);
        }
        numbers
    }

    /// Fires laws until nothing more follows. `fire` gets a law and its position, and says
    /// whether the head grew.
    pub fn close(&self, mut fire: impl FnMut(usize, &LocalLaw) -> bool) {
        let mut todo: Vec<_> = (0..self.laws.len()).rev().collect();
        let mut queued = vec![true; todo.len()];
        while let Some(index) = todo.pop() {
            queued[index] = false;
            if fire(index, &self.laws[index]) {
                let readers = self.readers[self.laws[index].head.index()].iter();
                todo.extend(readers.filter(|&&law| !std::mem::replace(&mut queued[law], true)));
            }
        }
    }
}
