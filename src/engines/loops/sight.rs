//! Full observation as sensing, so that the engines over beliefs can plan for it.

use std::collections::BTreeSet;

use crate::model::plan::{Next, Node, Plan, Target};
use crate::model::theory::{Action, Effect, Fluent, Formula, LawIndex, Theory};

/// When the whole state is looked at.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Looking {
    /// One action for each uncertain fluent looks at it, so a plan need not tell all worlds apart.
    /// Heights mean nothing.
    OnDemand,
    /// A first action looks at the world, and every other at what it may have changed.
    AtOnce,
    /// Likewise, but every action looks at all that may be uncertain, so a plan can put off a branch.
    Always,
}

/// What an action with more coins than this does is looked at on demand.
const FEW_COINS: u32 = 6;

pub(super) struct Sighted {
    pub theory: Theory,
    /// The actions from this one on only look, and become tests.
    first_look: usize,
    /// How much higher a plan is for its first look.
    pub extra_height: usize,
}

impl Sighted {
    pub fn new(original: &Theory, looking: Looking) -> Self {
        let laws = LawIndex::new(original);
        let mut unknown = unknown_at_first(original);
        let open: Vec<_> = original.actions.iter().map(|action| left_open(action, &laws)).collect();
        let mut theory = original.clone();
        let mut watched = unknown.clone();
        for (action, open) in theory.actions.iter_mut().zip(open) {
            if looking == Looking::OnDemand && action.coins > FEW_COINS {
                watched.extend(open);
                action.observes.clear();
            } else {
                action.observes = Vec::from_iter(open);
            }
            action.sensed_literals.clear();
        }
        let mut extra_height = 0;
        if looking == Looking::OnDemand {
            if !watched.is_empty() {
                watched.extend(original.actions.iter().flat_map(|action| &action.observes));
            }
            theory.actions.extend(watched.into_iter().map(|fluent| look(vec![fluent])));
            return Self { theory, first_look: original.actions.len(), extra_height };
        }
        if looking == Looking::Always {
            watched.extend(original.direct_effects().map(|literal| literal.fluent()));
            watched.extend(original.laws.iter().map(|law| law.head.fluent()));
            // A derived fluent tells nothing new, but one branch on it may do for several on others.
            let derived = original.definitions().map(|definition| definition.fluent);
            watched.extend(derived.clone());
            if !unknown.is_empty() {
                unknown.extend(derived);
            }
            theory.actions.iter_mut().for_each(|a| a.observes = watched.iter().copied().collect());
        }
        if !unknown.is_empty() {
            look_first(&mut theory, Vec::from_iter(unknown));
            extra_height = 1;
        }
        Self { theory, first_look: original.actions.len(), extra_height }
    }

    /// The plan for the original theory.
    pub fn plan(&self, plan: &Plan) -> Plan {
        let is_look = |node: &Node| node.action.index() >= self.first_look;
        let past_idle_looks = |mut target: Target| {
            while let Some(node) = target.map(|id| plan.node(id))
                && let (true, &Next::Then(next)) = (is_look(node), &node.next)
            {
                target = next;
            }
            target
        };
        let convert = |node: &Node| {
            let mut node = node.clone();
            node.next.retarget(past_idle_looks);
            match node.next {
                Next::Branches(branches) if is_look(&node) => Node::test(branches),
                _ => node,
            }
        };
        let nodes: Vec<_> = plan.nodes().iter().map(convert).collect();
        Plan::controller(&nodes, past_idle_looks(plan.root()))
    }
}

pub(super) fn unknown_at_first(theory: &Theory) -> BTreeSet<Fluent> {
    let mut settled = theory.derived_fluents();
    settled.extend(theory.initially.iter().map(|literal| literal.fluent().index()));
    settled.zeroes().map(Fluent::new).collect()
}

/// The fluents that a known state does not settle after the action.
fn left_open(action: &Action, laws: &LawIndex) -> BTreeSet<Fluent> {
    let mut open = BTreeSet::new();
    for effect in action.effects.iter().filter(|effect| effect.is_by_chance()) {
        open.extend(effect.literals.iter().map(|literal| literal.fluent()));
    }
    let caused = action.effects.iter().flat_map(|effect| &effect.literals).copied();
    open.extend(laws.ramification(caused.filter(|literal| laws.governs(literal.fluent()))).fluents);
    open
}

fn look(observes: Vec<Fluent>) -> Action {
    Action::sensor(format!("(look at {})", observes[0].index()), observes)
}

/// Makes every plan begin with one look at the fluents.
fn look_first(theory: &mut Theory, fluents: Vec<Fluent>) {
    let looked = Fluent::new(theory.fluents.len()).is(true);
    theory.fluents.push("(has looked at the world)".into());
    theory.initially.push(!looked);
    let conditions = theory.actions.iter_mut().map(|action| &mut action.precondition);
    for condition in conditions.chain([&mut theory.goal]) {
        *condition = Formula::and([Formula::Literal(looked), condition.clone()]);
    }
    let effects = vec![Effect { condition: Formula::TRUE, literals: vec![looked] }];
    theory.actions.push(Action {
        precondition: Formula::Literal(!looked),
        effects,
        ..look(fluents)
    });
}
