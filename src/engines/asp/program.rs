//! Questions to `cases.lp`, which is ground as far as they need and solved in metered portions.

use fixedbitset::FixedBitSet;

use super::ground::{CALL_EFFORT, Ground};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::model::theory::{ActionId, Atom, Flat, Literal};
use crate::reasoning::clingo::{Answer, Facts};

/// The effort of propagating through one unit of the ground program.
const PROPAGATION_EFFORT: usize = 40;

/// Conflicts between two reports to the meter, and the effort of one on a small program.
const CONFLICTS_AT_A_TIME: u64 = 1000;
const CONFLICT_EFFORT: usize = 4000;

/// A case's true fluents and coins.
pub(super) type State = FixedBitSet;

pub(super) struct Question<'a> {
    /// The first is the case whose observations are followed.
    pub cases: &'a [State],
    pub wanted: &'a [Atom],
    /// Whether all that is wanted must hold in all cases, or only a little more than at first.
    pub whole: bool,
    pub horizon: usize,
}

#[derive(Clone)]
pub(super) struct Step {
    /// One action, unless the program is concurrent.
    pub actions: Vec<ActionId>,
    pub observed: Vec<Literal>,
}

pub(super) struct Run {
    pub steps: Vec<Step>,
    /// The final states of the cases that are still live.
    pub cases: Vec<State>,
}

pub(super) struct Program<'a> {
    pub flat: &'a Flat<'a>,
    pub meter: &'a Meter<'a>,
    /// The facts of `concurrent.lp`, if a step may have several actions.
    pub concurrency: Option<Facts>,
    ground: Option<Ground<'a>>,
    barred: Vec<(Vec<Step>, bool)>,
}

impl<'a> Program<'a> {
    pub fn new(flat: &'a Flat<'a>, meter: &'a Meter<'a>, concurrency: Option<Facts>) -> Self {
        Self { flat, meter, concurrency, ground: None, barred: Vec::new() }
    }

    /// Rules out every run that begins with the first `prefix` steps or, for `None`, this run.
    pub fn bar(&mut self, steps: &[Step], prefix: Option<usize>) {
        self.barred.push((steps[..prefix.unwrap_or(steps.len())].to_vec(), prefix.is_none()));
    }

    pub fn lift_bars(&mut self) {
        self.barred.clear();
        self.ground.iter_mut().for_each(|ground| ground.barring = None);
    }

    pub fn ask(&mut self, question: &Question, mut conflicts: u64) -> Result<Answer<Run>> {
        let room = self.ground.as_ref().map_or(0, |ground| ground.cases);
        let ground = match self.ground.take().filter(|_| room >= question.cases.len()) {
            Some(ground) => ground,
            None => Ground::new(
                self.flat,
                question.cases.len().max(2 * room),
                self.concurrency.as_ref(),
                self.meter,
            )?,
        };
        let ground = self.ground.insert(ground);
        ground.extend(question.horizon, self.meter)?;
        ground.bar(&self.barred)?;
        while conflicts > 0 {
            let portion = conflicts.min(CONFLICTS_AT_A_TIME);
            conflicts -= portion;
            self.meter.spend(CALL_EFFORT + PROPAGATION_EFFORT * ground.size())?;
            match ground.solve(question, portion)? {
                Answer::Unknown => {
                    self.meter.spend(portion as usize * (CONFLICT_EFFORT + ground.size() / 4))?
                }
                answer => return Ok(answer),
            }
        }
        Ok(Answer::Unknown)
    }
}
