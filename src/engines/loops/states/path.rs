//! One way from a state to the goal or into the policy, if outcomes turn out well.
//!
//! Greedy best-first search, helpful actions first. Once the task has shown a dead end, all
//! outcomes of a step are estimated, and one with a dead end among them is not taken. While it
//! stalls, a second search in another [`Order`] has every other step.

use std::ops::Range;

use super::build::{Guide, Step};
use super::dead_ends::DeadEnds;
use super::policy::{EdgeId, PointId, Policy};
use super::relaxation::{Estimate, Relaxation};
use super::rules::Atom;
use super::space::{Space, State};
use super::tree::{Choice, Order, Tree};
use crate::base::error::Result;
use crate::model::theory::ActionId;

/// A search for a part of the policy is given up after this many states, and so many more for each
/// action of its first relaxed plan.
const JOIN_STATES: usize = 100;
const JOIN_STATES_PER_ACTION: usize = 6;

/// Joining the policy is worth twice the way to the goal and this much, for the branches it saves.
const JOIN_SLACK: u32 = 10;

/// A longer relaxed plan for a part of the policy is only walked, and not searched for.
const FARTHEST_JOIN: usize = 40;

/// A search has stalled after this many steps without progress.
const PATIENCE: usize = 50;

pub(super) struct Finder<'a> {
    pub space: &'a Space<'a>,
    pub relaxation: Relaxation<'a>,
    pub dead_ends: DeadEnds<'a>,
    /// The order that found the last way.
    favourite: Order,
}

enum Ending {
    Found(Vec<Step>),
    Exhausted(Vec<State>),
    GivenUp,
    /// The heuristic has learned something, so that the estimates so far mislead.
    Outdated,
}

enum Worth {
    Dead,
    /// The state may lead to the goal, but not to the aim.
    Astray,
    Hopeful(Estimate),
}

/// The states that a search meets before it may start over. They grow, so that one comes to an end.
fn after_restart(least: usize) -> usize {
    least + 1 + least / 4
}

impl Guide for Finder<'_> {
    fn is_dead(&mut self, state: &State) -> Result<bool> {
        Ok(self.dead_ends.contain(state)?)
    }

    fn distrust(&mut self, action: ActionId) {
        self.relaxation.distrust(action);
    }

    /// It tries what is likely to add few nodes first, and only last a search for the goal.
    fn find(&mut self, policy: &Policy, edge: EdgeId) -> Result<Option<Vec<Step>>> {
        let (point, start, goal) =
            (&policy[edge.from], &policy.edge(edge).state, [self.relaxation.goal]);
        let hope = point.hope.and_then(|hope| point.edges[hope].to);
        let parent = if hope.is_some() { &point.state } else { start };
        let mut least = 0;
        loop {
            let Worth::Hopeful(whole) = self.worth(start, parent, &goal)? else { return Ok(None) };
            if least == 0 {
                let longest = 2 * whole.cost + JOIN_SLACK;
                let mut steps = self.replay(policy, start, policy.edge(edge).former)?;
                if steps.is_none() {
                    steps = self.join(policy, start, hope, longest)?;
                }
                if steps.is_none() {
                    let closest = self.closest(policy, start)?;
                    steps =
                        self.join(policy, start, closest.filter(|&id| Some(id) != hope), longest)?;
                }
                if steps.is_none() {
                    steps = self.replay(policy, start, hope)?;
                }
                if steps.is_some() {
                    return Ok(steps);
                }
            }
            match self.reach(policy, start, whole, &goal, least..usize::MAX)? {
                Ending::Found(steps) => return Ok(Some(steps)),
                Ending::Exhausted(states) => {
                    self.dead_ends.add_closed(states, &mut self.relaxation)?;
                    return Ok(None);
                }
                Ending::Outdated | Ending::GivenUp => least = after_restart(least),
            }
        }
    }
}

impl<'a> Finder<'a> {
    pub fn new(space: &'a Space<'a>) -> Result<Self> {
        let relaxation = Relaxation::new(space)?;
        Ok(Self { space, relaxation, dead_ends: DeadEnds::new(space), favourite: Order::Greedy })
    }

    /// A short search for the needs of a node, unless their estimate is above `longest`.
    fn join(
        &mut self,
        policy: &Policy,
        start: &State,
        node: Option<PointId>,
        longest: u32,
    ) -> Result<Option<Vec<Step>>> {
        let Some(aim) = node.map(|id| self.relaxation.atoms(&policy[id].needs.literals)) else {
            return Ok(None);
        };
        let mut least = 0;
        while let Some(first) = self.relaxation.estimate(start, &aim)?.filter(|e| e.cost <= longest)
        {
            let most = JOIN_STATES + JOIN_STATES_PER_ACTION * first.steps.len();
            let most = if first.steps.len() > FARTHEST_JOIN { 0 } else { most };
            match self.reach(policy, start, first, &aim, least..most)? {
                Ending::Found(steps) => return Ok(Some(steps)),
                Ending::Outdated => least = after_restart(least),
                Ending::Exhausted(_) | Ending::GivenUp => break,
            }
        }
        Ok(None)
    }

