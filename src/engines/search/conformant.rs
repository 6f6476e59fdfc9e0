//! Conformant planning on a sample of worlds that grows by counterexamples.

use super::allowance::Allowance;
use super::climb::climb;
use super::greedy::{Guide, greedy, in_stages};
use super::labelled::Labelled;
use super::measure::Measure;
use super::prices::Prices;
use super::refine::refine;
use super::tree::Found;
use crate::base::error::Result;
use crate::base::meter::{Meter, Stopped};
use crate::engines::answer::Answer;
use crate::engines::sequence::Candidates;
use crate::engines::setting::Setting;
use crate::model::plan::Plan;
use crate::reasoning::sample::{Case, Space, State};

/// One way to search the sample.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tactic {
    /// One search for the whole goal. It is complete for the sample.
    Greedy(Guide),
    /// One search for each piece of the goal.
    Stages,
    /// A climb on the measure, then stages from where that ends.
    Climb(Measure),
}

/// After the first refuted candidate the search starts afresh, unless it has taken more than this
/// effort. Otherwise it extends the last one. Fresh plans are shorter, but cost a whole search each.
const FRESH_START_EFFORT: u64 = 5_000_000;

/// Plans for the sample until the validator agrees. `None` gives up.
pub(crate) fn conformant(
    setting: &Setting,
    sample: &[Case],
    tactic: Tactic,
    meter: &Meter,
) -> Result<Option<Answer>> {
    let mut candidates = Candidates::new(setting.flat, sample.to_vec());
    let mut actions = Vec::new();
    for round in 0.. {
        let mut space = candidates.space();
        let mut state = space.initial.clone();
        let usable = actions.iter().take_while(|&&action| space.apply(&mut state, action)).count();
        actions.truncate(usable);
        let labelled = &mut Labelled::new(&space, setting.relaxed(), Prices::STEPS);
        match tactic.search(&mut space, labelled, state, Allowance::unlimited(meter))? {
            Found::Plan(rest) => actions.extend(rest),
            _ if usable > 0 => {
                actions.clear();
                continue;
            }
            Found::Nothing if space.is_conclusive() => return Ok(Some(Answer::NoPlan)),
            _ => break,
        }
        if let Ok(plan) = candidates.check(Plan::sequence(&actions), meter)? {
            return Ok(Some(Answer::Plan(refine(setting, &mut candidates, plan, meter)?)));
        }
        if !candidates.refute(&actions) {
            break;
        }
        candidates.recruit(&actions, meter)?;
        if round == 0 && meter.spent() < FRESH_START_EFFORT {
            actions.clear();
        }
    }
    Ok(None)
}

impl Tactic {
    /// `labelled` must demand the goal.
    pub(super) fn search(
        self,
        space: &mut Space,
        labelled: &mut Labelled,
        mut state: State,
        allowance: Allowance,
    ) -> Result<Found, Stopped> {
        let measure = match self {
            Self::Greedy(guide) => return greedy(space, labelled, &state, guide, allowance),
            Self::Stages => return in_stages(space, labelled, &state, allowance),
            Self::Climb(measure) => measure,
        };
        let climbed = climb(space, labelled, &mut state, measure, allowance)?;
        if space.is_goal(&state) {
            return Ok(Found::Plan(climbed));
        } else if climbed.is_empty() {
            // Another tactic searches from here already.
            return Ok(Found::GaveUp);
        }
        let rest = match space.compacted(&state) {
            Some(mut space) => {
                let mut labelled =
                    Labelled::new(&space, labelled.relaxed(), labelled.prices().clone());
                let state = space.initial.clone();
                in_stages(&mut space, &mut labelled, &state, allowance)?
            }
            None => in_stages(space, labelled, &state, allowance)?,
        };
        Ok(rest.after(&climbed))
    }
}
