//! The step from one sampled belief to the next.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::derived::{Derivation, Evaluation};
use super::indirect::{Settled, settle};
use super::rows::intern;
use super::scratch::{Scratch, Worlds};
use super::table::Table;
use super::triggers::Triggers;
use super::{Case, Row, State, for_each_world};
use crate::model::theory::{
    ActionId, Atom, Flat, Fluent, Language, LawIndex, Literal, Ramification,
};

pub(crate) struct Space<'a> {
    pub flat: &'a Flat<'a>,
    pub words: usize,
    pub initial: State,
    /// After a successful [`Space::step`]: the fluents that change, with their new rows.
    pub changes: Vec<(usize, Row)>,
    /// Whether a step was refused only because the static laws left its result open.
    met_open_step: bool,
    /// Whether a step was refused because it had no successor.
    met_impossible_step: bool,
    /// Rows are stored with the first world's bit clear.
    pub(super) table: Table<u64>,
    pub(super) derivation: Derivation,
    pub(super) evaluation: Evaluation,
    /// Built when first needed.
    triggers: Option<Triggers>,
    /// For each depth and coin, the worlds in which it shows its unusual side.
    tosses: FxHashMap<(usize, usize), Vec<u64>>,
    last_toss: usize,
    laws: LawIndex<'a>,
    ramifications: FxHashMap<ActionId, Ramification>,
    /// The fluents with direct effects in this step.
    touched: Vec<usize>,
    /// For each fluent, the worlds in which this step adds it, and in which it deletes it.
    caused: Vec<[Worlds; 2]>,
    scratch: Scratch,
    effort: usize,
}

const UNTOUCHED: [Worlds; 2] = [Worlds::NONE; 2];

impl<'a> Space<'a> {
    /// The cases are repeated to fill the last word.
    pub fn new(flat: &'a Flat<'a>, cases: &[Case]) -> Self {
        let words = cases.len().div_ceil(64);
        let mut bits = vec![0; flat.variables * words];
        let mut tosses = FxHashMap::default();
        for (world, case) in cases.iter().cycle().take(64 * words).enumerate() {
            let (word, bit) = (world / 64, 1 << (world % 64));
            case.values.ones().for_each(|variable| bits[variable * words + word] |= bit);
            for &toss in &case.tosses {
                tosses.entry(toss).or_insert_with(|| vec![0; words])[word] |= bit;
            }
        }
        let derivation = Derivation::new(flat.theory);
        let mut space = Self {
            flat,
            words,
            initial: State { rows: Vec::new(), depth: 0 },
            changes: Vec::new(),
            met_open_step: false,
            met_impossible_step: false,
            table: Table::new(words),
            evaluation: Evaluation::new(&derivation, words),
            derivation,
            triggers: None,
            last_toss: tosses.keys().map(|&(depth, _)| depth + 1).max().unwrap_or(0),
            tosses,
            laws: LawIndex::new(flat.theory),
            ramifications: FxHashMap::default(),
            touched: Vec::new(),
            caused: vec![UNTOUCHED; flat.variables],
            scratch: Scratch::new(words),
            effort: cases.len() * flat.variables / 16,
        };
        space.table.intern(&vec![0; words]);
        let rows = bits.chunks_mut(words).map(|row| intern(&mut space.table, row)).collect();
        let mut initial = State { rows, depth: 0 };
        space.derive(&mut initial, (0..flat.theory.strata.len()).collect());
        space.changes.clear();
        space.initial = initial;
        space
    }

    /// A space that starts in the state with each of its distinct worlds once, if that is narrower.
    pub fn compacted(&mut self, state: &State) -> Option<Self> {
        if state.depth < self.last_toss {
            return None;
        }
        let mut worlds = vec![FixedBitSet::with_capacity(state.rows.len()); 64 * self.words];
        for (variable, &row) in state.rows.iter().enumerate() {
            for_each_world(self.bits(row), |world| worlds[world].insert(variable));
        }
        self.effort += worlds.len() * state.rows.len() / 4;
        let distinct = IndexSet::<_, FxBuildHasher>::from_iter(worlds);
        let cases: Vec<_> =
            distinct.into_iter().map(|values| Case { values, tosses: Vec::new() }).collect();
        (cases.len().div_ceil(64) < self.words).then(|| Self::new(self.flat, &cases))
    }

