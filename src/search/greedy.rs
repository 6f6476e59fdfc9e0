//! Greedy best-first search over sampled beliefs, guided by the labelled relaxed plan.

use super::frontier::Frontier;
use super::labelled::{Estimate, Labelled};
use super::tree::{Found, Tree};
use crate::engine::{Meter, Stopped};
use crate::sample::{Space, State, StateId};
use crate::theory::Relaxed;

/// What the search tries to make small.
#[derive(Clone, Copy)]
pub(crate) enum Guide {
    /// The relaxed plan's actions, which favours steps that serve many worlds at once.
    Actions,
    /// The relaxed plan's work summed over the worlds, which rewards progress in any one of them.
    Work,
}

impl Guide {
    fn key(self, estimate: Estimate) -> (u32, u32) {
        match self {
            Self::Actions => (estimate.actions, estimate.work),
            Self::Work => (estimate.work, estimate.actions),
        }
    }
}

pub(super) fn greedy(
    space: &mut Space,
    relaxed: &Relaxed,
    start: &State,
    guide: Guide,
    meter: &Meter,
) -> Result<Found, Stopped> {
    let mut labelled = Labelled::new(space, relaxed);
    let mut tree = Tree::new(start);
    let mut frontier = Frontier::new();
    let mut fresh = Some(StateId::FIRST);
    while !tree.is_full(space) {
        if let Some(node) = fresh {
            tree.visit(node);
            if space.is_goal(&tree.state) {
                return Ok(Found::Plan(tree.path_to(node)));
            }
            if let Some(estimate) = labelled.estimate(space, &tree.state) {
                let mut helpful = Vec::new();
                for &action in
                    labelled.plan.iter().filter(|&&a| space.is_executable(&tree.state, a))
                {
                    if !helpful.contains(&action) {
                        helpful.push(action);
                    }
                }
                frontier.push(guide.key(estimate), node, helpful);
            }
        }
        meter.spend(
            space.take_effort() + std::mem::take(&mut labelled.effort) + 40 + start.rows.len() / 8,
        )?;
        let next = frontier.pop(|node, first| {
            tree.visit(node);
            space
                .flat
                .theory
                .action_ids()
                .skip(first)
                .find(|&a| space.is_executable(&tree.state, a))
        });
        let Some((parent, action)) = next else { return Ok(Found::Nothing) };
        tree.visit(parent);
        fresh = tree.grow(space, action);
    }
    Ok(Found::GaveUp)
}
