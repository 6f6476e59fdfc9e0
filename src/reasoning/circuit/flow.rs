//! A set of states as signals, and the initial worlds in that form.

use super::{Circuit, Signal};
use crate::base::error::Result;
use crate::model::theory::{Constraint, Formula, InitialWorlds, Literal, Theory};

/// The worlds that arrive somewhere, and their state.
#[derive(Clone)]
pub(crate) struct Flow {
    pub arrives: Signal,
    pub values: Vec<Signal>,
}

impl Flow {
    pub fn value(&self, literal: Literal) -> Signal {
        self.values[literal.fluent().index()].is(literal.is_positive())
    }

    pub fn evaluate(&self, circuit: &mut Circuit, formula: &Formula, coins: &[Signal]) -> Signal {
        let (conjunction, parts) = match formula {
            Formula::Literal(literal) => return self.value(*literal),
            Formula::Coin(coin, side) => return coins[*coin as usize].is(*side),
            Formula::And(parts) => (true, parts),
            Formula::Or(parts) => (false, parts),
        };
        let parts = parts.iter().map(|part| self.evaluate(circuit, part, coins).is(conjunction));
        let parts: Vec<_> = parts.collect();
        circuit.and(parts).is(conjunction)
    }

    /// Adds the worlds of this flow to those of `other`, which has none of them.
    pub fn join(self, circuit: &mut Circuit, other: &mut Option<Self>) {
        let Some(other) = other else { return *other = Some(self) };
        for (theirs, &ours) in other.values.iter_mut().zip(&self.values) {
            *theirs = circuit.choose(self.arrives, ours, *theirs);
        }
        other.arrives = circuit.or([other.arrives, self.arrives]);
    }
}

/// Any state that agrees with `initially`, and whether it is an initial world.
pub(crate) fn initial_flow(theory: &Theory, circuit: &mut Circuit) -> (Flow, Signal) {
    let mut given = vec![None; theory.fluents.len()];
    for literal in &theory.initially {
        given[literal.fluent().index()] = Some(Signal::TRUE.is(literal.is_positive()));
    }
    let values = given.into_iter().map(|value| value.unwrap_or_else(|| circuit.input())).collect();
    let flow = Flow { arrives: Signal::TRUE, values };
    let mut conditions: Vec<_> = theory.initially.iter().map(|&l| flow.value(l)).collect();
    for constraint in &theory.constraints {
        conditions.push(match constraint {
            Constraint::Holds(formula) => flow.evaluate(circuit, formula, &[]),
            Constraint::OneOf(literals) => {
                circuit.exactly_one(&literals.iter().map(|&l| flow.value(l)).collect::<Vec<_>>())
            }
        });
    }
    for law in &theory.laws {
        conditions.push(!circuit.and(law.body.iter().chain([&!law.head]).map(|&l| flow.value(l))));
    }
    let is_world = circuit.and(conditions);
    (flow, is_world)
}

/// Whether any state satisfies the initial constraints and the static laws.
pub(crate) fn has_initial_world(theory: &Theory) -> Result<bool> {
    Ok(InitialWorlds::new(theory).is_plainly_inhabited() || some_initial_world(theory)?.is_some())
}

/// Each fluent's value in one initial world, if there is any.
pub(crate) fn some_initial_world(theory: &Theory) -> Result<Option<Vec<bool>>> {
    let mut circuit = Circuit::new();
    let (flow, is_world) = initial_flow(theory, &mut circuit);
    let found = circuit.satisfy(&[is_world], &flow.values)?;
    Ok(found.map(|found| flow.values.iter().map(|&value| found.holds(value)).collect()))
}
