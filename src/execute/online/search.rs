//! Greedy search for a path that serves a hoped-for world and a few rivals.
//!
//! A node is a list of states, the hoped one first. An action must be applicable in all of them.
//! Nature chooses as hoped, its other choices become rivals, and a rival leaves the list when it
//! observes something else than the hoped world does.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::graph::Graph;
use super::sketch::Sketch;
use crate::execute::physics::{Physics, State, differences, satisfies};
use crate::model::theory::{ActionId, Atom, Formula};

/// Unseen outcomes multiply the rivals, so only this many are kept beyond those of the start.
const MOST_OFFSPRING: usize = 128;
/// The turns that the relaxed plans' actions get for each new best estimate.
const PREFERENCE: i64 = 50;
/// Shorter corridors are searched step by step, which finds better paths.
const SHORTEST_CORRIDOR: usize = 5;
/// Leaving steps out takes time that is quadratic in their number, so it ends after 30 ms.
const TIDYING_EFFORT: u64 = 10_000_000;

/// What a path is for.
pub(super) enum Aim {
    /// To know a formula, which is also given as the graph's atoms.
    Know(Formula, Vec<Atom>),
    /// To make any observation whose result is open.
    News,
}

pub(super) struct Step {
    pub action: ActionId,
    /// The hoped state afterwards.
    pub after: State,
    /// Whether the observation can turn out otherwise.
    pub is_news: bool,
}

type StateId = usize;
type Worlds = Vec<StateId>;
/// An action, and the number of the hoped outcome.
type Move = (ActionId, usize);

/// A node's parent, unless it is the start, and the moves from there.
type Link = Option<(usize, Vec<Move>)>;

/// What the heuristic makes of a node.
struct Rating {
    estimate: usize,
    /// The relaxed plan's actions that are applicable.
    first: Vec<ActionId>,
    /// Those with which it starts, for as long as it offers no choice.
    corridor: Vec<ActionId>,
}

struct Child {
    worlds: Worlds,
    /// The states that observe something else.
    parted: Worlds,
}

/// An estimate, a ticket for the order of arrival, a node and an action.
type Queue = BinaryHeap<Reverse<(usize, usize, usize, ActionId)>>;

pub(super) struct Search<'s, 'a> {
    pub physics: &'s mut Physics<'a>,
    graph: &'s mut Graph<'a>,
    /// Whether to refuse paths on which some world loses sight of the goal.
    is_cautious: bool,
    /// Whether one has been refused.
    pub has_refused: bool,
    /// The graph's effort at which to give up.
    deadline: u64,
    states: IndexSet<State, FxBuildHasher>,
    hopeless: FxHashMap<StateId, bool>,
    start: Worlds,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(
        physics: &'s mut Physics<'a>,
        graph: &'s mut Graph<'a>,
        is_cautious: bool,
        effort: u64,
    ) -> Self {
        Self {
            deadline: graph.effort + effort,
            physics,
            graph,
            is_cautious,
            has_refused: false,
            states: IndexSet::default(),
            hopeless: FxHashMap::default(),
            start: Vec::new(),
        }
    }

    /// A path from the first of the worlds, unless there is none or the effort runs out.
    pub fn path(&mut self, worlds: &[State], aim: &Aim) -> Option<Vec<Step>> {
        self.start = worlds.iter().map(|state| self.states.insert_full(state.clone()).0).collect();
        self.start[1..].sort_unstable();
        let mut moves = self.find(aim)?;
        let mut kept = 0;
        let deadline = self.graph.effort + TIDYING_EFFORT;
        while kept < moves.len() && self.graph.effort < deadline && !matches!(aim, Aim::News) {
            match self.without(&moves, kept, aim) {
                Some(fewer) => moves = fewer,
                None => kept += 1,
            }
        }
        let mut worlds = self.start.clone();
        let step = |step: Move| {
            let child = self.child(&worlds, step)?;
            worlds = child.worlds;
            let after = self.states[worlds[0]].clone();
            Some(Step { action: step.0, after, is_news: !child.parted.is_empty() })
        };
        moves.into_iter().map(step).collect()
    }

