//! Conformant planning on a sample of worlds that grows by counterexamples.

use super::climb::climb;
use super::greedy::{Guide, greedy};
use super::measure::Measure;
use super::tree::Found;
use crate::engine::{Answer, Meter, Stopped};
use crate::error::Result;
use crate::plan::Plan;
use crate::sample::{Candidates, Case, Space, State, shorten};
use crate::theory::Relaxed;
use crate::theory::{ActionId, Flat};

/// One way to search the sample: an optional climb, then greedy search from where that ends.
#[derive(Clone, Copy)]
pub(crate) struct Tactic {
    pub climb: Option<Measure>,
    pub guide: Guide,
}

/// After this many refuted candidates the search stops starting afresh and extends the last one.
/// Fresh plans are shorter, but cost a whole search each.
const FRESH_STARTS: usize = 2;

/// Plans for the sample until the validator agrees. `None` gives up.
pub(crate) fn conformant(
    (flat, relaxed): (&Flat, &Relaxed),
    sample: &[Case],
    tactic: Tactic,
    meter: &Meter,
) -> Result<Option<Answer>> {
    let mut candidates = Candidates::new(flat, sample.to_vec());
    let mut prefix = Vec::new();
    for round in 0.. {
        let mut space = candidates.space();
        let mut state = space.initial.clone();
        let usable = prefix.iter().take_while(|&&action| space.apply(&mut state, action)).count();
        prefix.truncate(usable);
        match extend(&mut space, relaxed, &mut state, &mut prefix, tactic, meter)? {
            Found::Plan(rest) => prefix.extend(rest),
            _ if usable > 0 => {
                prefix.clear();
                continue;
            }
            Found::Nothing if prefix.is_empty() && space.is_conclusive() => {
                return Ok(Some(Answer::NoPlan));
            }
            _ => return Ok(None),
        }
        prefix = shorten(&mut space, prefix, meter)?;
        if let Ok(plan) = candidates.check(Plan::sequence(&prefix), meter)? {
            return Ok(Some(Answer::Plan(plan)));
        }
        if !candidates.refute(&prefix) {
            break;
        }
        if round < FRESH_STARTS {
            prefix.clear();
        }
    }
    Ok(None)
}

fn extend(
    space: &mut Space,
    relaxed: &Relaxed,
    state: &mut State,
    prefix: &mut Vec<ActionId>,
    tactic: Tactic,
    meter: &Meter,
) -> Result<Found, Stopped> {
    if let Some(measure) = tactic.climb {
        prefix.extend(climb(space, state, measure, meter)?);
    }
    greedy(space, relaxed, state, tactic.guide, meter)
}
