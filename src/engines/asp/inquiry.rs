//! Runs clingo's branches on the exact belief.
//!
//! If a precondition or the aim fails there, the state to blame is traced back to the start and
//! becomes a further case, which the next branch must either serve or tell apart from the first.

use fixedbitset::FixedBitSet;

use super::horizon::Question;
use super::program::Term;
use super::unrolling::{self, State, Unrolling};
use crate::base::error::Result;
use crate::engines::conditional::{Context, Step};
use crate::model::theory::Atom;
use crate::reasoning::belief::BeliefId;
use crate::reasoning::clingo::Answer;

/// The steps that one attempt may have refused for their dead ends.
const MOST_BANS: usize = 64;

/// Steps, and the belief that they lead to.
pub(super) type Piece = (Vec<Step>, BeliefId);

/// How a run fails.
pub(super) struct Fault {
    /// The state of the start in which it does, if one is to blame.
    blamed: Option<State>,
    /// The number of the step at which it does, unless that is at the end.
    stuck: Option<usize>,
}

pub(super) fn steps_of(run: &[unrolling::Step]) -> Vec<Step> {
    run.iter().map(|step| Step { action: step.action, observed: step.observed.clone() }).collect()
}

/// The exact belief in which the steps end, if they work. A state to blame is as much `like` the
/// given one as may be.
pub(super) fn judge(
    context: &mut Context,
    start: BeliefId,
    steps: &[Step],
    wanted: &[Atom],
    like: &State,
) -> Result<Result<BeliefId, Fault>> {
    let mut beliefs = vec![start];
    let mut at = start;
    for step in steps {
        let Some(next) = context.take(at, step)? else { break };
        at = next.to();
        beliefs.push(at);
    }
    let taken = beliefs.len() - 1;
    let (needed, stuck) = match steps.get(taken) {
        Some(step) => (&context.beliefs.flat.action(step.action).precondition[..], Some(taken)),
        None if context.beliefs.entails(at, wanted)? => return Ok(Ok(at)),
        None => (wanted, None),
    };
    let Some(mut state) = context.beliefs.state_without(at, needed, like)? else {
        return Ok(Err(Fault { blamed: None, stuck }));
    };
    for (&belief, step) in beliefs.iter().zip(&steps[..taken]).rev() {
        state = context.beliefs.state_before(belief, step.action, state)?;
    }
    Ok(Err(Fault { blamed: Some(state), stuck }))
}

/// Makes the question stricter, so that the run is no longer an answer.
pub(super) fn learn(question: &mut Question, run: Vec<unrolling::Step>, fault: Fault) {
    if !fault.blamed.is_some_and(|state| question.add_case(state, Vec::new())) {
        question.barred.push((run, fault.stuck));
    }
}

/// One short question and the cases found for it so far.
#[derive(Clone)]
pub(super) struct Inquiry {
    pub start: BeliefId,
    /// The first `open` are not known at the start.
    pub wanted: Vec<Atom>,
    pub open: usize,
    pub repeats: usize,
    /// The fluents on which the first case pins its hopes, if they can all be observed.
    pub direct: Option<FixedBitSet>,
    pub cases: Vec<State>,
}

impl Inquiry {
    /// Asks until a run works on the exact belief, or the pattern has no more.
    pub fn pursue(
        &mut self,
        context: &mut Context,
        unrolling: &mut Unrolling,
        assumed: &[Term],
        conflicts: u64,
    ) -> Result<Option<Piece>> {
        let mut bans = 0;
        while bans < MOST_BANS
            && let Answer::Model(run) = unrolling.solve(assumed, conflicts)?
        {
            let steps = steps_of(&run);
            match judge(context, self.start, &steps, &self.wanted, &self.cases[0])? {
                Ok(end) => return Ok(Some((steps, end))),
                Err(Fault { blamed: Some(state), .. }) if !self.cases.contains(&state) => {
                    let case = unrolling.add_case(&state, &[])?;
                    unrolling.require_all(case, &self.wanted);
                    self.cases.push(state);
                    continue;
                }
                Err(Fault { blamed: None, stuck: Some(stuck) }) => unrolling.ban(&run[stuck]),
                Err(fault) => unrolling.bar(&run, fault.stuck),
            }
            bans += 1;
        }
        Ok(None)
    }
}
