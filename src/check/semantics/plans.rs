//! The transition function extended to plans, Definition 8.
//!
//! The paper recurses on a tree. Here the nodes of the graph are taken parents first, each with the
//! set of a-states that arrive at it, so a shared subplan is run once for each distinct a-state.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{AState, Semantics};
use crate::base::error::{Error, Result};
use crate::model::plan::{Next, NodeId, Plan, Target};
use crate::model::theory::ActionId;
use crate::model::theory::laws::Case;

/// A graph can stand for exponentially many a-states. This many take a few seconds to follow.
const A_STATE_LIMIT: usize = 1_000_000;

/// Why Φ̂ is ⊥.
pub(super) enum Bottom {
    NotExecutable(ActionId, AState),
    /// The plan has no branch for the observation that led to the a-state.
    NoBranch(ActionId, AState),
}

/// The plan's node, the a-state in which its action is taken, and Φ of the two.
pub(super) type Step<'s> = (NodeId, &'s AState, &'s [AState]);

/// The paper's plans are acyclic, and branch only after a sensing action.
pub(crate) fn refuse_controller(plan: &Plan) -> Result<()> {
    if plan.is_controller() {
        let why = "the 0-approximation has no plans with loops or tests; use `--semantics worlds`";
        return Err(Error::unsupported(why));
    }
    Ok(())
}

/// Fails once `visited` pairs of a node and an a-state are too many for `plan`.
pub(super) fn check_effort(visited: usize, plan: &Plan) -> Result<()> {
    if visited <= plan.size() + A_STATE_LIMIT {
        return Ok(());
    }
    Err(Error::unsupported(format!(
        "the plan leads through more than {A_STATE_LIMIT} a-states; \
         the possible-world semantics has no such limit"
    )))
}

impl Case {
    /// Where a plan goes on in this case, unless it has no branch for it.
    pub(crate) fn continuation(&self, next: &Next) -> Option<Target> {
        let holds = |literal| self.observed.contains(literal);
        match next {
            Next::Then(target) => Some(*target),
            Next::Branches(branches) => {
                branches.iter().find(|branch| branch.observed.iter().all(holds)).map(|b| b.next)
            }
        }
    }
}

impl Semantics<'_> {
    /// Φ̂(p, δ): the distinct a-states in which the plan ends, or ⊥. A plan that does not branch
    /// after a sensing action goes on in the same way in every case.
    pub fn extended_transition(&self, plan: &Plan, delta: &AState) -> Result<Option<Vec<AState>>> {
        Ok(self.follow(plan, delta, |_| {})?.ok())
    }

    pub(super) fn follow(
        &self,
        plan: &Plan,
        delta: &AState,
        mut watch: impl FnMut(Step),
    ) -> Result<Result<Vec<AState>, Bottom>> {
        refuse_controller(plan)?;
        let end = plan.place(None);
        let mut arriving = vec![IndexSet::<_, FxBuildHasher>::default(); end + 1];
        arriving[plan.place(plan.root())].insert(delta.clone());
        let mut visited = 0;
        for (index, node) in plan.nodes().iter().enumerate() {
            for delta in std::mem::take(&mut arriving[index]) {
                let Some(after) = self.execute(node.action, &delta) else {
                    return Ok(Err(Bottom::NotExecutable(node.action, delta)));
                };
                let (cases, next): (Vec<_>, Vec<_>) = self.cases(node.action, &after).unzip();
                watch((NodeId::new(index), &delta, &next));
                for (case, next) in cases.into_iter().zip(next) {
                    let Some(target) = case.continuation(&node.next) else {
                        return Ok(Err(Bottom::NoBranch(node.action, next)));
                    };
                    visited += usize::from(arriving[plan.place(target)].insert(next));
                }
                check_effort(visited, plan)?;
            }
        }
        Ok(Ok(Vec::from_iter(arriving.swap_remove(end))))
    }
}
