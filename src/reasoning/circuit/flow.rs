//! A set of states as signals, and the initial worlds in that form.

use super::{Circuit, Signal};
use crate::base::error::Result;
use crate::model::theory::{Constraint, Formula, InitialWorlds, Literal, Theory};

/// The worlds that arrive somewhere, and their state. Derived fluents read as false here, and
/// take a [`Derivation`](super::Derivation).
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
        evaluate(circuit, formula, &self.values, coins)
    }
}

pub(super) fn evaluate(
    circuit: &mut Circuit,
    formula: &Formula,
    values: &[Signal],
    coins: &[Signal],
) -> Signal {
    let (conjunction, parts) = match formula {
        Formula::Literal(l) => return values[l.fluent().index()].is(l.is_positive()),
        Formula::Coin(coin, side) => return coins[*coin as usize].is(*side),
        Formula::And(parts) => (true, parts),
        Formula::Or(parts) => (false, parts),
    };
    let parts = parts.iter().map(|part| evaluate(circuit, part, values, coins).is(conjunction));
    let parts: Vec<_> = parts.collect();
    circuit.and(parts).is(conjunction)
}

/// Where flows meet that have no world in common. Only what differs from the first needs a gate.
#[derive(Clone, Default)]
pub(crate) struct Junction {
    first: Vec<Signal>,
    arrivals: Vec<Signal>,
    /// A fluent, another value than in the first flow, and the worlds that bring it.
    differences: Vec<(u32, Signal, Signal)>,
}

impl Junction {
    pub fn add(&mut self, flow: Flow) {
        if self.arrivals.is_empty() {
            self.first = flow.values;
        } else {
            let pairs = (0..).zip(flow.values.iter().zip(&self.first));
            let differing = pairs.filter(|(_, (ours, theirs))| ours != theirs);
            self.differences.extend(differing.map(|(f, (&value, _))| (f, value, flow.arrives)));
        }
        self.arrivals.push(flow.arrives);
    }

    /// All the flows as one, unless there are none.
    pub fn merged(mut self, circuit: &mut Circuit) -> Option<Flow> {
        self.arrivals.first()?;
        self.differences.sort_unstable();
        for alike in self.differences.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let brought = circuit.or(alike.iter().map(|&(_, _, arrives)| arrives));
            let value = &mut self.first[alike[0].0 as usize];
            // A branch that sets what it has seen to be wrong leaves the fluent known.
            if let [first, _] = self.arrivals[..] {
                *value = circuit.given(first, *value);
            }
            *value = circuit.choose(brought, circuit.given(brought, alike[0].1), *value);
        }
        Some(Flow { arrives: circuit.or(self.arrivals), values: self.first })
    }
}

/// Any state that agrees with `initially`, and whether it is an initial world.
pub(crate) fn initial_flow(theory: &Theory, circuit: &mut Circuit) -> (Flow, Signal) {
    let mut given = vec![None; theory.fluents.len()];
    for literal in &theory.initially {
        given[literal.fluent().index()] = Some(Signal::TRUE.is(literal.is_positive()));
    }
    theory.definitions().for_each(|d| given[d.fluent.index()] = Some(Signal::FALSE));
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
        conditions.push(circuit.or(law.clause().map(|literal| flow.value(literal))));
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
    Ok(found.map(|found| {
        let mut world: Vec<_> = flow.values.iter().map(|&value| found.holds(value)).collect();
        theory.derive_values(&mut world);
        world
    }))
}
