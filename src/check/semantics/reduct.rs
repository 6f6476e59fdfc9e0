//! The reduct of a plan, Definition 13.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::plans::{check_effort, refuse_controller};
use super::{AState, Semantics};
use crate::base::error::Result;
use crate::model::plan::{Branch, Next, Node, NodeId, Plan, Target};
use crate::model::theory::laws::Case;

/// The reduct's nodes, each as a node of the plan and the a-state in which it is reached.
type Visits = IndexSet<(NodeId, AState), FxBuildHasher>;

impl Semantics<'_> {
    /// reduct_δ(p): the plan without the actions after the goal is known, and without sensing of
    /// what is known. Where the paper gives an inconsistent case the empty plan, it has no branch.
    /// The plan must be executable in `delta`.
    pub fn reduct(&self, plan: &Plan, delta: &AState) -> Result<Plan> {
        refuse_controller(plan)?;
        let mut visits = Visits::default();
        let root = self.enter(plan, plan.root(), delta.clone(), &mut visits);
        let mut nodes = Vec::new();
        while let Some((id, delta)) = visits.get_index(nodes.len()) {
            let Node { action, next } = plan.node(*id);
            let after = self.after_effects(*action, delta);
            let branch = |(case, delta): (&Case, AState), visits: &mut Visits| {
                let next = self.enter(plan, case.continuation(next)?, delta, visits);
                Some(Branch { observed: case.sensed.clone(), next })
            };
            let next = match next {
                _ if !after.is_consistent() => Next::Then(None),
                Next::Then(target) => Next::Then(self.enter(plan, *target, after, &mut visits)),
                Next::Branches(_) => {
                    let cases = self.cases(*action, &after);
                    Next::Branches(cases.filter_map(|case| branch(case, &mut visits)).collect())
                }
            };
            nodes.push(Node { action: *action, next });
            check_effort(visits.len(), plan)?;
        }
        Plan::acyclic(&nodes, root)
    }

    /// The node with which the reduct of the subplan at `target` begins.
    fn enter(&self, plan: &Plan, mut target: Target, delta: AState, visits: &mut Visits) -> Target {
        if delta.entails(&self.theory.goal) {
            return None;
        }
        loop {
            let node = plan.node(target?);
            let laws = self.laws.of(node.action);
            let observes = !self.theory.action(node.action).observes.is_empty();
            let known = laws.cases.iter().find(|case| delta.all_hold(&case.sensed));
            match known.filter(|_| observes && laws.causes.is_empty()) {
                Some(case) => target = case.continuation(&node.next)?,
                None => return Some(NodeId::new(visits.insert_full((target?, delta)).0)),
            }
        }
    }
}
