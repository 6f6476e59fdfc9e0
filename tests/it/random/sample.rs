//! Random tasks of every kind that matters, each with its answers by brute force.
//!
//! Most random tasks are hopeless or trivial. So each seed asks for one kind of task, and draws
//! until brute force says that it has one.

use std::sync::LazyLock;

use ascplan::Task;
use fastrand::Rng;

use super::beliefs::{BeliefGraph, Solutions};
use super::draw::Draw;
use super::plans::JsonPlan;
use super::worlds::Worlds;
use crate::support::parse;

/// Enough to meet every kind of task twenty times in a few seconds.
const DEFAULT_DRAWS: u64 = 160;
/// Exploring the beliefs is the costly part, and serves for any goal.
const GOALS_PER_DOMAIN: usize = 12;

#[derive(Clone, Copy, Debug)]
enum Kind {
    Unsolvable,
    Solvable,
    Long,
    Branching,
    BranchingBesideDeadEnd,
    BranchingLowersHeight,
    UncertainWithLaws,
    LongAndUncertain,
}

const KINDS: [Kind; 8] = [
    Kind::Unsolvable,
    Kind::Solvable,
    Kind::Long,
    Kind::Branching,
    Kind::BranchingBesideDeadEnd,
    Kind::BranchingLowersHeight,
    Kind::UncertainWithLaws,
    Kind::LongAndUncertain,
];

/// `ASCPLAN_DRAWS` seeds, from `ASCPLAN_FIRST_SEED` on.
pub fn seeds() -> std::ops::Range<u64> {
    static SEEDS: LazyLock<(u64, u64)> = LazyLock::new(|| {
        let setting = |name| std::env::var(name).ok().map(|value| value.parse().unwrap());
        (
            setting("ASCPLAN_FIRST_SEED").unwrap_or(0),
            setting("ASCPLAN_DRAWS").unwrap_or(DEFAULT_DRAWS),
        )
    });
    SEEDS.0..SEEDS.0 + SEEDS.1
}

/// A task's text, which is shown if a test fails while it lives.
pub struct Exhibit {
    pub seed: u64,
    pub pddl: String,
}

impl Exhibit {
    pub fn task(&self) -> Task {
        parse(&self.pddl)
    }
}

impl Drop for Exhibit {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!(
                "ASCPLAN_FIRST_SEED={} ASCPLAN_DRAWS=1 repeats this task:\n{}",
                self.seed, self.pddl
            );
        }
    }
}

pub struct Sample {
    pub exhibit: Exhibit,
    pub worlds: Worlds,
    pub solutions: Solutions,
    /// A plan of least height, if there is any.
    pub plan: Option<JsonPlan>,
}

pub fn samples() -> impl Iterator<Item = Sample> {
    // The tests share the search, by keeping the generator as it was before the lucky draw.
    static LUCKY: LazyLock<Vec<Rng>> = LazyLock::new(|| {
        let search = |seed| {
            let mut rng = Rng::with_seed(seed);
            std::iter::repeat_with(|| rng.fork()).find(|rng| attempt(seed, rng.clone()).is_some())
        };
        seeds().filter_map(search).collect()
    });
    seeds().zip(&*LUCKY).map(|(seed, rng)| attempt(seed, rng.clone()).unwrap())
}

fn attempt(seed: u64, mut rng: Rng) -> Option<Sample> {
    let kind = KINDS[seed as usize % KINDS.len()];
    let mut draw = Draw::for_seed(&mut rng, seed);
    let mut worlds = Worlds::new(draw.model());
    let graph = kind.may_fit(&worlds).then(|| BeliefGraph::explore(&worlds))??;
    let solutions = (0..GOALS_PER_DOMAIN).find_map(|_| {
        worlds.model.goal = draw.goal();
        Some(graph.solve(&worlds)).filter(|solutions| kind.fits(&worlds, &graph, solutions))
    })?;
    let exhibit = Exhibit { seed, pddl: worlds.model.pddl() };
    Some(Sample { exhibit, plan: graph.plan(&worlds, &solutions), worlds, solutions })
}

impl Kind {
    /// What can be told before the beliefs are explored.
    fn may_fit(self, worlds: &Worlds) -> bool {
        let count = worlds.initial().len();
        let senses = worlds.actions.iter().any(|action| !action.observes.is_empty());
        match self {
            Self::Unsolvable | Self::Solvable | Self::Long => count > 0,
            Self::LongAndUncertain => count > 2,
            Self::UncertainWithLaws => count > 1 && !worlds.model.laws.is_empty(),
            _ => count > 0 && senses,
        }
    }

    fn fits(self, worlds: &Worlds, graph: &BeliefGraph, solutions: &Solutions) -> bool {
        let conformant = solutions.least_height(Some(1));
        let Some(height) = solutions.least_height(None) else {
            return matches!(self, Self::Unsolvable) && graph.has_goal_state(worlds);
        };
        match self {
            Self::Unsolvable => false,
            Self::Solvable => true,
            Self::Long => height >= 4,
            Self::Branching => conformant.is_none(),
            Self::BranchingBesideDeadEnd => {
                conformant.is_none() && graph.starts_beside_dead_end(solutions)
            }
            Self::BranchingLowersHeight => conformant != Some(height) && height >= 3,
            Self::UncertainWithLaws => height >= 2,
            Self::LongAndUncertain => height >= 3,
        }
    }
}
