//! Hill climbing on a cheap measure.
//!
//! From the current belief, breadth-first search finds the nearest one with a smaller measure,
//! and the climb commits to it. That search keeps only *novel* beliefs, in which some fluent has
//! a row that it has not had in this search, so it crosses a long plateau in linear time. Sweeping
//! a grid or gathering the worlds into one then costs no heuristic at all.

use rustc_hash::FxHashSet;

use super::measure::{Gauge, Measure};
use super::tree::Tree;
use crate::engine::{Meter, Stopped};
use crate::sample::{Space, State, StateId};
use crate::theory::ActionId;

/// The beliefs that one plateau may have before the climb is taken to have reached its top.
const PLATEAU_NODES: usize = 20_000;

/// Moves `state` along as long as the measure falls, and returns the actions taken.
pub(super) fn climb(
    space: &mut Space,
    state: &mut State,
    measure: Measure,
    meter: &Meter,
) -> Result<Vec<ActionId>, Stopped> {
    let mut gauge = Gauge::new(measure);
    let mut actions = Vec::new();
    while !space.is_goal(state)
        && let Some(path) = descend(space, state, &mut gauge, meter)?
    {
        path.iter().for_each(|&action| _ = space.apply(state, action));
        actions.extend(path);
    }
    Ok(actions)
}

/// The way to the best of the nearest beliefs with a smaller measure.
fn descend(
    space: &mut Space,
    start: &State,
    gauge: &mut Gauge,
    meter: &Meter,
) -> Result<Option<Vec<ActionId>>, Stopped> {
    gauge.set(space, start);
    let mut bound = gauge.value;
    if bound <= gauge.least() {
        return Ok(None);
    }
    let mut tree = Tree::new(start);
    let mut seen = FxHashSet::default();
    let mut layer = vec![StateId::FIRST];
    let mut best = None;
    meter.spend(start.rows.len())?;
    while best.is_none() && !layer.is_empty() {
        for node in std::mem::take(&mut layer) {
            if node.index() > PLATEAU_NODES || tree.is_full(space) {
                return Ok(best);
            }
            tree.visit(node);
            gauge.set(space, &tree.state);
            for action in space.flat.theory.action_ids() {
                if !space.step(&tree.state, action) {
                    continue;
                }
                let fresh =
                    space.changes.iter().filter(|&&(fluent, row)| row != start.rows[fluent]);
                if fresh.filter(|&&change| seen.insert(change)).count() == 0 {
                    continue;
                }
                let value = gauge.after_step(space, &mut tree.state);
                if value < bound {
                    bound = value;
                    best = Some([tree.path_to(node), vec![action]].concat());
                } else if best.is_none() {
                    layer.extend(tree.add(space, action));
                }
            }
            meter.spend(space.take_effort() + std::mem::take(&mut gauge.effort))?;
        }
    }
    Ok(best)
}
