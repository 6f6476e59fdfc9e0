//! Plans a branch by greedy best-first search over exact beliefs.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Aim, BranchPlanner, Context, Step};
use crate::base::error::Result;
use crate::engines::frontier::Frontier;
use crate::model::theory::{ActionId, Atom};
use crate::reasoning::belief::{BeliefId, Beliefs};

/// A search for a finished subplan is given up after this many steps without progress, and so many
/// more for each action of its first relaxed plan.
const JOIN_STEPS: usize = 100;
const JOIN_STEPS_PER_ACTION: usize = 5;

/// After this many steps without progress the search is on a plateau. It then prefers to know more,
/// or it would try the same actions under every set of observations.
const PLATEAU_STEPS: usize = 500;

/// Beliefs within this fraction of a bit count as equally large.
const SIZE_RESOLUTION: f32 = 1.0 / 256.0;

/// Guesses first; while there are any, the belief's size; then the relaxed plan's price; on a
/// plateau, the size again.
type Key = (u32, i64, u64, i64);

pub(crate) struct GreedyBranches;

impl BranchPlanner for GreedyBranches {
    const ACCEPTS_QUESTIONS: bool = true;

    fn plan(
        &mut self,
        context: &mut Context,
        start: BeliefId,
        aim: Aim,
    ) -> Result<Option<Vec<Step>>> {
        let wanted = aim.atoms(&context.beliefs);
        let mut parents =
            IndexMap::<_, Option<(BeliefId, Step)>, FxBuildHasher>::from_iter([(start, None)]);
        let mut frontier = Frontier::new();
        let Some((key, helpful, length)) = evaluate(context, start, &wanted)? else {
            return Ok(None);
        };
        frontier.push(key, start, helpful);
        let patience = match aim {
            Aim::Goal => usize::MAX,
            Aim::Join(_) => JOIN_STEPS + JOIN_STEPS_PER_ACTION * length,
        };
        let mut end = aim.is_reached(&mut context.beliefs, start)?.then_some(start);
        let (mut last_progress, mut on_plateau) = (0, false);
        while end.is_none() && parents.len() - last_progress < patience {
            let beliefs = &mut context.beliefs;
            let actions = &beliefs.flat.actions;
            // A stop passes for "executable" here, and comes again from the step itself.
            let executable = |id, first| {
                (first..actions.len()).map(ActionId::new).find(|&a| {
                    beliefs
                        .meter
                        .spend(2)
                        .and_then(|()| beliefs.is_executable(id, a))
                        .unwrap_or(true)
                })
            };
            let Some((from, action)) = frontier.pop(executable) else { break };
            beliefs.meter.spend(50)?;
            let outcomes = beliefs.outcomes(from, action)?;
            if outcomes.iter().all(|outcome| parents.contains_key(&outcome.belief))
                || context.dead_ends.bar(beliefs, &outcomes)?
            {
                continue;
            }
            for outcome in outcomes {
                if parents.contains_key(&outcome.belief) {
                    continue;
                }
                parents.insert(
                    outcome.belief,
                    Some((from, Step { action, observed: outcome.observed })),
                );
                if aim.is_reached(&mut context.beliefs, outcome.belief)? {
                    end = Some(outcome.belief);
                    break;
                }
                let Some((mut key, helpful, _)) = evaluate(context, outcome.belief, &wanted)?
                else {
                    continue;
                };
                on_plateau |= parents.len() - last_progress > PLATEAU_STEPS;
                if on_plateau {
                    key.3 = (context.beliefs.log_size(outcome.belief) / SIZE_RESOLUTION) as i64;
                }
                if frontier.push(key, outcome.belief, helpful) {
                    last_progress = parents.len();
                }
            }
        }
        Ok(end.map(|end| {
            let back =
                std::iter::successors(parents[&end].as_ref(), |(from, _)| parents[from].as_ref());
            let mut steps: Vec<_> = back.map(|(_, step)| step.clone()).collect();
            steps.reverse();
            steps
        }))
    }
}

/// The part of a key that prefers smaller beliefs, as long as the relaxed plan must guess.
pub(crate) fn size_while_guessing(beliefs: &Beliefs, id: BeliefId, guesses: u32) -> i64 {
    if guesses > 0 { (beliefs.log_size(id) / SIZE_RESOLUTION).round() as i64 } else { 0 }
}

/// The key, the helpful actions and the length of the relaxed plan.
fn evaluate(
    context: &mut Context,
    id: BeliefId,
    wanted: &[Atom],
) -> Result<Option<(Key, Vec<ActionId>, usize)>> {
    let Some(estimate) = context.knowledge.estimate(&context.beliefs, id, wanted)? else {
        return Ok(None);
    };
    let size = size_while_guessing(&context.beliefs, id, estimate.guesses);
    let mut helpful = Vec::new();
    for &action in &estimate.actions {
        if context.beliefs.is_executable(id, action)? {
            helpful.push(action);
        }
    }
    let price = estimate.actions.iter().map(|&action| context.knowledge.price(action)).sum();
    Ok(Some(((estimate.guesses, size, price, 0), helpful, estimate.actions.len())))
}
