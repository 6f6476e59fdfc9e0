//! The literals that may hold in some reachable state.
//!
//! This is reachability with nothing ever lost, for positive and negative literals alike. Every
//! conjunction and disjunction is a gate that counts the inputs it still lacks, so the analysis
//! is linear in the size of the task.

use super::initial::InitialWorlds;
use super::instantiate::Draft;
use crate::model::theory::{Action, Fluent, Formula, Literal, StaticLaw, Theory};

/// Each round settles derived atoms under one more negation of one that always holds. Stopping
/// early only leaves a constant as a fluent.
const MOST_ROUNDS: usize = 6;
/// Plain passes over the actions, after which few are left to be wired as gates.
const SWEEPS: usize = 3;

/// By literal: whether it may hold.
pub(super) fn possible_literals(draft: &Draft, initial: &InitialWorlds, atoms: usize) -> Vec<bool> {
    let rules = Rules {
        actions: draft.actions.iter().map(|(action, _)| action).collect(),
        laws: &draft.laws,
        definitions: draft.definitions.iter().map(|(&fluent, (body, _))| (fluent, body)).collect(),
    };
    let at_first =
        |literal: Literal| initial.value(literal.fluent()) != Some(!literal.is_positive());
    rules.possible((0..2 * atoms).map(Literal::new).map(at_first).collect())
}

/// By literal: whether it may hold, starting from the initial worlds in which `given` holds too.
pub(crate) fn possible_from(theory: &Theory, given: &[Literal]) -> Vec<bool> {
    let rules = Rules {
        actions: theory.actions.iter().collect(),
        laws: &theory.laws,
        definitions: theory.definitions().map(|d| (d.fluent, &d.body)).collect(),
    };
    let mut at_first = vec![true; theory.literal_count()];
    let underived = theory.definitions().map(|definition| definition.fluent.is(false));
    for literal in theory.initially.iter().chain(given).copied().chain(underived) {
        at_first[(!literal).index()] = false;
    }
    rules.possible(at_first)
}

/// Whether the formula can hold if every possible literal does, and every coin shows both sides.
pub(crate) fn may_hold(formula: &Formula, possible: &[bool]) -> bool {
    match formula {
        Formula::Literal(literal) => possible[literal.index()],
        Formula::Coin(..) => true,
        Formula::And(parts) => parts.iter().all(|part| may_hold(part, possible)),
        Formula::Or(parts) => parts.iter().any(|part| may_hold(part, possible)),
    }
}

/// All that makes literals hold.
struct Rules<'a> {
    actions: Vec<&'a Action>,
    laws: &'a [StaticLaw],
    definitions: Vec<(Fluent, &'a Formula)>,
}

impl Rules<'_> {
    /// A derived atom counts as false at first, until it is known to hold for ever.
    fn possible(&self, mut at_first: Vec<bool>) -> Vec<bool> {
        let mut possible = self.reachable(at_first.clone());
        for _ in (0..MOST_ROUNDS).take_while(|_| !self.definitions.is_empty()) {
            let constants: Vec<_> = (0..possible.len()).map(|index| !possible[index ^ 1]).collect();
            let certain = self.defining(&constants).into_open();
            let mut is_news = false;
            for (fluent, _) in self.definitions.iter().filter(|(f, _)| certain[f.is(true).index()])
            {
                is_news |= std::mem::take(&mut at_first[fluent.is(false).index()]);
                at_first[fluent.is(true).index()] = true;
            }
            if !is_news {
                break;
            }
            possible = self.reachable(at_first.clone());
        }
        possible
    }

    fn reachable(&self, mut open: Vec<bool>) -> Vec<bool> {
        let mut waiting = self.actions.clone();
        (0..SWEEPS).for_each(|_| waiting.retain(|action| !fires_wholly(action, &mut open)));
        let mut circuit = self.defining(&open);
        let start = circuit.start;
        for action in waiting {
            let applicable = circuit.after(start, &action.precondition);
            for effect in &action.effects {
                let fires = circuit.after(applicable, &effect.condition);
                effect.literals.iter().for_each(|literal| circuit.connect(fires, literal.index()));
            }
        }
        for law in self.laws {
            let fires = circuit.gate(law.body.len() + 1);
            circuit.connect(start, fires);
            law.body.iter().for_each(|literal| circuit.connect(literal.index(), fires));
            circuit.connect(fires, law.head.index());
        }
        circuit.into_open()
    }

    /// A circuit with the `given` literals open and the definitions wired.
    fn defining(&self, given: &[bool]) -> Circuit {
        let start = given.len();
        let mut circuit = Circuit { start, missing: vec![1; start + 1], wires: Vec::new() };
        (0..given.len()).filter(|&index| given[index]).for_each(|l| circuit.connect(start, l));
        for (fluent, body) in &self.definitions {
            let holds = circuit.after(start, body);
            circuit.connect(holds, fluent.is(true).index());
        }
        circuit
    }
}

/// Opens what the action may cause, and says whether it has nothing more to give.
fn fires_wholly(action: &Action, open: &mut [bool]) -> bool {
    if !may_hold(&action.precondition, open) {
        return false;
    }
    let mut is_whole = true;
    for effect in &action.effects {
        match may_hold(&effect.condition, open) {
            true => effect.literals.iter().for_each(|literal| open[literal.index()] = true),
            false => is_whole = false,
        }
    }
    is_whole
}

/// The first gates stand for the literals, in the order of [`Literal::index`].
struct Circuit {
    /// The gate after those, which is open from the start.
    start: usize,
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
    fn after(&mut self, earlier: usize, formula: &Formula) -> usize {
        let parts = formula.conjuncts();
        let gate = self.over(parts, parts.len() + 1);
        self.connect(earlier, gate);
        gate
    }

    fn over(&mut self, parts: &[Formula], needed: usize) -> usize {
        let gate = self.gate(needed);
        for part in parts {
            let input = match part {
                Formula::Literal(literal) => Literal::index(*literal),
                Formula::Coin(..) => self.start,
                Formula::And(inner) => self.over(inner, inner.len()),
                Formula::Or(inner) => self.over(inner, 1),
            };
            self.connect(input, gate);
        }
        gate
    }

    /// Which of the gates for the literals come to be open.
    fn into_open(mut self) -> Vec<bool> {
        // Chains the wires that leave each gate into a list.
        let mut first = vec![None; self.missing.len()];
        let link =
            |(index, &(from, _)): (usize, &(u32, u32))| first[from as usize].replace(index as u32);
        let next: Vec<_> = self.wires.iter().enumerate().map(link).collect();
        let mut opened = vec![self.start];
        while let Some(gate) = opened.pop() {
            for wire in std::iter::successors(first[gate], |&wire| next[wire as usize]) {
                let to = self.wires[wire as usize].1 as usize;
                opened.extend((self.missing[to] == 1).then_some(to));
                self.missing[to] = self.missing[to].saturating_sub(1);
            }
        }
        self.missing[..self.start].iter().map(|&missing| missing == 0).collect()
    }
}
