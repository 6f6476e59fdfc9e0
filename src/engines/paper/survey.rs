//! Finds a grid that holds a plan, or proves that none does, by listing a-states.
//!
//! The program can only answer for one grid at a time, so trying ever larger ones would never end
//! on a task beyond the 0-approximation. The survey expands the reachable a-states breadth first,
//! and then works back from those that know the goal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::grid::Grid;
use crate::check::semantics::{AState, Semantics};

/// Which of a plan's two measures comes first.
#[derive(Clone, Copy)]
pub(super) enum Least {
    Height,
    Width,
}

/// An action in an a-state. It leads to a plan once all its successors have one.
#[derive(Clone)]
struct Move {
    from: usize,
    unsolved: usize,
    /// The grid for the solved successors together, and a path for each inconsistent case.
    below: Grid,
}

pub(super) struct Survey<'a> {
    semantics: &'a Semantics<'a>,
    may_branch: bool,
    a_states: IndexSet<AState, FxBuildHasher>,
    /// For each a-state, the fewest actions that reach it and the moves that lead to it.
    arrivals: Vec<(usize, Vec<usize>)>,
    moves: Vec<Move>,
    goals: Vec<usize>,
    expanded: usize,
}

impl<'a> Survey<'a> {
    pub fn new(semantics: &'a Semantics<'a>, may_branch: bool) -> Self {
        let mut survey = Self {
            semantics,
            may_branch,
            a_states: IndexSet::default(),
            arrivals: Vec::new(),
            moves: Vec::new(),
            goals: Vec::new(),
            expanded: 0,
        };
        survey.reach(semantics.initial_a_state(), 0);
        survey
    }

    /// Every plan of at most this height lies among the expanded a-states. `None` means all plans.
    pub fn covered_height(&self) -> Option<usize> {
        self.arrivals.get(self.expanded).map(|&(depth, _)| depth)
    }

    fn reach(&mut self, a_state: AState, depth: usize) -> usize {
        let (index, is_new) = self.a_states.insert_full(a_state);
        if is_new {
            self.arrivals.push((depth, Vec::new()));
            let is_goal = self.a_states[index].entails(&self.semantics.theory.goal);
            self.goals.extend(is_goal.then_some(index));
        }
        index
    }

    /// Expands up to `count` more a-states.
    pub fn expand(&mut self, count: usize) {
        let semantics = self.semantics;
        for _ in 0..count {
            let from = self.expanded;
            let Some(delta) = self.a_states.get_index(from).cloned() else { return };
            self.expanded += 1;
            if self.goals.binary_search(&from).is_ok() {
                continue;
            }
            for action in semantics.theory.action_ids() {
                let Some(after) = semantics.execute(action, &delta) else { continue };
                let laws = semantics.laws.of(action);
                if self.may_branch
                    && laws.senses()
                    && !laws.cases.iter().any(|c| after.all_hold(&c.sensed))
                {
                    let next = semantics.cases(action, &after).map(|(_, next)| next);
                    self.add_move(from, next.collect(), laws.cases.len());
                }
                if after != delta {
                    self.add_move(from, Vec::from_iter(after.is_consistent().then_some(after)), 1);
                }
            }
        }
    }

    fn add_move(&mut self, from: usize, successors: Vec<AState>, cases: usize) {
        let below = Grid { height: 0, width: cases - successors.len() };
        self.moves.push(Move { from, unsolved: successors.len(), below });
        for successor in successors {
            let index = self.reach(successor, self.arrivals[from].0 + 1);
            self.arrivals[index].1.push(self.moves.len() - 1);
        }
    }

    /// The grid of a best plan among the expanded a-states, by Knuth's form of Dijkstra's method.
    pub fn best_grid(&self, least: Least) -> Option<Grid> {
        let entry = |a_state: usize, Grid { height, width }| match least {
            Least::Height => Reverse((height, width, a_state)),
            Least::Width => Reverse((width, height, a_state)),
        };
        let finished =
            |step: &Move| entry(step.from, Grid { height: step.below.height + 1, ..step.below });
        let mut moves = self.moves.clone();
        let goals = self.goals.iter().map(|&goal| entry(goal, Grid { height: 0, width: 1 }));
        let dead_ends = moves.iter().filter(|step| step.unsolved == 0).map(finished);
        let mut queue: BinaryHeap<_> = goals.chain(dead_ends).collect();
        let mut is_solved = vec![false; self.a_states.len()];
        while let Some(Reverse((first, second, a_state))) = queue.pop() {
            let grid = match least {
                Least::Height => Grid { height: first, width: second },
                Least::Width => Grid { height: second, width: first },
            };
            if a_state == 0 {
                return Some(grid);
            }
            if std::mem::replace(&mut is_solved[a_state], true) {
                continue;
            }
            for &index in &self.arrivals[a_state].1 {
                let step = &mut moves[index];
                step.below.height = step.below.height.max(grid.height);
                step.below.width = step.below.width.saturating_add(grid.width);
                step.unsolved -= 1;
                queue.extend((step.unsolved == 0).then(|| finished(step)));
            }
        }
        None
    }
}
