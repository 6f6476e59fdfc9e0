//! One initial world from which no plan reaches the goal, even if everything is known.
//!
//! When everything is seen, a task has a plan exactly if each of its worlds has one. So a few worlds
//! that are short to describe are tried first, and then the set of all worlds is halved.

use indexmap::IndexSet;

use super::listed;
use super::probe::Ask;
use crate::engines::options::Outcome;
use crate::formats::translate::{may_hold, possible_from};
use crate::model::theory::{Fluent, InitialWorlds, Literal, Theory};
use crate::reasoning::circuit::has_initial_world;

/// Literals and actions that all samples together may take to build and to test.
const SAMPLING_EFFORT: usize = 2_000_000;
/// Past this many, halving gets there sooner than planning for each sample.
const MOST_PLANNED: usize = 24;

/// A value for each uncertain fluent.
type World = Vec<Literal>;

/// The world with the fewest true atoms, and for each uncertain atom the like in which it holds.
pub(super) fn samples(theory: &Theory) -> Vec<World> {
    let mut worlds = InitialWorlds::new(theory);
    let groups = worlds.groups().to_vec();
    let mut closest = |group: &[Fluent], wanted: Option<Fluent>| {
        let others = group.iter().filter(|&&fluent| Some(fluent) != wanted).map(|f| f.is(false));
        let wishes: Vec<_> = wanted.map(|f| f.is(true)).into_iter().chain(others).collect();
        let mut model = worlds.closest_model(&wishes)?;
        model.sort_unstable();
        Some(group.iter().map(|f| f.is(model.binary_search(f).is_ok())).collect::<World>())
    };
    let Some(plain) = groups.iter().map(|group| closest(group, None)).collect::<Option<Vec<_>>>()
    else {
        return Vec::new();
    };
    let most = SAMPLING_EFFORT / (1 + theory.fluents.len() + theory.actions.len());
    let mut found = IndexSet::from([plain.concat()]);
    let members =
        groups.iter().enumerate().flat_map(|(g, group)| group.iter().map(move |&f| (g, f)));
    for (group, fluent) in members.take(most) {
        if let Some(model) = closest(&groups[group], Some(fluent)) {
            found.insert([plain[..group].concat(), model, plain[group + 1..].concat()].concat());
        }
    }
    Vec::from_iter(found)
}

/// A sample from which the goal is unreachable even if nothing is ever undone.
pub(super) fn plainly_hopeless(theory: &Theory, samples: &[World]) -> Option<String> {
    let is_hopeless = |world: &&World| !may_hold(&theory.goal, &possible_from(theory, world));
    samples.iter().find(is_hopeless).map(|world| describe(theory, world))
}

/// What is certain once the task is proved to have no plan in the easiest mode.
pub(super) fn some_world(samples: &[World], is_chancy: bool) -> String {
    let start = if is_certain(samples) { "the initial state" } else { "some initial world" };
    let how = if is_chancy {
        "is sure to reach the goal, even with loops and"
    } else {
        "reaches the goal, even"
    };
    format!("from {start}, no plan {how} if everything is known")
}

fn is_certain(samples: &[World]) -> bool {
    samples.first().is_some_and(Vec::is_empty)
}

/// A world for which the planner proves that there is no plan. `is_proved` says that there is one.
pub(super) fn hopeless(
    theory: &Theory,
    samples: &[World],
    is_proved: bool,
    ask: Ask,
) -> Option<String> {
    if is_certain(samples) {
        return None;
    }
    let mut narrowed = theory.clone();
    let mut has_no_plan = |given: &[Literal]| {
        narrowed.initially = [&theory.initially[..], given].concat();
        Some(has_initial_world(&narrowed).ok()? && matches!(ask(&narrowed)?, Outcome::Unsolvable))
    };
    let mut tried = samples.iter().take(MOST_PLANNED);
    if let Some(world) = tried.find(|world| has_no_plan(world) == Some(true)) {
        return Some(describe(theory, world));
    }
    let mut world = World::new();
    for fluent in samples.first().filter(|_| is_proved)?.iter().map(|literal| literal.fluent()) {
        let is_false = has_no_plan(&[&world[..], &[fluent.is(false)]].concat())?;
        world.push(fluent.is(!is_false));
    }
    Some(describe(theory, &world))
}

fn describe(theory: &Theory, world: &[Literal]) -> String {
    let holding: Vec<_> = world.iter().copied().filter(|literal| literal.is_positive()).collect();
    let start = if world.is_empty() {
        "the initial state".into()
    } else if holding.is_empty() || holding.len() == world.len() {
        format!("the initial world with {}", listed(theory, world))
    } else {
        format!("the initial world with {} and no other uncertain atom", listed(theory, &holding))
    };
    format!("from {start}, no plan reaches the goal, even if everything is known")
}
