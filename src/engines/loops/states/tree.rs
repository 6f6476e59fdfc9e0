//! The states that one search has met, and the steps that it has yet to try.
//!
//! Three queues take turns: the steps of relaxed plans, all actions, and all actions in states that
//! are *novel*, the first with their key to have some fluent.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::build::Step;
use super::relaxation::Estimate;
use super::space::{Space, State};
use crate::base::meter::Stopped;
use crate::engines::frontier::Frontier;
use crate::model::theory::ActionId;

/// With each new best estimate the steps of relaxed plans earn this many turns, as in LAMA.
const BOOST: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    /// By the estimate.
    Greedy,
    /// First by how many fluents have been true on the way, so that it presses on where estimates
    /// rise with real progress. It has no boost and no use for novelty.
    Onward,
}

/// What to try next: an action in a state, for one of its outcomes or for all.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Choice {
    pub from: usize,
    pub action: ActionId,
    pub outcome: Option<usize>,
}

/// The fluents that have not been true on the way, if those count, and the estimate.
type Key = (usize, u32);

/// An earlier state's number, and the step from there.
type Origin = Option<(usize, Step)>;

pub(super) struct Tree<'a> {
    space: &'a Space<'a>,
    pub order: Order,
    origins: IndexMap<State, Origin, FxBuildHasher>,
    applicable: FxHashMap<usize, Vec<ActionId>>,
    /// For each state, the fluents that have been true on the way to it.
    histories: Vec<State>,
    /// For each estimate, the fluents that states with it have had.
    seen: FxHashMap<u32, State>,
    /// By key, state and place in the relaxed plan.
    helpful: BinaryHeap<Reverse<(Key, usize, usize, Choice)>>,
    all: Frontier<Key, usize>,
    novel: Frontier<Key, usize>,
    boost: usize,
    turn: usize,
    /// The steps since the best key.
    pub stalled: usize,
}

fn state_at(origins: &IndexMap<State, Origin, FxBuildHasher>, index: usize) -> &State {
    origins.get_index(index).expect("the number of a state of the tree").0
}

impl<'a> Tree<'a> {
    pub fn new(space: &'a Space<'a>, order: Order, start: &State, estimate: Estimate) -> Self {
        let (origins, applicable, histories, seen, helpful) = Default::default();
        let (all, novel) = (Frontier::new(), Frontier::new());
        let mut tree = Self {
            space,
            order,
            origins,
            applicable,
            histories,
            seen,
            helpful,
            all,
            novel,
            boost: 0,
            turn: 0,
            stalled: 0,
        };
        tree.add(start.clone(), None, estimate);
        tree
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    pub fn contains(&self, state: &State) -> bool {
        self.origins.contains_key(state)
    }

    pub fn state(&self, index: usize) -> &State {
        state_at(&self.origins, index)
    }

    pub fn take_states(&mut self) -> Vec<State> {
        std::mem::take(&mut self.origins).into_keys().collect()
    }

    /// The steps from the first state to another, and then `last`.
    pub fn way(&self, to: usize, last: Step) -> Vec<Step> {
        let back = std::iter::successors(Some((to, last)), |&(index, _)| self.origins[index]);
        let steps: Vec<_> = back.map(|(_, step)| step).collect();
        steps.into_iter().rev().collect()
    }

    pub fn add(&mut self, state: State, origin: Origin, Estimate { cost, steps }: Estimate) {
        if self.contains(&state) {
            return;
        }
        let (from, mut key) = (self.origins.len(), (0, cost));
        if self.order == Order::Onward {
            let history = origin.map_or_else(|| state.clone(), |o| &self.histories[o.0] | &state);
            key.0 = history.count_zeroes(..);
            self.histories.push(history);
        } else if !state.is_subset(self.seen.entry(cost).or_default()) {
            self.seen.entry(cost).or_default().union_with(&state);
            self.novel.push(key, from, Vec::new());
        }
        for (place, (action, outcome)) in steps.into_iter().enumerate() {
            if self.space.applies(&state, action) {
                let choice = Choice { from, action, outcome: Some(outcome) };
                self.helpful.push(Reverse((key, from, place, choice)));
            }
        }
        if self.all.push(key, from, Vec::new()) {
            self.stalled = 0;
            self.boost += if self.order == Order::Greedy { BOOST } else { 0 };
        }
        self.origins.insert(state, origin);
    }

    pub fn pop(&mut self) -> Result<Option<Choice>, Stopped> {
        let queues = if self.order == Order::Greedy { 3 } else { 2 };
        (self.stalled, self.turn) = (self.stalled + 1, (self.turn + 1) % queues);
        self.space.meter.spend(50)?;
        if (self.boost > 0 || self.turn == 1)
            && let Some(Reverse((.., choice))) = self.helpful.pop()
        {
            self.boost = self.boost.saturating_sub(1);
            return Ok(Some(choice));
        }
        // A stop passes for "no action" here, and comes again from the meter below.
        let mut next_action = |index, first| {
            let list = || self.space.applicable(state_at(&self.origins, index)).unwrap_or_default();
            let actions = self.applicable.entry(index).or_insert_with(list);
            actions.get(actions.partition_point(|action| action.index() < first)).copied()
        };
        let step = (self.turn == 2).then(|| self.novel.pop(&mut next_action)).flatten();
        let step = step.or_else(|| self.all.pop(&mut next_action));
        self.space.meter.spend(0)?;
        Ok(step.map(|(from, action)| Choice { from, action, outcome: None }))
    }
}
