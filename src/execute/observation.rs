//! From the atoms that somebody reports to the literals that were observed.

use fixedbitset::FixedBitSet;

use super::StepError;
use super::physics::{State, observable};
use crate::base::error::{Error, Result};
use crate::formats::plans::{literal, split_term};
use crate::formats::task::Task;
use crate::formats::translate::{Meaning, Vocabulary};
use crate::model::theory::{ActionId, Literal, Theory};

/// A message quotes at most this many characters of the input, and names this many atoms.
const LONGEST_QUOTE: usize = 40;
const MOST_NAMED: usize = 8;

/// The terms of a line such as `(open d1) (lit) ; a comment`.
pub(crate) fn split_atoms(line: &str) -> Result<Vec<&str>> {
    let mut rest = line.split(';').next().unwrap_or_default().trim();
    let mut atoms = Vec::new();
    while !rest.is_empty() {
        let (atom, more) = split_term(rest).ok_or_else(|| not_an_atom(rest))?;
        atoms.push(atom);
        rest = more.trim_start();
    }
    Ok(atoms)
}

/// The atom and the value of `(p ...)` or `(not (p ...))`.
pub(super) fn read_literal(text: &str) -> Result<(String, bool)> {
    match split_term(text.trim()) {
        Some((term, "")) => Ok(literal(term)),
        _ => Err(not_an_atom(text)),
    }
}

fn not_an_atom(text: &str) -> Error {
    let start = String::from_iter(text.chars().take(LONGEST_QUOTE).flat_map(char::escape_debug));
    Error::input(format!("expected a name and its arguments in parentheses, found `{start}`"))
}

pub(super) fn not_observed(theory: &Theory, action: Option<ActionId>, atom: &str) -> Error {
    let fluents = Vec::from_iter(observable(theory, action, false).map(|fluent| fluent.is(true)));
    let who = action.map_or("the start", |action| &theory.action(action).name);
    Error::input(match fluents.is_empty() {
        true => format!("{who} observes nothing, so not {atom}"),
        false => format!("{who} does not observe {atom}, only {}", listed(theory, &fluents)),
    })
}

pub(super) fn listed(theory: &Theory, literals: &[Literal]) -> String {
    let names = literals.iter().take(MOST_NAMED).map(|&literal| theory.literal_name(literal));
    Vec::from_iter(names.chain((literals.len() > MOST_NAMED).then(|| "...".into()))).join(" ")
}

/// The refusal of an observation, of which the literals in `conflict` cannot hold together.
pub(super) fn impossible(theory: &Theory, conflict: &[Literal]) -> StepError {
    let reason = match conflict {
        [] => "the action has no next state".into(),
        &[only] => format!("{} is known to hold", theory.literal_name(!only)),
        _ => format!("{} cannot hold together", listed(theory, conflict)),
    };
    unexplained(&reason)
}

fn unexplained(reason: &str) -> StepError {
    StepError::Impossible(format!("no world explains the observation: {reason}"))
}

/// The true fluents of an observation. A whole state need not list the derived ones.
pub(super) fn as_state(theory: &Theory, observed: &[Literal], is_whole: bool) -> State {
    let mut state = State::with_capacity(theory.fluents.len());
    state.extend(observed.iter().filter(|l| l.is_positive()).map(|l| l.fluent().index()));
    if is_whole {
        theory.derive(&mut state);
    }
    state
}

/// Reads observations for one theory.
pub(crate) struct Senses<'a> {
    theory: &'a Theory,
    vocabulary: Vocabulary<'a>,
    observe_all: bool,
    derived: FixedBitSet,
}

impl<'a> Senses<'a> {
    pub fn new(task: &'a Task, theory: &'a Theory, observe_all: bool) -> Result<Self> {
        let (vocabulary, derived) = (task.vocabulary(theory)?, theory.derived_fluents());
        Ok(Self { theory, vocabulary, observe_all, derived })
    }

    /// What the problem's `:hidden` says, if it has one.
    pub fn hidden(&self) -> Result<Option<Vec<Literal>>> {
        self.vocabulary.hidden()
    }

    /// What a person is asked to type after the action, or else at the start.
    pub fn request(&self, action: Option<ActionId>) -> String {
        let fluents = observable(self.theory, action, self.observe_all);
        let names = Vec::from_iter(fluents.map(|f| self.theory.fluents[f.index()].as_str()));
        match names[..] {
            [] => "Press Enter when that is done.".into(),
            [first, ..] if self.observe_all => {
                format!("Type all the atoms that are true now, on one line, such as {first}.")
            }
            [only] => format!("Type {only} if it is true now, or else just press Enter."),
            _ => format!("Type those that are true now, or just press Enter: {}", names.join(" ")),
        }
    }

    /// The literals that the action, or else the start, has shown if just `atoms` are reported.
    /// A whole state may leave out the atoms that never change and the derived ones.
    pub fn read(
        &self,
        action: Option<ActionId>,
        atoms: &[&str],
    ) -> Result<Vec<Literal>, StepError> {
        let fluents = observable(self.theory, action, self.observe_all);
        let (mut stated, mut contradicted) = (Vec::new(), None);
        for atom in atoms {
            let (name, value) = read_literal(atom)?;
            match self.vocabulary.meaning(&name).map_err(Error::input)? {
                Meaning::Fluent(f) if self.observe_all || fluents.clone().any(|own| own == f) => {
                    stated.push(f.is(value));
                }
                _ if !self.observe_all => {
                    return Err(not_observed(self.theory, action, &name).into());
                }
                Meaning::Constant(fixed) if fixed != value => contradicted = Some((name, fixed)),
                _ => {}
            }
        }
        if let Some((name, fixed)) = contradicted {
            return Err(unexplained(&format!("{name} is always {fixed}")));
        }
        let mut excused = as_state(self.theory, &stated, false);
        if self.observe_all {
            excused.union_with(&self.derived);
        }
        stated.extend(fluents.filter(|f| !excused[f.index()]).map(|fluent| fluent.is(false)));
        Ok(stated)
    }
}
