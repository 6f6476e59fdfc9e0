//! Turns plans for a sample into checked plans, or into a larger sample.

use super::{Case, Space, shorten};
use crate::engine::Meter;
use crate::error::Result;
use crate::plan::Plan;
use crate::theory::{ActionId, Flat};
use crate::validate::{self, Checked, Failure};

/// The effort of one call to the validator, and of each gate of its circuit.
const CHECK_EFFORT: usize = 100_000;
const GATE_EFFORT: usize = 500;

/// How often a valid plan is shortened for a sample that then turns out too small.
const POLISHING_ROUNDS: usize = 8;

pub(crate) struct Candidates<'a> {
    flat: &'a Flat<'a>,
    cases: Vec<Case>,
}

impl<'a> Candidates<'a> {
    pub fn new(flat: &'a Flat<'a>, cases: Vec<Case>) -> Self {
        Self { flat, cases }
    }

    pub fn space(&self) -> Space<'a> {
        Space::new(self.flat, &self.cases)
    }

    /// Checks a plan exactly. A counterexample joins the cases.
    pub fn check(&mut self, plan: Plan, meter: &Meter) -> Result<Result<Checked, Failure>> {
        let verdict = validate::check(self.flat.theory, plan)?;
        if let Err(failure) = &verdict.result {
            meter.spend(CHECK_EFFORT + GATE_EFFORT * verdict.gates)?;
            self.cases.push(Case::new(self.flat, &failure.world, &failure.run));
        }
        Ok(verdict.result)
    }

    /// Whether the sequence fails in the newest case.
    pub fn refute(&self, actions: &[ActionId]) -> bool {
        let mut space = Space::new(self.flat, &self.cases[self.cases.len() - 1..]);
        let mut state = space.initial.clone();
        !(actions.iter().all(|&action| space.apply(&mut state, action)) && space.is_goal(&state))
    }

    /// The plan without its needless actions.
    pub fn polish(&mut self, valid: Checked, meter: &Meter) -> Result<Checked> {
        let actions = valid.plan().as_sequence().unwrap_or_default();
        for _ in 0..POLISHING_ROUNDS {
            let fewer = shorten(&mut self.space(), actions.clone(), meter)?;
            let plan = match valid.plan().steps() {
                Some(_) => Plan::packed(self.flat.theory, &fewer),
                None => Plan::sequence(&fewer),
            };
            if fewer.len() == actions.len() || plan.height() > valid.plan().height() {
                break;
            }
            if let Ok(shorter) = self.check(plan, meter)? {
                return Ok(shorter);
            }
        }
        Ok(valid)
    }
}
