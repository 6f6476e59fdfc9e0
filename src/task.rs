//! A task as the user wrote it, in PDDL or in A_K^c.

use std::path::Path;

use crate::error::{Error, Result};
use crate::source::{Diagnostic, Source};
use crate::theory::{Formula, Theory};

/// A parsed and checked task.
pub struct Task {}

impl Task {
    /// Reads a domain and a problem in either order, one file holding both, or one `.ack` theory.
    pub fn read(paths: &[impl AsRef<Path>]) -> Result<Self> {
        let sources = paths.iter().map(|path| Source::read(path.as_ref()));
        Self::parse(&sources.collect::<Result<Vec<_>>>()?)
    }

    /// As [`Task::read`], from text in memory.
    pub fn parse(_sources: &[Source]) -> Result<Self> {
        Err(Error::Internal("not written yet".into()))
    }

    /// The quirks that were tolerated.
    pub fn warnings(&self) -> &[Diagnostic] {
        &[]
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
        _actions: &[String],
        _query: Option<&Source>,
    ) -> Result<(Theory, Option<Formula>)> {
        Err(Error::Internal("not written yet".into()))
    }
}
