//! Respells a PDDL task for another planner, each of which reads its own dialect.

use std::path::PathBuf;

use crate::base::error::Result;
use crate::base::source::Source;
pub(super) use crate::formats::writer::Dialect;
use crate::formats::writer::respell;

impl Dialect {
    /// The texts of the domain and the problem.
    pub(super) fn respell(self, files: &[PathBuf]) -> Result<[String; 2]> {
        respell(&files.iter().map(|file| Source::read(file)).collect::<Result<Vec<_>>>()?, self)
    }
}
