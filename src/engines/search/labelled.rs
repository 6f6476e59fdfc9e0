//! A relaxed plan for all sampled worlds at once.
//!
//! Each atom is labelled with the worlds in which it has been reached, layer by layer, as in
//! POND's labelled uncertainty graph. An action becomes available when its precondition is reached
//! in every world. Each growth of a label is logged, and reading the log backwards picks the
//! effects that the goal needs, world by world.

use crate::model::theory::Relaxed;
use crate::model::theory::{ActionId, Atom};
use crate::reasoning::sample::{Row, Space, State};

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
    /// For each effect, the first available action that has it.
    enablers: Vec<Option<ActionId>>,
    /// For each goal atom, the worlds in which it is demanded.
    demands: Vec<Option<Vec<u64>>>,
    /// The goal atoms that this exploration still waits for.
    awaited: Vec<bool>,
    /// Whether to explore until the whole goal is reached, and so notice every dead end.
    pub watches_all_goals: bool,
    log: Vec<Growth>,
    gains: Vec<u64>,
    needed: Vec<u64>,
    agenda: Vec<u32>,
    /// When each rule was last put on the agenda, each atom last grew, each action was last used.
    rule_stamps: Vec<u32>,
    atom_stamps: Vec<u32>,
    action_stamps: Vec<u32>,
    clock: u32,
    plan: Vec<ActionId>,
    effort: usize,
}

