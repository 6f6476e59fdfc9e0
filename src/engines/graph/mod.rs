//! A planning graph over several worlds.
//!
//! Layer by layer, each atom is labelled with the worlds in which it has been reached, a bit for each.

mod vocabulary;
mod windows;

pub(super) use vocabulary::Vocabulary;
pub(super) use windows::Needs;

use smallvec::{SmallVec, smallvec};

use crate::model::theory::{ActionId, Atom};
use crate::reasoning::sample::{Space, State};

const NEVER: u32 = u32::MAX;

/// A set of worlds, a bit for each.
pub(super) type Worlds = SmallVec<[u64; 4]>;

pub(super) fn only(world: usize, words: usize) -> Worlds {
    let mut worlds: Worlds = smallvec![0; words];
    worlds[world / 64] = 1 << (world % 64);
    worlds
}

pub(super) fn has(worlds: &[u64], world: usize) -> bool {
    worlds[world / 64] >> (world % 64) & 1 == 1
}

pub(super) fn first_of(words: impl Iterator<Item = u64>) -> Option<usize> {
    let (index, word) = words.enumerate().find(|&(_, word)| word != 0)?;
    Some(64 * index + word.trailing_zeros() as usize)
}

pub(super) struct Graph<'a> {
    task: &'a Vocabulary<'a>,
    pub words: usize,
    /// The worlds in which a precondition must be reached.
    required: Worlds,
    /// For each atom, the worlds in which it holds, has been reached, and is needed.
    now: Vec<u64>,
    labels: Vec<u64>,
    needed: Vec<u64>,
    /// The layers so far.
    pub depth: usize,
    /// For each action, the atoms of its precondition that are not reached, and its first layer.
    lacking: Vec<u32>,
    levels: Vec<u32>,
    /// For each rule, the first action that has it, and the first layer in which it fires.
    enablers: Vec<Option<ActionId>>,
    fired: Vec<u32>,
    /// For each atom, the rule that first reached it.
    supporters: Vec<u32>,
    /// The effects and the free rules that may fire in new worlds.
    agendas: [Vec<u32>; 2],
    queued: Vec<bool>,
    pub effort: usize,
}

impl<'a> Graph<'a> {
    pub fn new(task: &'a Vocabulary<'a>) -> Self {
        let (actions, rules) = (task.flat.actions.len(), task.relaxed.rules.len());
        Self {
            task,
            words: 0,
            required: Worlds::new(),
            now: Vec::new(),
            labels: Vec::new(),
            needed: Vec::new(),
            depth: 0,
            lacking: vec![0; actions],
            levels: vec![NEVER; actions],
            enablers: vec![None; rules],
            fired: vec![NEVER; rules],
            supporters: vec![NEVER; task.flat.atom_count()],
            agendas: Default::default(),
            queued: vec![false; rules],
            effort: 0,
        }
    }

    fn span(&self, atom: Atom) -> std::ops::Range<usize> {
        atom.index() * self.words..(atom.index() + 1) * self.words
    }

    pub fn now(&self, atom: Atom) -> &[u64] {
        &self.now[self.span(atom)]
    }

    pub fn label(&self, atom: Atom) -> &[u64] {
        &self.labels[self.span(atom)]
    }

    /// Whether the atom is reached in all the required worlds.
    pub fn is_reached(&self, atom: Atom) -> bool {
        self.label(atom).iter().zip(&self.required).all(|(label, required)| required & !label == 0)
    }

    pub fn is_available(&self, action: ActionId) -> bool {
        (self.levels[action.index()] as usize) < self.depth
    }

    /// Starts anew from a sampled belief, all of whose worlds are required.
    pub fn start_from(&mut self, space: &Space, state: &State) {
        self.start(smallvec![!0; space.words], |atom, row| {
            let bits = state.row(atom).into_iter().flat_map(|row| space.bits(row));
            row.iter_mut().zip(bits).for_each(|(word, bits)| *word = bits);
        });
    }

    /// Starts anew. `fill` writes the worlds in which a literal or a coin's side holds.
    pub fn start(&mut self, required: Worlds, mut fill: impl FnMut(Atom, &mut [u64])) {
        let (flat, relaxed) = (self.task.flat, self.task.relaxed);
        (self.words, self.required, self.depth) = (required.len(), required, 0);
        self.now.clear();
        self.now.resize(flat.atom_count() * self.words, 0);
        let rows = self.now.chunks_mut(self.words).take(2 * flat.variables);
        rows.enumerate().for_each(|(atom, row)| fill(Atom::new(atom), row));
        for (gate, alternatives) in flat.gates() {
            for word in 0..self.words {
                let all =
                    |atoms: &Vec<Atom>| atoms.iter().fold(!0, |all, &a| all & self.now(a)[word]);
                self.now[gate.index() * self.words + word] =
                    alternatives.iter().fold(0, |any, a| any | all(a));
            }
        }
        self.labels.clone_from(&self.now);
        self.lacking.fill(0);
        for atom in (0..flat.atom_count()).filter(|&atom| !relaxed.needers[atom].is_empty()) {
            if !self.is_reached(Atom::new(atom)) {
                relaxed.needers[atom].iter().for_each(|action| self.lacking[action.index()] += 1);
            }
        }
        for marks in [&mut self.levels, &mut self.fired, &mut self.supporters] {
            marks.fill(NEVER);
        }
        self.enablers.fill(None);
        self.queued.fill(false);
        self.agendas = [Vec::new(), (0..relaxed.free_rules().len() as u32).rev().collect()];
        flat.theory.action_ids().for_each(|action| self.offer(action));
        self.close();
        self.effort +=
            flat.atom_count() * (4 + self.words) + 2 * self.lacking.len() + self.fired.len();
    }

