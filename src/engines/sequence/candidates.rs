//! Turns plans for a sample into checked plans, or into a larger sample.

use super::shorten::shorten;
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::check::validate::{self, Checked, Failure};
use crate::model::plan::Plan;
use crate::model::theory::{ActionId, Flat};
use crate::reasoning::sample::{Case, Quota, Space, draw};

/// The effort of one call to the validator, besides what its circuit takes.
const CHECK_EFFORT: usize = 100_000;

/// Shortening is quadratic in the length, so it ends after this effort: about a tenth of a second,
/// which is enough for all but the longest plans.
const POLISHING_EFFORT: u64 = 40_000_000;

/// The worlds that are only simulated, and how many of them may join the sample at a time.
const RESERVE_QUOTA: Quota = Quota { covering: 16384, random: 4096 };
const RECRUITS: usize = 127;

pub(crate) struct Candidates<'a> {
    flat: &'a Flat<'a>,
    cases: Vec<Case>,
    /// Drawn when first needed.
    reserve: Vec<Case>,
}

impl<'a> Candidates<'a> {
    pub fn new(flat: &'a Flat<'a>, cases: Vec<Case>) -> Self {
        Self { flat, cases, reserve: Vec::new() }
    }

    pub fn space(&self) -> Space<'a> {
        Space::new(self.flat, &self.cases)
    }

    /// World `w` of the space is case `w` modulo their number.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    /// Checks a plan exactly. A counterexample joins the cases.
    pub fn check(&mut self, plan: Plan, meter: &Meter) -> Result<Result<Checked, Failure>> {
        let verdict = validate::check(self.flat.theory, plan)?;
        if let Err(failure) = &verdict.result {
            meter.spend(CHECK_EFFORT + verdict.effort)?;
            self.cases.push(Case::new(self.flat, &failure.world, &failure.run));
        }
        Ok(verdict.result)
    }

    /// Whether the sequence fails in the newest case.
    pub fn refute(&self, actions: &[ActionId]) -> bool {
        !Space::new(self.flat, &self.cases[self.cases.len() - 1..]).reaches_goal(actions)
    }

    /// Adds more worlds in which the sequence fails, from a large draw. The validator finds one
    /// at a time, and where thousands fail for different reasons that is far too slow.
    pub fn recruit(&mut self, actions: &[ActionId], meter: &Meter) -> Result<()> {
        if self.reserve.is_empty() {
            meter.spend(RESERVE_QUOTA.random * self.flat.variables * 10)?;
            self.reserve = draw(
                self.flat,
                RESERVE_QUOTA,
                &mut fastrand::Rng::with_seed(self.cases.len() as u64),
            )?;
        }
        let mut space = Space::new(self.flat, &self.reserve);
        let mut state = space.initial.clone();
        let stuck = actions.iter().find(|&&action| !space.apply(&mut state, action));
        let mut fine = vec![!0; space.words];
        let needed =
            stuck.map_or(&self.flat.goal, |&action| &self.flat.action(action).precondition);
        needed.iter().for_each(|&atom| space.restrict(&state, atom, &mut fine));
        let failing: Vec<_> = (0..self.reserve.len())
            .filter(|world| fine[world / 64] >> (world % 64) & 1 == 0)
            .collect();
        let recruits = failing.iter().step_by(failing.len() / RECRUITS + 1);
        self.cases.extend(recruits.map(|&world| self.reserve[world].clone()));
        Ok(meter.spend(space.take_effort())?)
    }

    /// The plan without its needless actions.
    pub fn prune(&mut self, valid: Checked, meter: &Meter) -> Result<Checked> {
        let actions = valid.plan().as_sequence().unwrap_or_default();
        let deadline = meter.spent() + POLISHING_EFFORT;
        meter.extend_turn(2 * POLISHING_EFFORT);
        while meter.spent() < deadline {
            let fewer =
                shorten(&mut self.space(), &self.flat.goal, actions.clone(), meter, deadline)?;
            let plan = match valid.plan().steps() {
                Some(_) => Plan::packed(self.flat.theory, &fewer),
                None => Plan::sequence(&fewer),
            };
            if fewer.len() == actions.len() || plan.height() > valid.plan().height() {
                break;
            }
            match self.check(plan, meter)? {
                Ok(shorter) => return Ok(shorter),
                Err(_) if self.refute(&fewer) => self.recruit(&fewer, meter)?,
                Err(_) => break,
            }
        }
        Ok(valid)
    }
}
