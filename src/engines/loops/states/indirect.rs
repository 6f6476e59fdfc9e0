//! Definition 2 on whole states.
//!
//! A successor is fixed by the fluents that flip. What follows from the literals that surely stay,
//! and what cannot follow even from all that may stay, decides most of them; the rest are tried.

use smallvec::SmallVec;

use super::space::{Space, State, has};
use crate::base::meter::Stopped;
use crate::model::theory::{Literal, Ramification};

/// The states s' with s' = Cl(`caused` ∪ (`state` ∩ s')), but for their derived fluents.
pub(super) fn successors(
    space: &Space,
    state: &State,
    caused: &[Literal],
) -> Result<SmallVec<[State; 1]>, Stopped> {
    let local = space.laws.ramification(caused.iter().copied());
    let old: Vec<_> =
        local.literals().zip(0..).filter(|&(l, _)| has(state, l)).map(|(_, i)| i).collect();
    let mut found = SmallVec::new();
    let mut todo = vec![vec![None; old.len()]];
    while let Some(flips) = todo.pop() {
        space.meter.spend(200 + 30 * (local.laws.len() + old.len()))?;
        let keeping = |keeps: fn(Option<bool>) -> bool| {
            let kept = old.iter().zip(&flips).filter(|&(_, &flip)| keeps(flip)).map(|(&l, _)| l);
            closure(
                &local,
                state,
                kept.chain(caused.iter().filter_map(|&l| Some(local.local(l)?.index()))),
            )
        };
        let (least, most) =
            (keeping(|flip| flip == Some(false)), keeping(|flip| flip != Some(true)));
        let decide = |(&literal, &flip): (&usize, &Option<bool>)| {
            let must_flip = flip == Some(true) || least[literal ^ 1];
            let must_stay = flip == Some(false) || least[literal] || !most[literal ^ 1];
            (!(must_flip && must_stay)).then_some((must_flip || must_stay).then_some(must_flip))
        };
        let Some(mut decided) = old.iter().zip(&flips).map(decide).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        if decided != flips {
            todo.push(decided);
        } else if let Some(open) = flips.iter().position(Option::is_none) {
            todo.extend([true, false].map(|flip| {
                decided[open] = Some(flip);
                decided.clone()
            }));
        } else {
            let mut after = state.clone();
            let flipped = local.fluents.iter().zip(flips).filter(|&(_, flip)| flip == Some(true));
            flipped.for_each(|(fluent, _)| after.toggle(fluent.index()));
            found.push(after);
        }
    }
    Ok(found)
}

/// By local literal.
fn closure(local: &Ramification, state: &State, given: impl Iterator<Item = usize>) -> Vec<bool> {
    let mut holds = vec![false; local.literal_count()];
    given.for_each(|literal| holds[literal] = true);
    local.close(|_, law| {
        law.outside.iter().all(|&literal| has(state, literal))
            && law.body.iter().all(|literal| holds[literal.index()])
            && !std::mem::replace(&mut holds[law.head.index()], true)
    });
    holds
}
