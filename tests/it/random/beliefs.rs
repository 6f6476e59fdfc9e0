//! Planning by brute force: the graph of all reachable beliefs, and the best plans in it.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::model::State;
use super::plans::{Branch, JsonPlan, Node};
use super::worlds::{Belief, Worlds, subsets};

/// Larger tasks are drawn again, which keeps the tests quick.
const MOST_BELIEFS: usize = 150;
const MOST_STATES_IN_A_BELIEF: usize = 48;

/// An action, with a branch for each value of those observed atoms that the plan looks at.
struct Move {
    action: usize,
    looked_at: State,
    children: Vec<usize>,
}

/// The initial belief comes first.
pub struct BeliefGraph {
    beliefs: IndexSet<Belief>,
    moves: Vec<Vec<Move>>,
}

impl BeliefGraph {
    pub fn explore(worlds: &Worlds) -> Option<Self> {
        let mut graph = Self { beliefs: IndexSet::from([worlds.initial()]), moves: Vec::new() };
        while let Some(belief) = graph.beliefs.get_index(graph.moves.len()).cloned() {
            let mut moves = Vec::new();
            for (action, ground) in worlds.actions.iter().enumerate() {
                let Some(next) = worlds.step(&belief, action) else { continue };
                for looked_at in subsets(ground.observed_bits()) {
                    let mut parts = BTreeMap::<State, Belief>::new();
                    for &state in &next {
                        parts.entry(state & looked_at).or_default().insert(state);
                    }
                    let children =
                        parts.into_values().map(|part| graph.beliefs.insert_full(part).0);
                    moves.push(Move { action, looked_at, children: children.collect() });
                }
            }
            graph.moves.push(moves);
            if graph.beliefs.len() > MOST_BELIEFS || belief.len() > MOST_STATES_IN_A_BELIEF {
                return None;
            }
        }
        Some(graph)
    }

    pub fn solve(&self, worlds: &Worlds) -> Solutions {
        let at_goal = self.beliefs.iter().map(|belief| worlds.is_goal(belief).then_some(1));
        let mut widths: Vec<Vec<Option<usize>>> = vec![at_goal.collect()];
        loop {
            let below = &widths[widths.len() - 1];
            let least = |(moves, known): (&Vec<Move>, &Option<usize>)| {
                moves.iter().filter_map(|step| step.width(below)).chain(*known).min()
            };
            let next: Vec<_> = self.moves.iter().zip(below).map(least).collect();
            if next == *below {
                return Solutions { widths };
            }
            widths.push(next);
        }
    }

    /// A plan of least height, in which equal beliefs share a node.
    pub fn plan(&self, worlds: &Worlds, solutions: &Solutions) -> Option<JsonPlan> {
        let height = |belief: usize| solutions.widths.iter().position(|w| w[belief].is_some());
        height(0)?;
        let mut numbered = IndexSet::new();
        let number = |numbered: &mut IndexSet<usize>, belief| {
            (height(belief) != Some(0)).then(|| numbered.insert_full(belief).0)
        };
        let mut plan = JsonPlan { version: 1, root: number(&mut numbered, 0), nodes: Vec::new() };
        while let Some(&belief) = numbered.get_index(plan.nodes.len()) {
            let below = &solutions.widths[height(belief)? - 1];
            let step = self.moves[belief].iter().find(|step| step.width(below).is_some())?;
            let action = &worlds.actions[step.action];
            let branch = |&child: &usize| {
                let example = self.beliefs[child].first().unwrap();
                let atoms =
                    action.observes.iter().filter(|atom| atom.bit(&[]) & step.looked_at != 0);
                let literals = atoms.map(|atom| (atom.clone(), atom.bit(&[]) & example != 0));
                Branch::new(literals, number(&mut numbered, child))
            };
            plan.nodes.push(Node::new(&action.name, step.children.iter().map(branch).collect()));
        }
        Some(plan)
    }

    /// Whether the goal is reached in any world at all. If not, it is easy to see that no plan is.
    pub fn has_goal_state(&self, worlds: &Worlds) -> bool {
        self.beliefs.iter().flatten().any(|&state| worlds.is_goal(&Belief::from([state])))
    }

    /// Whether some first action leads from a solvable start to where no plan exists.
    pub fn starts_beside_dead_end(&self, solutions: &Solutions) -> bool {
        let widths = &solutions.widths[solutions.widths.len() - 1];
        let informed = self.moves[0].chunk_by(|a, b| a.action == b.action).map(|moves| &moves[0]);
        widths[0].is_some() && informed.into_iter().any(|step| step.width(widths).is_none())
    }
}

impl Move {
    fn width(&self, widths: &[Option<usize>]) -> Option<usize> {
        self.children.iter().map(|&child| widths[child]).sum()
    }
}

pub struct Solutions {
    /// By greatest height and by belief: the fewest leaves of a plan, if there is one.
    widths: Vec<Vec<Option<usize>>>,
}

impl Solutions {
    /// The least height of a plan with at most `width` leaves.
    pub fn least_height(&self, width: Option<usize>) -> Option<usize> {
        let fits = |leaves: usize| width.is_none_or(|width| leaves <= width);
        self.widths.iter().position(|widths| widths[0].is_some_and(fits))
    }
}
