//! Looks at every sampled belief that is cheaper to reach than the best plan, the cheapest first.
//!
//! Every real plan is a plan for the sample. So if none of these beliefs is a goal, no plan is
//! better. This is exponential, and gives up when its memory is full.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::allowance::ATTEMPT_BYTES;
use super::refine::confirmed;
use super::tree::{Found, Tree};
use crate::base::error::Result;
use crate::base::meter::{Meter, Stopped};
use crate::engines::incumbent::{Incumbent, Rank};
use crate::engines::sequence::Candidates;
use crate::reasoning::sample::{Space, StateId};

/// Answers when it has proved that no plan is better than the incumbent's.
pub(super) fn cheapest(
    mut candidates: Candidates,
    incumbent: &Incumbent,
    meter: &Meter,
) -> Result<Option<()>> {
    loop {
        let mut space = candidates.space();
        match search(&mut space, || incumbent.rank(), meter)? {
            Found::Plan(actions) => {
                if let Some(plan) = confirmed(&mut candidates, &actions, meter)? {
                    incumbent.offer(plan, "search/cheapest");
                    return Ok(space.is_conclusive().then_some(()));
                } else if candidates.space().reaches_goal(&actions) {
                    return Ok(None);
                }
            }
            Found::Nothing => return Ok(space.is_conclusive().then_some(())),
            Found::GaveUp => return Ok(None),
        }
    }
}

/// The best plan for the sample, if its rank is less than `bound`.
fn search(space: &mut Space, bound: impl Fn() -> Rank, meter: &Meter) -> Result<Found, Stopped> {
    let theory = space.flat.theory;
    let mut tree = Tree::new(&space.initial);
    if space.is_goal(&tree.state) {
        return Ok(Found::Plan(Vec::new()));
    }
    // An entry stands for a node's actions of one cost, and has the rank of the beliefs after them.
    let least = theory.actions.iter().map(|action| action.cost).min().unwrap_or(0);
    let mut queue = BinaryHeap::from([Reverse(((least, 1), StateId::FIRST, least))]);
    while let Some(Reverse((rank, node, cost))) = queue.pop().filter(|entry| entry.0.0 < bound()) {
        if tree.bytes(space) > 2 * ATTEMPT_BYTES {
            return Ok(Found::GaveUp);
        }
        tree.visit(node);
        let options = space.options(&tree.state);
        for &action in options.iter().filter(|&&action| theory.action(action).cost == cost) {
            let Some(child) = tree.grow(space, action) else { continue };
            if space.is_goal(&space.changed(&tree.state)) {
                return Ok(Found::Plan(tree.path_to(child)));
            }
            queue.push(Reverse(((rank.0.saturating_add(least), rank.1 + 1), child, least)));
            meter.spend(60 + tree.state.rows.len() / 8)?;
        }
        let dearer = options.iter().map(|&action| theory.action(action).cost).filter(|&c| c > cost);
        let later = |next: u64| Reverse(((rank.0.saturating_add(next - cost), rank.1), node, next));
        queue.extend(dearer.min().map(later));
        meter.spend(space.take_effort() + 60)?;
    }
    Ok(Found::Nothing)
}
