//! The ways in which one builder can make different graphs for the same task.

use std::sync::atomic::AtomicBool;

use fastrand::Rng;

use super::branch::Move;
use super::knowledge;
use crate::model::theory::Theory;
use crate::reasoning::belief::Beliefs;

/// Outcomes that differ by fewer bits of states are equally likely.
const LIKELIER: f32 = 0.05;

/// Shaken prices are this many times the true ones, and up to a quarter more.
const SHAKEN_SCALE: u64 = 16;

/// Which outcomes a branch follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Following {
    /// Those that lead to the aim soonest.
    Hoped,
    /// The likeliest. The long paths then come first, and the short ones make the detours that
    /// sharing asks for.
    Likeliest,
    /// The likeliest, and of equally likely ones not the one hoped for.
    Feared,
}

/// How a graph is built, and when that is given up.
#[derive(Clone, Copy)]
pub(super) struct Style<'a> {
    pub following: Following,
    /// Is set once subplans have turned out hard to share.
    pub struggles: Option<&'a AtomicBool>,
    /// Seeds small changes of the prices, which settle ties another way.
    pub shake: Option<u64>,
    /// No path may cost more.
    pub most_cost: u64,
    pub most_nodes: usize,
    pub most_effort: u64,
}

impl Style<'_> {
    pub const PLAIN: Self = Self {
        following: Following::Hoped,
        struggles: None,
        shake: None,
        most_cost: u64::MAX,
        most_nodes: usize::MAX,
        most_effort: u64::MAX,
    };

    pub fn prices(&self, theory: &Theory) -> Vec<u64> {
        let mut prices = knowledge::prices(theory);
        if let Some(mut rng) = self.shake.map(Rng::with_seed) {
            prices.iter_mut().for_each(|p| *p *= SHAKEN_SCALE + rng.u64(..=SHAKEN_SCALE / 4));
        }
        prices
    }

    /// The first move at which the style wants another outcome followed, and that outcome.
    pub fn first_turn(&self, beliefs: &Beliefs, moves: &[Move]) -> Option<(usize, usize)> {
        let margin = match self.following {
            Following::Hoped => return None,
            Following::Likeliest => LIKELIER,
            Following::Feared => -LIKELIER,
        };
        let size = |belief| beliefs.log_size(belief);
        moves.iter().enumerate().find_map(|(position, step)| {
            let others = (0..step.outcomes.len()).filter(|&other| other != step.taken);
            let sizes = others.map(|other| (other, size(step.outcomes[other].belief)));
            let (likeliest, most) = sizes.max_by(|a, b| a.1.total_cmp(&b.1))?;
            (most > size(step.to()) + margin).then_some((position, likeliest))
        })
    }
}
