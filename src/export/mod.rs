//! A theory as plain PDDL, for planners that know no static laws.

use crate::error::{Error, Result};
use crate::theory::Theory;

/// Whose spelling of PDDL to write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Dialect {
    /// Conformant-FF and Contingent-FF
    #[default]
    Cff,
    /// POND
    Pond,
}

/// The texts of a domain and a problem with the same plans as `theory`.
pub(crate) fn pddl(_theory: &Theory, _dialect: Dialect) -> Result<(String, String)> {
    Err(Error::Internal("not written yet".into()))
}
