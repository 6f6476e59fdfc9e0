//! clingo's strategies, and their shares of the time.

use super::bounded::plan_within;
use super::branch::SolvedBranches;
use super::cheaper::Stretches;
use super::pieces::{Gain, piecemeal};
use super::whole::Sequences;
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::base::schedule::Strategy;
use crate::check::validate::{self, Checked};
use crate::engines::answer::{Answer, Improvers, Strategies};
use crate::engines::conditional::{self, Bounds, Prover};
use crate::engines::graph::Vocabulary;
use crate::engines::incumbent::Incumbent;
use crate::engines::options::Engine;
use crate::engines::sequence::Candidates;
use crate::engines::setting::Setting;
use crate::reasoning::belief::{BeliefId, Beliefs};
use crate::reasoning::sample::{Case, Quota};

/// The worlds in which runs are tried. Few of them ever become cases.
const QUOTA: Quota = Quota { covering: 1024, random: 256 };

/// The effort of indexing one unit of the task, and of drawing worlds for it.
const START_EFFORT: usize = 60;

/// Where actions have costs, a first plan is made cheaper for up to a tenth of a second, or for as
/// long as it took to find.
const CHEAPENING_EFFORT: u64 = 30_000_000;

/// The conflicts that each horizon gets when a lower plan is welcome but need not be proved least.
const IMPROVING_CONFLICTS: u64 = 5000;

/// A task with up to so many fluents, and many times the actions, is a puzzle: each step is a hard
/// choice, and a case is small.
const PUZZLE_FLUENTS: usize = 64;
const PUZZLE_ACTIONS_FOR_A_FLUENT: usize = 16;

/// They find a plan if there is one, but without sensing they never prove that there is none. Their
/// shares sum to `share`, or to more on a puzzle.
pub(crate) fn strategies<'a>(setting: &'a Setting, share: f64) -> Strategies<'a> {
    let theory = setting.flat.theory;
    if theory.has_sensing() {
        return vec![Strategy::new("asp/branches", share, |meter| {
            by_branches(setting, meter).map(Some)
        })];
    }
    let sequence = |name, share, gains: &'static [Gain]| {
        Strategy::new(name, share, move |meter| {
            Ok(sequence(setting, gains, meter)?.map(Answer::Plan))
        })
    };
    let fluents = theory.fluents.len();
    let is_puzzle =
        fluents <= PUZZLE_FLUENTS && theory.actions.len() >= PUZZLE_ACTIONS_FOR_A_FLUENT * fluents;
    vec![
        sequence("asp/knowledge", 0.5 * share, &[Gain::Knowledge, Gain::Instance]),
        sequence("asp/instances", 0.2 * share, &[Gain::Instance]),
        sequence("asp/worlds", 0.15 * share, &[Gain::World]),
        sequence("asp/conjuncts", if is_puzzle { 20.0 } else { 0.05 * share }, &[Gain::Conjunct]),
        sequence("asp/whole", 0.1 * share, &[]),
    ]
}

fn by_branches(setting: &Setting, meter: &Meter) -> Result<Answer> {
    let task = Vocabulary::new(setting);
    conditional::build(setting.flat, setting.relaxed(), SolvedBranches::new(&task, meter), meter)
}

/// What every strategy for sequences starts from.
fn prepare<'a>(setting: &'a Setting) -> Result<(Vocabulary<'a>, Vec<Case>)> {
    Ok((Vocabulary::new(setting), setting.draw(QUOTA)?))
}

/// A sequence by these gains, or all at once if there are none.
fn sequence(setting: &Setting, gains: &[Gain], meter: &Meter) -> Result<Option<Checked>> {
    // A strategy with a small share should not pay for its start in its first turn.
    meter.spend(START_EFFORT * setting.flat.size())?;
    let (task, sample) = prepare(setting)?;
    let mut candidates = Candidates::new(setting.flat, sample.clone());
    let found = match gains {
        [] => Some(Sequences::new(&task, sample, false, meter).any()?),
        _ => piecemeal(&task, &mut candidates, gains, meter)?,
    };
    let Some(plan) = found else { return Ok(None) };
    let mut best = candidates.prune(plan, meter)?;
    if setting.flat.theory.cost_decimals.is_some() {
        let deadline = meter.spent() + CHEAPENING_EFFORT.max(meter.spent());
        meter.extend_turn(deadline);
        let mut stretches = Stretches::new(&task, &mut candidates, setting.options.seed, meter);
        while meter.spent() < deadline && !stretches.is_exhausted(best.plan()) {
            best = stretches.attempt(best.plan())?.unwrap_or(best);
        }
    }
    Ok(Some(best))
}

