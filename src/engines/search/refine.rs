//! Makes checked plans cheaper: briefly for the first plan, and without end under `--anytime`.

use fastrand::Rng;

use super::allowance::Allowance;
use super::moves::Moves;
use super::workshop::Workshop;
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::check::validate::Checked;
use crate::engines::incumbent::Incumbent;
use crate::engines::sequence::Candidates;
use crate::engines::setting::Setting;
use crate::model::plan::Plan;
use crate::model::theory::ActionId;

/// The effort that may pass without a gain on a small task whose plan is twice as long as a relaxed
/// one. That is less than it takes to start the program.
const LEAST_PATIENCE: u64 = 1_000_000;

/// The same where actions have prices, which the first search has paid no heed to.
const PRICED_PATIENCE: u64 = 50_000_000;

/// A plan that is longer still, beside a relaxed one, earns no more patience.
const MOST_SLACK: f64 = 1.5;

/// Saving one part in this many renews the patience, but the whole takes at most this many times it.
const NOTABLE_PART: u64 = 50;
const RENEWALS: u64 = 10;

/// The renewed patience is longer by this many times the part that has been saved so far.
const EAGERNESS: f64 = 10.0;

/// What a move's first try may take under `--anytime`: a hundredth of a second.
const FIRST_TRY: u64 = 3_000_000;

/// A space is built anew when the rows of past moves take this much.
const SPACE_BYTES: usize = 32 << 20;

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

/// Makes moves until they stop gaining. The patience for that is in proportion to the search, and
/// to how much dearer the plan is than a relaxed one.
pub(super) fn refine(
    setting: &Setting,
    candidates: &mut Candidates,
    valid: Checked,
    meter: &Meter,
) -> Result<Checked> {
    let (flat, searched) = (setting.flat, meter.spent());
    let mut best = candidates.prune(valid, meter)?;
    let mut rng = Rng::with_seed(setting.options.seed);
    let actions = |best: &Checked| best.plan().as_sequence().unwrap_or_default();
    let mut shop = Workshop::new(candidates.space(), setting.relaxed(), actions(&best), rng.fork());
    let (mut price, has_prices) = (shop.price(&shop.plan), !shop.labelled.prices().are_equal());
    let relaxed = shop.labelled.estimate(&shop.space, &shop.space.initial).map_or(0, |e| e.price);
    let slack = (price as f64 / relaxed.max(1) as f64 - 1.0).clamp(0.0, MOST_SLACK);
    let patience = match has_prices {
        true => searched + PRICED_PATIENCE.min(PRICED_PATIENCE / 1000 * flat.size() as u64),
        false => ((LEAST_PATIENCE + searched / 2) as f64 * slack) as u64,
    };
    let (first, last) = (price, meter.spent() + RENEWALS * patience);
    meter.extend_turn(2 * RENEWALS * patience + searched + LEAST_PATIENCE);
    let mut moves = if has_prices { Moves::all(patience / 4) } else { Moves::quick(patience / 3) };
    // The sample shows few of the ways in which coins may fall, so then every gain is checked.
    let is_wary = has_prices || flat.variables > flat.theory.fluents.len();
    let mut allowance = Allowance { meter, until: meter.spent() + patience };
    while meter.spent() < allowance.until {
        if !moves.make(&mut shop, allowance)? {
            continue;
        }
        if is_wary {
            let Some(better) = confirmed(candidates, &shop.plan, meter)? else {
                shop = Workshop::new(
                    candidates.space(),
                    setting.relaxed(),
                    actions(&best),
                    rng.fork(),
                );
                continue;
            };
            best = better;
        }
        if shop.price(&shop.plan) <= price - price / NOTABLE_PART {
            price = shop.price(&shop.plan);
            let saved = 1.0 - price as f64 / first as f64;
            let renewed = patience as f64 * (1.0 + EAGERNESS * saved);
            allowance.until = last.min(meter.spent() + renewed as u64);
        }
    }
    if shop.price(&shop.plan) < shop.price(&actions(&best)) {
        best = candidates.check(Plan::sequence(&shop.plan), meter)?.unwrap_or(best);
    }
    Ok(best)
}

/// Makes moves on the best plan, and on others as cheap, until it is stopped.
pub(super) fn wander(
    setting: &Setting,
    mut candidates: Candidates,
    incumbent: &Incumbent,
    meter: &Meter,
) -> Result<Option<()>> {
    let mut rng = Rng::with_seed(!setting.options.seed);
    let mut moves = Moves::all(FIRST_TRY);
    let mut plan = Vec::new();
    let mut rank = None;
    loop {
        if rank != Some(incumbent.rank()) {
            rank = Some(incumbent.rank());
            let Some(best) = incumbent.plan().as_sequence() else { return Ok(None) };
            plan = best;
        }
        let mut workshop = Workshop::new(candidates.space(), setting.relaxed(), plan, rng.fork());
        while rank == Some(incumbent.rank()) && workshop.space.bytes() < SPACE_BYTES {
            if moves.make(&mut workshop, Allowance::unlimited(meter))? {
                let checked = confirmed(&mut candidates, &workshop.plan, meter)?;
                let is_best =
                    checked.is_some_and(|plan| incumbent.offer(plan, "search/neighbours"));
                rank = is_best.then(|| incumbent.rank());
            }
        }
        plan = workshop.plan;
    }
}
