//! A theory as plain PDDL, for planners that know no static laws.
//!
//! `plain` compiles the laws away with the help of `consequences`, and `ff_family` removes what
//! those planners lack. Both give a theory again, which `domain` and `problem` then write.

mod consequences;
mod domain;
mod ff_family;
mod names;
mod plain;
mod problem;
#[cfg(test)]
mod tests;
mod text;

use indexmap::IndexSet;

use crate::base::error::Result;
use crate::model::theory::Theory;
use domain::Domain;

const DOMAIN_NAME: &str = "translated";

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
///
/// Fails with `Unsupported` where that cannot be done exactly. Comments at the top of the domain
/// list any name that had to change.
pub(crate) fn pddl(theory: &Theory, dialect: Dialect) -> Result<(String, String)> {
    let mut notes = Vec::new();
    let mut theory = plain::without_static_laws(theory)?;
    if dialect == Dialect::Cff {
        theory = ff_family::adapt(theory, &mut notes)?;
    }
    let domain = Domain::new(&theory, dialect)?;
    if dialect == Dialect::Cff && domain.has_choices {
        notes.push("The FF family has no form for the `oneof` effects here.".into());
    }
    let notes: IndexSet<_> = notes.iter().chain(&domain.names.notes).collect();
    let header: String = notes.iter().map(|note| format!("; {note}\n")).collect();
    Ok((header + &domain.text(DOMAIN_NAME), problem::text(&theory, &domain, dialect, DOMAIN_NAME)))
}
