//! The cheapest plan for a task that falls into parts which no action ties together.
//!
//! Each part is searched alone, so their beliefs add up and do not multiply. Where only
//! preconditions tie the parts, the task without those still gives a bound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use indexmap::map::Entry;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;

use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::model::theory::{ActionId, Atom, Flat, Formula, Theory};
use crate::reasoning::sample::{Row, Space, State, for_each_world};

/// A part whose search needs more memory than this is given up.
const MOST_BYTES: usize = 200 << 20;

#[derive(Default)]
struct Part {
    variables: Vec<usize>,
    actions: Vec<ActionId>,
    goal: Vec<Atom>,
}

struct Reached {
    cost: u64,
    from: Option<(usize, ActionId)>,
    /// Of the part's variables.
    rows: Box<[Row]>,
}

/// A cheapest sequence for the sample, if there are several parts and none is too large.
pub(super) fn cheapest(space: &mut Space, meter: &Meter) -> Result<Option<Vec<ActionId>>> {
    let theory = space.flat.theory;
    meter.spend(20 * space.flat.size())?;
    let parts = if theory.laws.is_empty() && theory.strata.is_empty() {
        parts(space.flat, true)
    } else {
        Vec::new()
    };
    if parts.len() < 2 {
        return Ok(None);
    }
    let mut plan = Vec::new();
    for part in &parts {
        let Some(actions) = search(space, part, meter)? else { return Ok(None) };
        plan.extend(actions);
    }
    Ok(Some(plan))
}

/// The task of the parts that have some of the goal, without the preconditions that tie them to any
/// other. Also the costs of the actions that it leaves out, with 0 for those that it has.
pub(super) fn loosened(flat: &Flat) -> Option<(Theory, Vec<u64>)> {
    let parts = parts(flat, false);
    if parts.len() < 2 {
        return None;
    }
    let mut theory = flat.theory.clone();
    let mut costs = theory.costs();
    let mut has_dropped = false;
    let mut kept = vec![Formula::FALSE; costs.len()];
    for Part { variables, actions, .. } in &parts {
        let is_own = |conjunct: &&Formula| {
            conjunct.literals().iter().all(|l| variables.binary_search(&l.fluent().index()).is_ok())
        };
        for &action in actions {
            let conjuncts = flat.theory.action(action).precondition.conjuncts();
            has_dropped |= !conjuncts.iter().all(|conjunct| is_own(&conjunct));
            (kept[action.index()], costs[action.index()]) =
                (Formula::and(conjuncts.iter().filter(is_own).cloned()), 0);
        }
    }
    theory.actions.iter_mut().zip(kept).for_each(|(action, kept)| action.precondition = kept);
    has_dropped.then_some((theory, costs))
}

/// The parts that have some of the goal. A variable that nothing changes ties nothing, and
/// preconditions tie only if `is_exact`.
fn parts(flat: &Flat, is_exact: bool) -> Vec<Part> {
    let written = |action| {
        flat.effects(action).flat_map(|(_, literals)| literals).map(|l| l.fluent().index())
    };
    let mut changes = vec![false; flat.variables];
    flat.theory.action_ids().flat_map(written).for_each(|variable| changes[variable] = true);
    let (first_action, first_goal) = (flat.variables, flat.variables + flat.actions.len());
    let mut sets = UnionFind::new(first_goal + flat.goal.len());
    let mut tie = |owner, variable: usize| _ = changes[variable] && sets.union(owner, variable);
    for action in flat.theory.action_ids() {
        let owner = first_action + action.index();
        written(action).for_each(|variable| tie(owner, variable));
        read_by(flat, action)
            .take(flat.action(action).conditions.len() + usize::from(is_exact))
            .for_each(|atoms| flat.for_each_variable(atoms, &mut |variable| tie(owner, variable)));
    }
    for (index, &atom) in flat.goal.iter().enumerate() {
        flat.for_each_variable(&[atom], &mut |variable| tie(first_goal + index, variable));
    }
    let mut parts = IndexMap::<_, Part, FxBuildHasher>::default();
    for (member, root) in sets.into_labeling().into_iter().enumerate() {
        let part = parts.entry(root).or_default();
        match member {
            _ if member >= first_goal => part.goal.push(flat.goal[member - first_goal]),
            _ if member >= first_action => part.actions.push(ActionId::new(member - first_action)),
            _ => part.variables.push(member),
        }
    }
    parts.into_values().filter(|part| !part.goal.is_empty()).collect()
}

