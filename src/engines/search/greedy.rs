//! Greedy best-first search over sampled beliefs, guided by the labelled relaxed plan.
//!
//! A belief is *stale* if each of its rows has been seen before with the same estimate. Stale ones
//! wait until all others are done, as in best-first width search. Otherwise the combinations of
//! irrelevant steps would fill every plateau. For the same reason a step that is not helpful, and changes
//! nothing in a world where the demand is not yet met, leads to a stale belief without an estimate.

use rustc_hash::FxHashSet;

use super::allowance::Allowance;
use super::labelled::{Estimate, Labelled};
use super::shield::shield;
use super::tree::{Found, Tree};
use crate::base::meter::Stopped;
use crate::engines::frontier::Frontier;
use crate::reasoning::sample::{Space, State, StateId};

/// What the search tries to make small.
#[derive(Clone, Copy, Debug)]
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
    allowance: Allowance,
) -> Result<Found, Stopped> {
    let estimate = labelled.estimate(space, start);
    search(space, labelled, (start, estimate), guide, allowance)
}

/// As [`greedy`], when the last relaxed plan was for the start.
fn search(
    space: &mut Space,
    labelled: &mut Labelled,
    (start, first): (&State, Option<Estimate>),
    guide: Guide,
    allowance: Allowance,
) -> Result<Found, Stopped> {
    let mut tree = Tree::new(start);
    let mut frontier = Frontier::new();
    let mut seen = FxHashSet::default();
    let mut fresh = Some(StateId::FIRST);
    let mut has_leapt = false;
    // The node whose actions were last listed, those actions, and a world that it fails in.
    let (mut listed, mut options, mut focus) = (None, Vec::new(), None);
    while tree.bytes(space) + 16 * seen.len() <= allowance.bytes {
        if let Some(node) = fresh {
            tree.visit(node);
            allowance
                .spend(space.take_effort() + labelled.take_effort() + 40 + start.rows.len() / 2)?;
            let is_met = labelled.is_met(space, &tree.state);
            if is_met && !labelled.watches_all_goals {
                return Ok(Found::Plan(tree.path_to(node)));
            }
            let estimate =
                if node == StateId::FIRST { first } else { labelled.estimate(space, &tree.state) };
            if let Some(estimate) = estimate {
                if is_met {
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
                    let passed = leap(space, labelled, &mut tree, allowance)?;
                    if let Some((&landing, passed)) = passed.split_last() {
                        passed.iter().for_each(|&at| _ = frontier.push((true, key.1), at, vec![]));
                        (fresh, has_leapt) = (Some(landing), true);
                        continue;
                    }
                }
            }
        }
        allowance.spend(space.take_effort() + labelled.take_effort() + 30)?;
        let mut is_helpful = true;
        let next = frontier.pop(|node, first| {
            if listed != Some(node) {
                tree.visit(node);
                (listed, options) = (Some(node), space.options(&tree.state));
                focus = labelled.unmet_world(space, &tree.state);
            }
            is_helpful = false;
            options.get(options.partition_point(|action| action.index() < first)).copied()
        });
        let Some((parent, action)) = next else { return Ok(Found::Nothing) };
        tree.visit(parent);
        fresh = tree.grow(space, action);
        if let (Some(node), Some(world), false) = (fresh, focus, is_helpful)
            && matches!(guide, Guide::Leaps)
            && !space.changes_world(&tree.state, world)
        {
            frontier.push((true, (u64::MAX, 0)), node, Vec::new());
            fresh = None;
        }
    }
    Ok(Found::GaveUp)
}

/// Takes those steps of the relaxed plan that lead to new beliefs, and returns the beliefs.
fn leap(
    space: &mut Space,
    labelled: &mut Labelled,
    tree: &mut Tree,
    allowance: Allowance,
) -> Result<Vec<StateId>, Stopped> {
    let (plan, mut passed) = (labelled.relaxed_plan().to_vec(), Vec::new());
    for action in plan {
        let preparations = shield(space, labelled, (&tree.state, action), allowance)?;
        for action in preparations.into_iter().chain([action]) {
            if let Some(child) = tree.grow(space, action) {
                passed.push(child);
                tree.visit(child);
                allowance.spend(40 + tree.state.rows.len() / 8)?;
                if labelled.is_met(space, &tree.state) {
                    return Ok(passed);
                }
            }
        }
    }
    Ok(passed)
}

/// Demands the goal bit by bit, with one search for each further conjunct in a few more worlds.
/// Helpful actions then concern one matter at a time, so unrelated plateaus do not multiply.
pub(super) fn in_stages(
    space: &mut Space,
    labelled: &mut Labelled,
    start: &State,
    allowance: Allowance,
) -> Result<Found, Stopped> {
    let (mut state, mut actions) = (start.clone(), Vec::new());
    labelled.demand_nothing(space);
    let mut estimate = labelled.demand_more(space, &state);
    while estimate.is_some() && !space.is_goal(&state) {
        let found = search(space, labelled, (&state, estimate), Guide::Leaps, allowance)?;
        let Found::Plan(stage) = found else { break };
        let mut after = state.clone();
        space.apply_all(&mut after, &stage);
        estimate = labelled.demand_more(space, &after);
        if estimate.is_some() {
            state = after;
            actions.extend(stage);
        } else if !std::mem::replace(&mut labelled.watches_all_goals, true) {
            // The stage ruined a goal that was not yet demanded.
            estimate = labelled.estimate(space, &state);
        }
    }
    Ok(if space.is_goal(&state) { Found::Plan(actions) } else { Found::GaveUp })
}
