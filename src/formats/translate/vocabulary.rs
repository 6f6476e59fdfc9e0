//! What the atoms that a user may name are in a ground theory, which lacks those that never change.

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::{Atoms, GroundAtom};
use super::initial::InitialWorlds;
use super::lifted::LiftedTask;
use super::query::spaced;
use crate::base::case::lower;
use crate::base::error::{Error, Result};
use crate::base::source::did_you_mean;
use crate::model::theory::{Fluent, Literal, Theory};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Fluent(Fluent),
    /// It has this value in every reachable state.
    Constant(bool),
    /// A derived atom that is no fluent of the theory.
    Derived,
}

pub(crate) struct Vocabulary<'t> {
    task: Option<&'t LiftedTask>,
    names: Vec<String>,
    /// By name, evenly spaced and in lower case.
    fluents: FxHashMap<String, Fluent>,
    /// The atoms that hold in every initial world.
    facts: FxHashSet<GroundAtom>,
}

impl<'t> Vocabulary<'t> {
    /// `task` is `None` for a theory that was written ground.
    pub fn new(task: Option<&'t LiftedTask>, theory: &Theory) -> Result<Self> {
        let mut facts = FxHashSet::default();
        if let Some(task) = task {
            let mut atoms = Atoms::new(&task.declarations);
            let initial = InitialWorlds::of(task, &mut atoms)?;
            let holding =
                (0..atoms.len()).map(Fluent::new).filter(|&f| initial.value(f) == Some(true));
            facts.extend(holding.map(|fluent| atoms.get(fluent).clone()));
        }
        let fluents = theory.fluents.iter().map(|name| spaced(name)).zip(theory.fluent_ids());
        Ok(Self { task, names: theory.fluents.clone(), fluents: fluents.collect(), facts })
    }

    /// What the atom is, in any letter case and spacing, or a message that the task has none such.
    pub fn meaning(&self, name: &str) -> Result<Meaning, String> {
        if let Some(&fluent) = self.fluents.get(&spaced(name)) {
            return Ok(Meaning::Fluent(fluent));
        }
        let atom = self.task.and_then(|task| task.declarations.find_atom(&lower(name.trim())));
        atom.map(|atom| self.meaning_outside(&atom)).ok_or_else(|| {
            let help = did_you_mean(name, self.names.iter().map(String::as_str));
            let help = help.map(|help| format!("; {help}")).unwrap_or_default();
            format!("{name} is no atom of this task{help}")
        })
    }

    pub(super) fn meaning_of(&self, atom: &GroundAtom) -> Meaning {
        let name = self.task.map(|task| spaced(&task.declarations.atom_name(atom)));
        let fluent = name.and_then(|name| self.fluents.get(&name));
        fluent.map_or_else(|| self.meaning_outside(atom), |&fluent| Meaning::Fluent(fluent))
    }

    fn meaning_outside(&self, atom: &GroundAtom) -> Meaning {
        match self.task.is_some_and(|task| task.derived.contains_key(&atom.predicate)) {
            true => Meaning::Derived,
            false => Meaning::Constant(self.facts.contains(atom)),
        }
    }

    /// What the first `(:hidden ...)` says of the theory's fluents.
    pub fn hidden(&self) -> Result<Option<Vec<Literal>>> {
        let Some((task, hidden)) = self.task.and_then(|task| Some((task, task.hidden.as_ref()?)))
        else {
            return Ok(None);
        };
        let mut literals = Vec::new();
        for (atom, value) in hidden.as_ref().map_err(|why| Error::Input(why.clone()))? {
            match self.meaning_of(atom) {
                Meaning::Fluent(fluent) => literals.push(fluent.is(*value)),
                meaning if meaning == Meaning::Constant(*value) => {}
                _ => {
                    let name = task.declarations.atom_name(atom);
                    let message =
                        format!("`:hidden` has `{name}` {value}, which `:init` rules out");
                    return Err(Error::Input(task.at(task.init.span, message)));
                }
            }
        }
        Ok(Some(literals))
    }
}
