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

pub(super) enum Verdict {
    /// The run works, and ends in this belief.
    Sound(BeliefId),
    /// It fails in this state of the start, at the step with this number or at the end.
    Fails(State, Option<usize>),
    /// No state is to blame.
    Refused(Option<usize>),
}

pub(super) fn steps_of(run: &[unrolling::Step]) -> Vec<Step> {
    run.iter().map(|step| Step { action: step.action, observed: step.observed.clone() }).collect()
}

/// Runs the steps on the exact belief. A state to blame is as much `like` the given one as may be.
pub(super) fn judge(
    context: &mut Context,
    start: BeliefId,
    steps: &[Step],
    wanted: &[Atom],
    like: &State,
) -> Result<Verdict> {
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
        None if context.beliefs.entails(at, wanted)? => return Ok(Verdict::Sound(at)),
        None => (wanted, None),
    };
    let Some(mut state) = context.beliefs.state_without(at, needed, like)? else {
        return Ok(Verdict::Refused(stuck));
    };
    for (&belief, step) in beliefs.iter().zip(&steps[..taken]).rev() {
        state = context.beliefs.state_before(belief, step.action, state)?;
    }
    Ok(Verdict::Fails(state, stuck))
}

/// Makes the question stricter, so that the run is no longer an answer.
pub(super) fn learn(question: &mut Question, run: &[unrolling::Step], verdict: Verdict) {
    let stuck = match verdict {
        Verdict::Fails(state, _) if question.add_case(state.clone(), Vec::new()) => return,
        Verdict::Fails(_, stuck) | Verdict::Refused(stuck) => stuck,
        Verdict::Sound(_) => None,
    };
    question.barred.push((run[..stuck.map_or(run.len(), |at| at + 1)].to_vec(), stuck.is_none()));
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
    pub fn demand(&self, unrolling: &mut Unrolling, case: usize) {
        self.wanted.iter().for_each(|&atom| unrolling.require(Term::TRUE, case, atom));
    }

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
                Verdict::Sound(end) => return Ok(Some((steps, end))),
                Verdict::Fails(state, _) if !self.cases.contains(&state) => {
                    let case = unrolling.add_case(&state, &[])?;
                    self.demand(unrolling, case);
                    self.cases.push(state);
                    continue;
                }
                Verdict::Refused(Some(stuck)) => unrolling.ban(&run[stuck]),
                Verdict::Fails(_, stuck) | Verdict::Refused(stuck) => {
                    unrolling.bar(&run[..stuck.map_or(run.len(), |at| at + 1)], stuck.is_none());
                }
            }
            bans += 1;
        }
        Ok(None)
    }
}
