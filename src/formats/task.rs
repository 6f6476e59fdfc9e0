//! A task as the user wrote it, in PDDL or in A_K^c.

use std::path::Path;

use crate::base::error::{Error, Result};
use crate::base::source::{Diagnostic, Source};
use crate::formats::foreign;
use crate::formats::translate::{self, LiftedTask, Vocabulary};
use crate::model::theory::{Formula, Theory};
use crate::reasoning::circuit::has_initial_world;

/// A parsed and checked task.
pub struct Task {
    content: Content,
    warnings: Vec<Diagnostic>,
}

enum Content {
    Pddl(Box<LiftedTask>),
    Ack(Box<Theory>, Source),
}

impl Task {
    /// Reads a domain and a problem in either order, one file holding both, or one `.ack` theory.
    pub fn read(paths: &[impl AsRef<Path>]) -> Result<Self> {
        let sources = paths.iter().map(|path| Source::read(path.as_ref()));
        Self::parse(&sources.collect::<Result<Vec<_>>>()?)
    }

    /// As [`Task::read`], from text in memory.
    pub fn parse(sources: &[Source]) -> Result<Self> {
        Self::parse_choosing(sources, None)
    }

    /// As [`Task::parse`], for the problem of this name among several.
    pub fn parse_problem(sources: &[Source], problem: &str) -> Result<Self> {
        Self::parse_choosing(sources, Some(problem))
    }

    fn parse_choosing(sources: &[Source], problem: Option<&str>) -> Result<Self> {
        // Another language is looked for only in what fails, so no valid task is mistaken for one.
        Self::parse_known(sources, problem).or_else(|error| {
            if matches!(error, Error::Input(_)) {
                sources.iter().try_for_each(foreign::refuse)?;
            }
            Err(error)
        })
    }

    fn parse_known(sources: &[Source], problem: Option<&str>) -> Result<Self> {
        match sources {
            [source] if is_ack(source) => {
                if problem.is_some() {
                    let name = source.name();
                    return Err(Error::Usage(format!("{name} has no problems to choose from")));
                }
                let mut warnings = Vec::new();
                let theory = crate::formats::ack::read(source, &mut warnings)?;
                Ok(Self { content: Content::Ack(Box::new(theory), source.clone()), warnings })
            }
            _ => match sources.iter().find(|source| has_ack_extension(source) && is_ack(source)) {
                Some(source) => Err(Error::Usage(format!(
                    "{} is a whole task, so no other file goes with it",
                    source.name()
                ))),
                None => {
                    let (task, warnings) = translate::read(sources, problem)?;
                    Ok(Self { content: Content::Pddl(Box::new(task)), warnings })
                }
            },
        }
    }

    /// The task before grounding, unless it was written ground.
    pub(crate) fn lifted(&self) -> Option<&LiftedTask> {
        match &self.content {
            Content::Pddl(task) => Some(task),
            Content::Ack(..) => None,
        }
    }

    /// What the task's atoms are in `theory`, which must have been grounded from it.
    pub(crate) fn vocabulary(&self, theory: &Theory) -> Result<Vocabulary<'_>> {
        Vocabulary::new(self.lifted(), theory)
    }

    /// The quirks that were tolerated.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Grounds the task. A task with no initial world is bad input.
    pub fn theory(&self) -> Result<Theory> {
        Ok(self.theory_keeping(&[], None)?.0)
    }

    /// Grounds the task for checking someone's plan. Each of `actions`, spelled `(name arg ...)`
    /// in lower case, is in the theory if the task has it at all, even where it is unreachable or
    /// changes nothing. `query` is a PDDL formula, returned ground over the same theory.
    pub(crate) fn theory_keeping(
        &self,
        actions: &[String],
        query: Option<&Source>,
    ) -> Result<(Theory, Option<Formula>)> {
        self.theory_naming(actions, &[], query)
    }

    /// As [`Task::theory_keeping`]. Each of `atoms` that the task has is a fluent of the theory
    /// too, even if it is derived or never changes.
    pub(crate) fn theory_naming(
        &self,
        actions: &[String],
        atoms: &[String],
        query: Option<&Source>,
    ) -> Result<(Theory, Option<Formula>)> {
        let (theory, query) = match &self.content {
            Content::Pddl(task) => translate::ground(task, actions, atoms, query)?,
            Content::Ack(theory, _) => {
                let query =
                    query.map(|query| translate::ground_query(query, theory)).transpose()?;
                (Theory::clone(theory), query)
            }
        };
        if has_initial_world(&theory)? {
            return Ok((theory, query));
        }
        Err(match &self.content {
            Content::Pddl(task) => task.no_initial_world(),
            Content::Ack(_, source) => Error::input(format!(
                "{}: no initial world satisfies both `initially` and the static laws",
                source.name()
            )),
        })
    }
}

/// The first character tells the languages apart. The name decides only where it does not.
fn is_ack(source: &Source) -> bool {
    let text = source.text().trim_start();
    let first_word = text.split(['(', ' ', '\t', '\n']).next().unwrap_or_default();
    match text.chars().next() {
        Some('(' | ';') => false,
        Some('%') => true,
        _ => {
            let starts_with_fact = first_word.chars().all(char::is_alphabetic)
                && text[first_word.len()..].trim_start().starts_with('(')
                && !text.to_ascii_lowercase().contains("(define");
            starts_with_fact || has_ack_extension(source)
        }
    }
}

fn has_ack_extension(source: &Source) -> bool {
    Path::new(source.name())
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("ack"))
}
