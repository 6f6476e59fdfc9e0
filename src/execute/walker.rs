//! Following a plan's graph.

use super::StepError;
use super::observation::{as_state, not_observed, read_literal};
use super::physics::{State, holds, observable};
use crate::base::case::lower;
use crate::base::error::{Error, Result};
use crate::engines::options::Options;
use crate::model::plan::{Next, Plan, Target};
use crate::model::theory::{ActionId, Theory};

/// A place in a plan: an action's node or the end, and never a test.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position(Target);

impl Position {
    /// `seen` has the true ones of the observed fluents. `None` means that no branch fits it.
    pub fn start(plan: &Plan, seen: &State) -> Option<Self> {
        Self(plan.root()).past_tests(plan, seen)
    }

    /// As [`Position::start`], after this position's action.
    pub fn after(self, plan: &Plan, seen: &State) -> Option<Self> {
        self.branch(plan, seen)?.past_tests(plan, seen)
    }

    /// A checked plan has a branch for every observation that some world explains.
    pub fn surely(position: Option<Self>) -> Result<Self> {
        position.ok_or_else(|| Error::Internal("the plan lacks a possible branch".into()))
    }

    pub fn action(self, plan: &Plan) -> Option<ActionId> {
        plan.node(self.0?).act()
    }

    fn branch(self, plan: &Plan, seen: &State) -> Option<Self> {
        match &plan.node(self.0?).next {
            Next::Then(next) => Some(Self(*next)),
            Next::Branches(branches) => {
                let mut branches = branches.iter();
                Some(Self(branches.find(|b| b.observed.iter().all(|&l| holds(seen, l)))?.next))
            }
        }
    }

    /// In a state that no world reaches, tests may go round in a circle.
    fn past_tests(self, plan: &Plan, seen: &State) -> Option<Self> {
        let way = std::iter::successors(Some(self), |test| test.branch(plan, seen));
        way.take(plan.nodes().len() + 1).find(|at| at.0.is_none() || at.action(plan).is_some())
    }
}

/// Follows a plan, one action and one observation at a time.
///
/// It reads the plan alone, so it notices an impossible observation only if no branch fits. A
/// [`Tracker`](super::Tracker) notices all of them.
#[derive(Clone, Debug)]
pub struct Walker<'a> {
    plan: &'a Plan,
    theory: &'a Theory,
    observe_all: bool,
    /// `None` until the first state has been seen.
    position: Option<Position>,
}

impl<'a> Walker<'a> {
    /// Starts at the root of a plan for `theory` that was made or checked with `options`. Under
    /// `observe_all` the first state must be [observed](Walker::observe) before there is an action.
    pub fn new(plan: &'a Plan, theory: &'a Theory, options: &Options) -> Self {
        let starts_with_test = plan.root().is_some_and(|root| plan.node(root).act().is_none());
        let observe_all = options.observe_all || starts_with_test;
        Self { plan, theory, observe_all, position: (!observe_all).then(|| Position(plan.root())) }
    }

    /// The action to carry out now, such as `(open d1)`.
    pub fn next_action(&self) -> Option<&'a str> {
        Some(&self.theory.action(self.position?.action(self.plan)?).name)
    }

    /// Whether the plan has ended, and so the goal is reached.
    pub fn is_done(&self) -> bool {
        self.position.is_some_and(|position| position.0.is_none())
    }

    /// Moves on after the action. `atoms` are the true ones of those that it observes, and under
    /// `observe_all` of the whole state, where atoms that cannot matter are ignored.
    pub fn observe(&mut self, atoms: &[&str]) -> Result<(), StepError> {
        if self.is_done() {
            return Err(Error::Usage("the plan has ended".into()).into());
        }
        let (plan, theory) = (self.plan, self.theory);
        let action = self.position.and_then(|position| position.action(plan));
        let fluents = observable(theory, action, self.observe_all);
        let by_name = fluents.map(|f| (lower(&theory.fluents[f.index()]), f));
        let by_name = rustc_hash::FxHashMap::from_iter(by_name);
        let mut literals = Vec::new();
        for atom in atoms {
            let (name, value) = read_literal(atom)?;
            match by_name.get(&lower(&name)) {
                Some(fluent) => literals.push(fluent.is(value)),
                None if self.observe_all => {}
                None => return Err(not_observed(theory, action, &name).into()),
            }
        }
        let seen = as_state(theory, &literals, self.observe_all);
        let next = match self.position {
            Some(position) => position.after(plan, &seen),
            None => Position::start(plan, &seen),
        };
        let lost = || StepError::Impossible("no branch of the plan fits this observation".into());
        self.position = Some(next.ok_or_else(lost)?);
        Ok(())
    }
}
