//! Asks the planner about variants of a task, each with a part of the patience.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use crate::base::progress::Progress;
use crate::engines::options::{Engine, Options, Outcome};
use crate::engines::portfolio::solve;
use crate::model::plan::Mode;
use crate::model::theory::Theory;

const NANOSECONDS_PER_UNIT: u128 = 3;
/// One question that is too hard must leave time for others.
const HARD_QUESTIONS: u128 = 3;

/// The question that is being answered; `None` once no more may be asked.
#[derive(Clone)]
pub(super) struct Stop(Arc<Mutex<Option<Progress>>>);

impl Stop {
    pub fn now(&self) {
        let asking = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        asking.iter().for_each(Progress::cancel);
    }
}

/// The answer for a variant of the task, unless none came in time.
pub(super) type Ask<'a> = &'a dyn Fn(&Theory) -> Option<Outcome>;

pub(super) struct Prober {
    allowance: u64,
    seed: u64,
    stop: Stop,
}

impl Prober {
    pub fn new(patience: Duration, seed: u64) -> (Self, Stop) {
        let allowance = patience.as_nanos() / NANOSECONDS_PER_UNIT / HARD_QUESTIONS;
        let allowance = allowance.try_into().unwrap_or(u64::MAX);
        let stop = Stop(Arc::new(Mutex::new(Some(Progress::default()))));
        (Self { allowance, seed, stop: stop.clone() }, stop)
    }

    /// A plan, or `Unsolvable`.
    pub fn ask(&self, theory: &Theory, Mode { loops, observe_all }: Mode) -> Option<Outcome> {
        let progress = Progress::with_allowance(self.allowance);
        *self.stop.0.lock().unwrap_or_else(PoisonError::into_inner).as_mut()? = progress.clone();
        let (engine, seed) = (Engine::Search, self.seed);
        let options = Options { engine, loops, observe_all, seed, progress, ..Options::default() };
        solve(theory, &options).ok().filter(|answer| !matches!(answer, Outcome::NoPlanWithinBounds))
    }
}
