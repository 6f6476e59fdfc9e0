//! The best plan so far, which several strategies try to better.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::answer::Answer;
use crate::base::schedule::Strategy;
use crate::check::validate::Checked;
use crate::model::plan::Plan;
use crate::model::theory::Theory;

/// The cost, then the number of nodes. Where loops are allowed, the nodes alone count.
pub(crate) type Rank = (u64, usize);

pub(crate) struct Incumbent<'a> {
    theory: &'a Theory,
    loops: bool,
    best: Mutex<Plan>,
    /// No plan costs less.
    floor: AtomicU64,
    announce: &'a (dyn Fn(&Plan, &'static str) + Sync),
}

impl<'a> Incumbent<'a> {
    /// `announce` gets each better plan, and the name of the strategy that found it.
    pub fn new(
        theory: &'a Theory,
        plan: Plan,
        loops: bool,
        announce: &'a (dyn Fn(&Plan, &'static str) + Sync),
    ) -> Self {
        Self { theory, loops, best: Mutex::new(plan), floor: AtomicU64::new(0), announce }
    }

    fn lock(&self) -> MutexGuard<'_, Plan> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn rank_of(&self, plan: &Plan) -> Rank {
        (if self.loops { 0 } else { plan.cost_units(self.theory) }, plan.size())
    }

    pub fn plan(&self) -> Plan {
        self.lock().clone()
    }

    pub fn rank(&self) -> Rank {
        self.rank_of(&self.lock())
    }

    pub fn floor(&self) -> u64 {
        self.floor.load(Ordering::Relaxed)
    }

    /// Takes note of a proof that no plan costs less than this.
    pub fn raise_floor(&self, cost: u64) {
        self.floor.fetch_max(cost, Ordering::Relaxed);
    }

    /// Whether the plan is known to be the cheapest.
    pub fn is_proved(&self) -> bool {
        !self.loops && self.floor() >= self.rank().0
    }

    /// The strategy as one that offers its plan and ends.
    pub fn fed_by<'s>(&'s self, strategy: Strategy<'s, Answer>) -> Strategy<'s, ()> {
        let name = strategy.name();
        strategy.and_then(move |answer, _| {
            if let Answer::Plan(plan) = answer {
                self.offer(plan, name);
            }
            Ok(None)
        })
    }

    /// Keeps and announces the plan if it is better, and says whether it was.
    pub fn offer(&self, plan: Checked, strategy: &'static str) -> bool {
        let mut best = self.lock();
        let is_better = self.rank_of(plan.plan()) < self.rank_of(&best);
        if is_better {
            *best = plan.into_plan();
            (self.announce)(&best, strategy);
        }
        is_better
    }
}