    fn find(&mut self, aim: &Aim) -> Option<Vec<Move>> {
        let mut nodes = IndexMap::<Worlds, Link, FxBuildHasher>::default();
        nodes.insert(self.start.clone(), None);
        if self.meets(&Child { worlds: self.start.clone(), parted: Vec::new() }, aim) {
            return Some(Vec::new());
        }
        let (mut preferred, mut others) = (Queue::new(), Queue::new());
        let mut seen_values = FixedBitSet::with_capacity(self.physics.theory.literal_count());
        let (mut best, mut credit, mut ticket, mut rated) = (usize::MAX, 0, 0, 0);
        while self.graph.effort < self.deadline {
            while let Some((worlds, _)) = nodes.get_index(rated) {
                let node = rated;
                rated += 1;
                let Some(Rating { estimate, first, corridor }) =
                    self.rate(worlds, aim, &mut seen_values)
                else {
                    continue;
                };
                credit += if estimate < best { PREFERENCE } else { 0 };
                best = best.min(estimate);
                let mut entry = |&action: &ActionId| {
                    ticket += 1;
                    Reverse((estimate, ticket, node, action))
                };
                preferred.extend(first.iter().map(&mut entry));
                others.extend(self.graph.applicable.iter().map(&mut entry));
                if let Some((worlds, moves)) = self.hurry(worlds, &corridor, aim)
                    && self.graph.effort < self.deadline
                {
                    nodes.entry(worlds).or_insert(Some((node, moves)));
                }
            }
            let prefers = !preferred.is_empty() && (credit >= 0 || others.is_empty());
            credit = if prefers { credit - 1 } else { credit.max(0) };
            let queue = if prefers { &mut preferred } else { &mut others };
            let Reverse((_, _, node, action)) = queue.pop()?;
            let children = self.children(nodes.get_index(node)?.0, action);
            for (outcome, child) in children.into_iter().enumerate() {
                let is_done = self.meets(&child, aim);
                if !is_done && nodes.contains_key(&child.worlds) || self.refuses(&child, is_done) {
                    continue;
                }
                let link = Some((node, vec![(action, outcome)]));
                if is_done {
                    let links =
                        std::iter::successors(link.as_ref(), |(parent, _)| nodes[*parent].as_ref());
                    let mut moves =
                        Vec::from_iter(links.flat_map(|(_, moves)| moves.iter().rev().copied()));
                    moves.reverse();
                    return Some(moves);
                }
                nodes.insert(child.worlds, link);
            }
        }
        None
    }

    /// Goes down a corridor without rating the nodes in it, and stops short of any news or the aim.
    fn hurry(
        &mut self,
        worlds: &[StateId],
        corridor: &[ActionId],
        aim: &Aim,
    ) -> Option<(Worlds, Vec<Move>)> {
        let (mut worlds, mut moves) = (worlds.to_vec(), Vec::new());
        for &action in corridor {
            match <[Child; 1]>::try_from(self.children(&worlds, action)) {
                Ok([child]) if child.parted.is_empty() && !self.meets(&child, aim) => {
                    worlds = child.worlds
                }
                _ => break,
            }
            moves.push((action, 0));
        }
        (moves.len() >= SHORTEST_CORRIDOR).then_some((worlds, moves))
    }

    /// The graph is left with the node's applicable actions.
    /// News may lie anywhere, so it is sought breadth first, in states with a new value before the
    /// others.
    fn rate(
        &mut self,
        worlds: &[StateId],
        aim: &Aim,
        seen_values: &mut FixedBitSet,
    ) -> Option<Rating> {
        let Aim::Know(_, atoms) = aim else {
            let hoped = &self.states[worlds[0]];
            self.graph.reaches([hoped], &[]);
            let changes = differences(hoped, &self.states[self.start[0]]);
            let new = changes.filter(|literal| !seen_values.put(literal.index())).count();
            let estimate = usize::from(new == 0 && *worlds != self.start);
            return Some(Rating { estimate, first: Vec::new(), corridor: Vec::new() });
        };
        self.graph.reaches(worlds.iter().map(|&id| &self.states[id]), atoms).then(|| {
            let Sketch { mut actions, corridor, .. } = self.graph.sketch(atoms);
            let (estimate, corridor) = (actions.len(), actions[..corridor].to_vec());
            self.graph.effort += 100 * estimate as u64;
            let hoped = &self.states[worlds[0]];
            actions.retain(|&id| satisfies(hoped, &self.physics.theory.action(id).precondition));
            Rating { estimate, first: actions, corridor }
        })
    }

