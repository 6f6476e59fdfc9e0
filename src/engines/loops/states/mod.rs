//! Plans with loops under full observation, by search over whole states.
//!
//! The idea is that of Muise, McIlraith and Beck's PRP and PR2. [`path`] finds one way to the goal
//! as if nature obliged. The [`policy`] keeps of each state on it only what the rest needs, so that
//! the other outcomes soon fit a node that exists. An outcome with no way on is a dead end, which
//! [`dead_ends`] generalises and the [`relaxation`] learns to avoid.

mod branches;
mod build;
mod dead_ends;
mod indirect;
mod mutexes;
mod outcomes;
mod partial;
mod path;
mod policy;
mod relaxation;
mod rules;
mod space;
mod tree;
mod watch;
mod ways;
mod worlds;

pub(super) use build::follow;
pub(super) use mutexes::rivals;
pub(super) use outcomes::{Outcome, list as list_outcomes};
pub(super) use policy::Policy;
pub(super) use space::{Actions, Space, State, has};
pub(super) use worlds::all_worlds;

use fastrand::Rng;

use crate::base::error::Result;
use path::Finder;

/// More initial worlds than this are not listed, but found as the policy turns out to miss them.
const MOST_LISTED_WORLDS: usize = 1024;

/// A policy built while dead ends were being learned has detours, so it is built again while
/// that helps, for up to this effort.
const REBUILDING_EFFORT: u64 = 20_000_000;

/// `None` if there is no plan, which is proved if the space [is whole](Space::is_whole). With
/// `prices` the heuristic takes actions to cost at random, which gives another policy.
pub(super) fn search<'a>(space: &'a Space<'a>, prices: Option<Rng>) -> Result<Option<Policy<'a>>> {
    let mut finder = Finder::new(space, prices)?;
    let worlds = all_worlds(space, MOST_LISTED_WORLDS);
    let mut build = |deadline| {
        let policy = build::build(space, &mut finder, worlds.as_deref(), deadline);
        policy.map(|policy| policy.map(|p| (p.setbacks > 0 && finder.dead_ends.count() > 0, p)))
    };
    let Some((mut has_detours, mut best)) = build(u64::MAX)? else { return Ok(None) };
    let deadline = space.meter.spent() + REBUILDING_EFFORT;
    while has_detours
        && let Some(next) =
            build(deadline)?.filter(|next| next.1.reachable().len() < best.reachable().len())
    {
        (has_detours, best) = next;
    }
    Ok(Some(best))
}
