//! What becomes of a `oneof` fact.
//!
//! It abbreviates quadratically many static laws, which slow every engine down. If no action can
//! break it even without them, it is kept whole, as an invariant. The meaning is the same under
//! both semantics, since the 0-approximation spells invariants out.

use rustc_hash::FxHashSet;

use crate::base::error::Result;
use crate::formats::translate::prove_invariants;
use crate::model::theory::laws::{abbreviate, spell_out};
use crate::model::theory::{Constraint, Literal, StaticLaw, Theory};

/// A `oneof` that turns into laws can spoil the proof of its neighbours. Past this many rounds of
/// that, all are spelled out.
const ROUND_LIMIT: usize = 8;

/// The sets, each in ascending order, of which the static laws make exactly one literal hold.
pub(super) fn exclusive_sets(
    one_ofs: &[Vec<Literal>],
    laws: &[StaticLaw],
) -> FxHashSet<Vec<Literal>> {
    let sorted = |set: &Vec<Literal>| {
        let mut set = set.clone();
        set.sort_unstable();
        set
    };
    one_ofs.iter().map(sorted).chain(abbreviate(laws).0).collect()
}

/// Completes `theory` with its `oneof` facts and its invariants.
pub(super) fn add(mut theory: Theory, one_ofs: Vec<Vec<Literal>>) -> Result<Theory> {
    let initial = theory.constraints.len();
    let mut whole: Vec<_> = one_ofs.into_iter().map(Constraint::OneOf).collect();
    for round in 0.. {
        theory.constraints.extend(whole);
        theory.invariants = prove_invariants(&theory);
        theory.invariants.retain(has_distinct_fluents);
        let proved: FxHashSet<_> = theory.invariants.iter().collect();
        let lasts = |one_of: &Constraint| round < ROUND_LIMIT && proved.contains(one_of);
        let breakable: Vec<_>;
        (whole, breakable) = theory.constraints.drain(initial..).partition(lasts);
        if breakable.is_empty() {
            theory.constraints.extend(whole);
            break;
        }
        theory.laws.extend(spell_out(&breakable)?);
    }
    Ok(theory)
}

/// The proofs take a constraint to mention each fluent once.
fn has_distinct_fluents(constraint: &Constraint) -> bool {
    let mut seen = FxHashSet::default();
    constraint.literals().iter().all(|literal| seen.insert(literal.fluent()))
}
