//! The initial worlds that a policy has yet to provide for.

use super::policy::{PointId, Policy};
use super::space::{Space, State};
use crate::base::error::Result;
use crate::model::theory::{Fluent, InitialWorlds};
use crate::reasoning::circuit::{Circuit, initial_flow};

/// What one call to clingo takes, and each gate of its circuit.
const SOLVER_EFFORT: usize = 300_000;
const GATE_EFFORT: usize = 1000;

/// All initial worlds, unless there are more than `most` or they are hard to list.
pub(crate) fn all_worlds(space: &Space, most: usize) -> Option<Vec<State>> {
    let mut initial = InitialWorlds::new(space.theory);
    let certain = space.theory.fluent_ids().filter(|&fluent| initial.is_always_true(fluent));
    let mut worlds: Vec<Vec<Fluent>> = vec![certain.collect()];
    for group in 0..initial.groups().len() {
        let models = initial.all_models(group, most / worlds.len().max(1))?;
        let joined =
            worlds.iter().flat_map(|world| models.iter().map(move |m| [&world[..], m].concat()));
        worlds = joined.collect();
    }
    Some(worlds.into_iter().map(|world| space.state(world)).collect())
}

impl Policy<'_> {
    /// An initial world that has the needs of none of the nodes that the start leads to.
    pub fn neglected_world(&self) -> Result<Option<State>> {
        let (theory, mut circuit) = (self.space.theory, Circuit::new());
        let (flow, is_world) = initial_flow(theory, &mut circuit);
        let mut required = vec![is_world];
        for to in self[PointId::START].edges.iter().filter_map(|edge| edge.to) {
            required.push(!circuit.and(self[to].needs.literals.iter().map(|&l| flow.value(l))));
        }
        self.space
            .meter
            .spend(SOLVER_EFFORT + GATE_EFFORT * (circuit.size() + theory.fluents.len()))?;
        Ok(circuit.satisfy(&required, &flow.values)?.map(|found| {
            self.space.state(theory.fluent_ids().filter(|f| found.holds(flow.value(f.is(true)))))
        }))
    }
}
