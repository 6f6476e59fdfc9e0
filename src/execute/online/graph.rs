//! Relaxed plans for a hoped-for world and its rivals, observations included.
//!
//! Each atom has one bit, a *lane*, for each world in which it can be reached; lane 0 is the hoped
//! one. An observation in which a rival can differ from it *rules that rival out*. An action needs
//! its precondition in all the lanes that are left, so the relaxed plan has the observations that
//! make its preconditions known.

use super::rules::live_rules;
use super::survey::Possible;
use crate::execute::physics::{State, differences};
use crate::model::theory::{ActionId, Atom, Flat, Fluent, Literal, Relaxed, Theory};

pub(super) type Lanes = u64;
pub(super) type Time = u32;
pub(super) const HOPED: Lanes = 1;

/// What it takes to make sure of one unknown precondition: about one look, and one in vain.
const DOUBT_DELAY: Time = 2;

/// An atom's arrival in some lanes.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub lanes: Lanes,
    pub time: Time,
    pub rule: u32,
    /// The same atom's previous arrival.
    pub previous: Option<u32>,
}

/// Rivals that an observation of the fluent rules out.
#[derive(Clone, Copy)]
pub(super) struct Exclusion {
    pub lanes: Lanes,
    pub time: Time,
    pub fluent: Fluent,
}

pub(super) struct Graph<'a> {
    pub flat: Flat<'a>,
    pub relaxed: Relaxed,
    /// The work done so far, in the meter's units.
    pub effort: u64,
    /// The actions whose preconditions the hoped world meets at the start.
    pub applicable: Vec<ActionId>,
    /// By atom, as is the next.
    pub reached: Vec<Lanes>,
    pub last_arrival: Vec<Option<u32>>,
    pub arrivals: Vec<Arrival>,
    pub exclusions: Vec<Exclusion>,
    /// By rule: the first action to have it as an effect, and since when.
    pub enabled: Vec<Option<(ActionId, Time)>>,
    /// By fluent: the first action to observe it, and since when.
    pub sensors: Vec<Option<(ActionId, Time)>>,
    pub all: Lanes,
    left: Lanes,
    /// By action, as are the next two.
    delays: Vec<Time>,
    precondition_sizes: Vec<u32>,
    missing: Vec<u32>,
    /// Actions that only a delay or a rival still holds back, and when the delay ends.
    waiting: Vec<(ActionId, Time)>,
    grown: Vec<(Atom, Lanes)>,
    due_rules: Vec<u32>,
    due_fluents: Vec<Fluent>,
}

impl<'a> Graph<'a> {
    pub fn new(theory: &'a Theory) -> Self {
        let flat = Flat::new(theory);
        let relaxed = live_rules(&flat);
        Self {
            effort: 0,
            applicable: Vec::new(),
            reached: vec![0; flat.atom_count()],
            last_arrival: vec![None; flat.atom_count()],
            arrivals: Vec::new(),
            exclusions: Vec::new(),
            enabled: vec![None; relaxed.rules.len()],
            sensors: vec![None; theory.fluents.len()],
            all: HOPED,
            left: HOPED,
            delays: vec![0; flat.actions.len()],
            precondition_sizes: flat.actions.iter().map(|a| a.precondition.len() as u32).collect(),
            missing: Vec::new(),
            waiting: Vec::new(),
            grown: Vec::new(),
            due_rules: Vec::new(),
            due_fluents: Vec::new(),
            flat,
            relaxed,
        }
    }

    /// From now on actions are the dearer the more of these fluents they need.
    pub fn doubt(&mut self, open: impl Iterator<Item = Fluent>) {
        self.delays.fill(0);
        for literal in open.flat_map(|fluent| [fluent.is(true), fluent.is(false)]) {
            let needers = self.relaxed.needers[literal.index()].iter();
            needers.for_each(|action| self.delays[action.index()] += DOUBT_DELAY);
        }
    }

