//! What the validator says about an invalid plan.

use std::fmt;

use super::execution::{Execution, Fault, Hazard};
use crate::model::plan::{NodeId, Plan};
use crate::model::theory::{ActionId, Theory};
use crate::reasoning::circuit::Assignment;

/// One run of a plan that goes wrong. `Display` gives the world, the step and the literal.
#[derive(Clone, Debug)]
pub struct Failure {
    /// Each fluent's initial value.
    pub(crate) world: Vec<bool>,
    /// The actions that were carried out, with the sides that their coins showed.
    pub(crate) run: Vec<(ActionId, Vec<bool>)>,
    /// How many of the run's first actions make it fail, or `None` if it only misses the goal.
    pub(crate) failing_prefix: Option<usize>,
    pub(crate) lacks_successor: bool,
    description: String,
}

/// How many of the last actions before the fault are spelled out.
const ACTIONS_SHOWN: usize = 12;

impl Failure {
    /// A failure that starts in `world` and is otherwise only told in words.
    pub(super) fn described(world: Vec<bool>, description: String) -> Self {
        Self { world, run: Vec::new(), failing_prefix: None, lacks_successor: false, description }
    }

    pub(super) fn new(
        (theory, plan): (&Theory, &Plan),
        execution: &Execution,
        hazard: &Hazard,
        assignment: &Assignment,
    ) -> Self {
        let values =
            |signals: &[_]| signals.iter().map(|&s| assignment.holds(s)).collect::<Vec<_>>();
        let mut world = values(&execution.initial);
        execution.theory.derive_values(&mut world);
        let run: Vec<_> = execution.visits[..hazard.visits]
            .iter()
            .filter(|visit| assignment.holds(visit.arrives))
            .map(|visit| (plan.node(visit.node).action, values(&visit.coins)))
            .collect();
        let done = run.len();
        let step = |count: usize, node: NodeId| {
            let name = &theory.action(plan.node(node).action).name;
            match plan.steps() {
                Some(steps) => format!("concurrent step {}, {name}", steps[node.index()]),
                None => format!("step {count}, {name}"),
            }
        };
        let (failing_prefix, fault) = match hazard.fault {
            Fault::Precondition(node, formula) => {
                let (step, formula) = (step(done + 1, node), theory.formula_name(formula));
                (Some(done + 1), format!("{step}: the precondition {formula} fails"))
            }
            Fault::Goal(formula) => (
                None,
                format!("after step {done}: the goal {} fails", theory.formula_name(formula)),
            ),
            Fault::NoBranch(node) => {
                (Some(done), format!("{}: no branch covers what is observed", step(done, node)))
            }
            Fault::Clash(node, literal) => {
                let (step, name) = (step(done, node), theory.literal_name(literal));
                (Some(done), format!("{step}: both {name} and its negation are caused"))
            }
            Fault::Undecided(node, _) => {
                (Some(done), format!("{}: the static laws allow no next state", step(done, node)))
            }
        };
        let lacks_successor = matches!(hazard.fault, Fault::Clash(..) | Fault::Undecided(..));
        let mut description = format!("{fault}\ninitial world: {}", describe_world(theory, &world));
        if done > 0 {
            let shown = run[done.saturating_sub(ACTIONS_SHOWN)..].iter();
            let names: Vec<_> = shown.map(|(action, _)| &theory.action(*action).name[..]).collect();
            let gap = if done > ACTIONS_SHOWN { "... " } else { "" };
            description += &format!("\nactions so far: {gap}{}", names.join(" "));
        }
        Self { world, run, failing_prefix, lacks_successor, description }
    }
}

/// The uncertain atoms that hold, which together with the task identify the world.
pub(super) fn describe_world(theory: &Theory, world: &[bool]) -> String {
    let mut uncertain = vec![true; world.len()];
    theory.initially.iter().for_each(|literal| uncertain[literal.fluent().index()] = false);
    theory.definitions().for_each(|definition| uncertain[definition.fluent.index()] = false);
    let holding = (0..world.len()).filter(|&f| uncertain[f] && world[f]);
    let names: Vec<_> = holding.map(|f| &theory.fluents[f][..]).collect();
    match (uncertain.contains(&true), names.is_empty()) {
        (false, _) => "the only one".into(),
        (true, true) => "every uncertain atom is false".into(),
        (true, false) => format!("{}; any other uncertain atom is false", names.join(" ")),
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}
