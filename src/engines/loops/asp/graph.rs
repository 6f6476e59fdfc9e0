//! All reachable states as facts, with static laws and derived fluents already worked out.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Question, RULE_EFFORT, chosen, with_nodes};
use crate::base::error::Result;
use crate::engines::loops::states::{Policy, Space, State, all_worlds, follow};
use crate::model::plan::{Branch, Next, Node, NodeId, Plan};
use crate::model::theory::{ActionId, Literal};
use crate::reasoning::clingo::{Answer, Facts};

const POLICY: &str = include_str!("policy.lp");
const HIDDEN: &str = include_str!("hidden.lp");

/// Past these, the ground program would not fit the memory of a usual run.
const MOST_WORLDS: usize = 1 << 14;
const MOST_STEPS: usize = 1 << 20;

pub(in crate::engines::loops) struct Graph<'a> {
    space: &'a Space<'a>,
    /// The initial worlds come first.
    states: IndexSet<State, FxBuildHasher>,
    worlds: Vec<State>,
    /// For each action, what it may observe.
    observations: FxHashMap<ActionId, IndexSet<Vec<Literal>>>,
    facts: Facts,
    steps: usize,
    seed: u64,
}

impl<'a> Graph<'a> {
    /// `None` if there are too many states. Where the goal `is_seen`, nothing lies beyond it.
    pub fn new(space: &'a Space<'a>, is_seen: bool, seed: u64) -> Result<Option<Self>> {
        let Some(worlds) = all_worlds(space, MOST_WORLDS) else { return Ok(None) };
        let (observations, facts) = Default::default();
        let states = worlds.iter().cloned().collect();
        let mut graph = Self { space, states, worlds, observations, facts, steps: 0, seed };
        (0..graph.states.len()).for_each(|world| graph.facts.add("initial", &[world]));
        let mut from = 0;
        while let Some(state) = graph.states.get_index(from).cloned() {
            let is_goal = space.is_goal(&state);
            if is_goal {
                graph.facts.add("goal", &[from]);
            }
            for action in space.applicable(&state)?.into_iter().filter(|_| !(is_goal && is_seen)) {
                for next in space.successors(&state, action)? {
                    space.meter.spend(RULE_EFFORT + state.len() / 8)?;
                    graph.add_step(from, action, next.state);
                }
            }
            if graph.steps * (1 + state.len() / 4096) > MOST_STEPS {
                return Ok(None);
            }
            from += 1;
        }
        Ok(Some(graph))
    }

    fn add_step(&mut self, from: usize, action: ActionId, to: State) {
        let observes = self.space.theory.action(action).observes.iter();
        let observed = observes.map(|fluent| fluent.is(to[fluent.index()])).collect();
        let observed = self.observations.entry(action).or_default().insert_full(observed).0;
        self.facts.add("step", &[from, action.index(), observed, self.states.insert_full(to).0]);
        self.steps += 1;
    }

    /// Under full observation. `None` if there is no plan with the actions that have been listed.
    pub fn policy(&self) -> Result<Option<Policy<'a>>> {
        let mut question =
            Question::new(POLICY, &[&self.facts], 5 * self.steps, self.seed, self.space.meter)?;
        let (acts, leads) =
            (question.solver.atoms::<2>("act")?, question.solver.atoms::<2>("leads")?);
        let answer =
            question.answer(u64::MAX, |model| (chosen(&acts, model), chosen(&leads, model)))?;
        let Answer::Model((acts, leads)) = answer else { return Ok(None) };
        let mut before = vec![Vec::new(); self.states.len()];
        leads.into_iter().for_each(|[from, to]| before[to].push(from));
        let mut distances: Vec<_> =
            self.states.iter().map(|s| self.space.is_goal(s).then_some(0)).collect();
        let mut queue: VecDeque<_> =
            (0..distances.len()).filter(|&s| distances[s].is_some()).collect();
        while let Some(to) = queue.pop_front() {
            for &from in &before[to] {
                if distances[from].is_none() {
                    distances[from] = distances[to].map(|distance| distance + 1);
                    queue.push_back(from);
                }
            }
        }
        let acts: FxHashMap<_, _> = acts.into_iter().map(|[s, a]| (s, ActionId::new(a))).collect();
        let choose = |state: &State| {
            let state = self.states.get_index_of(state)?;
            distances[state].zip(acts.get(&state).copied())
        };
        follow(self.space, &self.worlds, choose).map(Some)
    }

    /// Under partial observation: a plan with at most `size` nodes.
    pub fn controller(&self, size: usize, conflicts: u64) -> Result<Answer<Plan>> {
        let rules = (size + 1) * (4 * self.steps + 4 * size * self.states.len());
        let facts = [&self.facts, &with_nodes(size)];
        let mut question = Question::new(HIDDEN, &facts, rules, self.seed, self.space.meter)?;
        let solver = &mut question.solver;
        let atoms =
            (solver.atoms::<1>("root")?, solver.atoms::<2>("act")?, solver.atoms::<3>("next")?);
        question.answer(conflicts, |model| {
            let target = |place: usize| place.checked_sub(1).map(NodeId::new);
            let (mut acts, mut edges) = (chosen(&atoms.1, model), chosen(&atoms.2, model));
            acts.sort_unstable();
            edges.sort_unstable();
            let node = |(&[_, action], edges): (&[usize; 2], &[[usize; 3]])| {
                let action = ActionId::new(action);
                let branch = |&[_, seen, to]: &[usize; 3]| Branch {
                    observed: self.observations[&action][seen].clone(),
                    next: target(to),
                };
                Node { action, next: Next::branching(edges.iter().map(branch).collect()) }
            };
            let nodes: Vec<_> =
                acts.iter().zip(edges.chunk_by(|a, b| a[0] == b[0])).map(node).collect();
            Plan::controller(
                &nodes,
                chosen(&atoms.0, model).first().and_then(|&[root]| target(root)),
            )
        })
    }
}
