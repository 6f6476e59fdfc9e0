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

/// A policy built while dead ends were being learned has detours, so it is built again, for up to
/// this effort.
const REBUILDING_EFFORT: u64 = 20_000_000;

/// Then other prices are tried for a few milliseconds, or so many times.
const POLISHING_EFFORT: u64 = 1_500_000;
const POLISHING_ROUNDS: usize = 8;

/// Builds policies, and keeps what it learns of dead ends from one to the next.
pub(super) struct Search<'a> {
    finder: Finder<'a>,
    worlds: Option<Vec<State>>,
    random: Rng,
}

impl<'a> Search<'a> {
    pub fn new(space: &'a Space<'a>, seed: u64) -> Result<Self> {
        let worlds = all_worlds(space, MOST_LISTED_WORLDS);
        Ok(Self { finder: Finder::new(space)?, worlds, random: Rng::with_seed(seed) })
    }

    fn build(&mut self, effort: u64) -> Result<Option<Policy<'a>>> {
        let space = self.finder.space;
        let deadline = space.meter.spent().saturating_add(effort);
        build::build(space, &mut self.finder, self.worlds.as_deref(), deadline)
    }

    /// `None` if there is no plan, which is proved if the space [is whole](Space::is_whole).
    pub fn first(&mut self) -> Result<Option<Policy<'a>>> {
        let Some(mut best) = self.build(u64::MAX)? else { return Ok(None) };
        let smaller = |best: Policy<'a>, other: Option<Policy<'a>>| {
            other.filter(|other| other.size() < best.size()).unwrap_or(best)
        };
        if self.finder.dead_ends.count() > 0 {
            best = smaller(best, self.build(REBUILDING_EFFORT)?);
        }
        let meter = self.finder.space.meter;
        let deadline = meter.spent() + POLISHING_EFFORT;
        let rounds = if meter.spent() < 2 * POLISHING_EFFORT { POLISHING_ROUNDS } else { 0 };
        for _ in 0..rounds {
            best = smaller(best, self.another(deadline.saturating_sub(meter.spent()))?);
        }
        Ok(Some(best))
    }

    /// A policy under other prices, unless that takes more than about `effort`.
    pub fn another(&mut self, effort: u64) -> Result<Option<Policy<'a>>> {
        self.finder.relaxation.reprice(&mut self.random)?;
        self.build(effort)
    }
}
