//! What the validator says about an invalid plan.

use std::borrow::Borrow;
use std::fmt;

use super::execution::{Execution, Hazard};
use crate::base::error::{Error, Result};
use crate::model::plan::Plan;
use crate::model::theory::{ActionId, Formula, Language, Literal, Theory};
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

/// What goes wrong in a step, or at the end.
#[derive(Clone, Copy)]
pub(super) enum Fault<'a> {
    Precondition(&'a Formula),
    Goal(&'a Formula),
    Clash(Literal),
    NoSuccessor,
    NoBranch,
}

impl Fault<'_> {
    pub fn describe(self, theory: &Theory) -> String {
        match self {
            Self::Precondition(part) => {
                format!("the precondition {} fails", theory.formula_name(part))
            }
            Self::Goal(part) => format!("the goal {} fails", theory.formula_name(part)),
            Self::Clash(literal) => {
                format!("both {} and its negation are caused", theory.literal_name(literal))
            }
            Self::NoSuccessor => "the static laws allow no next state".into(),
            Self::NoBranch => "no branch covers what is observed".into(),
        }
    }

    fn lacks_successor(self) -> bool {
        matches!(self, Self::Clash(_) | Self::NoSuccessor)
    }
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
        // An action whose precondition fails is not part of the run.
        let count = run.len() + usize::from(matches!(hazard.fault, Fault::Precondition(_)));
        let name = |action| &theory.action(action).name[..];
        let place = match (hazard.at, plan.steps()) {
            (None, _) => format!("after step {count}"),
            (Some(node), None) => format!("step {count}, {}", name(plan.node(node).action)),
            (Some(node), Some(steps)) => {
                format!("concurrent step {}, {}", steps[node.index()], name(plan.node(node).action))
            }
        };
        let names: Vec<_> = run.iter().map(|&(action, _)| name(action)).collect();
        let so_far = describe_run(theory, &world, &names, ACTIONS_SHOWN);
        Self {
            description: format!("{place}: {}\n{so_far}", hazard.fault.describe(theory)),
            failing_prefix: hazard.at.map(|_| count),
            lacks_successor: hazard.fault.lacks_successor(),
            world,
            run,
        }
    }

    /// In an `.ack` theory, a step without a successor is the theory's fault and not the plan's.
    pub(super) fn unless_inconsistent(self, theory: &Theory, fault: Fault) -> Result<Self> {
        if theory.language == Language::Ack && fault.lacks_successor() {
            return Err(Error::input(format!("the theory is inconsistent: {self}")));
        }
        Ok(self)
    }

    /// For a plan that an engine held to be valid.
    pub(super) fn into_internal_error(self) -> Error {
        Error::Internal(format!("a plan failed the exact check: {self}"))
    }
}

/// The world in which a run starts, and the last `shown` of its actions.
pub(super) fn describe_run(
    theory: &Theory,
    world: &[bool],
    actions: &[impl Borrow<str>],
    shown: usize,
) -> String {
    let mut text = format!("initial world: {}", describe_world(theory, world));
    if !actions.is_empty() {
        text += &format!("\nactions so far: {}", abridged(actions, shown));
    }
    text
}

/// The last `shown` of the steps, with dots for any before them.
pub(super) fn abridged(steps: &[impl Borrow<str>], shown: usize) -> String {
    let gap = if steps.len() > shown { "... " } else { "" };
    format!("{gap}{}", steps[steps.len().saturating_sub(shown)..].join(" "))
}

/// The uncertain atoms that hold, which together with the task identify the world.
fn describe_world(theory: &Theory, world: &[bool]) -> String {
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
