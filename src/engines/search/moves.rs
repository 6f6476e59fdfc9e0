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
    Hoist,
    Sink,
    Reinsert,
    Slide(Solver),
    /// From the start at first, and later also from a position at random.
    Replan(Solver),
}

/// The moves that change a plan in a few places, in the order of their first tries.
const LOCAL: [Move; 5] = [
    Move::Hoist,
    Move::Sink,
    Move::Slide(Solver::Greedy(Guide::Leaps)),
    Move::Reinsert,
    Move::Slide(Solver::Beam(Promise::Helpful, 1)),
];

/// The tactics that may have lost the race to the first plan with a much shorter one.
const SECOND_OPINIONS: [Move; 2] = [
    Move::Replan(Solver::Tactic(Tactic::Climb(Measure::MissedGoals))),
    Move::Replan(Solver::Tactic(Tactic::Climb(Measure::DistinctWorlds))),
];

/// The first search counts steps, so where there are prices these come first.
const PRICED: [Move; 3] = [
    Move::Replan(Solver::Tactic(Tactic::Stages)),
    Move::Replan(Solver::Greedy(Guide::Leaps)),
    Move::Replan(Solver::Beam(Promise::Helpful, 1)),
];

const SLOW: [Move; 7] = [
    Move::Slide(Solver::Beam(Promise::Price, 2)),
    Move::Slide(Solver::Beam(Promise::Work, 2)),
    Move::Replan(Solver::Tactic(Tactic::Climb(Measure::UnknownFluents))),
    Move::Replan(Solver::Beam(Promise::Work, 1)),
    Move::Replan(Solver::Beam(Promise::Measure(Measure::MissedGoals), 2)),
    Move::Replan(Solver::Beam(Promise::Measure(Measure::DistinctWorlds), 2)),
    Move::Replan(Solver::Beam(Promise::Measure(Measure::Spread), 2)),
];

/// The first windows have between this many steps and twice as many: about one errand.
const WINDOW: usize = 8;

/// The relaxed plans that a window's solver may ask for, for each step of the window.
const ESTIMATES_PER_STEP: usize = 4;

/// The moves that lead away from a plan which no move betters.
const KICKS: [Move; 6] = [
    Move::Reinsert,
    Move::Reinsert,
    Move::Replan(Solver::Tactic(Tactic::Stages)),
    Move::Replan(Solver::Tactic(Tactic::Stages)),
    Move::Replan(Solver::Tactic(Tactic::Climb(Measure::UnknownFluents))),
    Move::Replan(Solver::Beam(Promise::Measure(Measure::DistinctWorlds), 1)),
];

/// What it takes to begin a move at all.
const MOVE_EFFORT: usize = 2000;

/// A kick is made as if its move had failed this often, and so with its largest parts.
const KICK_FAILURES: usize = 2 * FAILURES_PER_CONJUNCT;

/// One more conjunct may be put back at a time after this many failures, up to three.
const FAILURES_PER_CONJUNCT: usize = 8;

struct Record {
    kind: Move,
    /// The effort spent on it in vain. The move with the least comes next.
    debt: u64,
    /// What its next try may take. This doubles when one is cut short.
    effort: u64,
    /// The tries that have ended without a gain.
    failures: usize,
}

pub(super) struct Moves {
    records: Vec<Record>,
    /// The records of the moves that come next, last first: after a gain, hoisting and then the
    /// same move again.
    due: Vec<usize>,
    /// The moves in a row that have gained nothing.
    pub idle: usize,
}

impl Moves {
    /// Each move's first try may take `effort`.
    pub fn local(effort: u64) -> Self {
        Self::new(&[&LOCAL], effort)
    }

    pub fn quick(effort: u64) -> Self {
        Self::new(&[&LOCAL[..4], &SECOND_OPINIONS, &LOCAL[4..]], effort)
    }

