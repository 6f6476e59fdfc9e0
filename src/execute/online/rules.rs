//! The relaxed rules, without the definitions of fluents that never change.
//!
//! A world comes with its derived fluents. One that reads no changing fluent is a hidden fact like
//! any other, and its definition may be far larger than the rest of the task.

use fixedbitset::FixedBitSet;

use crate::model::theory::{Atom, Flat, Relaxed};

pub(super) fn live_rules(flat: &Flat) -> Relaxed {
    let mut relaxed = Relaxed::new(flat);
    if flat.theory.strata.is_empty() {
        return relaxed;
    }
    let (derived, changing) = (flat.theory.derived_fluents(), changing_atoms(flat));
    let is_fixed = |atom: Atom| derived.contains(atom.index() / 2) && !changing[atom.index()];
    let mut is_live = changing.clone();
    let actions = flat.actions.iter().flat_map(|action| &action.precondition);
    is_live.extend(actions.chain(&flat.goal).map(|atom| atom.index()));

    // Gates come first among the rules, and read earlier gates only.
    let mut kept = vec![false; relaxed.rules.len()];
    for (rule, kept) in relaxed.rules.iter().zip(&mut kept).rev() {
        *kept = rule.is_effect || rule.heads.iter().any(|&h| is_live[h.index()] && !is_fixed(h));
        is_live.extend(rule.body.iter().filter(|_| *kept).map(|atom| atom.index()));
    }
    let numbers = Vec::from_iter(
        kept.iter().scan(0, |next, &kept| Some(std::mem::replace(next, *next + u32::from(kept)))),
    );
    for rules in relaxed.readers.iter_mut().chain(&mut relaxed.rules_of) {
        rules.retain(|&rule| kept[rule as usize]);
        rules.iter_mut().for_each(|rule| *rule = numbers[*rule as usize]);
    }
    let rules = relaxed.rules.into_iter().zip(kept);
    relaxed.rules = Vec::from_iter(rules.filter_map(|(rule, kept)| kept.then_some(rule)));
    relaxed
}

/// Both literals of each fluent that an effect or a law names, or that is derived from such.
fn changing_atoms(flat: &Flat) -> FixedBitSet {
    let theory = flat.theory;
    let mut changing = FixedBitSet::with_capacity(flat.atom_count());
    let caused = theory.direct_effects().chain(theory.laws.iter().map(|law| law.head));
    changing.extend(caused.flat_map(|literal| [literal.index(), (!literal).index()]));
    for stratum in &theory.strata {
        let mut read = stratum.definitions.iter().flat_map(|definition| definition.body.literals());
        if read.any(|literal| changing[literal.index()]) {
            let fluents = stratum.definitions.iter().map(|definition| definition.fluent);
            changing.extend(fluents.flat_map(|f| [f.is(true).index(), f.is(false).index()]));
        }
    }
    changing
}