    /// Whether `aim` is reached from the first world, with as many of the others as there are
    /// lanes for its rivals. If not, no plan reaches it either.
    pub fn reaches<'s>(
        &mut self,
        worlds: impl IntoIterator<Item = &'s State>,
        aim: &[Atom],
    ) -> bool {
        self.load(worlds);
        self.grow(aim, true)
    }

    /// As [`Graph::reaches`], if no observation tells the worlds apart.
    pub fn reaches_blindly(&mut self, worlds: &[State], aim: &[Atom]) -> bool {
        self.load(worlds);
        self.grow(aim, false)
    }

    /// As [`Graph::reaches`], from a world in which everything possible holds at once.
    pub fn reaches_with_luck(&mut self, possible: &Possible, aim: &[Atom]) -> bool {
        self.all = HOPED;
        for literal in (0..self.flat.theory.literal_count()).map(Literal::new) {
            self.reached[literal.index()] = Lanes::from(possible.allows(literal));
        }
        self.grow(aim, false)
    }

    fn load<'s>(&mut self, worlds: impl IntoIterator<Item = &'s State>) {
        let worlds = Vec::from_iter(worlds.into_iter().take(Lanes::BITS as usize));
        self.all = Lanes::MAX >> (Lanes::BITS as usize - worlds.len());
        self.reached.chunks_exact_mut(2).for_each(|pair| pair.copy_from_slice(&[0, self.all]));
        worlds[0].ones().for_each(|fluent| self.reached.swap(2 * fluent, 2 * fluent + 1));
        for (lane, rival) in worlds.iter().enumerate().skip(1) {
            for literal in differences(rival, worlds[0]) {
                self.reached[literal.index()] ^= 1 << lane;
                self.reached[(!literal).index()] ^= 1 << lane;
            }
        }
    }

    fn start(&mut self) {
        let (literals, sides) = (self.flat.theory.literal_count(), 2 * self.flat.variables);
        self.reached[literals..sides].fill(self.all);
        self.reached[sides..].fill(0);
        self.last_arrival.fill(None);
        self.enabled.fill(None);
        self.sensors.fill(None);
        self.arrivals.clear();
        self.exclusions.clear();
        self.due_rules.clear();
        self.due_fluents.clear();
        self.left = self.all;
        self.missing.clone_from(&self.precondition_sizes);
        for (lanes, needers) in self.reached.iter().zip(&self.relaxed.needers) {
            if lanes & HOPED != 0 {
                self.effort += needers.len() as u64 / 2;
                needers.iter().for_each(|action| self.missing[action.index()] -= 1);
            }
        }
        let ready = self.flat.theory.action_ids().filter(|id| self.missing[id.index()] == 0);
        self.waiting = ready.map(|id| (id, self.delays[id.index()])).collect();
        let free = self.relaxed.free_rules().len();
        (0..free as u32).for_each(|rule| self.fire(rule, self.body_lanes(rule), 0));
        self.spread(0);
        self.applicable = self.waiting.iter().map(|&(action, _)| action).collect();
        self.effort += (self.reached.len() + self.missing.len() + self.enabled.len()) as u64;
    }

    fn grow(&mut self, aim: &[Atom], senses: bool) -> bool {
        self.start();
        let senses = senses && self.all != HOPED;
        for time in 0.. {
            self.rule_out(time, |hoped, rival| (hoped[0] ^ rival[0]) | (hoped[1] ^ rival[1]));
            if self.covers(aim) {
                break;
            }
            let is_delayed = self.enable_actions(time, senses);
            if self.due_rules.is_empty() && self.due_fluents.is_empty() && !is_delayed {
                // Worlds that reach the same values may still show different ones.
                let before = self.left;
                let observed = self.flat.theory.fluent_ids();
                self.due_fluents.extend(observed.filter(|f| self.sensors[f.index()].is_some()));
                self.rule_out(time + 1, |hoped, rival| hoped[0] & rival[1] | hoped[1] & rival[0]);
                if self.left == before {
                    return false;
                }
            }
            let due = std::mem::take(&mut self.due_rules);
            let firing = Vec::from_iter(due.into_iter().map(|rule| (rule, self.body_lanes(rule))));
            firing.into_iter().for_each(|(rule, lanes)| self.fire(rule, lanes, time + 1));
            self.spread(time + 1);
        }
        true
    }

    fn covers(&self, atoms: &[Atom]) -> bool {
        atoms.iter().all(|atom| self.left & !self.reached[atom.index()] == 0)
    }

    /// Returns whether some action is only delayed.
    fn enable_actions(&mut self, time: Time, senses: bool) -> bool {
        let mut waiting = std::mem::take(&mut self.waiting);
        self.effort += 50 + 6 * waiting.len() as u64;
        waiting.retain(|&(action, earliest)| {
            if earliest > time
                || self.left != HOPED && !self.covers(&self.flat.action(action).precondition)
            {
                return true;
            }
            for &rule in &self.relaxed.rules_of[action.index()] {
                if self.enabled[rule as usize].is_none() {
                    self.enabled[rule as usize] = Some((action, time));
                    self.due_rules.push(rule);
                }
            }
            if senses {
                for &fluent in &self.flat.theory.action(action).observes {
                    if self.sensors[fluent.index()].is_none() {
                        self.sensors[fluent.index()] = Some((action, time));
                        self.due_fluents.push(fluent);
                    }
                }
            }
            false
        });
        self.waiting = waiting;
        self.waiting.iter().any(|&(_, earliest)| earliest > time)
    }

    /// Looks at the due fluents, those that tell most first. `differ` gets the lanes of a fluent's
    /// two literals: with the hoped world's bit in every lane, and then as they are.
    fn rule_out(&mut self, time: Time, differ: impl Fn([Lanes; 2], [Lanes; 2]) -> Lanes) {
        let told = |fluent: Fluent| {
            let lanes = [true, false].map(|value| self.reached[fluent.is(value).index()]);
            let hoped = lanes.map(|lanes| (lanes & HOPED).wrapping_neg());
            let lanes = differ(hoped, lanes) & self.left & !HOPED;
            (lanes != 0).then_some(Exclusion { lanes, time, fluent })
        };
        let mut found = Vec::from_iter(self.due_fluents.drain(..).filter_map(told));
        found.sort_by_key(|exclusion| exclusion.lanes.count_zeros());
        for exclusion in found {
            let lanes = exclusion.lanes & self.left;
            self.left &= !lanes;
            self.exclusions.extend((lanes != 0).then_some(Exclusion { lanes, ..exclusion }));
        }
    }

    fn body_lanes(&self, rule: u32) -> Lanes {
        let body = self.relaxed.rules[rule as usize].body.iter();
        body.fold(self.all, |lanes, atom| lanes & self.reached[atom.index()])
    }

    fn fire(&mut self, rule: u32, lanes: Lanes, time: Time) {
        self.effort += 6;
        for &head in &self.relaxed.rules[rule as usize].heads {
            let lanes = lanes & !self.reached[head.index()];
            if lanes != 0 {
                self.reached[head.index()] |= lanes;
                let previous = self.last_arrival[head.index()].replace(self.arrivals.len() as u32);
                self.arrivals.push(Arrival { lanes, time, rule, previous });
                self.grown.push((head, lanes));
            }
        }
    }

    /// Passes the latest arrivals on to all that reads them.
    fn spread(&mut self, time: Time) {
        while let Some((atom, lanes)) = self.grown.pop() {
            let needers = self.relaxed.needers[atom.index()].iter();
            for &action in needers.take_while(|_| lanes & HOPED != 0) {
                self.missing[action.index()] -= 1;
                if self.missing[action.index()] == 0 {
                    self.waiting.push((action, time + self.delays[action.index()]));
                }
            }
            for position in 0..self.relaxed.readers[atom.index()].len() {
                let rule = self.relaxed.readers[atom.index()][position];
                if !self.relaxed.rules[rule as usize].is_effect {
                    self.fire(rule, self.body_lanes(rule), time);
                } else if self.enabled[rule as usize].is_some() {
                    self.due_rules.push(rule);
                }
            }
            if let Some(Some(_)) = self.sensors.get(atom.index() / 2) {
                self.due_fluents.push(Fluent::new(atom.index() / 2));
            }
        }
    }
}
