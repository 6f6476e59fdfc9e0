//! A lower bound on what a plan costs in one world: Helmert and Domshlak's landmark cuts.
//!
//! Whatever a plan does in a world reaches the goal there in the delete relaxation too, with every
//! coin showing both sides. A *cut* is a set of actions of which any such run has one. Each cut
//! takes its cost off its actions before the next is sought, so the costs add up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;

use super::lists::Lists;
use crate::base::meter::{Meter, Stopped};
use crate::model::theory::{ActionId, Atom, Flat, Relaxed};

/// The cost of what cannot be done.
pub(super) const NEVER: u64 = u64::MAX;

/// The effort for each operator and atom, for finding one cut.
const ROUND_EFFORT: usize = 6;

pub(super) struct Cut {
    pub cost: u64,
    pub actions: Vec<ActionId>,
}

pub(super) struct Landmarks<'a> {
    flat: &'a Flat<'a>,
    /// By operator. The atoms past the task's own are "always" and "the goal".
    needs: Lists,
    gives: Lists,
    actions: Vec<Option<ActionId>>,
    readers: Lists,
    givers: Lists,
    /// What each atom costs if only the dearest need of an operator counts.
    costs: Vec<u64>,
    /// For each operator, its unreached needs, and the one that was reached last.
    progress: Vec<(u32, u32)>,
}

impl<'a> Landmarks<'a> {
    pub fn new(flat: &'a Flat<'a>, relaxed: &Relaxed) -> Self {
        let (mut needs, mut gives, mut actions) = (Lists::new(), Lists::new(), Vec::new());
        let always = flat.atom_count();
        let mut add = |mut body: Vec<Atom>, heads: &[Atom], action| {
            body.extend(body.is_empty().then_some(Atom::new(always)));
            body.sort_unstable();
            body.dedup();
            needs.push(body.iter().map(|atom| atom.index() as u32));
            gives.push(heads.iter().map(|atom| atom.index() as u32));
            actions.push(action);
        };
        add(flat.goal.clone(), &[Atom::new(always + 1)], None);
        relaxed.free_rules().iter().for_each(|rule| add(rule.body.to_vec(), &rule.heads, None));
        for action in flat.theory.action_ids() {
            for rule in relaxed.rules_of[action.index()].iter().map(|&r| &relaxed.rules[r as usize])
            {
                add(
                    [&flat.action(action).precondition, &rule.body[..]].concat(),
                    &rule.heads,
                    Some(action),
                );
            }
        }
        let (readers, givers) = (needs.inverted(always + 2), gives.inverted(always + 2));
        let (costs, progress) = (vec![NEVER; always + 2], Vec::new());
        Self { flat, needs, gives, actions, readers, givers, costs, progress }
    }

    fn start(&self, state: &FixedBitSet) -> Vec<u32> {
        let literals = self.flat.theory.fluent_ids().map(|f| f.is(state[f.index()]).index());
        let coins = self.flat.theory.literal_count()..2 * self.flat.variables;
        literals.chain(coins).chain([self.flat.atom_count()]).map(|atom| atom as u32).collect()
    }

    fn cost(&self, operator: u32, costs: &[u64]) -> u64 {
        self.actions[operator as usize].map_or(0, |action| costs[action.index()])
    }

