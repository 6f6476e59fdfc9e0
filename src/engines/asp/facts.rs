//! A task in the vocabulary of `cases.lp`.

use rustc_hash::FxHashMap;

use crate::model::theory::{Atom, Flat, Fluent, Language, LawIndex};
use crate::reasoning::clingo::Facts;

/// Writes conditions as numbers: atoms keep theirs, and conjunctions get new ones.
struct Writer {
    facts: Facts,
    truth: usize,
    pairs: FxHashMap<(usize, usize), usize>,
}

impl Writer {
    /// Gates have two inputs, since the grounder is slow on conditional literals.
    fn conjunction(&mut self, atoms: impl Iterator<Item = usize>) -> usize {
        let truth = self.truth;
        let both = |x, y| {
            let fresh = truth + 1 + self.pairs.len();
            *self.pairs.entry((x, y)).or_insert_with(|| {
                self.facts.add("and", &[fresh, x, y]);
                fresh
            })
        };
        atoms.reduce(both).unwrap_or(truth)
    }

    fn condition(&mut self, atoms: &[Atom]) -> usize {
        self.conjunction(atoms.iter().map(|atom| atom.index()))
    }
}

pub(super) fn task(flat: &Flat, cases: usize) -> Facts {
    let theory = flat.theory;
    let mut out =
        Writer { facts: Facts::default(), truth: flat.atom_count(), pairs: FxHashMap::default() };
    out.facts.add("truth", &[out.truth]);
    (0..cases).for_each(|case| out.facts.add("case", &[case]));
    if theory.language == Language::Ack {
        out.facts.add("strict", &[]);
    }
    let laws = LawIndex::new(theory);
    for variable in 0..flat.variables {
        let kind = match variable < theory.fluents.len() {
            true if laws.governs(Fluent::new(variable)) => "governed",
            true => "inertial",
            false => "coin",
        };
        out.facts.add(kind, &[2 * variable]);
    }
    for (gate, alternatives) in flat.gates() {
        for alternative in alternatives {
            let alternative = out.condition(alternative);
            out.facts.add("or", &[gate.index(), alternative]);
        }
    }
    for law in &theory.laws {
        let body = out.conjunction(law.body.iter().map(|literal| literal.index()));
        out.facts.add("law", &[law.head.index(), body]);
    }
    for id in theory.action_ids() {
        out.facts.add("action", &[id.index()]);
        flat.action(id)
            .precondition
            .iter()
            .for_each(|x| out.facts.add("executable", &[id.index(), x.index()]));
        theory
            .action(id)
            .observes
            .iter()
            .for_each(|f| out.facts.add("observes", &[id.index(), f.is(true).index()]));
        for (condition, literals) in flat.effects(id) {
            let condition = out.condition(condition);
            literals
                .iter()
                .for_each(|l| out.facts.add("causes", &[id.index(), l.index(), condition]));
        }
    }
    // A branch may aim at the condition of a subplan, which can be any literals.
    let joins = 0..if theory.has_sensing() { theory.literal_count() } else { 0 };
    flat.goal
        .iter()
        .map(|atom| atom.index())
        .chain(joins)
        .for_each(|atom| out.facts.add("aim", &[atom]));
    out.facts
}
