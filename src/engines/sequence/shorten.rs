//! Removes needless actions from a sequence.
//!
//! Each action in turn is left out, together with every later one that is then not applicable or
//! changes nothing. If the goal still holds in the sample, they all stay out. A trial ends early
//! when it comes to the same state at the same place as the one before it.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::base::meter::{Meter, Stopped};
use crate::model::theory::{ActionId, Atom};
use crate::reasoning::sample::{Space, State};

/// `actions` must lead to `goal` in the sample. Ends early when the meter passes `deadline`.
pub(crate) fn shorten(
    space: &mut Space,
    goal: &[Atom],
    mut actions: Vec<ActionId>,
    meter: &Meter,
    deadline: u64,
) -> Result<Vec<ActionId>, Stopped> {
    let mut before = Run { state: space.initial.clone(), hash: 0 };
    let mut trial = before.clone();
    let mut kept = Vec::new();
    // For each place, the hash of a state from which the actions after it fail.
    let mut failed = vec![None; actions.len()];
    // The actions from `settled` on have been tried since the last gain.
    let (mut position, mut settled, mut gained) = (0, actions.len(), 0);
    while meter.spent() < deadline {
        if position >= settled {
            if gained == 0 {
                break;
            }
            (position, settled) = (0, std::mem::take(&mut gained));
            before = Run { state: space.initial.clone(), hash: 0 };
            continue;
        }
        trial.state.clone_from(&before.state);
        trial.hash = before.hash;
        kept.clear();
        let is_new = (position + 1..actions.len()).all(|place| {
            kept.extend(trial.take(space, actions[place]).then_some(actions[place]));
            let key = Some((trial.hash, trial.state.depth));
            std::mem::replace(&mut failed[place], key) != key
        });
        if is_new && space.knows(&trial.state, goal) {
            actions.splice(position.., kept.drain(..));
            failed.fill(None);
            (settled, gained) = (actions.len(), position);
        } else {
            before.take(space, actions[position]);
            position += 1;
        }
        meter.spend(
            space.take_effort() + 2 * (actions.len() - position) + trial.state.rows.len() / 16,
        )?;
    }
    Ok(actions)
}

/// A state with a hash of how it differs from the initial one.
#[derive(Clone)]
struct Run {
    state: State,
    hash: u64,
}

impl Run {
    /// Whether the action is applicable and does something.
    fn take(&mut self, space: &mut Space, action: ActionId) -> bool {
        if !space.step(&self.state, action) {
            return false;
        }
        let key = |change| fastrand::Rng::with_seed(FxBuildHasher.hash_one(change)).u64(..);
        for &(fluent, row) in &space.changes {
            self.hash ^= key((fluent, row)) ^ key((fluent, self.state.rows[fluent]));
        }
        space.commit(&mut self.state)
    }
}

/// Runs those of `actions` that are applicable and do something, and lists them in `kept`.
pub(crate) fn replay(
    space: &mut Space,
    state: &mut State,
    actions: &[ActionId],
    kept: &mut Vec<ActionId>,
) {
    kept.extend(actions.iter().filter(|&&action| space.step(state, action) && space.commit(state)));
}
