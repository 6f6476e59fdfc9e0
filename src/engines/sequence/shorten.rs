//! Removes needless actions from a sequence.
//!
//! Each action in turn is left out, together with every later one that is then not applicable or
//! changes nothing. If the goal still holds in the sample, they all stay out.

use crate::base::meter::{Meter, Stopped};
use crate::model::theory::ActionId;
use crate::reasoning::sample::{Space, State};

/// `actions` must reach the goal in the sample. Ends early when the meter passes `deadline`.
pub(crate) fn shorten(
    space: &mut Space,
    mut actions: Vec<ActionId>,
    meter: &Meter,
    deadline: u64,
) -> Result<Vec<ActionId>, Stopped> {
    let mut before = space.initial.clone();
    let mut trial = before.clone();
    let mut kept = Vec::new();
    let (mut position, mut improved) = (0, false);
    while meter.spent() < deadline {
        if position == actions.len() {
            if !std::mem::take(&mut improved) {
                break;
            }
            (position, before) = (0, space.initial.clone());
            continue;
        }
        trial.rows.copy_from_slice(&before.rows);
        trial.depth = before.depth;
        if reaches_goal(space, &mut trial, &actions[position + 1..], &mut kept) {
            actions.splice(position.., kept.drain(..));
            improved = true;
        } else {
            space.apply(&mut before, actions[position]);
            position += 1;
        }
        meter.spend(space.take_effort() + before.rows.len() / 8)?;
    }
    Ok(actions)
}

/// Runs those of `actions` that do something, and lists them in `kept`.
fn reaches_goal(
    space: &mut Space,
    state: &mut State,
    actions: &[ActionId],
    kept: &mut Vec<ActionId>,
) -> bool {
    kept.clear();
    for &action in actions {
        let depth = state.depth;
        if space.apply(state, action) && (!space.changes.is_empty() || depth != state.depth) {
            kept.push(action);
        }
    }
    space.is_goal(state)
}