impl<'a> Labelled<'a> {
    pub fn new(space: &Space, relaxed: &'a Relaxed) -> Self {
        let (flat, atoms) = (space.flat, space.flat.atom_count());
        let mut demands = vec![None; atoms];
        flat.goal.iter().for_each(|atom| demands[atom.index()] = Some(vec![!0; space.words]));
        let read = |&a: &usize| {
            demands[a].is_some() || !relaxed.readers[a].is_empty() || !relaxed.needers[a].is_empty()
        };
        Self {
            relaxed,
            words: space.words,
            relevant: (0..atoms).filter(read).map(Atom::new).collect(),
            labels: vec![0; atoms * space.words],
            grown: vec![0; atoms * space.words],
            extent: vec![Extent::Everywhere; atoms],
            lacking: vec![0; flat.actions.len()],
            enablers: vec![None; relaxed.rules.len()],
            demands,
            awaited: vec![false; atoms],
            watches_all_goals: false,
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

    pub fn take_effort(&mut self) -> usize {
        std::mem::take(&mut self.effort)
    }

    pub fn demand_nothing(&mut self) {
        self.demands.iter_mut().flatten().for_each(|worlds| worlds.fill(0));
    }

    /// Also demands the nearest goal atom that is false in the state, in the worlds where one effect
    /// can make it true. Returns false if the state is a dead end.
    pub fn demand_more(&mut self, space: &Space, state: &State) -> bool {
        if !self.explore(space, state, true) {
            return false;
        }
        let mut unmet =
            self.log.iter().zip(self.gains.chunks(self.words)).filter_map(|(growth, gain)| {
                self.demands[growth.head.index()].as_ref()?;
                let mut holds = gain.to_vec();
                space.restrict(state, growth.head, &mut holds);
                (holds != gain).then_some((growth.head, gain))
            });
        if let Some((atom, gain)) = unmet.next() {
            self.demands[atom.index()]
                .iter_mut()
                .flatten()
                .zip(gain)
                .for_each(|(demand, gain)| *demand |= gain);
        }
        true
    }

    pub fn is_met(&self, space: &Space, state: &State) -> bool {
        let is_met = |(atom, demand): (Atom, &Vec<u64>)| {
            let mut holds = demand.clone();
            space.restrict(state, atom, &mut holds);
            holds == *demand
        };
        space
            .flat
            .goal
            .iter()
            .filter_map(|&atom| Some((atom, self.demands[atom.index()].as_ref()?)))
            .all(is_met)
    }

    /// The actions of the last relaxed plan, earliest layer first.
    pub fn relaxed_plan(&self) -> &[ActionId] {
        &self.plan
    }

    /// The executable actions of the last relaxed plan.
    pub fn helpful_actions(&mut self, space: &Space, state: &State) -> Vec<ActionId> {
        self.clock += 1;
        let is_new = |action: &ActionId| {
            std::mem::replace(&mut self.action_stamps[action.index()], self.clock) != self.clock
        };
        self.plan
            .iter()
            .copied()
            .filter(is_new)
            .filter(|&action| space.is_executable(state, action))
            .collect()
    }

    /// `None` proves that no plan leads on from the state.
    pub fn estimate(&mut self, space: &Space, state: &State) -> Option<Estimate> {
        self.explore(space, state, self.watches_all_goals).then(|| self.extract(space))
    }

    /// Grows the labels until the demands are reached, or the whole goal if `whole`.
    fn explore(&mut self, space: &Space, state: &State, whole: bool) -> bool {
        self.start(space, state);
        let mut open_goals = 0;
        for &atom in &space.flat.goal {
            let awaited = !self.is_reached(atom, whole);
            open_goals += usize::from(awaited && !self.awaited[atom.index()]);
            self.awaited[atom.index()] = awaited;
        }
        let mut fires = vec![0; self.words];
        while open_goals > 0 {
            let first = self.log.len();
            let agenda = std::mem::take(&mut self.agenda);
            agenda.iter().for_each(|&rule| self.fire(rule, &mut fires));
            self.effort += 2 * agenda.len();
            self.agenda = agenda;
            self.agenda.clear();
            if self.log.len() == first {
                self.awaited.fill(false);
                return false;
            }
            self.clock += 1;
            for index in first..self.log.len() {
                let atom = self.log[index].head;
                self.publish(atom);
                if self.awaited[atom.index()] && self.is_reached(atom, whole) {
                    self.awaited[atom.index()] = false;
                    open_goals -= 1;
                }
            }
        }
        true
    }

    fn is_reached(&self, goal: Atom, everywhere: bool) -> bool {
        let mut demand =
            self.demands[goal.index()].iter().flatten().zip(&self.labels[self.span(goal)]);
        self.extent[goal.index()] == Extent::Everywhere
            || !everywhere && demand.all(|(demand, label)| demand & !label == 0)
    }

    fn span(&self, atom: Atom) -> std::ops::Range<usize> {
        atom.index() * self.words..(atom.index() + 1) * self.words
    }

    /// Sets up the first layer.
    fn start(&mut self, space: &Space, state: &State) {
        self.log.clear();
        self.gains.clear();
        self.agenda.clear();
        self.lacking.fill(0);
        self.enablers.fill(None);
        self.clock += 1;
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
            }
        }
        self.agenda.extend(0..self.relaxed.free_rules().len() as u32);
        space.flat.theory.action_ids().for_each(|action| self.offer(action));
        self.effort += self.relevant.len() * (4 + self.words / 2) + self.lacking.len();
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

    /// Lets the next layer see an atom's growth.
    fn publish(&mut self, atom: Atom) {
        if std::mem::replace(&mut self.atom_stamps[atom.index()], self.clock) == self.clock {
            return;
        }
        let (span, relaxed) = (self.span(atom), self.relaxed);
        self.labels[span.clone()].copy_from_slice(&self.grown[span.clone()]);
        let everywhere = self.labels[span].iter().all(|&word| word == !0);
        self.extent[atom.index()] = if everywhere { Extent::Everywhere } else { Extent::Somewhere };
        for action in relaxed.needers[atom.index()].iter().filter(|_| everywhere) {
            self.lacking[action.index()] -= 1;
            self.offer(*action);
        }
        for &rule in &relaxed.readers[atom.index()] {
            if self.enablers[rule as usize].is_some() || !relaxed.rules[rule as usize].is_effect {
                self.schedule(rule);
            }
        }
        self.effort += 6 + self.words + relaxed.readers[atom.index()].len();
    }

    /// Enables the action's effects if it has become available.
    #[inline]
    fn offer(&mut self, action: ActionId) {
        if self.lacking[action.index()] == 0 {
            self.effort += 1 + self.relaxed.rules_of[action.index()].len();
            for &rule in &self.relaxed.rules_of[action.index()] {
                if self.enablers[rule as usize].is_none() {
                    self.enablers[rule as usize] = Some(action);
                    self.schedule(rule);
                }
            }
        }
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
        for &atom in &space.flat.goal {
            let demand = self.demands[atom.index()].iter().flatten();
            self.needed[atom.index() * words..]
                .iter_mut()
                .zip(demand)
                .for_each(|(needed, demand)| *needed = *demand);
        }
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
            let Some(action) = self.enablers[growth.rule as usize] else { continue };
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
