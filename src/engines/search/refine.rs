//! Makes the first plan cheaper, in little more time than it took to find.

use fastrand::Rng;

use super::allowance::Allowance;
use super::moves::Moves;
use super::workshop::Workshop;
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::check::validate::Checked;
use crate::engines::sequence::Candidates;
use crate::engines::setting::Setting;
use crate::model::plan::Plan;
use crate::model::theory::ActionId;

/// The effort that may pass without a gain on a small task whose plan is twice as long as a relaxed
/// one. That is less than it takes to start the program.
const LEAST_PATIENCE: u64 = 1_200_000;

/// A plan of fewer steps than this gets only its part of that.
const SHORT_PLAN: u64 = 50;

/// The same where actions have prices, which the first search has paid no heed to.
const PRICED_PATIENCE: u64 = 15_000_000;

/// A task with fewer actions, effects and fluents than this gets only its part of that.
const SMALL_TASK: u64 = 500;

/// A longer search earns no more patience, so that a late plan is not lost to the time limit.
const LONGEST_SEARCH: u64 = 100_000_000;

/// A plan that is longer still, beside a relaxed one, earns no more patience.
const MOST_SLACK: f64 = 2.0;

/// A plan with this part of needless steps earns the patience of one twice as long as a relaxed one.
const SLOPPY: f64 = 0.05;

/// Saving one part in this many renews the patience, but the whole takes at most this many times it.
const NOTABLE_PART: u64 = 50;
const RENEWALS: u64 = 7;

/// The renewed patience is longer by this many times the part that has been saved so far.
const EAGERNESS: f64 = 2.0;

/// Checks a plan for the sample. If it fails, the sample grows.
pub(super) fn confirmed(
    candidates: &mut Candidates,
    actions: &[ActionId],
    meter: &Meter,
) -> Result<Option<Checked>> {
    let checked = candidates.check(Plan::sequence(actions), meter)?.ok();
    if checked.is_none() && candidates.refute(actions) {
        candidates.recruit(actions, meter)?;
    }
    Ok(checked)
}

/// How much there seems to be to gain: by how much the plan is dearer than a relaxed one or, since
/// that may be too dear itself, by how many of the `found` steps have been needless.
fn slack(shop: &mut Workshop, found: usize, meter: &Meter) -> Result<f64> {
    let mut plan = shop.plan.clone();
    let relaxed = shop.labelled.estimate(&shop.space, &shop.space.initial).map_or(0, |e| e.price);
    let excess = shop.price(&plan) as f64 / relaxed.max(1) as f64 - 1.0;
    Allowance::unlimited(meter)
        .within(LEAST_PATIENCE / 2, |allowance| shop.bypass(&mut plan, allowance))?;
    // A step or two is no sign of more.
    let needless = found.saturating_sub(plan.len() + 2);
    let sloppiness = (needless as f64 / found.max(1) as f64 / SLOPPY).min(1.0);
    // A long plan has more to mend, and each move on it takes longer.
    let length = (plan.len() as f64 / SHORT_PLAN as f64).clamp(1.0, MOST_SLACK);
    Ok(excess.min(MOST_SLACK).max(sloppiness * length))
}

/// Makes moves until they stop gaining. The patience for that is in proportion to the search, and
/// to the slack.
pub(super) fn refine(
    setting: &Setting,
    candidates: &mut Candidates,
    valid: Checked,
    meter: &Meter,
) -> Result<Checked> {
    let (flat, searched) = (setting.flat, meter.spent().min(LONGEST_SEARCH));
    let (relaxed, found) = (setting.relaxed(), valid.plan().size());
    let mut best = candidates.prune(valid, meter)?;
    let mut rng = Rng::with_seed(setting.options.seed);
    let actions = |best: &Checked| best.plan().as_sequence().unwrap_or_default();
    let mut shop = Workshop::new(candidates.space(), relaxed, actions(&best), rng.fork());
    let (mut price, has_prices) = (shop.price(&shop.plan), !shop.labelled.prices().are_equal());
    meter.extend_turn(2 * (LEAST_PATIENCE + searched));
    let slack = slack(&mut shop, found, meter)?;
    let patience = match has_prices {
        true => searched + PRICED_PATIENCE * SMALL_TASK.min(flat.size() as u64) / SMALL_TASK,
        false => {
            let least = LEAST_PATIENCE * SHORT_PLAN.min(price) / SHORT_PLAN;
            ((least + searched / 4) as f64 * slack) as u64
        }
    };
    let (first, last) = (price, meter.spent() + RENEWALS * patience);
    meter.extend_turn(2 * RENEWALS * patience + searched + LEAST_PATIENCE);
    let mut moves = if has_prices { Moves::all(patience / 4) } else { Moves::quick(patience / 4) };
    // The sample shows few of the ways in which coins may fall, so then every gain is checked.
    let is_wary = has_prices || flat.variables > flat.theory.fluents.len();
    // The first round is longer, so that each of the first five moves gets its try.
    let mut allowance = Allowance::unlimited(meter).limited(patience * 3 / 2);
    while meter.spent() < allowance.until && (has_prices || !moves.have_all_failed()) {
        if !moves.make(&mut shop, allowance)? {
            continue;
        }
        if is_wary {
            let Some(better) = confirmed(candidates, &shop.plan, meter)? else {
                shop = Workshop::new(candidates.space(), relaxed, actions(&best), rng.fork());
                continue;
            };
            best = better;
        }
        if shop.price(&shop.plan) <= price - price / NOTABLE_PART {
            price = shop.price(&shop.plan);
            let saved = 1.0 - price as f64 / first as f64;
            let renewed = patience as f64 * (1.0 + EAGERNESS * saved);
            allowance.until = allowance.until.max(last.min(meter.spent() + renewed as u64));
        }
    }
    if shop.price(&shop.plan) < shop.price(&actions(&best)) {
        best = candidates.check(Plan::sequence(&shop.plan), meter)?.unwrap_or(best);
    }
    Ok(best)
}
