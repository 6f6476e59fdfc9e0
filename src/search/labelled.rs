//! A relaxed plan for all sampled worlds at once.
//!
//! Each atom is labelled with the worlds in which it has been reached, layer by layer, as in
//! POND's labelled uncertainty graph. An action becomes available when its precondition is reached
//! in every world. Each growth of a label is logged, and reading the log backwards picks the
//! effects that the goal needs, world by world.

use crate::sample::{Row, Space, State};
use crate::theory::Relaxed;
use crate::theory::{ActionId, Atom};

#[derive(Clone, Copy)]
pub(super) struct Estimate {
    /// The actions of the relaxed plan; one that serves in several layers counts in each.
    pub actions: u32,
    /// The sum over its effects of the worlds that they serve.
    pub work: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Nowhere,
    Somewhere,
    Everywhere,
}

/// A rule made its head true in some more worlds, which are kept in `Labelled::gains`.
struct Growth {
    rule: u32,
    head: Atom,
    layer: u32,
}

pub(super) struct Labelled<'a> {
    relaxed: &'a Relaxed,
    words: usize,
    /// The atoms that anything reads. No others are tracked.
    relevant: Vec<Atom>,
    /// The labels as the current layer reads them, and as it has grown them.
    labels: Vec<u64>,
    grown: Vec<u64>,
    extent: Vec<Extent>,
    /// For each action, the atoms of its precondition that are not yet reached everywhere.
    lacking: Vec<u32>,
    is_goal: Vec<bool>,
    log: Vec<Growth>,
    gains: Vec<u64>,
    needed: Vec<u64>,
    agenda: Vec<u32>,
    /// When each rule was last put on the agenda, each atom last grew, each action was last used.
    rule_stamps: Vec<u32>,
    atom_stamps: Vec<u32>,
    action_stamps: Vec<u32>,
    clock: u32,
    /// The actions of the last relaxed plan, earliest layer first.
    pub plan: Vec<ActionId>,
    pub effort: usize,
}

impl<'a> Labelled<'a> {
    pub fn new(space: &Space, relaxed: &'a Relaxed) -> Self {
        let (flat, atoms) = (space.flat, space.flat.atom_count());
        let mut is_goal = vec![false; atoms];
        flat.goal.iter().for_each(|atom| is_goal[atom.index()] = true);
        let read = |&a: &usize| {
            is_goal[a] || !relaxed.readers[a].is_empty() || !relaxed.needers[a].is_empty()
        };
        Self {
            relaxed,
            words: space.words,
            relevant: (0..atoms).filter(read).map(Atom::new).collect(),
            labels: vec![0; atoms * space.words],
            grown: vec![0; atoms * space.words],
            extent: vec![Extent::Everywhere; atoms],
            lacking: vec![0; flat.actions.len()],
            is_goal,
            log: Vec::new(),
            gains: Vec::new(),
            needed: vec![0; atoms * space.words],
            agenda: Vec::new(),
            rule_stamps: vec![0; relaxed.rules.len()],
            atom_stamps: vec![0; atoms],
            action_stamps: vec![0; flat.actions.len()],
            clock: 0,
            plan: Vec::new(),
            effort: 0,
        }
    }

    /// `None` proves that no plan leads on from the state.
    pub fn estimate(&mut self, space: &Space, state: &State) -> Option<Estimate> {
        let mut open_goals = self.start(space, state);
        let mut fires = vec![0; self.words];
        while open_goals > 0 {
            let first = self.log.len();
            let agenda = std::mem::take(&mut self.agenda);
            agenda.iter().for_each(|&rule| self.fire(rule, &mut fires));
            self.effort += 2 * agenda.len();
            self.agenda = agenda;
            self.agenda.clear();
            if self.log.len() == first {
                return None;
            }
            self.clock += 1;
            for index in first..self.log.len() {
                open_goals -= usize::from(self.publish(self.log[index].head));
            }
        }
        Some(self.extract(space))
    }

    fn span(&self, atom: Atom) -> std::ops::Range<usize> {
        atom.index() * self.words..(atom.index() + 1) * self.words
    }

    /// Sets up the first layer, and returns the number of open goals.
    fn start(&mut self, space: &Space, state: &State) -> usize {
        self.log.clear();
        self.gains.clear();
        self.agenda.clear();
        self.lacking.fill(0);
        self.clock += 1;
        let mut open_goals = 0;
        for &atom in &self.relevant {
            let span = self.span(atom);
            let row = state.row(atom).unwrap_or(Row::NONE);
            self.extent[atom.index()] = match row {
                Row::ALL => Extent::Everywhere,
                Row::NONE => Extent::Nowhere,
                _ => Extent::Somewhere,
            };
            if row != Row::ALL {
                self.labels[span.clone()]
                    .iter_mut()
                    .zip(space.bits(row))
                    .for_each(|(l, bits)| *l = bits);
                self.grown[span.clone()].copy_from_slice(&self.labels[span.clone()]);
                self.needed[span].fill(0);
                self.relaxed.needers[atom.index()]
                    .iter()
                    .for_each(|a| self.lacking[a.index()] += 1);
                open_goals += usize::from(self.is_goal[atom.index()]);
            }
        }
        self.agenda.extend(self.relaxed.free_rules().map(|rule| rule as u32));
        for (rules, _) in self.relaxed.rules_of.iter().zip(&self.lacking).filter(|(_, n)| **n == 0)
        {
            self.agenda.extend(rules.clone().map(|rule| rule as u32));
        }
        self.effort += self.relevant.len() * (4 + self.words / 2) + self.lacking.len();
        open_goals
    }

