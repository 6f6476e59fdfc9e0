//! The literals that may hold in some reachable state.
//!
//! This is reachability with nothing ever lost, for positive and negative literals alike. Every
//! conjunction and disjunction is a gate that counts the inputs it still lacks, so the analysis
//! is linear in the size of the task.

use super::initial::InitialWorlds;
use super::instantiate::Draft;
use crate::model::theory::{Fluent, Formula, Literal};

/// By literal: whether it may hold.
pub(super) fn possible_literals(draft: &Draft, initial: &InitialWorlds, atoms: usize) -> Vec<bool> {
    let mut circuit = Circuit { missing: vec![1; 2 * atoms], wires: Vec::new() };
    let start = circuit.gate(1);
    for fluent in (0..atoms).map(Fluent::new) {
        for value in [true, false] {
            if initial.value(fluent) != Some(!value) {
                circuit.connect(start, fluent.is(value).index());
            }
        }
    }
    for (action, _) in &draft.actions {
        let applicable = circuit.after(start, &action.precondition, start);
        for effect in &action.effects {
            let fires = circuit.after(applicable, &effect.condition, start);
            effect.literals.iter().for_each(|literal| circuit.connect(fires, literal.index()));
        }
    }
    for law in &draft.laws {
        let fires = circuit.gate(law.body.len() + 1);
        circuit.connect(start, fires);
        law.body.iter().for_each(|literal| circuit.connect(literal.index(), fires));
        circuit.connect(fires, law.head.index());
    }
    circuit.open(start);
    circuit.missing[..2 * atoms].iter().map(|&missing| missing == 0).collect()
}

/// The first gates stand for the literals, in the order of [`Literal::index`].
struct Circuit {
    missing: Vec<u32>,
    wires: Vec<(u32, u32)>,
}

impl Circuit {
    /// A gate that opens when this many of its inputs have.
    fn gate(&mut self, inputs: usize) -> usize {
        self.missing.push(inputs as u32);
        self.missing.len() - 1
    }

    fn connect(&mut self, from: usize, to: usize) {
        self.wires.push((from as u32, to as u32));
    }

    /// A gate that opens when `earlier` has and `formula` may hold.
    fn after(&mut self, earlier: usize, formula: &Formula, start: usize) -> usize {
        let parts = formula.conjuncts();
        let gate = self.over(parts, parts.len() + 1, start);
        self.connect(earlier, gate);
        gate
    }

    fn over(&mut self, parts: &[Formula], needed: usize, start: usize) -> usize {
        let gate = self.gate(needed);
        for part in parts {
            let input = match part {
                Formula::Literal(literal) => Literal::index(*literal),
                Formula::Coin(..) => start,
                Formula::And(inner) => self.over(inner, inner.len(), start),
                Formula::Or(inner) => self.over(inner, 1, start),
            };
            self.connect(input, gate);
        }
        gate
    }

    fn open(&mut self, start: usize) {
        // Chains the wires that leave each gate into a list.
        let mut first = vec![None; self.missing.len()];
        let link =
            |(index, &(from, _)): (usize, &(u32, u32))| first[from as usize].replace(index as u32);
        let next: Vec<_> = self.wires.iter().enumerate().map(link).collect();
        let mut opened = vec![start];
        while let Some(gate) = opened.pop() {
            for wire in std::iter::successors(first[gate], |&wire| next[wire as usize]) {
                let to = self.wires[wire as usize].1 as usize;
                opened.extend((self.missing[to] == 1).then_some(to));
                self.missing[to] = self.missing[to].saturating_sub(1);
            }
        }
    }
}
