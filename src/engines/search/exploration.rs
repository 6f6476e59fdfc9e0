//! What can be reached in each sampled world if nothing is ever lost.
//!
//! Each atom is labelled with the worlds in which it has been reached, layer by layer, as in
//! POND's labelled uncertainty graph. An action becomes available when its precondition is reached
//! in every world. Disjunctions, laws and definitions take effect within the layer. Where actions
//! have prices, an effect arrives as much later as its action costs. Each growth of a label is logged.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::prices::Prices;
use super::wiring::Wiring;
use crate::model::theory::{ActionId, Atom, Relaxed};
use crate::reasoning::sample::{Row, Space, State, Supports};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Nowhere,
    Somewhere,
    Everywhere,
}

#[derive(Clone, Copy)]
pub(super) enum Cause {
    Effect(u32, ActionId),
    /// A rule that needs no action.
    Free(u32),
    /// This atom breaks the derivation of the head's complement.
    Threat(Atom),
}

/// The head has become true in some more worlds, which are kept in `Exploration::gains`.
pub(super) struct Growth {
    pub cause: Cause,
    pub head: Atom,
    pub layer: u32,
}

pub(super) struct Exploration<'a> {
    pub relaxed: &'a Relaxed,
    pub wiring: Wiring,
    pub prices: Prices,
    pub log: Vec<Growth>,
    pub gains: Vec<u64>,
    pub effort: usize,
    /// If set, a layer's effects fire in the order of their difficulty, and equal ones by chance.
    pub chance: Option<Rng>,
    /// For each atom, the number of effects in the tree that has last reached it.
    difficulty: Vec<u32>,
    ranked: Vec<(u32, u32)>,
    words: usize,
    supports: Supports,
    /// The labels as the current round reads them, and as it has grown them.
    labels: Vec<u64>,
    grown: Vec<u64>,
    /// An atom that is not tracked counts as reached everywhere.
    extent: Vec<Extent>,
    /// As in [`Wiring`], counted down.
    lacking: Vec<u32>,
    missing: Vec<u32>,
    enablers: Vec<Option<ActionId>>,
    /// The rules that are due: the free ones, and effects in the next layer or at a given time.
    free: Vec<u32>,
    effects: Vec<u32>,
    timed: BinaryHeap<Reverse<(u64, u32, ActionId)>>,
    is_due: Vec<bool>,
    /// The rules whose heads are shunned, until nothing else is left.
    put_off: Option<Vec<u32>>,
    batch: Vec<u32>,
    fires: Vec<u64>,
    /// How much of the log the labels show.
    published: usize,
    layer: u32,
    now: u64,
}

impl<'a> Exploration<'a> {
    pub fn new(space: &Space, relaxed: &'a Relaxed, prices: Prices) -> Self {
        let (atoms, words) = (space.flat.atom_count(), space.words);
        let mut supports = Supports::new(space);
        let wiring = Wiring::new(space, relaxed, &prices, &mut supports);
        Self {
            relaxed,
            prices,
            log: Vec::new(),
            gains: Vec::new(),
            effort: 10 * (atoms + relaxed.rules.len()),
            chance: None,
            difficulty: vec![0; atoms],
            ranked: Vec::new(),
            words,
            supports,
            labels: vec![0; atoms * words],
            grown: vec![0; atoms * words],
            extent: vec![Extent::Everywhere; atoms],
            lacking: wiring.lacking.clone(),
            missing: wiring.missing.clone(),
            enablers: wiring.enablers.clone(),
            wiring,
            free: Vec::new(),
            effects: Vec::new(),
            timed: BinaryHeap::new(),
            is_due: vec![false; relaxed.rules.len()],
            put_off: None,
            batch: Vec::new(),
            fires: vec![0; words],
            published: 0,
            layer: 0,
            now: 0,
        }
    }

    /// Tracks these atoms too, in place of those of the last call.
    pub fn also_track(&mut self, atoms: impl Iterator<Item = Atom>) {
        let Wiring { tracked, is_read, read, .. } = &mut self.wiring;
        tracked.drain(*read..).for_each(|atom| self.extent[atom.index()] = Extent::Everywhere);
        tracked.extend(atoms.filter(|atom| !is_read[atom.index()]));
    }

    pub fn is_everywhere(&self, atom: Atom) -> bool {
        self.extent[atom.index()] == Extent::Everywhere
    }

    pub fn covers(&self, atom: Atom, worlds: &[u64]) -> bool {
        self.is_everywhere(atom)
            || worlds.iter().zip(&self.labels[self.span(atom)]).all(|(w, label)| w & !label == 0)
    }

    fn span(&self, atom: Atom) -> std::ops::Range<usize> {
        atom.index() * self.words..(atom.index() + 1) * self.words
    }

