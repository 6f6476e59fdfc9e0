//! One way from a state to the goal or into the policy, if outcomes turn out well.
//!
//! Greedy best-first search, helpful actions first. All outcomes of a step are estimated together,
//! and a step with a dead end among them is not taken. While the estimates stall, every other step
//! is from a state that is *novel*: the first with its estimate to have some fluent.

use fastrand::Rng;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::build::{Guide, Step};
use super::dead_ends::DeadEnds;
use super::policy::Policy;
use super::relaxation::{Estimate, Relaxation};
use super::rules::Atom;
use super::space::{Space, State};
use crate::base::error::Result;
use crate::engines::frontier::Frontier;
use crate::model::theory::{ActionId, Literal};

/// A search for a part of the policy is given up after this many states, and so many more for each
/// action of its first relaxed plan.
const JOIN_STATES: usize = 200;
const JOIN_STATES_PER_ACTION: usize = 30;

/// The estimates have stalled after this many steps without a new best.
const PATIENCE: usize = 100;

pub(super) struct Finder<'a> {
    space: &'a Space<'a>,
    relaxation: Relaxation<'a>,
    pub dead_ends: DeadEnds<'a>,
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

#[derive(Default)]
struct Tree {
    parents: IndexMap<State, Option<(usize, Step)>, FxBuildHasher>,
    applicable: FxHashMap<usize, Vec<ActionId>>,
    /// For each estimate, the fluents that states with it have had.
    seen: FxHashMap<u32, State>,
}

impl Tree {
    fn state(&self, index: usize) -> &State {
        self.parents.get_index(index).expect("a state of the tree").0
    }

    fn path(&self, from: usize, last: Step) -> Vec<Step> {
        let back = std::iter::successors(Some((from, last)), |&(index, _)| self.parents[index]);
        let mut steps: Vec<_> = back.map(|(_, step)| step).collect();
        steps.reverse();
        steps
    }

    fn is_novel(&mut self, state: &State, estimate: u32) -> bool {
        let seen = self.seen.entry(estimate).or_default();
        let is_novel = !state.is_subset(seen);
        seen.union_with(state);
        is_novel
    }
}

impl Guide for Finder<'_> {
    fn is_dead(&mut self, state: &State) -> Result<bool> {
        Ok(self.dead_ends.contain(state)?)
    }

    fn distrust(&mut self, action: ActionId) {
        self.relaxation.distrust(action);
    }

    fn find(
        &mut self,
        policy: &Policy,
        start: &State,
        parent: &State,
        near: Option<&[Literal]>,
    ) -> Result<Option<Vec<Step>>> {
        let goal = [self.relaxation.goal];
        let mut aim = near.map(|literals| self.relaxation.atoms(literals));
        let mut least = 0;
        loop {
            let Worth::Hopeful(whole) = self.worth(start, parent, &goal)? else { return Ok(None) };
            let mut first = (whole, &goal[..], usize::MAX);
            if let Some(aim) = &aim
                && let Some(short) = self.relaxation.estimate(start, aim)?
                && short.cost <= first.0.cost
            {
                let most = JOIN_STATES + JOIN_STATES_PER_ACTION * short.actions.len();
                first = (short, aim, most);
            }
            match self.search(policy, start, first.0, first.1, least..first.2)? {
                Ending::Found(steps) => return Ok(Some(steps)),
                Ending::Outdated => least += 1 + least / 4,
                Ending::Exhausted(states) if first.2 == usize::MAX => {
                    self.dead_ends.add_closed(states, &mut self.relaxation)?;
                    return Ok(None);
                }
                Ending::Exhausted(_) | Ending::GivenUp => aim = None,
            }
        }
    }
}

impl<'a> Finder<'a> {
    pub fn new(space: &'a Space<'a>, prices: Option<Rng>) -> Result<Self> {
        let relaxation = Relaxation::new(space, prices)?;
        Ok(Self { space, relaxation, dead_ends: DeadEnds::new(space) })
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
        size: std::ops::Range<usize>,
    ) -> Result<Ending> {
        let (space, lessons) = (self.space, self.dead_ends.lessons);
        let mut tree = Tree::default();
        tree.parents.insert(start.clone(), None);
        let (mut greedy, mut novel) = (Frontier::new(), Frontier::new());
        greedy.push(first.cost, 0, self.helpful(start, first.actions));
        let mut stalled = 0;
        while tree.parents.len() < size.end {
            if self.dead_ends.lessons > lessons && tree.parents.len() >= size.start {
                return Ok(Ending::Outdated);
            }
            stalled += 1;
            // A stop passes for "no action" here, and comes again from the meter below.
            let mut next_action = |index, first| {
                let list = || space.applicable(tree.parents.get_index(index)?.0).ok();
                let actions =
                    tree.applicable.entry(index).or_insert_with(|| list().unwrap_or_default());
                actions.get(actions.partition_point(|action| action.index() < first)).copied()
            };
            let explores = stalled > PATIENCE && stalled % 2 == 0;
            let step = explores.then(|| novel.pop(&mut next_action)).flatten();
            let step = step.or_else(|| greedy.pop(&mut next_action));
            space.meter.spend(50)?;
            let Some((from, action)) = step else {
                return Ok(Ending::Exhausted(tree.parents.into_keys().collect()));
            };
            let successors = space.successors(tree.state(from), action)?;
            let (mut hopeful, mut arrival, mut is_safe) = (Vec::new(), None, true);
            for (position, next) in successors.into_iter().map(|next| next.state).enumerate() {
                if tree.parents.contains_key(&next) {
                    continue;
                } else if space.is_goal(&next)
                    || policy.find(&next)?.is_some() && !self.dead_ends.contain(&next)?
                {
                    arrival = arrival.or(Some(position));
                    continue;
                }
                match self.worth(&next, tree.state(from), aim)? {
                    Worth::Dead => is_safe = false,
                    Worth::Astray => {}
                    Worth::Hopeful(estimate) => hopeful.push((position, next, estimate)),
                }
                if !is_safe {
                    break;
                }
            }
            if !is_safe {
                continue;
            } else if let Some(position) = arrival {
                return Ok(Ending::Found(tree.path(from, (action, position))));
            }
            for (position, state, Estimate { cost, actions }) in hopeful {
                let index = tree.parents.len();
                let (helpful, is_novel) =
                    (self.helpful(&state, actions), tree.is_novel(&state, cost));
                if let indexmap::map::Entry::Vacant(place) = tree.parents.entry(state) {
                    place.insert(Some((from, (action, position))));
                    if is_novel {
                        novel.push(cost, index, Vec::new());
                    }
                    if greedy.push(cost, index, helpful) {
                        stalled = 0;
                    }
                }
            }
        }
        Ok(Ending::GivenUp)
    }

    fn helpful(&self, state: &State, mut actions: Vec<ActionId>) -> Vec<ActionId> {
        actions.retain(|&action| self.space.applies(state, action));
        actions
    }
}
