//! Chooses among the ways to make a plan cheaper, by what each has gained for its effort.

use super::allowance::Allowance;
use super::beam::Promise;
use super::conformant::Tactic;
use super::greedy::Guide;
use super::measure::Measure;
use super::workshop::{Solver, Workshop};
use crate::base::meter::Stopped;

#[derive(Clone, Copy, Debug)]
enum Move {
    Bypass,
    Hoist,
    Reinsert,
    Anneal,
    Slide(Solver),
    /// From the start at first, and later also from a position at random.
    Replan(Solver),
}

/// The moves that gain most in little time, in the order of their first tries.
const QUICK: [Move; 7] = [
    Move::Hoist,
    Move::Bypass,
    Move::Slide(Solver::Greedy(Guide::Leaps)),
    Move::Reinsert,
    Move::Replan(Solver::Tactic(Tactic::Climb(Measure::DistinctWorlds))),
    Move::Slide(Solver::Beam(Promise::Helpful, 1)),
    Move::Replan(Solver::Beam(Promise::Measure(Measure::MissedGoals), 2)),
];

/// The first search counts steps, so where there are prices these come first.
const PRICED: [Move; 3] = [
    Move::Replan(Solver::Tactic(Tactic::Stages)),
    Move::Replan(Solver::Greedy(Guide::Leaps)),
    Move::Replan(Solver::Beam(Promise::Helpful, 1)),
];

const SLOW: [Move; 8] = [
    Move::Slide(Solver::Beam(Promise::Price, 2)),
    Move::Slide(Solver::Beam(Promise::Work, 2)),
    Move::Anneal,
    Move::Replan(Solver::Tactic(Tactic::Climb(Measure::UnknownFluents))),
    Move::Replan(Solver::Tactic(Tactic::Climb(Measure::MissedGoals))),
    Move::Replan(Solver::Beam(Promise::Work, 1)),
    Move::Replan(Solver::Beam(Promise::Measure(Measure::DistinctWorlds), 2)),
    Move::Replan(Solver::Beam(Promise::Measure(Measure::Spread), 2)),
];

/// The first windows have between this many steps and twice as many: about one errand.
const WINDOW: usize = 8;

/// The relaxed plans that a window's solver may ask for, for each step of the window.
const ESTIMATES_PER_STEP: usize = 4;

/// The changes that the first annealing tries for each step of the plan.
const ANNEALING_ROUNDS: usize = 100;

struct Record {
    kind: Move,
    /// The effort spent on it. A gain halves this, and the move with the least comes next.
    debt: u64,
    /// What its next try may take. This doubles when one is cut short.
    effort: u64,
    /// The tries that have ended without a gain.
    failures: usize,
}

pub(super) struct Moves(Vec<Record>);

impl Moves {
    /// Each move's first try may take `effort`.
    pub fn quick(effort: u64) -> Self {
        Self::new(QUICK.iter(), effort)
    }

    pub fn all(effort: u64) -> Self {
        Self::new(PRICED.iter().chain(&QUICK).chain(&SLOW), effort)
    }

    fn new<'a>(kinds: impl Iterator<Item = &'a Move>, effort: u64) -> Self {
        Self(kinds.map(|&kind| Record { kind, debt: 0, effort, failures: 0 }).collect())
    }

    /// Makes one move, and says whether the plan has become cheaper.
    pub fn make(&mut self, workshop: &mut Workshop, allowance: Allowance) -> Result<bool, Stopped> {
        let Some(record) = self.0.iter_mut().min_by_key(|record| record.debt) else {
            return Ok(false);
        };
        let (price, spent) = (workshop.price(&workshop.plan), allowance.meter.spent());
        let ended = allowance.within(record.effort, |allowance| {
            allowance.spend(1000)?;
            record.kind.make(workshop, record.failures, allowance)
        })?;
        workshop.pay(Allowance::unlimited(allowance.meter))?;
        let has_gained = workshop.price(&workshop.plan) < price;
        record.debt += allowance.meter.spent() - spent;
        match ended {
            None => record.effort = record.effort.saturating_mul(2),
            Some(()) => record.failures += usize::from(!has_gained),
        }
        if has_gained {
            record.debt /= 2;
            // These two are cheap, and find something new only after a change.
            let tidies = |record: &&mut Record| matches!(record.kind, Move::Bypass | Move::Hoist);
            self.0.iter_mut().filter(tidies).for_each(|record| record.debt = 0);
        }
        Ok(has_gained)
    }
}

impl Move {
    /// The more often a move has failed, the larger are the parts and the wider the beams.
    fn make(
        self,
        shop: &mut Workshop,
        failures: usize,
        allowance: Allowance,
    ) -> Result<(), Stopped> {
        let scale = 1 << shop.rng.u32(0..=(failures + 1).ilog2() * 2).min(12);
        let widened = |solver| match solver {
            Solver::Beam(promise, width) => Solver::Beam(promise, width * scale),
            solver => solver,
        };
        match self {
            Self::Bypass => shop.bypass(allowance),
            Self::Anneal => shop.anneal(ANNEALING_ROUNDS * scale, allowance),
            Self::Hoist => shop.hoist(allowance),
            Self::Reinsert => {
                let mut goal = shop.space.flat.goal.clone();
                goal.sort_unstable();
                goal.dedup();
                shop.rng.shuffle(&mut goal);
                goal.truncate(shop.rng.usize(1..=(1 + failures / 8).min(3)));
                shop.reinsert(&goal, allowance)
            }
            Self::Slide(solver) => {
                let size = shop
                    .rng
                    .usize(WINDOW..=(WINDOW * (2 + failures)).min(shop.plan.len().max(WINDOW)));
                let estimates = (ESTIMATES_PER_STEP * size * scale) as u64;
                shop.slide((size, estimates), widened(solver), allowance)?;
                shop.prune(shop.plan.clone(), allowance)
            }
            Self::Replan(solver) => {
                let is_whole =
                    failures == 0 || matches!(solver, Solver::Beam(..)) && shop.rng.bool();
                let position = if is_whole { 0 } else { shop.rng.usize(..shop.plan.len().max(1)) };
                shop.replan(position, widened(solver), allowance)
            }
        }
    }
}
