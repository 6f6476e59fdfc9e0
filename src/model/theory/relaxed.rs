//! The task as rules that only ever add atoms, indexed for the heuristics.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{ActionId, Atom, Flat, Literal};

/// An effect, a static law, one side of a definition, or one alternative of a gate.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    /// Whether the rule fires only through an executable action that has it.
    pub is_effect: bool,
    pub body: Box<[Atom]>,
    pub heads: Box<[Atom]>,
}

pub(crate) struct Relaxed {
    /// An effect that many actions share is listed once.
    pub rules: Vec<Rule>,
    /// For each action, its effects.
    pub rules_of: Vec<Vec<u32>>,
    /// For each atom, the rules that have it in their body.
    pub readers: Vec<Vec<u32>>,
    /// For each atom, the actions that have it in their precondition.
    pub needers: Vec<Vec<ActionId>>,
}

impl Relaxed {
    pub fn new(flat: &Flat) -> Self {
        let atoms = |literals: &[Literal]| literals.iter().map(|&literal| literal.into()).collect();
        let mut rules = IndexSet::<_, FxBuildHasher>::default();
        let mut add =
            |is_effect, body, heads| rules.insert_full(Rule { is_effect, body, heads }).0 as u32;
        for (gate, alternatives) in flat.gates() {
            alternatives.iter().for_each(|body| _ = add(false, body[..].into(), [gate].into()));
        }
        for law in &flat.theory.laws {
            add(false, atoms(&law.body), atoms(&[law.head]));
        }
        for definition in &flat.definitions {
            add(false, definition.body[..].into(), atoms(&[definition.fluent.is(true)]));
            add(false, definition.refutation[..].into(), atoms(&[definition.fluent.is(false)]));
        }
        let mut rules_of = Vec::new();
        let mut needers = vec![Vec::new(); flat.atom_count()];
        for id in flat.theory.action_ids() {
            rules_of.push(
                flat.effects(id)
                    .map(|(body, heads)| add(true, body.into(), atoms(heads)))
                    .collect(),
            );
            flat.action(id).precondition.iter().for_each(|atom| needers[atom.index()].push(id));
        }
        let mut readers = vec![Vec::new(); flat.atom_count()];
        for (index, rule) in rules.iter().enumerate() {
            rule.body.iter().for_each(|atom| readers[atom.index()].push(index as u32));
        }
        Self { rules: rules.into_iter().collect(), rules_of, readers, needers }
    }

    /// The rules that need no action, which come first.
    pub fn free_rules(&self) -> &[Rule] {
        &self.rules[..self.rules.partition_point(|rule| !rule.is_effect)]
    }
}
