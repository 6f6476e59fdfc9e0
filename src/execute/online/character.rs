//! What can and cannot change in a task, and which paths therefore cannot be taken back.

use fixedbitset::FixedBitSet;

use super::graph::Graph;
use super::search::Step;
use crate::execute::physics::{Physics, State, differences};
use crate::model::theory::{ActionId, Atom, Fluent, Literal};

/// A path that takes longer to check, about 30 ms, counts as irreversible.
const CHECKING_EFFORT: u64 = 10_000_000;

pub(super) struct Character {
    /// The fluents that some condition or the goal reads.
    pub read: Vec<Fluent>,
    /// By atom, as is the next: whether anything brings it about.
    achievable: FixedBitSet,
    /// Whether it could be missed once it is lost.
    precious: FixedBitSet,
}

impl Character {
    pub fn new(graph: &Graph) -> Self {
        let (flat, relaxed) = (&graph.flat, &graph.relaxed);
        let none = FixedBitSet::with_capacity(flat.atom_count());
        let mut character = Self { read: Vec::new(), achievable: none.clone(), precious: none };
        let heads = relaxed.rules.iter().flat_map(|rule| &rule.heads);
        character.achievable.extend(heads.map(|atom| atom.index()));
        character.precious.extend(flat.goal.iter().map(|atom| atom.index()));
        for fluent in flat.theory.fluent_ids() {
            let mut is_read = false;
            for literal in [fluent.is(true), fluent.is(false)] {
                let index = literal.index();
                let is_condition = character.precious[index] || !relaxed.readers[index].is_empty();
                let is_needed = match relaxed.needers[index][..] {
                    [] => false,
                    [only] => !character.uses_up(graph, only, literal),
                    _ => true,
                };
                is_read |= is_condition || !relaxed.needers[index].is_empty();
                character.precious.set(index, is_condition || is_needed);
            }
            character.read.extend(is_read.then_some(fluent));
        }
        character
    }

    /// Whether the action spends the literal on effects that are certain and stay for ever, so that
    /// nobody wants to take it twice.
    fn uses_up(&self, graph: &Graph, action: ActionId, literal: Literal) -> bool {
        let mut effects = graph.flat.effects(action);
        graph.flat.effects(action).any(|(_, literals)| literals.contains(&!literal))
            && effects.all(|(condition, literals)| {
                condition.is_empty() && literals.iter().all(|&effect| self.lasts(effect))
            })
    }

    pub fn is_achievable(&self, literal: Literal) -> bool {
        self.achievable[literal.index()]
    }

    /// Whether the literal holds for ever once it does.
    pub fn lasts(&self, literal: Literal) -> bool {
        !self.is_achievable(!literal)
    }

    /// Whether the path can cost this world something precious for good, or leave it to a chance
    /// that is not seen. It follows the path until an observation surprises.
    pub fn is_irreversible(
        &self,
        physics: &mut Physics,
        graph: &mut Graph,
        world: &State,
        path: &[Step],
    ) -> bool {
        let (mut ends, mut state) = (Vec::new(), Some(world.clone()));
        for step in path {
            let Some(before) = state.take() else { break };
            let outcomes = physics.successors(&before, step.action);
            let hides = |a: &State, b: &State| {
                physics.look_alike(step.action, a, b)
                    && differences(a, b).any(|literal| self.precious[literal.index()])
            };
            if outcomes.iter().any(|a| outcomes.iter().any(|b| hides(a, b))) {
                return true;
            }
            for next in outcomes {
                if physics.look_alike(step.action, &next, &step.after) {
                    state = Some(next);
                } else {
                    ends.push(next);
                }
            }
        }
        let deadline = graph.effort + CHECKING_EFFORT;
        ends.iter().chain(&state).any(|end| {
            let lost = differences(world, end).filter(|literal| self.precious[literal.index()]);
            let lost = Vec::from_iter(lost.map(Atom::from));
            !lost.is_empty() && (graph.effort > deadline || !graph.reaches([end], &lost))
        })
    }
}
