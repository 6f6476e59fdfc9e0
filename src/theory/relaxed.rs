//! The task as rules that only ever add atoms, indexed for the heuristics.

use std::ops::Range;

use super::{ActionId, Atom, Flat};

/// An effect, a static law, or one alternative of a gate.
pub(crate) struct Rule {
    /// The action that must be executable for the rule to fire.
    pub action: Option<ActionId>,
    pub body: Vec<Atom>,
    pub heads: Vec<Atom>,
}

pub(crate) struct Relaxed {
    /// Those without an action come first.
    pub rules: Vec<Rule>,
    pub rules_of: Vec<Range<usize>>,
    /// For each atom, the rules that have it in their body.
    pub readers: Vec<Vec<u32>>,
    /// For each atom, the actions that have it in their precondition.
    pub needers: Vec<Vec<ActionId>>,
}

impl Relaxed {
    pub fn new(flat: &Flat) -> Self {
        let atoms = |literals: &[_]| literals.iter().map(|&l| Atom::from(l)).collect::<Vec<_>>();
        let mut rules = Vec::new();
        for (gate, alternatives) in flat.gates() {
            let rule = |body: &Vec<_>| Rule { action: None, body: body.clone(), heads: vec![gate] };
            rules.extend(alternatives.iter().map(rule));
        }
        for law in &flat.theory.laws {
            rules.push(Rule { action: None, body: atoms(&law.body), heads: vec![law.head.into()] });
        }
        let mut rules_of = Vec::new();
        let mut needers = vec![Vec::new(); flat.atom_count()];
        for id in flat.theory.action_ids() {
            let first = rules.len();
            for (body, heads) in flat.effects(id) {
                rules.push(Rule { action: Some(id), body: body.to_vec(), heads: atoms(heads) });
            }
            rules_of.push(first..rules.len());
            flat.action(id).precondition.iter().for_each(|atom| needers[atom.index()].push(id));
        }
        let mut readers = vec![Vec::new(); flat.atom_count()];
        for (index, rule) in rules.iter().enumerate() {
            rule.body.iter().for_each(|atom| readers[atom.index()].push(index as u32));
        }
        Self { rules, rules_of, readers, needers }
    }

    /// The rules that need no action.
    pub fn free_rules(&self) -> Range<usize> {
        0..self.rules_of.first().map_or(self.rules.len(), |rules| rules.start)
    }
}
