//! The tactics that look for a sequence side by side, and their shares of the time.

use std::sync::Arc;

use fastrand::Rng;

use super::anytime::{Bench, restart, wander};
use super::cheapest::cheapest;
use super::conformant::{Tactic, conformant};
use super::greedy::Guide;
use super::measure::Measure;
use super::refine::refine;
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::base::schedule::Strategy;
use crate::check::validate::Checked;
use crate::engines::answer::{Improvers, Strategies};
use crate::engines::incumbent::Incumbent;
use crate::engines::sequence::Candidates;
use crate::engines::setting::Setting;
use crate::reasoning::sample::Quota;

/// A row of this many worlds still costs little more than a single word does.
const SEARCH_QUOTA: Quota = Quota { covering: 1024, random: 256 };

/// The most worlds for which counting the distinct ones after every step is still affordable.
const GATHERING_QUOTA: Quota = Quota { covering: 8192, random: 256 };

pub(crate) fn tactics<'a>(setting: &'a Setting) -> Result<Strategies<'a>> {
    let sample = Arc::new(setting.draw(SEARCH_QUOTA)?);
    let tactic = |name, share, tactic| {
        let sample = Arc::clone(&sample);
        Strategy::new(name, share, move |meter| conformant(setting, &sample, tactic, meter))
    };
    // Worlds merge only if both are in the sample, so this climb draws a larger one of its own.
    let gathering = Strategy::new("search/gather", 0.5, |meter| {
        meter.spend(GATHERING_QUOTA.covering * setting.flat.variables)?;
        let (sample, tactic) =
            (setting.draw(GATHERING_QUOTA)?, Tactic::Climb(Measure::DistinctWorlds));
        conformant(setting, &sample, tactic, meter)
    });
    Ok(vec![
        tactic("search/climb", 2.1, Tactic::Climb(Measure::UnknownFluents)),
        tactic("search/stages", 4.7, Tactic::Stages),
        gathering,
        tactic("search/greedy", 0.7, Tactic::Greedy(Guide::Work)),
        tactic("search/climb", 0.5, Tactic::Climb(Measure::MissedGoals)),
        tactic("search/climb", 1.2, Tactic::Climb(Measure::Spread)),
        tactic("search/greedy", 0.3, Tactic::Greedy(Guide::Actions)),
    ])
}

/// Makes a sequence that another engine has found cheaper, as a tactic does with its own.
pub(crate) fn refined(setting: &Setting, valid: Checked, meter: &Meter) -> Result<Checked> {
    if valid.plan().steps().is_some() || valid.plan().as_sequence().is_none() {
        return Ok(valid);
    }
    refine(setting, &mut Candidates::new(setting.flat, setting.draw(SEARCH_QUOTA)?), valid, meter)
}

/// For a task without sensing.
pub(crate) fn improvers<'a>(setting: &'a Setting, incumbent: &'a Incumbent) -> Improvers<'a> {
    let candidates = |quota| setting.draw(quota).map(|cases| Candidates::new(setting.flat, cases));
    let bench = move |seed| -> Result<_> {
        Ok(Bench::new(setting, candidates(GATHERING_QUOTA)?, incumbent, Rng::with_seed(seed)))
    };
    let seed = setting.options.seed;
    vec![
        Strategy::new("search/neighbours", 4.0, move |meter| wander(bench(seed)?, meter)),
        Strategy::new("search/restarts", 5.0, move |meter| restart(bench(!seed)?, meter)),
        Strategy::new("search/cheapest", 1.0, move |meter| {
            cheapest(candidates(SEARCH_QUOTA)?, incumbent, meter)
        }),
    ]
}
