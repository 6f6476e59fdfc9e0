//! Conformant planning on a sample of worlds that grows by counterexamples.

use super::climb::climb;
use super::greedy::{Guide, greedy, in_stages};
use super::labelled::Labelled;
use super::measure::Measure;
use super::prices::Prices;
use super::tree::Found;
use crate::base::error::Result;
use crate::base::meter::{Meter, Stopped};
use crate::engines::answer::Answer;
use crate::engines::sequence::Candidates;
use crate::model::plan::Plan;
use crate::model::theory::{Flat, Relaxed};
use crate::reasoning::sample::{Case, Space, State};

/// One way to search the sample.
#[derive(Clone, Copy)]
pub(crate) enum Tactic {
    /// One search for the whole goal. It is complete for the sample.
    Greedy(Guide),
    /// One search for each piece of the goal.
    Stages,
    /// A climb on the measure, then stages from where that ends.
    Climb(Measure),
}

/// After this many refuted candidates the search stops starting afresh and extends the last one.
/// Fresh plans are shorter, but cost a whole search each.
const FRESH_STARTS: usize = 1;

/// Plans for the sample until the validator agrees. `None` gives up.
pub(crate) fn conformant(
    (flat, relaxed): (&Flat, &Relaxed),
    sample: &[Case],
    tactic: Tactic,
    meter: &Meter,
) -> Result<Option<Answer>> {
    let mut candidates = Candidates::new(flat, sample.to_vec());
    let mut actions = Vec::new();
    for round in 0.. {
        let mut space = candidates.space();
        let mut state = space.initial.clone();
        let usable = actions.iter().take_while(|&&action| space.apply(&mut state, action)).count();
        actions.truncate(usable);
        match tactic.search(&mut space, relaxed, state, meter)? {
            Found::Plan(rest) => actions.extend(rest),
            _ if usable > 0 => {
                actions.clear();
                continue;
            }
            Found::Nothing if space.is_conclusive() => return Ok(Some(Answer::NoPlan)),
            _ => break,
        }
        if let Ok(plan) = candidates.check(Plan::sequence(&actions), meter)? {
            return Ok(Some(Answer::Plan(candidates.prune(plan, meter)?)));
        }
        if !candidates.refute(&actions) {
            break;
        }
        candidates.recruit(&actions, meter)?;
        if round < FRESH_STARTS {
            actions.clear();
        }
    }
    Ok(None)
}

impl Tactic {
    fn search(
        self,
        space: &mut Space,
        relaxed: &Relaxed,
        mut state: State,
        meter: &Meter,
    ) -> Result<Found, Stopped> {
        let labelled = &mut Labelled::new(space, relaxed, Prices::STEPS);
        match self {
            Self::Greedy(guide) => greedy(space, labelled, &state, guide, meter),
            Self::Stages => in_stages(space, labelled, &state, meter),
            Self::Climb(measure) => {
                let climbed = climb(space, labelled, &mut state, measure, meter)?;
                if space.is_goal(&state) {
                    return Ok(Found::Plan(climbed));
                } else if climbed.is_empty() {
                    // Another tactic searches from here already.
                    return Ok(Found::GaveUp);
                }
                let mut compact = space.compacted(&state);
                let state = compact.as_ref().map_or(state, |compact| compact.initial.clone());
                let space = compact.as_mut().unwrap_or(space);
                Ok(match Self::Stages.search(space, relaxed, state, meter)? {
                    Found::Plan(rest) => Found::Plan([climbed, rest].concat()),
                    _ => Found::GaveUp,
                })
            }
        }
    }
}
