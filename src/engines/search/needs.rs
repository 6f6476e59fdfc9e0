//! What the rest of a plan needs, world by world.
//!
//! Going back over a step, a literal that an effect has made true is replaced by that effect's
//! condition, and an effect that would have harmed one must still not fire. From any belief that
//! has these literals in these worlds, the rest of the plan works as it did.

use super::labelled::Demand;
use crate::model::theory::{ActionId, Atom};
use crate::reasoning::sample::{Space, State};

pub(super) struct Needs {
    words: usize,
    /// For each literal, the worlds in which it is needed.
    rows: Vec<u64>,
    /// The basic fluents that laws and definitions read. They are needed just as they are.
    frozen: Vec<usize>,
    derived: Vec<usize>,
    pub effort: usize,
}

impl Needs {
    /// The needs of the goal, in the last state of a plan.
    pub fn new(space: &Space, last: &State) -> Self {
        let (flat, words) = (space.flat, space.words);
        let mut frozen = Vec::new();
        flat.definitions
            .iter()
            .for_each(|d| flat.for_each_variable(&d.body, &mut |v| frozen.push(v)));
        let of_laws = flat.theory.laws.iter().flat_map(|law| law.body.iter().chain([&law.head]));
        frozen.extend(of_laws.map(|literal| literal.fluent().index()));
        let derived = flat.theory.derived_fluents().ones().collect();
        let rows = vec![0; 2 * flat.variables * words];
        let mut needs = Self { words, effort: rows.len() + frozen.len(), rows, frozen, derived };
        flat.goal.iter().for_each(|&atom| needs.keep(space, last, atom, &vec![!0; words]));
        needs
    }

    fn row(&mut self, literal: usize) -> &mut [u64] {
        &mut self.rows[literal * self.words..][..self.words]
    }

    /// Needs the atom in those of the worlds in which it holds.
    fn keep(&mut self, space: &Space, state: &State, atom: Atom, worlds: &[u64]) {
        self.effort += 4 + self.words;
        if let Some(row) = state.row(atom) {
            let kept = space.bits(row).zip(worlds).map(|(bits, worlds)| bits & worlds);
            return self.row(atom.index()).iter_mut().zip(kept).for_each(|(row, w)| *row |= w);
        }
        let mut open = worlds.to_vec();
        for alternative in space.flat.alternatives(atom).into_iter().flatten() {
            let mut holds = open.clone();
            alternative.iter().for_each(|&atom| space.restrict(state, atom, &mut holds));
            alternative.iter().for_each(|&atom| self.keep(space, state, atom, &holds));
            open.iter_mut().zip(holds).for_each(|(open, holds)| *open &= !holds);
        }
    }

    /// Needs the conjunction to stay false in those of the worlds in which it is.
    fn refute(&mut self, space: &Space, state: &State, atoms: &[Atom], mut worlds: Vec<u64>) {
        for &atom in atoms {
            let open = worlds.clone();
            space.restrict(state, atom, &mut worlds);
            let fails: Vec<_> = open.iter().zip(&worlds).map(|(open, w)| open & !w).collect();
            self.effort += 20 + self.words;
            match space.flat.alternatives(atom) {
                Some(parts) => {
                    parts.iter().for_each(|p| self.refute(space, state, p, fails.clone()))
                }
                None => self.keep(space, state, Atom::new(atom.index() ^ 1), &fails),
            }
        }
    }

    /// Goes back over an action that was taken in the state `before`.
    pub fn regress(&mut self, space: &Space, before: &State, action: ActionId) {
        let everywhere = vec![!0; self.words];
        let mut found = Vec::new();
        for (condition, literals) in space.flat.effects(action) {
            let mut fires = everywhere.clone();
            condition.iter().for_each(|&atom| space.restrict(before, atom, &mut fires));
            let (mut serves, mut harms) = (vec![0; self.words], vec![0; self.words]);
            for &literal in literals {
                for (word, &fires) in fires.iter().enumerate() {
                    serves[word] |= self.row(literal.index())[word] & fires;
                    harms[word] |= self.row((!literal).index())[word] & !fires;
                }
            }
            self.effort += 30 + self.words * (condition.len() + literals.len());
            found.push((condition, literals, serves, harms));
        }
        for (_, literals, serves, _) in &found {
            for literal in *literals {
                self.row(literal.index()).iter_mut().zip(serves).for_each(|(row, w)| *row &= !w);
            }
        }
        for (condition, _, serves, harms) in found {
            condition.iter().for_each(|&atom| self.keep(space, before, atom, &serves));
            if harms.iter().any(|&word| word != 0) {
                self.refute(space, before, condition, harms);
            }
        }
        let precondition = space.flat.action(action).precondition.iter();
        precondition.for_each(|&atom| self.keep(space, before, atom, &everywhere));
    }

    /// The needs in `state`, to which they have been regressed.
    pub fn demand(&mut self, space: &Space, state: &State) -> Demand {
        let mut rows = self.rows[..space.flat.theory.literal_count() * self.words].to_vec();
        for (fluents, word) in [(&self.frozen, !0), (&self.derived, 0)] {
            fluents.iter().for_each(|f| rows[2 * f * self.words..][..2 * self.words].fill(word));
        }
        let mut demand = Demand::default();
        for (atom, worlds) in (0..).map(Atom::new).zip(rows.chunks_mut(self.words)) {
            space.restrict(state, atom, worlds);
            demand.0.extend(worlds.iter().any(|&word| word != 0).then(|| (atom, worlds.to_vec())));
        }
        self.effort += 3 * rows.len() + 15 * demand.0.len();
        demand
    }
}
