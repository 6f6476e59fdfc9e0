//! Knowledge in the user's own names.
//!
//! Grounding drops the actions that change nothing and folds derived and constant atoms away. When
//! a call names such a thing, the task is grounded again to keep it, and the past is replayed.

use rustc_hash::FxHashMap;

use super::StepError;
use super::knowledge::Knowledge;
use super::observation::{Senses, impossible, read_literal};
use crate::base::case::lower;
use crate::base::error::{Error, Result};
use crate::base::source::{Source, did_you_mean};
use crate::engines::options::Options;
use crate::formats::task::Task;
use crate::formats::translate::ground_query;
use crate::model::theory::{ActionId, Formula, Theory};

/// An action, unless it is the start, and the atoms reported after it.
struct Event {
    action: Option<String>,
    atoms: Vec<String>,
}

struct Grounding<'a> {
    task: &'a Task,
    /// As grounded, and with its defining laws as definitions.
    theories: [Theory; 2],
}

struct View<'g> {
    theory: &'g Theory,
    /// By name, in lower case.
    actions: FxHashMap<String, ActionId>,
    senses: Senses<'g>,
    knowledge: Knowledge<'g>,
}

self_cell::self_cell! {
    struct Grounded<'a> {
        owner: Grounding<'a>,
        #[not_covariant]
        dependent: View,
    }
}

/// What is known, exactly, after the actions and observations so far. They need follow no plan.
pub struct Tracker<'a> {
    task: &'a Task,
    observe_all: bool,
    /// The actions that grounding would have dropped.
    kept: Vec<String>,
    past: Vec<Event>,
    grounded: Grounded<'a>,
}

impl<'a> Tracker<'a> {
    /// Starts with the task's initial worlds. Of the options, `observe_all` counts.
    pub fn new(task: &'a Task, options: &Options) -> Result<Self> {
        let observe_all = options.observe_all;
        let grounded = Grounded::of(task, task.theory()?, observe_all)?;
        Ok(Self { task, observe_all, kept: Vec::new(), past: Vec::new(), grounded })
    }

    /// Takes in an action, such as `(look d1)`, and the true ones of the atoms that it observes;
    /// under `observe_all`, of the whole state.
    pub fn apply(&mut self, action: &str, atoms: &[&str]) -> Result<(), StepError> {
        let action = match read_literal(action)? {
            (name, true) => name,
            _ => return Err(Error::input(format!("{action} is no action of this task")).into()),
        };
        if self.grounded.with_dependent(|_, view| view.find(&action).is_err()) {
            let kept = [&self.kept[..], &[lower(&action)]].concat();
            let (grounded, _) = self.ground_again(&kept, None)?;
            grounded.with_dependent(|_, view| view.find(&action))?;
            (self.grounded, self.kept) = (grounded, kept);
        }
        self.take_in(Some(action), atoms)
    }

    /// Under `observe_all`, takes in the true atoms of a state that no action has led to: the
    /// first one.
    pub fn observe(&mut self, atoms: &[&str]) -> Result<(), StepError> {
        self.take_in(None, atoms)
    }

    /// Whether a PDDL formula holds in every world that is still possible.
    pub fn knows(&mut self, formula: &str) -> Result<bool> {
        let source = Source::new("formula", formula);
        let answer = self.grounded.with_dependent_mut(|_, view| {
            ground_query(&source, view.theory).map(|formula| view.knowledge.knows(&formula))
        });
        answer.or_else(|_| {
            let (mut grounded, formula) = self.ground_again(&self.kept, Some(&source))?;
            let formula = formula.expect("a query was given");
            Ok(grounded.with_dependent_mut(|_, view| view.knowledge.knows(&formula)))
        })
    }

    fn take_in(&mut self, action: Option<String>, atoms: &[&str]) -> Result<(), StepError> {
        let event = Event { action, atoms: atoms.iter().map(ToString::to_string).collect() };
        self.grounded.with_dependent_mut(|_, view| view.take_in(&event))?;
        self.past.push(event);
        Ok(())
    }

    fn ground_again(
        &self,
        kept: &[String],
        query: Option<&Source>,
    ) -> Result<(Grounded<'a>, Option<Formula>)> {
        let (theory, query) = self.task.theory_keeping(kept, query)?;
        let mut grounded = Grounded::of(self.task, theory, self.observe_all)?;
        grounded
            .with_dependent_mut(|_, view| {
                self.past.iter().try_for_each(|event| view.take_in(event))
            })
            .map_err(|why| Error::Internal(format!("the past cannot be replayed: {why}")))?;
        Ok((grounded, query))
    }
}

impl<'a> Grounded<'a> {
    fn of(task: &'a Task, theory: Theory, observe_all: bool) -> Result<Self> {
        let stratified = theory.stratified().into_owned();
        Self::try_new(Grounding { task, theories: [theory, stratified] }, |grounding| {
            let [theory, stratified] = &grounding.theories;
            let name = |id| (lower(&theory.action(id).name), id);
            Ok(View {
                theory,
                actions: theory.action_ids().map(name).collect(),
                senses: Senses::new(grounding.task, theory, observe_all)?,
                knowledge: Knowledge::new(stratified),
            })
        })
    }
}

impl View<'_> {
    fn find(&self, name: &str) -> Result<ActionId> {
        let names = self.theory.actions.iter().map(|action| action.name.as_str());
        match self.actions.get(&lower(name)) {
            Some(&id) if self.theory.action(id).name == name => Ok(id),
            // The names of an `.ack` theory may differ in case alone.
            Some(&id) => Ok(names.clone().position(|own| own == name).map_or(id, ActionId::new)),
            None => {
                let help = did_you_mean(name, names).map(|help| format!("; {help}"));
                let help = help.unwrap_or_default();
                Err(Error::input(format!("{name} is no action of this task{help}")))
            }
        }
    }

    fn take_in(&mut self, event: &Event) -> Result<(), StepError> {
        let action = event.action.as_deref().map(|name| self.find(name)).transpose()?;
        if let Some(action) = action
            && let Some(obstacle) = self.knowledge.obstacle(action)
        {
            let name = &self.theory.action(action).name;
            return Err(StepError::Inapplicable(format!("{name} is not applicable: {obstacle}")));
        }
        let atoms = Vec::from_iter(event.atoms.iter().map(String::as_str));
        let observed = self.senses.read(action, &atoms)?;
        let update = self.knowledge.update(action, &observed);
        update.map(drop).map_err(|conflict| impossible(self.theory, &conflict))
    }
}