    fn meets(&self, child: &Child, aim: &Aim) -> bool {
        match aim {
            Aim::Know(formula, _) => self.all_satisfy(&child.worlds, formula),
            Aim::News => !child.parted.is_empty(),
        }
    }

    fn all_satisfy(&self, worlds: &[StateId], formula: &Formula) -> bool {
        worlds.iter().all(|&id| satisfies(&self.states[id], formula))
    }

    /// Caution is pointless once some world is lost anyway. Worlds that stay on the path are looked
    /// at where it ends and, once there has been a refusal, the hoped one at every step.
    fn refuses(&mut self, child: &Child, is_last: bool) -> bool {
        let staying = if is_last { child.worlds.len() } else { usize::from(self.has_refused) };
        let mut ends = child.parted.iter().chain(&child.worlds[..staying]);
        let refuses = self.is_cautious
            && ends.any(|&id| !self.start.contains(&id) && self.is_hopeless(id))
            && !self.start.clone().into_iter().any(|id| self.is_hopeless(id));
        self.has_refused |= refuses;
        refuses
    }

    fn is_hopeless(&mut self, id: StateId) -> bool {
        *self.hopeless.entry(id).or_insert_with(|| {
            let (goal, state) = (self.graph.flat.goal.clone(), &self.states[id]);
            !satisfies(state, &self.physics.theory.goal) && !self.graph.reaches([state], &goal)
        })
    }

    fn child(&mut self, worlds: &[StateId], (action, outcome): Move) -> Option<Child> {
        self.children(worlds, action).into_iter().nth(outcome)
    }

    /// One child for each outcome in the hoped world, if the action is applicable.
    fn children(&mut self, worlds: &[StateId], id: ActionId) -> Vec<Child> {
        let theory = self.physics.theory;
        let action = theory.action(id);
        self.graph.effort += 30 + 4 * worlds.len() as u64;
        if !self.all_satisfy(worlds, &action.precondition) {
            return Vec::new();
        }
        let (mut all, mut hoped_outcomes) = (Vec::new(), None);
        for &world in worlds {
            if action.effects.is_empty() {
                all.push(world);
            } else {
                let next = self.physics.successors(&self.states[world], id);
                if next.is_empty() {
                    return Vec::new();
                }
                self.graph.effort += next.len() as u64 * self.physics.effort_of(id);
                all.extend(next.into_iter().map(|state| self.states.insert_full(state).0));
            }
            hoped_outcomes.get_or_insert_with(|| all.clone());
        }
        all.sort_unstable();
        all.dedup();
        let child = |hoped: StateId| {
            let alike = |&other: &StateId| {
                self.physics.look_alike(id, &self.states[hoped], &self.states[other])
            };
            let (mut worlds, parted): (Worlds, _) =
                all.iter().filter(|&&other| other != hoped).copied().partition(alike);
            worlds.truncate(self.start.len() + MOST_OFFSPRING);
            worlds.insert(0, hoped);
            Child { worlds, parted }
        };
        hoped_outcomes.into_iter().flatten().map(child).collect()
    }

    /// The path without one move and those that depend on it, if that still meets the aim.
    fn without(&mut self, moves: &[Move], dropped: usize, aim: &Aim) -> Option<Vec<Move>> {
        let mut end = Child { worlds: self.start.clone(), parted: Vec::new() };
        let mut kept = Vec::new();
        for (_, &step) in moves.iter().enumerate().filter(|&(index, _)| index != dropped) {
            if let Some(child) = self.child(&end.worlds, step)
                && !self.refuses(&child, false)
            {
                end = child;
                kept.push(step);
            }
        }
        (self.meets(&end, aim) && !self.refuses(&end, true)).then_some(kept)
    }
}