/// Their shares sum to about `share` on sequences, and to a fifth of it on graphs.
pub(crate) fn improvers<'a>(
    setting: &'a Setting,
    incumbent: &'a Incumbent,
    share: f64,
) -> Improvers<'a> {
    if setting.flat.theory.has_sensing() {
        return vec![Strategy::new("asp/branches", 0.2 * share, |meter| {
            lower_graphs(setting, incumbent, meter)
        })];
    }
    let afresh = strategies(setting, 0.2 * share)
        .into_iter()
        .filter(|strategy| strategy.name() != "asp/whole");
    let mut improvers: Improvers = afresh.map(|strategy| incumbent.fed_by(strategy)).collect();
    improvers.push(Strategy::new("asp/stretches", 0.4 * share, |meter| {
        let (task, sample) = prepare(setting)?;
        let mut candidates = Candidates::new(setting.flat, sample);
        let mut stretches = Stretches::new(&task, &mut candidates, setting.options.seed, meter);
        while let plan = incumbent.plan()
            && !stretches.is_exhausted(&plan)
        {
            stretches
                .attempt(&plan)?
                .into_iter()
                .for_each(|better| _ = incumbent.offer(better, "asp/stretches"));
        }
        Ok(None)
    }));
    improvers.push(Strategy::new("asp/whole", 0.4 * share, |meter| {
        let (task, sample) = prepare(setting)?;
        Sequences::new(&task, sample, false, meter).cheapest(incumbent)?;
        Ok(incumbent.is_proved().then_some(()))
    }));
    improvers
}

/// Beside the search, offers clingo's graph if that is no larger. Alone, asks for the lowest.
fn lower_graphs(setting: &Setting, incumbent: &Incumbent, meter: &Meter) -> Result<Option<()>> {
    let flat = setting.flat;
    if setting.options.engine != Engine::Asp {
        if let Answer::Plan(plan) = by_branches(setting, meter)?
            && plan.plan().size() <= incumbent.rank().1
        {
            incumbent.offer(plan, "asp/branches");
        }
        return Ok(None);
    }
    let (mut beliefs, mut prover) =
        (Beliefs::new(flat, meter)?, Prover::new(flat, setting.relaxed()));
    let height = incumbent.plan().height();
    let least =
        prover.least(&mut beliefs, BeliefId::INITIAL, height)?.filter(|&least| least < height);
    if least.is_some() {
        incumbent.offer(
            graph_within(setting, Bounds { height: least, ..Bounds::default() }, meter)?,
            "asp/bounded",
        );
    }
    Ok(flat.theory.cost_decimals.is_none().then_some(()))
}

/// The lowest plan of at most `most` steps, concurrent ones if the options say so. `None` proves
/// that there is none.
pub(crate) fn lowest(setting: &Setting, most: usize, meter: &Meter) -> Result<Option<Checked>> {
    let (task, sample) = prepare(setting)?;
    Sequences::new(&task, sample, setting.options.concurrent, meter).descend(most, u64::MAX)
}

/// A plan of at most `most` concurrent steps, as low as a modest search can make it.
pub(crate) fn low_in_steps(
    setting: &Setting,
    most: usize,
    meter: &Meter,
) -> Result<Option<Checked>> {
    let (task, sample) = prepare(setting)?;
    Sequences::new(&task, sample, true, meter).descend(most, IMPROVING_CONFLICTS)
}

/// A conditional plan within the bounds, which have a height. There must be one.
pub(crate) fn graph_within(setting: &Setting, bounds: Bounds, meter: &Meter) -> Result<Checked> {
    validate::confirm(setting.flat.theory, plan_within(&Vocabulary::new(setting), bounds, meter)?)
}