    /// The node whose needs seem easiest to come by.
    fn closest(&mut self, policy: &Policy, state: &State) -> Result<Option<PointId>> {
        let mut ranked = Vec::new();
        if policy.standing().next().is_some() {
            self.relaxation.survey(state)?;
        }
        for id in policy.standing() {
            let literals = &policy[id].needs.literals;
            self.space.meter.spend(5 + literals.len())?;
            ranked
                .extend(self.relaxation.cost(literals).map(|cost| (cost, policy[id].distance, id)));
        }
        Ok(ranked.into_iter().min().map(|best| best.2))
    }

    fn reach(
        &mut self,
        policy: &Policy,
        start: &State,
        first: Estimate,
        aim: &[Atom],
        size: Range<usize>,
    ) -> Result<Ending> {
        // A walk does not look for dead ends, so it is tried only while there are none.
        if self.dead_ends.count() == 0
            && let Some(steps) = self.walk(policy, start, &first)?
        {
            return Ok(Ending::Found(self.polish(policy, start, steps, false)?));
        }
        Ok(match self.search(policy, start, first, aim, size)? {
            Ending::Found(steps) => Ending::Found(self.polish(policy, start, steps, true)?),
            ending => ending,
        })
    }

    fn worth(&mut self, state: &State, parent: &State, aim: &[Atom]) -> Result<Worth> {
        let goal = [self.relaxation.goal];
        if self.dead_ends.contain(state)? {
            return Ok(Worth::Dead);
        } else if let Some(estimate) = self.relaxation.estimate(state, aim)? {
            return Ok(Worth::Hopeful(estimate));
        } else if aim != goal && self.relaxation.estimate(state, &goal)?.is_some() {
            return Ok(Worth::Astray);
        }
        let literals = self.relaxation.why_dead(state, parent)?;
        self.dead_ends.add(&literals, &mut self.relaxation)?;
        Ok(Worth::Dead)
    }

    /// It does not start over before `size.start` states, and gives up at `size.end`.
    fn search(
        &mut self,
        policy: &Policy,
        start: &State,
        first: Estimate,
        aim: &[Atom],
        size: Range<usize>,
    ) -> Result<Ending> {
        let lessons = self.dead_ends.lessons;
        let second = if self.favourite == Order::Greedy { Order::Onward } else { Order::Greedy };
        let mut trees = [self.favourite, second]
            .map(|order| Tree::new(self.space, order, start, first.clone()));
        let mut turn = 0;
        while trees[0].len() + trees[1].len() < size.end {
            if self.dead_ends.lessons > lessons && trees[0].len() + trees[1].len() >= size.start {
                return Ok(Ending::Outdated);
            }
            turn = usize::from(turn == 0 && trees[0].stalled > PATIENCE);
            let tree = &mut trees[turn];
            let Some(choice) = tree.pop()? else {
                return Ok(Ending::Exhausted(tree.take_states()));
            };
            if let Some(steps) = self.expand(policy, tree, choice, aim)? {
                self.favourite = tree.order;
                return Ok(Ending::Found(steps));
            }
        }
        Ok(Ending::GivenUp)
    }

    /// Returns the way if the step arrives.
    fn expand(
        &mut self,
        policy: &Policy,
        tree: &mut Tree,
        Choice { from, action, outcome }: Choice,
        aim: &[Atom],
    ) -> Result<Option<Vec<Step>>> {
        let (mut hopeful, mut arrival) = (Vec::new(), None);
        for (position, next) in
            self.space.successors(tree.state(from), action)?.into_iter().enumerate()
        {
            let is_meant = outcome.is_none_or(|outcome| outcome == next.outcome);
            if tree.contains(&next.state) {
                continue;
            } else if self.has_arrived(policy, &next.state)? {
                arrival = arrival.or(Some((action, position)));
                continue;
            } else if !is_meant && self.dead_ends.count() == 0 {
                continue;
            }
            match self.worth(&next.state, tree.state(from), aim)? {
                Worth::Dead => return Ok(None),
                Worth::Hopeful(estimate) if is_meant => {
                    hopeful.push((position, next.state, estimate))
                }
                Worth::Hopeful(_) | Worth::Astray => {}
            }
        }
        for (position, state, estimate) in hopeful {
            tree.add(state, Some((from, (action, position))), estimate);
        }
        Ok(arrival.map(|last| tree.way(from, last)))
    }
}