    pub fn bytes(&self) -> usize {
        self.table.bytes()
    }

    /// Whether running out of beliefs proves that there is no plan. An `.ack` theory that has
    /// shown itself inconsistent is left to the exact search, which reports it.
    pub fn is_conclusive(&self) -> bool {
        let is_inconsistent =
            self.met_impossible_step && self.flat.theory.language == Language::Ack;
        !self.met_open_step && !is_inconsistent
    }

    /// The work done since the last call.
    pub fn take_effort(&mut self) -> usize {
        std::mem::take(&mut self.effort)
    }

    pub fn bits(&self, row: Row) -> impl Iterator<Item = u64> + '_ {
        row.bits(&self.table)
    }

    /// Clears the worlds of `worlds` in which `atom` is false.
    pub fn restrict(&self, state: &State, atom: Atom, worlds: &mut [u64]) {
        let Some(row) = state.row(atom) else {
            let mut any = vec![0; self.words];
            for alternative in self.flat.alternatives(atom).into_iter().flatten() {
                let mut all = worlds.to_vec();
                alternative.iter().for_each(|&atom| self.restrict(state, atom, &mut all));
                any.iter_mut().zip(all).for_each(|(any, all)| *any |= all);
            }
            return worlds.copy_from_slice(&any);
        };
        worlds.iter_mut().zip(self.bits(row)).for_each(|(worlds, bits)| *worlds &= bits);
    }

    /// The number of worlds in which `atom` is false.
    pub fn misses(&self, state: &State, atom: Atom) -> u32 {
        if let Some(row) = state.row(atom) {
            return self.bits(row).map(u64::count_zeros).sum();
        }
        let mut worlds = vec![!0; self.words];
        self.restrict(state, atom, &mut worlds);
        worlds.iter().map(|word| word.count_zeros()).sum()
    }

    #[inline]
    pub fn knows(&self, state: &State, atoms: &[Atom]) -> bool {
        let known = |&atom| {
            state.row(atom).map_or_else(|| self.misses(state, atom) == 0, |r| r == Row::ALL)
        };
        atoms.iter().all(known)
    }

    pub fn is_goal(&self, state: &State) -> bool {
        self.knows(state, &self.flat.goal)
    }

    #[inline]
    pub fn is_executable(&self, state: &State, action: ActionId) -> bool {
        self.knows(state, &self.flat.action(action).precondition)
    }

    /// The executable actions in ascending order, less some that would change nothing.
    pub fn options(&mut self, state: &State) -> Vec<ActionId> {
        if state.depth < self.last_toss {
            // Even an idle step lets an unusual toss pass.
            self.effort += 2 * self.flat.actions.len();
            return self
                .flat
                .theory
                .action_ids()
                .filter(|&a| self.is_executable(state, a))
                .collect();
        }
        let triggers = self.triggers.get_or_insert_with(|| {
            self.effort += 10 * self.flat.size();
            Triggers::new(self.flat, &self.initial)
        });
        let (ready, effort) = triggers.ready(state);
        self.effort += effort;
        ready.filter(|&action| self.is_executable(state, action)).collect()
    }

    /// Whether the sequence works in every world.
    pub fn reaches_goal(&mut self, actions: &[ActionId]) -> bool {
        let mut state = self.initial.clone();
        actions.iter().all(|&action| self.apply(&mut state, action)) && self.is_goal(&state)
    }

    /// The state after the step that was just made from it.
    pub fn changed(&self, state: &State) -> State {
        let mut after = state.clone();
        self.commit(&mut after);
        after
    }

    /// As [`Space::changed`], in place. Says whether the state is now another.
    #[inline]
    pub fn commit(&self, state: &mut State) -> bool {
        self.changes.iter().for_each(|&(fluent, row)| state.rows[fluent] = row);
        let depth = self.depth_after(state);
        std::mem::replace(&mut state.depth, depth) != depth || !self.changes.is_empty()
    }

    /// Whether the step that was just made from the state changes anything in one world.
    pub fn changes_world(&self, state: &State, world: usize) -> bool {
        let bit = |row| self.bits(row).nth(world / 64).map(|word| word >> (world % 64) & 1);
        self.changes.iter().any(|&(fluent, row)| bit(row) != bit(state.rows[fluent]))
    }

    pub fn depth_after(&self, state: &State) -> usize {
        self.last_toss.min(state.depth + 1)
    }

    /// Carries out the action in place, unless it is not applicable.
    pub fn apply(&mut self, state: &mut State, action: ActionId) -> bool {
        let applicable = self.step(state, action);
        if applicable {
            self.commit(state);
        }
        applicable
    }

    /// Carries out those of the actions that are applicable in their turn.
    pub fn apply_all(&mut self, state: &mut State, actions: &[ActionId]) {
        actions.iter().for_each(|&action| _ = self.apply(state, action));
    }

    /// Works out [`Space::changes`], and says whether the action is applicable.
    pub fn step(&mut self, state: &State, action: ActionId) -> bool {
        self.effort += 2;
        if !self.is_executable(state, action) {
            return false;
        }
        self.changes.clear();
        self.effort += 6;
        match self.with_unusual_tosses(state, action) {
            Some(tossed) => self.cause(&tossed, action),
            None => self.cause(state, action),
        }
        let possible = !self.has_clash() && self.settle_laws(state, action);
        let Self { scratch, table, .. } = self;
        let has_laws = !self.flat.theory.laws.is_empty();
        for &fluent in &self.touched {
            let [adds, deletes] = std::mem::replace(&mut self.caused[fluent], UNTOUCHED);
            if !(has_laws && self.laws.governs(Fluent::new(fluent))) {
                let old = state.rows[fluent];
                let stays = scratch.both(table, old.into(), !deletes);
                let new = scratch.either(table, adds, stays);
                let new = scratch.keep(table, new);
                if new != old {
                    self.changes.push((fluent, new));
                }
            }
        }
        self.effort += self.touched.len() * (8 + self.words);
        self.touched.clear();
        self.scratch.clear();
        if possible && !self.derivation.strata.is_empty() {
            let readers = self.changes.iter().flat_map(|&(f, _)| &self.derivation.readers[f]);
            let stale: BTreeSet<_> = readers.copied().collect();
            if !stale.is_empty() {
                self.effort += 30 + state.rows.len() / 16;
                self.derive(&mut self.changed(state), stale);
            }
        }
        possible
    }

    /// Evaluates the `stale` strata anew, and those that read what changes by that.
    fn derive(&mut self, state: &mut State, mut stale: BTreeSet<usize>) {
        while let Some(stratum) = stale.pop_first() {
            self.evaluation.run((&self.derivation, stratum), (&self.table, state), |_, _| ());
            for node in self.derivation.strata[stratum].nodes.clone() {
                let Some(fluent) = self.derivation.nodes[node].fluent else { break };
                let new = intern(&mut self.table, self.evaluation.row(node));
                if std::mem::replace(&mut state.rows[fluent.index()], new) != new {
                    self.changes.push((fluent.index(), new));
                    stale.extend(&self.derivation.readers[fluent.index()]);
                }
                self.effort += 2 + self.words;
            }
            self.effort += 10 + std::mem::take(&mut self.evaluation.effort);
        }
    }

    fn with_unusual_tosses(&mut self, state: &State, action: ActionId) -> Option<State> {
        let mut tossed = None;
        for &coin in &self.flat.action(action).coins {
            if let Some(unusual) = self.tosses.get(&(state.depth, coin)) {
                let mut bits: Vec<_> =
                    self.bits(state.rows[coin]).zip(unusual).map(|(a, b)| a ^ b).collect();
                tossed.get_or_insert_with(|| state.clone()).rows[coin] =
                    intern(&mut self.table, &mut bits);
            }
        }
        tossed
    }

    /// Collects the direct effects.
    fn cause(&mut self, state: &State, action: ActionId) {
        self.effort += self.flat.action(action).conditions.len();
        for (condition, literals) in self.flat.effects(action) {
            if condition.iter().any(|&atom| state.row(atom) == Some(Row::NONE)) {
                continue;
            }
            self.effort += (2 + self.words / 2) * (condition.len() + literals.len());
            let fires = self.holding(state, condition);
            for literal in literals.iter().filter(|_| fires != Worlds::NONE) {
                let caused = &mut self.caused[literal.fluent().index()];
                if *caused == UNTOUCHED {
                    self.touched.push(literal.fluent().index());
                }
                let side = &mut caused[literal.index() & 1];
                *side = self.scratch.either(&self.table, *side, fires);
            }
            self.scratch.sweep(&self.table, &mut self.caused, &self.touched);
        }
    }

    /// The worlds in which all the atoms hold.
    #[inline]
    fn holding(&mut self, state: &State, atoms: &[Atom]) -> Worlds {
        atoms.iter().fold(Worlds::ALL, |all, &atom| {
            let worlds = state.row(atom).map_or_else(|| self.opening(state, atom), Worlds::from);
            self.scratch.both(&self.table, all, worlds)
        })
    }

    /// The worlds in which the gate holds.
    #[inline(never)]
    fn opening(&mut self, state: &State, gate: Atom) -> Worlds {
        let mut worlds = vec![!0; self.words];
        self.restrict(state, gate, &mut worlds);
        self.scratch.add(worlds.into_iter())
    }

    /// In A_K^c, adding and deleting a fluent at once leaves no successor. Elsewhere the add wins.
    fn has_clash(&mut self) -> bool {
        let clashes = |&fluent: &usize| {
            let [adds, deletes] = self.caused[fluent];
            self.scratch.both(&self.table, adds, deletes) != Worlds::NONE
        };
        let has_clash =
            self.flat.theory.language == Language::Ack && self.touched.iter().any(clashes);
        self.met_impossible_step |= has_clash;
        has_clash
    }

    /// Adds the changes of the fluents that static laws govern.
    fn settle_laws(&mut self, state: &State, action: ActionId) -> bool {
        if self.flat.theory.laws.is_empty() {
            return true;
        }
        if !self.ramifications.contains_key(&action) {
            let local = self.laws.ramification_of(self.flat.theory.action(action));
            self.ramifications.insert(action, local);
        }
        let (local, words) = (&self.ramifications[&action], self.words);
        let rows_of = |conjunctions: &mut dyn Iterator<Item = &[Literal]>| {
            let mut rows = Vec::new();
            for conjunction in conjunctions {
                let start = rows.len();
                rows.resize(start + words, !0);
                conjunction
                    .iter()
                    .for_each(|&l| self.restrict(state, l.into(), &mut rows[start..]));
            }
            rows
        };
        let before = rows_of(&mut local.literals().collect::<Vec<_>>().chunks(1));
        let enabled = rows_of(&mut local.laws.iter().map(|law| &law.outside[..]));
        let mut direct = Vec::with_capacity(before.len());
        for fluent in &local.fluents {
            let [adds, deletes] = self.caused[fluent.index()];
            let deletes = self.scratch.both(&self.table, deletes, !adds);
            direct.extend(self.scratch.bits(&self.table, adds));
            direct.extend(self.scratch.bits(&self.table, deletes));
        }
        self.effort += 10 * (before.len() + enabled.len());
        match settle(local, words, &before, &direct, &enabled) {
            Settled::Successor(mut after) => {
                for (fluent, rows) in local.fluents.iter().zip(after.chunks_mut(2 * words)) {
                    let new = intern(&mut self.table, &mut rows[..words]);
                    self.changes.extend(
                        (new != state.rows[fluent.index()]).then_some((fluent.index(), new)),
                    );
                }
                return true;
            }
            Settled::Impossible => self.met_impossible_step = true,
            Settled::Open => self.met_open_step = true,
        }
        false
    }
}
