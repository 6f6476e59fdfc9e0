//! "Try until it works" as one step, so that the engines without loops can plan with it.
//!
//! An action that either does nothing or has one effect, of which some literal can be observed, is
//! taken to have that effect. In the plan it becomes a loop, which the exact check then judges.

use rustc_hash::FxHashMap;

use super::states::{Outcome, list_outcomes};
use crate::model::plan::{Branch, Next, Node, NodeId, Plan};
use crate::model::theory::{Action, ActionId, Effect, Fluent, Formula, Literal, Theory};

/// How to tell that an action has worked.
struct Sign {
    literal: Literal,
    /// The action that observes it, if the action itself does not.
    sensor: Option<ActionId>,
}

pub(super) struct Retries {
    pub theory: Theory,
    signs: FxHashMap<ActionId, Sign>,
}

impl Retries {
    /// `None` if no action is of that kind.
    pub fn new(original: &Theory) -> Option<Self> {
        let mut sensors = FxHashMap::<Fluent, Vec<ActionId>>::default();
        for id in original.action_ids().filter(|&id| original.action(id).effects.is_empty()) {
            original
                .action(id)
                .observes
                .iter()
                .for_each(|&f| sensors.entry(f).or_default().push(id));
        }
        let (mut theory, mut signs) = (original.clone(), FxHashMap::default());
        for (id, action) in
            original.action_ids().zip(&mut theory.actions).filter(|(_, a)| a.coins > 0)
        {
            let outcomes = list_outcomes(action);
            let success = match &outcomes[..] {
                [idle, success] | [success, idle]
                    if idle.is_idle() && success.conditional.is_empty() =>
                {
                    success
                }
                _ => continue,
            };
            let find = |&literal: &Literal| {
                let mut sensors = sensors.get(&literal.fluent()).into_iter().flatten().copied();
                let sensor = match action.observes.contains(&literal.fluent()) {
                    true => None,
                    false => Some(
                        sensors
                            .find(|&sensor| follows(original.action(sensor), action, success))?,
                    ),
                };
                (success.settles(literal) == Some(true)).then_some(Sign { literal, sensor })
            };
            let Some(sign) = success.literals.iter().find_map(find) else { continue };
            let is_news = Formula::Literal(!sign.literal);
            if success.literals.len() > 1 && !action.precondition.conjuncts().contains(&is_news) {
                action.precondition = Formula::and([action.precondition.clone(), is_news]);
            }
            action.effects =
                vec![Effect { condition: Formula::TRUE, literals: success.literals.clone() }];
            action.coins = 0;
            signs.insert(id, sign);
        }
        (!signs.is_empty()).then_some(Self { theory, signs })
    }

    /// The plan for the original theory.
    pub fn plan(&self, plan: &Plan) -> Plan {
        let mut nodes = plan.nodes().to_vec();
        for index in 0..nodes.len() {
            let Node { action, next } = nodes[index].clone();
            let Some(&Sign { literal, sensor }) = self.signs.get(&action) else { continue };
            let again = Branch { observed: vec![!literal], next: Some(NodeId::new(index)) };
            let branches = match next {
                Next::Then(next) => vec![again, Branch { observed: vec![literal], next }],
                Next::Branches(branches) => [again].into_iter().chain(branches).collect(),
            };
            let looking = Node { action: sensor.unwrap_or(action), next: Next::Branches(branches) };
            if sensor.is_some() {
                nodes[index].next = Next::Then(Some(NodeId::new(nodes.len())));
                nodes.push(looking);
            } else {
                nodes[index] = looking;
            }
        }
        Plan::controller(&nodes, plan.root())
    }
}

/// Whether the sensor is applicable after the action whatever comes of it, and can do all the looking.
fn follows(sensor: &Action, action: &Action, success: &Outcome) -> bool {
    let is_kept = |conjunct: &Formula| {
        action.precondition.conjuncts().contains(conjunct)
            && conjunct
                .literals()
                .into_iter()
                .all(|literal| success.settles(literal) != Some(false))
    };
    action.observes.is_empty() && sensor.precondition.conjuncts().iter().all(is_kept)
}
