//! The literals that may hold in some reachable state.
//!
//! This is reachability with nothing ever lost, for positive and negative literals alike. Every
//! conjunction and disjunction is a gate that counts the inputs it still lacks, so the analysis
//! is linear in the size of the task.

use super::initial::InitialWorlds;
use super::instantiate::Draft;
use crate::model::theory::{Formula, Literal};

/// Each round settles derived atoms under one more negation of one that always holds. Stopping
/// early only leaves a constant as a fluent.
const MOST_ROUNDS: usize = 6;

/// By literal: whether it may hold.
pub(super) fn possible_literals(draft: &Draft, initial: &InitialWorlds, atoms: usize) -> Vec<bool> {
    // A derived atom counts as false at first, unless it is known to hold for ever.
    let mut at_first: Vec<_> = (0..2 * atoms)
        .map(Literal::new)
        .map(|literal| initial.value(literal.fluent()) != Some(!literal.is_positive()))
        .collect();
    let mut possible = reachable(draft, &at_first);
    for _ in (0..MOST_ROUNDS).take_while(|_| !draft.definitions.is_empty()) {
        let constants: Vec<_> = (0..2 * atoms).map(|index| !possible[index ^ 1]).collect();
        let certain = Circuit::defining(draft, &constants).0.into_open(constants.len());
        let always = draft.definitions.keys().filter(|fluent| certain[fluent.is(true).index()]);
        let mut is_news = false;
        for fluent in always {
            is_news |= std::mem::take(&mut at_first[fluent.is(false).index()]);
            at_first[fluent.is(true).index()] = true;
        }
        if !is_news {
            break;
        }
        possible = reachable(draft, &at_first);
    }
    possible
}

fn reachable(draft: &Draft, at_first: &[bool]) -> Vec<bool> {
    let (mut circuit, start) = Circuit::defining(draft, at_first);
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
    circuit.into_open(at_first.len())
}

/// The first gates stand for the literals, in the order of [`Literal::index`]. The next is open
/// from the start.
struct Circuit {
    missing: Vec<u32>,
    wires: Vec<(u32, u32)>,
}

impl Circuit {
    /// A circuit with the `given` literals open and the definitions wired, and its open gate.
    fn defining(draft: &Draft, given: &[bool]) -> (Self, usize) {
        let mut circuit = Self { missing: vec![1; given.len()], wires: Vec::new() };
        let start = circuit.gate(1);
        (0..given.len()).filter(|&index| given[index]).for_each(|l| circuit.connect(start, l));
        for (fluent, (body, _)) in &draft.definitions {
            let holds = circuit.after(start, body, start);
            circuit.connect(holds, fluent.is(true).index());
        }
        (circuit, start)
    }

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

    /// Which of the gates for the `literals` come to be open.
    fn into_open(mut self, literals: usize) -> Vec<bool> {
        // Chains the wires that leave each gate into a list.
        let mut first = vec![None; self.missing.len()];
        let link =
            |(index, &(from, _)): (usize, &(u32, u32))| first[from as usize].replace(index as u32);
        let next: Vec<_> = self.wires.iter().enumerate().map(link).collect();
        let mut opened = vec![literals];
        while let Some(gate) = opened.pop() {
            for wire in std::iter::successors(first[gate], |&wire| next[wire as usize]) {
                let to = self.wires[wire as usize].1 as usize;
                opened.extend((self.missing[to] == 1).then_some(to));
                self.missing[to] = self.missing[to].saturating_sub(1);
            }
        }
        self.missing[..literals].iter().map(|&missing| missing == 0).collect()
    }
}
