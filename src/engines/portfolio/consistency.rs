//! Looks for an executable action without a successor, which makes an `.ack` theory bad input.
//!
//! Deciding that is as hard as planning, and the engines report it wherever they meet it. This
//! short look comes first so that they all answer alike, also where no plan would use the action.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::base::progress::Progress;
use crate::base::schedule::with_patience;
use crate::model::theory::laws::may_block;
use crate::model::theory::{Action, Flat, Language, Theory};
use crate::reasoning::belief::{BeliefId, Beliefs};

/// A few milliseconds, in which every belief of a small theory is seen.
const EFFORT: usize = 1_000_000;

pub(super) fn probe(theory: &Theory, progress: &Progress) -> Result<()> {
    if theory.language == Language::Ack
        && (theory.actions.iter().any(may_clash) || may_block(theory))
    {
        with_patience(EFFORT, progress, |meter| explore(&Flat::new(theory), meter))?;
    }
    Ok(())
}

fn may_clash(action: &Action) -> bool {
    let caused: FxHashSet<_> = action.effects.iter().flat_map(|effect| &effect.literals).collect();
    caused.iter().any(|&&literal| caused.contains(&!literal))
}

/// A step of the beliefs fails where some state has no successor.
fn explore(flat: &Flat, meter: &Meter) -> Result<()> {
    let mut beliefs = Beliefs::new(flat, meter)?;
    let mut seen = IndexSet::<_, FxBuildHasher>::from_iter([BeliefId::INITIAL]);
    let mut next = 0;
    while let Some(&belief) = seen.get_index(next) {
        meter.spend(flat.actions.len())?;
        for action in flat.theory.action_ids() {
            seen.extend(beliefs.outcomes(belief, action)?.iter().map(|outcome| outcome.belief));
        }
        next += 1;
    }
    Ok(())
}