    /// Finds the atoms' costs, and returns the goal's.
    fn explore(&mut self, start: &[u32], costs: &[u64], meter: &Meter) -> Result<u64, Stopped> {
        meter.spend(ROUND_EFFORT * (self.actions.len() + self.costs.len()))?;
        self.costs.fill(NEVER);
        self.progress.clear();
        self.progress.extend((0..self.needs.len() as u32).map(|o| (self.needs[o].len() as u32, 0)));
        start.iter().for_each(|&atom| self.costs[atom as usize] = 0);
        // The atoms of the present cost, and the dearer ones.
        let (mut ready, mut queue) = (start.to_vec(), BinaryHeap::new());
        let mut now = 0;
        loop {
            while let Some(atom) = ready.pop() {
                for &operator in &self.readers[atom] {
                    let lacking = self.progress[operator as usize].0 - 1;
                    self.progress[operator as usize] = (lacking, atom);
                    if lacking > 0 {
                        continue;
                    }
                    let cost = self.cost(operator, costs).saturating_add(now).min(NEVER - 1);
                    for &head in &self.gives[operator] {
                        if cost < self.costs[head as usize] {
                            self.costs[head as usize] = cost;
                            if cost == now {
                                ready.push(head)
                            } else {
                                queue.push(Reverse((cost, head)))
                            }
                        }
                    }
                }
            }
            let Some(Reverse((cost, atom))) = queue.pop() else { break };
            now = cost;
            ready.extend((cost == self.costs[atom as usize]).then_some(atom));
        }
        Ok(self.costs[self.costs.len() - 1])
    }

    /// The atoms that may ever hold on a run from the state.
    pub fn reachable(
        &mut self,
        state: &FixedBitSet,
        meter: &Meter,
    ) -> Result<FixedBitSet, Stopped> {
        self.explore(&self.start(state), &vec![0; self.flat.actions.len()], meter)?;
        let mut reached = FixedBitSet::with_capacity(self.costs.len());
        reached.extend((0..self.costs.len()).filter(|&atom| self.costs[atom] != NEVER));
        Ok(reached)
    }

    /// The bound, and the cuts found on the way. It may be more than their sum where one action
    /// must be taken again and again.
    pub fn bound(
        &mut self,
        state: &FixedBitSet,
        mut costs: Vec<u64>,
        meter: &Meter,
    ) -> Result<(u64, Vec<Cut>), Stopped> {
        let (start, mut cuts) = (self.start(state), Vec::new());
        let dearest = self.explore(&start, &costs, meter)?;
        let mut left = dearest;
        while left != 0 && left != NEVER {
            let actions = self.cut(&start, &costs);
            let cost = actions.iter().map(|action| costs[action.index()]).min().unwrap_or(0);
            actions.iter().for_each(|action| costs[action.index()] -= cost);
            cuts.push(Cut { cost, actions });
            left = self.explore(&start, &costs, meter)?;
        }
        let sum = cuts.iter().fold(0, |sum: u64, cut| sum.saturating_add(cut.cost));
        Ok((dearest.max(sum.min(NEVER - 1)), cuts))
    }

    /// The actions that lead from the start into the atoms from which the goal is free.
    fn cut(&self, start: &[u32], costs: &[u64]) -> Vec<ActionId> {
        let mut is_near = FixedBitSet::with_capacity(self.costs.len());
        let mut todo = vec![self.costs.len() as u32 - 1];
        while let Some(atom) = todo.pop() {
            if !is_near.put(atom as usize) {
                let free = self.givers[atom].iter().filter(|&&o| self.cost(o, costs) == 0);
                let reached = free.map(|&o| self.progress[o as usize]).filter(|last| last.0 == 0);
                todo.extend(reached.map(|last| last.1));
            }
        }
        let (mut is_far, mut actions) = (FixedBitSet::with_capacity(self.costs.len()), Vec::new());
        todo.extend(start);
        is_far.extend(start.iter().map(|&atom| atom as usize));
        while let Some(atom) = todo.pop() {
            for &operator in &self.readers[atom] {
                if self.progress[operator as usize] != (0, atom) {
                    continue;
                }
                let heads = self.gives[operator].iter();
                if heads.clone().any(|&head| is_near[head as usize]) {
                    actions.extend(self.actions[operator as usize]);
                } else {
                    todo.extend(heads.filter(|&&head| !is_far.put(head as usize)));
                }
            }
        }
        actions.sort_unstable();
        actions.dedup();
        actions
    }
}