    /// Sets up the first layer.
    pub fn start(&mut self, space: &Space, state: &State) {
        self.log.clear();
        self.gains.clear();
        self.free.clear();
        self.effects.clear();
        self.timed.clear();
        self.is_due.fill(false);
        self.difficulty.fill(0);
        self.lacking.copy_from_slice(&self.wiring.lacking);
        self.missing.copy_from_slice(&self.wiring.missing);
        self.enablers.copy_from_slice(&self.wiring.enablers);
        (self.published, self.layer, self.now, self.put_off) = (0, 0, 0, Some(Vec::new()));
        (0..self.wiring.seeds.len()).for_each(|seed| self.schedule(self.wiring.seeds[seed]));
        for index in 0..self.wiring.tracked.len() {
            let atom = self.wiring.tracked[index];
            let (span, row) = (self.span(atom), state.row(atom).unwrap_or(Row::NONE));
            self.extent[atom.index()] = Extent::Nowhere;
            if row != Row::ALL {
                let rows = self.labels[span.clone()].iter_mut().zip(&mut self.grown[span]);
                rows.zip(space.bits(row))
                    .for_each(|((l, grown), bits)| (*l, *grown) = (bits, bits));
            }
            if row != Row::NONE {
                self.spread(atom, row == Row::ALL);
            }
        }
        self.effort += self.supports.trace(space, state)
            + self.wiring.tracked.len() * (2 + self.words / 3)
            + (self.lacking.len() + self.missing.len()) / 16;
    }

    /// Fires the rules that are due next. Returns false if there are none.
    pub fn advance(&mut self, space: &Space) -> bool {
        let mut batch = std::mem::take(&mut self.batch);
        if self.published < self.log.len() {
            // What threats have freed comes first.
        } else if !self.free.is_empty() {
            std::mem::swap(&mut batch, &mut self.free);
            batch.drain(..).for_each(|rule| self.fire(rule, None));
        } else if !self.effects.is_empty() {
            self.layer += 1;
            std::mem::swap(&mut batch, &mut self.effects);
            self.rank(space, &mut batch);
            batch.drain(..).for_each(|rule| self.fire(rule, self.enablers[rule as usize]));
        } else if let Some(&Reverse((next, ..))) = self.timed.peek() {
            (self.layer, self.now) = (self.layer + 1, next);
            while let Some(&Reverse((time, rule, action))) = self.timed.peek()
                && time == next
            {
                self.timed.pop();
                self.effort += 15;
                self.fire(rule, Some(action));
            }
        } else if let Some(rules) = self.put_off.take() {
            rules.into_iter().for_each(|rule| self.schedule(rule));
        } else {
            return false;
        }
        self.batch = batch;
        if self.chance.is_some() {
            for growth in &self.log[self.published..] {
                self.difficulty[growth.head.index()] = self.difficulty_of(space, growth.cause);
            }
        }
        let fresh = std::mem::replace(&mut self.published, self.log.len())..self.log.len();
        fresh.for_each(|index| self.publish(space, self.log[index].head));
        true
    }

    /// Sorts effects by their difficulty, if that is asked for, and drops those that are spent.
    fn rank(&mut self, space: &Space, effects: &mut Vec<u32>) {
        let Some(mut rng) = self.chance.take() else { return };
        for rule in effects.drain(..) {
            self.is_due[rule as usize] = false;
            if let Some(action) = self.enablers[rule as usize]
                && !self.relaxed.rules[rule as usize].heads.iter().all(|&h| self.is_everywhere(h))
            {
                let difficulty = self.difficulty_of(space, Cause::Effect(rule, action));
                self.ranked.push((difficulty << 8 | u32::from(rng.u8(..)), rule));
            }
            self.effort += 3;
        }
        self.ranked.sort_unstable_by_key(|&(rank, _)| rank);
        self.effort += 10 * self.ranked.len();
        effects.extend(self.ranked.drain(..).map(|(_, rule)| rule));
        self.chance = Some(rng);
    }

    fn difficulty_of(&self, space: &Space, cause: Cause) -> u32 {
        let sum = |atoms: &[Atom]| -> u64 {
            atoms.iter().map(|atom| u64::from(self.difficulty[atom.index()])).sum()
        };
        let body = |rule: u32| sum(&self.relaxed.rules[rule as usize].body);
        let total = match cause {
            Cause::Effect(rule, by) => 1 + body(rule) + sum(&space.flat.action(by).precondition),
            Cause::Free(rule) => body(rule),
            Cause::Threat(atom) => sum(&[atom]),
        };
        total.min(u64::from(u32::MAX >> 8)) as u32
    }

    /// The part of the log that the labels show.
    pub fn published(&self) -> &[Growth] {
        &self.log[..self.published]
    }