    /// Adds a layer, and says whether it reached anything new.
    pub fn grow(&mut self) -> bool {
        let (mut gains, mut fires) = (Vec::new(), Vec::new());
        for rule in std::mem::take(&mut self.agendas[0]) {
            gains.extend(self.fire(rule, &mut fires).then_some(rule));
        }
        self.depth += 1;
        for (&rule, fires) in gains.iter().zip(fires.chunks(self.words)) {
            self.spread(rule, fires);
        }
        self.close();
        !gains.is_empty()
    }

    pub fn grow_to(&mut self, depth: usize) {
        (self.depth..depth).for_each(|_| _ = self.grow());
    }

    /// Adds layers until all the atoms are reached, and says whether they ever are.
    pub fn reach(&mut self, atoms: &[Atom]) -> bool {
        while !atoms.iter().all(|&atom| self.is_reached(atom)) {
            if !self.grow() {
                return false;
            }
        }
        true
    }

    fn close(&mut self) {
        let mut fires = Vec::new();
        while let Some(rule) = self.agendas[1].pop() {
            if self.fire(rule, &mut fires) {
                self.spread(rule, &fires);
                fires.clear();
            }
        }
    }

    /// Appends the worlds in which the rule fires, if it reaches anything new there.
    fn fire(&mut self, index: u32, fires: &mut Vec<u64>) -> bool {
        let (rule, start) = (&self.task.relaxed.rules[index as usize], fires.len());
        self.queued[index as usize] = false;
        self.effort += (3 + self.words / 2) * (2 + rule.body.len() + rule.heads.len());
        fires.resize(start + self.words, !0);
        self.restrict(&rule.body, &mut fires[start..]);
        if fires[start..].iter().any(|&word| word != 0) {
            self.fired[index as usize] = self.fired[index as usize].min(self.depth as u32);
            let is_new = |&head: &Atom| {
                self.label(head).iter().zip(&fires[start..]).any(|(l, f)| f & !l != 0)
            };
            if rule.heads.iter().any(is_new) {
                return true;
            }
        }
        fires.truncate(start);
        false
    }

    /// Keeps the worlds in which all the atoms are reached.
    pub fn restrict(&self, atoms: &[Atom], worlds: &mut [u64]) {
        atoms.iter().for_each(|&a| worlds.iter_mut().zip(self.label(a)).for_each(|(w, l)| *w &= l));
    }

    fn spread(&mut self, rule: u32, fires: &[u64]) {
        let relaxed = self.task.relaxed;
        for &head in &relaxed.rules[rule as usize].heads {
            let (was_reached, span) = (self.is_reached(head), self.span(head));
            let gain = self.labels[span].iter_mut().zip(fires).fold(0, |gain, (label, fires)| {
                gain | fires & !std::mem::replace(label, *label | fires)
            });
            if gain == 0 {
                continue;
            }
            if !was_reached && self.is_reached(head) {
                self.supporters[head.index()] = rule;
                for &action in &relaxed.needers[head.index()] {
                    self.lacking[action.index()] -= 1;
                    self.offer(action);
                }
            }
            relaxed.readers[head.index()].iter().for_each(|&reader| self.schedule(reader));
            self.effort +=
                10 + relaxed.readers[head.index()].len() + relaxed.needers[head.index()].len();
        }
    }

    fn offer(&mut self, action: ActionId) {
        if self.lacking[action.index()] == 0 {
            self.levels[action.index()] = self.depth as u32;
            for &rule in &self.task.relaxed.rules_of[action.index()] {
                if self.enablers[rule as usize].is_none() {
                    self.enablers[rule as usize] = Some(action);
                    self.schedule(rule);
                }
            }
            self.effort += 2 + self.task.relaxed.rules_of[action.index()].len();
        }
    }

    fn schedule(&mut self, rule: u32) {
        let is_free = !self.task.relaxed.rules[rule as usize].is_effect;
        if (is_free || self.enablers[rule as usize].is_some())
            && !std::mem::replace(&mut self.queued[rule as usize], true)
        {
            self.agendas[usize::from(is_free)].push(rule);
        }
    }

    /// The literals and coins that hold now and on which the first way found to the atoms rests,
    /// those that it needs earlier first.
    pub fn premises(&self, atoms: &[Atom]) -> Vec<Atom> {
        let (flat, mut seen) = (self.task.flat, vec![false; self.supporters.len()]);
        let (mut todo, mut found) = (Vec::from_iter(atoms.iter().map(|&a| (NEVER, a))), Vec::new());
        while let Some((time, atom)) = todo.pop() {
            let index = self.supporters[atom.index()] as usize;
            if std::mem::replace(&mut seen[atom.index()], true) {
                continue;
            } else if let Some(rule) = self.task.relaxed.rules.get(index) {
                let precondition =
                    self.enablers[index].iter().flat_map(|&a| &flat.action(a).precondition);
                todo.extend(rule.body.iter().chain(precondition).map(|&a| (self.fired[index], a)));
            } else if let Some(ways) = flat.alternatives(atom) {
                let way = ways.iter().find(|way| way.iter().all(|&a| has(self.now(a), 0)));
                todo.extend(way.into_iter().flatten().map(|&a| (time, a)));
            } else {
                found.push((time, atom));
            }
        }
        found.sort_by_key(|&(time, _)| time);
        found.into_iter().map(|(_, atom)| atom).collect()
    }
}
