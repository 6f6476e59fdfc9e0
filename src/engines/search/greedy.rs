//! Greedy best-first search over sampled beliefs, guided by the labelled relaxed plan.
//!
//! A belief is *stale* if each of its rows has been seen before with the same estimate. Stale ones
//! wait until all others are done, as in best-first width search. Otherwise the combinations of
//! irrelevant steps would fill every plateau.

use rustc_hash::FxHashSet;

use super::labelled::{Estimate, Labelled};
use super::tree::{Found, Tree};
use crate::base::meter::{Meter, Stopped};
use crate::engines::frontier::Frontier;
use crate::reasoning::sample::{Space, State, StateId};

/// What the search tries to make small.
#[derive(Clone, Copy)]
pub(crate) enum Guide {
    /// The relaxed plan's actions, which favours steps that serve many worlds at once.
    Actions,
    /// The relaxed plan's work summed over the worlds, which rewards progress in any one of them.
    Work,
    /// As `Actions`, and the search also leaps along each fresh relaxed plan as far as that can be
    /// executed, as YAHSP does. This is quick, but towards a whole goal it makes long plans.
    Leaps,
}

impl Guide {
    fn key(self, estimate: Estimate) -> (u64, u64) {
        match self {
            Self::Actions | Self::Leaps => (estimate.price, estimate.work),
            Self::Work => (estimate.work, estimate.price),
        }
    }
}

/// Searches for a belief that meets what `labelled` demands.
pub(super) fn greedy(
    space: &mut Space,
    labelled: &mut Labelled,
    start: &State,
    guide: Guide,
    meter: &Meter,
) -> Result<Found, Stopped> {
    let mut tree = Tree::new(start);
    let mut frontier = Frontier::new();
    let mut seen = FxHashSet::default();
    let mut fresh = Some(StateId::FIRST);
    let mut has_leapt = false;
    while !tree.is_full(space, 16 * seen.len()) {
        if let Some(node) = fresh {
            tree.visit(node);
            if let Some(estimate) = labelled.estimate(space, &tree.state) {
                if labelled.is_met(space, &tree.state) {
                    return Ok(Found::Plan(tree.path_to(node)));
                }
                let moved = tree
                    .state
                    .rows
                    .iter()
                    .zip(&start.rows)
                    .enumerate()
                    .filter(|(_, (row, first))| row != first);
                let novelties = moved
                    .filter(|&(fluent, (&row, _))| {
                        seen.insert((estimate.price, fluent as u32, row))
                    })
                    .count();
                let is_stale = novelties == 0 && node != StateId::FIRST;
                let key = (is_stale, guide.key(estimate));
                frontier.push(key, node, labelled.helpful_actions(space, &tree.state));
                if !std::mem::take(&mut has_leapt) && !is_stale && matches!(guide, Guide::Leaps) {
                    let passed = leap(space, labelled, &mut tree);
                    if let Some((&landing, passed)) = passed.split_last() {
                        passed.iter().for_each(|&at| _ = frontier.push((true, key.1), at, vec![]));
                        (fresh, has_leapt) = (Some(landing), true);
                        continue;
                    }
                }
            }
        }
        meter.spend(space.take_effort() + labelled.take_effort() + 40 + start.rows.len())?;
        let next = frontier.pop(|node, first| {
            tree.visit(node);
            space.first_executable(&tree.state, first)
        });
        let Some((parent, action)) = next else { return Ok(Found::Nothing) };
        tree.visit(parent);
        fresh = tree.grow(space, action);
    }
    Ok(Found::GaveUp)
}

/// Takes those steps of the relaxed plan that lead to new beliefs, and returns the beliefs.
fn leap(space: &mut Space, labelled: &Labelled, tree: &mut Tree) -> Vec<StateId> {
    let mut passed = Vec::new();
    for &action in labelled.relaxed_plan() {
        if let Some(child) = tree.grow(space, action) {
            passed.push(child);
            tree.visit(child);
            if labelled.is_met(space, &tree.state) {
                break;
            }
        }
    }
    passed
}

/// Demands the goal bit by bit, with one search for each further conjunct in a few more worlds.
/// Helpful actions then concern one matter at a time, so unrelated plateaus do not multiply.
pub(super) fn in_stages(
    space: &mut Space,
    labelled: &mut Labelled,
    start: &State,
    meter: &Meter,
) -> Result<Found, Stopped> {
    let (mut state, mut actions) = (start.clone(), Vec::new());
    labelled.demand_nothing(space);
    let mut on_course = labelled.demand_more(space, &state);
    while on_course && !space.is_goal(&state) {
        let Found::Plan(stage) = greedy(space, labelled, &state, Guide::Leaps, meter)? else {
            break;
        };
        let mut after = state.clone();
        stage.iter().for_each(|&action| _ = space.apply(&mut after, action));
        if labelled.demand_more(space, &after) {
            state = after;
            actions.extend(stage);
        } else {
            // The stage ruined a goal that was not yet demanded.
            on_course = !std::mem::replace(&mut labelled.watches_all_goals, true);
        }
    }
    Ok(if space.is_goal(&state) { Found::Plan(actions) } else { Found::GaveUp })
}
