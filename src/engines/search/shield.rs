//! Prepares a step that would derive something that the goal forbids.
//!
//! A relaxed plan never sees that closing a switch also feeds a fault. Once the step is tried, the
//! derivation of the harm shows what else could be undone beforehand, so that it does not arise.

use super::allowance::Allowance;
use super::labelled::Labelled;
use crate::base::meter::Stopped;
use crate::model::theory::{ActionId, Literal};
use crate::reasoning::sample::{Row, Space, State};

/// The actions to take before `action`, so that it makes no derived fluent true that the goal
/// wants false. None are given if there is no harm, or no way to avoid it and come as near.
pub(super) fn shield(
    space: &mut Space,
    labelled: &mut Labelled,
    (state, action): (&State, ActionId),
    allowance: Allowance,
) -> Result<Vec<ActionId>, Stopped> {
    let mut guarded = labelled.forbidden().to_vec();
    guarded.retain(|&literal| state.row(literal.into()) == Some(Row::NONE));
    if guarded.is_empty() || !space.step(state, action) {
        return Ok(Vec::new());
    }
    let (mut before, mut after) = (state.clone(), space.changed(state));
    let (mut steps, mut distance) = (Vec::new(), None);
    while let Some(&harm) = guarded.iter().find(|&&l| after.row(l.into()) != Some(Row::NONE)) {
        if steps.is_empty() {
            distance = labelled.estimate(space, &after).map(|estimate| estimate.price);
        }
        let grounds = space.grounds(&after, harm);
        let mut best: Option<((u32, u64), ActionId, State)> = None;
        for step in space.options(&before) {
            let mut effects = space.flat.effects(step).flat_map(|(_, literals)| literals);
            let undoes = |literal: &Literal| grounds.contains(&!*literal);
            if steps.contains(&step) || !effects.any(undoes) || !space.step(&before, step) {
                continue;
            }
            let mut then = space.changed(&before);
            if space.apply(&mut then, action)
                && grounds.iter().any(|&l| then.row(l.into()) != after.row(l.into()))
                && let Some(estimate) = labelled.estimate(space, &then)
                && distance.is_none_or(|distance| estimate.price <= distance)
            {
                // The harm that is left does not count, or the cut would be made as early as it can.
                let goal =
                    space.flat.goal.iter().filter(|&&atom| after.row(atom) != Some(Row::NONE));
                let rank =
                    (goal.map(|&atom| space.misses(&then, atom)).sum::<u32>(), estimate.price);
                if best.as_ref().is_none_or(|(least, ..)| rank < *least) {
                    best = Some((rank, step, then));
                }
            }
            allowance
                .spend(space.take_effort() + labelled.take_effort() + 4 * space.flat.goal.len())?;
        }
        let Some((_, step, then)) = best else { return Ok(Vec::new()) };
        space.apply(&mut before, step);
        steps.push(step);
        after = then;
    }
    Ok(steps)
}
