//! The cheapest plan for a task that falls into parts which no action ties together.
//!
//! Each part is searched alone, so their beliefs add up and do not multiply.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use indexmap::map::Entry;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;

use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::model::theory::{ActionId, Atom, Flat};
use crate::reasoning::sample::{Row, Space};

/// A part whose search needs more memory than this is given up.
const MOST_BYTES: usize = 200 << 20;

#[derive(Default)]
struct Part {
    variables: Vec<usize>,
    actions: Vec<ActionId>,
    goal: Vec<Atom>,
}

/// A cheapest sequence for the sample, if there are several parts and none is too large.
pub(super) fn cheapest(space: &mut Space, meter: &Meter) -> Result<Option<Vec<ActionId>>> {
    let theory = space.flat.theory;
    meter.spend(20 * space.flat.size())?;
    let parts = if theory.laws.is_empty() && theory.strata.is_empty() {
        parts(space.flat)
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

/// The parts that have some of the goal. A variable that nothing changes ties nothing.
fn parts(flat: &Flat) -> Vec<Part> {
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
        let conditions = flat
            .effects(action)
            .map(|(condition, _)| condition)
            .chain([&flat.action(action).precondition[..]]);
        conditions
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

/// Dijkstra's search over the part's rows.
fn search(space: &mut Space, part: &Part, meter: &Meter) -> Result<Option<Vec<ActionId>>> {
    let mut state = space.initial.clone();
    let key = |rows: &[Row]| Box::from_iter(part.variables.iter().map(|&variable| rows[variable]));
    let mut reached =
        IndexMap::<Box<[Row]>, (u64, Option<(usize, ActionId)>), FxBuildHasher>::default();
    reached.insert(key(&state.rows), (0, None));
    let mut queue = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((cost, node))) = queue.pop() {
        let Some((rows, _)) = reached.get_index(node).filter(|(_, (best, _))| *best == cost) else {
            continue;
        };
        part.variables.iter().zip(rows).for_each(|(&variable, &row)| state.rows[variable] = row);
        if space.knows(&state, &part.goal) {
            let back = std::iter::successors(reached[node].1, |&(parent, _)| reached[parent].1);
            return Ok(Some(
                back.map(|(_, action)| action).collect::<Vec<_>>().into_iter().rev().collect(),
            ));
        }
        for &action in &part.actions {
            if !space.step(&state, action) || space.changes.is_empty() {
                continue;
            }
            let way =
                (cost.saturating_add(space.flat.theory.action(action).cost), Some((node, action)));
            let entry = reached.entry(key(&space.changed(&state).rows));
            if !matches!(&entry, Entry::Occupied(known) if known.get().0 <= way.0) {
                queue.push(Reverse((way.0, entry.index())));
                entry.insert_entry(way);
            }
            meter.spend(60 + state.rows.len())?;
        }
        meter.spend(space.take_effort())?;
        if reached.len() * (100 + size_of::<Row>() * part.variables.len()) + space.bytes()
            > MOST_BYTES
        {
            break;
        }
    }
    Ok(None)
}
