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
mod watch;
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

/// A policy built while dead ends were being learned has detours, so it is built again.
const MOST_ROUNDS: usize = 3;

/// `None` if there is no plan, which is proved if the space [is whole](Space::is_whole). With
/// `prices` the heuristic takes actions to cost at random, which gives another policy.
pub(super) fn search<'a>(space: &'a Space<'a>, prices: Option<Rng>) -> Result<Option<Policy<'a>>> {
    let mut finder = Finder::new(space, prices)?;
    let worlds = all_worlds(space, MOST_LISTED_WORLDS);
    let mut best: Option<(usize, Policy)> = None;
    for _ in 0..MOST_ROUNDS {
        let Some(policy) = build::build(space, &mut finder, worlds.as_deref())? else {
            return Ok(None);
        };
        let size = policy.reachable().len();
        if best.as_ref().is_some_and(|best| best.0 <= size) {
            break;
        }
        let is_direct = policy.setbacks == 0 || finder.dead_ends.count() == 0;
        best = Some((size, policy));
        if is_direct {
            break;
        }
    }
    Ok(best.map(|best| best.1))
}
