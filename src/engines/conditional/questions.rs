//! Chooses observations that split a belief evenly.
//!
//! A planned branch asks only what it needs, such as whether the fault is in this one part. Asked
//! that way throughout, the plan is as high as there are parts. So before a lopsided observation
//! comes the most even one whose answer the branch will learn in any case. The branch still ends
//! in the same belief, and the other outcomes are each a good share of the rest.

use super::branch::{Context, Move, Step};
use crate::base::error::Result;
use crate::model::theory::{ActionId, Fluent};
use crate::reasoning::belief::BeliefId;

/// Another observation goes first if it rules out this many times as much for its price. Less is
/// not worth a further node.
const ADVANTAGE: f32 = 1.5;

impl Context<'_> {
    /// The branch with each run of observations evened out.
    pub(super) fn even_out(&mut self, moves: Vec<Move>) -> Result<Vec<Move>> {
        let theory = self.beliefs.flat.theory;
        let senses = |step: &Move| theory.action(step.action).only_senses();
        let mut evened = Vec::with_capacity(moves.len());
        for run in moves.chunk_by(|a, b| senses(a) && senses(b)) {
            let better = if senses(&run[0]) { self.even_run(run)? } else { None };
            evened.extend(better.unwrap_or_else(|| run.to_vec()));
        }
        Ok(evened)
    }

    /// `None` if the dead ends bar the way.
    fn even_run(&mut self, run: &[Move]) -> Result<Option<Vec<Move>>> {
        let (mut at, end) = (run[0].from, run[run.len() - 1].to());
        let mut evened = Vec::new();
        for planned in run {
            let observed = planned.outcomes[planned.taken].observed.clone();
            let step = Step { action: planned.action, observed };
            loop {
                let Some(planned) = self.take(at, &step)? else { return Ok(None) };
                if planned.to() == at {
                    break;
                }
                let next = self.better_question(&planned, end)?.unwrap_or(planned);
                at = next.to();
                evened.push(next);
            }
        }
        Ok(Some(evened))
    }

    /// The share of the states that the move rules out whatever it observes, for its price.
    fn worth(&self, step: &Move) -> f32 {
        let sizes = step.outcomes.iter().map(|outcome| self.beliefs.log_size(outcome.belief));
        let largest = sizes.fold(f32::MIN, f32::max) - self.beliefs.log_size(step.from);
        (1.0 - largest.exp2()).max(0.0) / self.knowledge.price(step.action) as f32
    }

    /// An observation that is worth much more than the planned one, and that `end` answers.
    fn better_question(&mut self, planned: &Move, end: BeliefId) -> Result<Option<Move>> {
        let (theory, at) = (self.beliefs.flat.theory, planned.from);
        let needed = ADVANTAGE * self.worth(planned);
        let mut questions: Vec<(ActionId, Fluent)> = Vec::new();
        self.beliefs.meter.spend(2 * theory.actions.len())?;
        for (id, action) in theory.action_ids().zip(&theory.actions) {
            if action.only_senses()
                && id != planned.action
                && 0.5 / self.knowledge.price(id) as f32 > needed
                && action.observes.iter().all(|&fluent| self.beliefs.knows_whether(end, fluent))
                && self.beliefs.is_executable(at, id)?
            {
                let open = action.observes.iter().filter(|&&f| !self.beliefs.knows_whether(at, f));
                questions.extend(open.map(|&fluent| (id, fluent)));
            }
        }
        let fluents: Vec<_> = questions.iter().map(|&(_, fluent)| fluent).collect();
        let chances = self.beliefs.chances(at, &fluents)?;
        let worths = questions.iter().zip(chances).map(|(&(action, _), chance)| {
            (chance.min(1.0 - chance) / self.knowledge.price(action) as f32, action)
        });
        let best = worths.rev().max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, action)) = best.filter(|&(worth, _)| worth > needed) else { return Ok(None) };
        let known = self.beliefs.known(end);
        let observed =
            theory.action(action).observes.iter().map(|f| f.is(known[f.is(true).index()]));
        let question = self.take(at, &Step { action, observed: observed.collect() })?;
        Ok(question.filter(|question| self.worth(question) > needed))
    }
}