/// The distinct worlds of the state, as far as the variables go. Where in the sample each of them
/// sits makes no difference to what can follow.
fn worlds(space: &Space, state: &State, variables: &[usize]) -> Box<[u32]> {
    let mut worlds = vec![Vec::new(); 64 * space.words];
    for &variable in variables {
        for_each_world(space.bits(state.rows[variable]), |world| {
            worlds[world].push(variable as u32)
        });
    }
    worlds.sort_unstable();
    worlds.dedup();
    worlds.join(&u32::MAX).into()
}

/// Dijkstra's search over the part's beliefs.
fn search(space: &mut Space, part: &Part, meter: &Meter) -> Result<Option<Vec<ActionId>>> {
    let (flat, mut state) = (space.flat, space.initial.clone());
    let mut variables = part.variables.clone();
    let conditions =
        part.actions.iter().flat_map(|&action| read_by(flat, action)).chain([&part.goal[..]]);
    conditions
        .for_each(|atoms| flat.for_each_variable(atoms, &mut |variable| variables.push(variable)));
    variables.sort_unstable();
    variables.dedup();
    let rows =
        |state: &State| Box::from_iter(part.variables.iter().map(|&variable| state.rows[variable]));
    let mut reached = IndexMap::<_, Reached, FxBuildHasher>::default();
    reached.insert(
        worlds(space, &state, &variables),
        Reached { cost: 0, from: None, rows: rows(&state) },
    );
    let (mut queue, mut bytes) = (BinaryHeap::from([Reverse((0, 0))]), 0);
    while let Some(Reverse((cost, node))) =
        queue.pop().filter(|_| bytes + space.bytes() < MOST_BYTES)
    {
        if reached[node].cost < cost {
            continue;
        }
        part.variables
            .iter()
            .zip(&reached[node].rows)
            .for_each(|(&variable, &row)| state.rows[variable] = row);
        if space.knows(&state, &part.goal) {
            let back =
                std::iter::successors(reached[node].from, |&(parent, _)| reached[parent].from);
            return Ok(Some(
                back.map(|(_, action)| action).collect::<Vec<_>>().into_iter().rev().collect(),
            ));
        }
        for &action in &part.actions {
            if !space.step(&state, action) || space.changes.is_empty() {
                continue;
            }
            let (after, cost) =
                (space.changed(&state), cost.saturating_add(flat.theory.action(action).cost));
            let entry = reached.entry(worlds(space, &after, &variables));
            meter.spend(after.rows.len() + 3000 * space.words + 10 * entry.key().len())?;
            if !matches!(&entry, Entry::Occupied(known) if known.get().cost <= cost) {
                queue.push(Reverse((cost, entry.index())));
                bytes += 100 + 4 * (entry.key().len() + part.variables.len());
                entry.insert_entry(Reached {
                    cost,
                    from: Some((node, action)),
                    rows: rows(&after),
                });
            }
        }
        meter.spend(space.take_effort())?;
    }
    Ok(None)
}

/// The conditions of the action's effects, and then its precondition.
fn read_by<'a>(flat: &'a Flat, action: ActionId) -> impl Iterator<Item = &'a [Atom]> {
    flat.effects(action)
        .map(|(condition, _)| condition)
        .chain([&flat.action(action).precondition[..]])
}
