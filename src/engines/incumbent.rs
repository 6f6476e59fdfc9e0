//! The best plan so far, which several strategies try to better.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::check::validate::Checked;
use crate::model::plan::Plan;
use crate::model::theory::Theory;

/// The cost, then the number of nodes. Where loops are allowed, the nodes alone count.
pub(crate) type Rank = (u64, usize);

pub(crate) struct Incumbent<'a> {
    theory: &'a Theory,
    loops: bool,
    best: Mutex<Plan>,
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
        Self { theory, loops, best: Mutex::new(plan), announce }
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