    #[inline]
    fn fire(&mut self, index: u32, action: Option<ActionId>) {
        self.is_due[index as usize] = false;
        self.effort += 3;
        let (rule, words) = (&self.relaxed.rules[index as usize], self.words);
        if rule.heads.iter().all(|&atom| self.is_everywhere(atom)) {
            return;
        }
        if let (None, Some(put_off)) = (action, &mut self.put_off)
            && self.wiring.is_shunned[rule.heads[0].index()]
        {
            return put_off.push(index);
        }
        self.fires.fill(!0);
        for atom in rule.body.iter().filter(|atom| self.extent[atom.index()] == Extent::Somewhere) {
            let label = &self.labels[atom.index() * words..][..words];
            self.fires.iter_mut().zip(label).for_each(|(fires, label)| *fires &= label);
        }
        let cause = action.map_or(Cause::Free(index), |action| Cause::Effect(index, action));
        for &head in rule.heads.iter().filter(|h| self.extent[h.index()] != Extent::Everywhere) {
            if grow(&mut self.grown[head.index() * words..], &self.fires, &mut self.gains) {
                self.log.push(Growth { cause, head, layer: self.layer });
            }
        }
        self.effort += (2 + words / 4) * (rule.body.len() + rule.heads.len());
    }

    /// Lets the next round see an atom's growth.
    fn publish(&mut self, space: &Space, atom: Atom) {
        let (span, words) = (self.span(atom), self.words);
        let (mut news, mut all) = (0, !0);
        for (label, &grown) in self.labels[span.clone()].iter_mut().zip(&self.grown[span.clone()]) {
            news |= std::mem::replace(label, grown) ^ grown;
            all &= grown;
        }
        self.effort += 4 + words / 2;
        if news == 0 {
            return;
        }
        self.spread(atom, all == !0);
        if self.supports.is_threat(atom) {
            let threat = (atom, &self.labels[span]);
            self.effort += self.supports.undermine(space, threat, |head, worlds| {
                if self.extent[head.index()] != Extent::Everywhere
                    && grow(&mut self.grown[head.index() * words..], worlds, &mut self.gains)
                {
                    self.log.push(Growth { cause: Cause::Threat(atom), head, layer: self.layer });
                }
            });
        }
    }

    /// Tells the rules and actions that read an atom that it holds in more worlds.
    #[inline]
    fn spread(&mut self, atom: Atom, everywhere: bool) {
        let extent = if everywhere { Extent::Everywhere } else { Extent::Somewhere };
        let is_new = std::mem::replace(&mut self.extent[atom.index()], extent) == Extent::Nowhere;
        let relaxed = self.relaxed;
        for &rule in &relaxed.readers[atom.index()] {
            self.missing[rule as usize] -= u32::from(is_new);
            self.schedule(rule);
        }
        self.effort += 2 + relaxed.readers[atom.index()].len();
        if everywhere {
            for &action in &relaxed.needers[atom.index()] {
                self.lacking[action.index()] -= 1;
                if self.lacking[action.index()] == 0 {
                    self.offer(action);
                }
            }
            self.effort += relaxed.needers[atom.index()].len();
        }
    }

    /// Enables the effects of an action that has become available.
    fn offer(&mut self, action: ActionId) {
        let rules = &self.relaxed.rules_of[action.index()];
        for &rule in rules {
            match self.enablers[rule as usize] {
                None => self.missing[rule as usize] -= 1,
                Some(other) if self.prices.of(action) < self.prices.of(other) => {
                    self.is_due[rule as usize] = false;
                }
                Some(_) => continue,
            }
            self.enablers[rule as usize] = Some(action);
            self.schedule(rule);
        }
        self.effort += 2 + rules.len();
    }

    /// Makes the rule due, if it can fire in some world.
    #[inline]
    fn schedule(&mut self, rule: u32) {
        if self.missing[rule as usize] > 0
            || std::mem::replace(&mut self.is_due[rule as usize], true)
        {
            return;
        }
        match self.enablers[rule as usize] {
            None => self.free.push(rule),
            Some(_) if self.prices.are_equal() => self.effects.push(rule),
            Some(action) => {
                let time = self.now.saturating_add(self.prices.of(action));
                self.timed.push(Reverse((time, rule, action)));
            }
        }
    }
}

/// Adds `worlds` to the row at the start of `label`. If any are new, they are appended to `gains`.
#[inline]
fn grow(label: &mut [u64], worlds: &[u64], gains: &mut Vec<u64>) -> bool {
    let grows = worlds.iter().zip(&*label).fold(0, |any, (w, label)| any | w & !label) != 0;
    if grows {
        gains.extend(worlds.iter().zip(&*label).map(|(worlds, label)| worlds & !label));
        label.iter_mut().zip(worlds).for_each(|(label, worlds)| *label |= worlds);
    }
    grows
}