    #[inline]
    fn fire(&mut self, index: u32, fires: &mut [u64]) {
        let rule = &self.relaxed.rules[index as usize];
        if rule.body.iter().any(|atom| self.extent[atom.index()] == Extent::Nowhere)
            || rule.heads.iter().all(|atom| self.extent[atom.index()] == Extent::Everywhere)
        {
            return;
        }
        fires.fill(!0);
        for &atom in rule.body.iter().filter(|atom| self.extent[atom.index()] == Extent::Somewhere)
        {
            fires
                .iter_mut()
                .zip(&self.labels[self.span(atom)])
                .for_each(|(fires, label)| *fires &= label);
        }
        for &head in
            rule.heads.iter().filter(|atom| self.extent[atom.index()] != Extent::Everywhere)
        {
            let span = self.span(head);
            let grown = &mut self.grown[span];
            if fires.iter().zip(&*grown).fold(0, |any, (fires, grown)| any | fires & !grown) != 0 {
                self.gains.extend(fires.iter().zip(&*grown).map(|(fires, grown)| fires & !grown));
                grown.iter_mut().zip(&*fires).for_each(|(grown, fires)| *grown |= fires);
                self.log.push(Growth { rule: index, head, layer: self.clock });
            }
        }
        self.effort += (3 + self.words / 2) * (rule.body.len() + rule.heads.len());
    }

    /// Lets the next layer see an atom's growth. Returns whether that closes a goal.
    fn publish(&mut self, atom: Atom) -> bool {
        if std::mem::replace(&mut self.atom_stamps[atom.index()], self.clock) == self.clock {
            return false;
        }
        let (span, relaxed) = (self.span(atom), self.relaxed);
        self.labels[span.clone()].copy_from_slice(&self.grown[span.clone()]);
        let everywhere = self.labels[span].iter().all(|&word| word == !0);
        self.extent[atom.index()] = if everywhere { Extent::Everywhere } else { Extent::Somewhere };
        for action in relaxed.needers[atom.index()].iter().filter(|_| everywhere) {
            self.lacking[action.index()] -= 1;
            if self.lacking[action.index()] == 0 {
                relaxed.rules_of[action.index()]
                    .clone()
                    .for_each(|rule| self.schedule(rule as u32));
            }
        }
        for &rule in &relaxed.readers[atom.index()] {
            if relaxed.rules[rule as usize].action.is_none_or(|a| self.lacking[a.index()] == 0) {
                self.schedule(rule);
            }
        }
        self.effort += 6 + self.words + relaxed.readers[atom.index()].len();
        everywhere && self.is_goal[atom.index()]
    }

    fn schedule(&mut self, rule: u32) {
        if std::mem::replace(&mut self.rule_stamps[rule as usize], self.clock) != self.clock {
            self.agenda.push(rule);
        }
    }

    fn extract(&mut self, space: &Space) -> Estimate {
        let words = self.words;
        let need_everywhere = |needed: &mut [u64], atoms: &[Atom]| {
            atoms.iter().for_each(|atom| needed[atom.index() * words..][..words].fill(!0));
        };
        need_everywhere(&mut self.needed, &space.flat.goal);
        self.plan.clear();
        let mut work = 0;
        for (growth, served) in self.log.iter().zip(self.gains.chunks_mut(words)).rev() {
            let needed = &self.needed[growth.head.index() * words..];
            served.iter_mut().zip(needed).for_each(|(served, needed)| *served &= needed);
            if served.iter().all(|&word| word == 0) {
                continue;
            }
            let rule = &self.relaxed.rules[growth.rule as usize];
            for atom in &rule.body {
                let needed = &mut self.needed[atom.index() * words..];
                needed.iter_mut().zip(&*served).for_each(|(needed, served)| *needed |= served);
            }
            let Some(action) = rule.action else { continue };
            work += served.iter().map(|word| word.count_ones()).sum::<u32>();
            if std::mem::replace(&mut self.action_stamps[action.index()], growth.layer)
                != growth.layer
            {
                need_everywhere(&mut self.needed, &space.flat.action(action).precondition);
                self.plan.push(action);
            }
        }
        self.plan.reverse();
        self.effort += self.log.len() * (4 + words);
        Estimate { actions: self.plan.len() as u32, work }
    }
}