    pub fn all(effort: u64) -> Self {
        Self::new(&[&PRICED, &LOCAL, &SECOND_OPINIONS, &SLOW], effort)
    }

    fn new(lists: &[&[Move]], effort: u64) -> Self {
        // These two often gain most, but nothing unless they are finished.
        let first_try = |kind| match kind {
            Move::Hoist => 3 * effort,
            Move::Replan(Solver::Tactic(Tactic::Stages)) => 4 * effort,
            _ => effort,
        };
        let record = |kind| Record { kind, debt: 0, effort: first_try(kind), failures: 0 };
        Self { records: lists.concat().into_iter().map(record).collect(), due: Vec::new(), idle: 0 }
    }

    /// Goes back to small parts and narrow beams, for a plan that is quite another.
    pub fn begin_anew(&mut self) {
        self.records.iter_mut().for_each(|record| record.failures = 0);
        (self.due, self.idle) = (Vec::from_iter(self.hoisting()), 0);
    }

    /// Whether each move has been tried, and twice as many as there are have failed in a row.
    pub fn have_all_failed(&self) -> bool {
        self.idle >= 2 * self.records.len() && self.records.iter().all(|record| record.debt > 0)
    }

    fn hoisting(&self) -> Option<usize> {
        self.records.iter().position(|record| matches!(record.kind, Move::Hoist))
    }

    /// Makes one move, and says whether the plan has become cheaper.
    pub fn make(&mut self, shop: &mut Workshop, allowance: Allowance) -> Result<bool, Stopped> {
        let (price, spent) = (shop.price(&shop.plan), allowance.meter.spent());
        let least_tried = (0..self.records.len()).min_by_key(|&index| self.records[index].debt);
        let Some(index) = self.due.pop().or(least_tried) else { return Ok(false) };
        let record = &mut self.records[index];
        let ended = allowance.within(record.effort, |allowance| {
            allowance.spend(MOVE_EFFORT + 4 * shop.space.flat.variables)?;
            record.kind.make(shop, record.failures, allowance)
        })?;
        shop.pay(Allowance::unlimited(allowance.meter))?;
        let has_gained = shop.price(&shop.plan) < price;
        match ended {
            None => record.effort = record.effort.saturating_mul(2),
            Some(()) => record.failures += usize::from(!has_gained),
        }
        if has_gained {
            self.due.extend([index].into_iter().chain(self.hoisting()));
            self.due.dedup();
        } else {
            record.debt += allowance.meter.spent() - spent;
        }
        self.idle = if has_gained { 0 } else { self.idle + 1 };
        Ok(has_gained)
    }
}

/// Changes the plan a good deal, for better or worse.
pub(super) fn kick(shop: &mut Workshop, allowance: Allowance) -> Result<(), Stopped> {
    shop.regroup(allowance)?;
    shop.is_lenient = true;
    let result = KICKS[shop.rng.usize(..KICKS.len())].make(shop, KICK_FAILURES, allowance);
    shop.is_lenient = false;
    result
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
            Self::Hoist => shop.hoist(allowance),
            Self::Sink => shop.sink(allowance),
            Self::Reinsert => {
                let mut goal = shop.space.flat.goal.clone();
                goal.sort_unstable();
                goal.dedup();
                shop.rng.shuffle(&mut goal);
                goal.truncate(shop.rng.usize(1..=(1 + failures / FAILURES_PER_CONJUNCT).min(3)));
                shop.reinsert(&goal, allowance)
            }
            Self::Slide(solver) => {
                let size = shop
                    .rng
                    .usize(WINDOW..=(WINDOW * (2 + failures)).min(shop.plan.len().max(WINDOW)));
                let estimates = (ESTIMATES_PER_STEP * size * scale) as u64;
                if shop.unswept == usize::MAX && shop.rng.bool() {
                    shop.regroup(allowance)?;
                }
                shop.slide((size, estimates), widened(solver), allowance)?;
                shop.tidy(shop.plan.clone(), allowance)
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
