//! A theory as plain PDDL, for planners that know no static laws.
//!
//! `plain` compiles the laws away with the help of `consequences` and `exact`, and `ff_family`
//! removes what those planners lack. Both give a theory again, which `domain` and `problem` spell
//! for the writer.

mod consequences;
mod domain;
mod exact;
mod ff_family;
mod names;
mod plain;
mod problem;
#[cfg(test)]
mod tests;
mod text;

use indexmap::IndexSet;

use crate::base::error::Result;
use crate::formats::writer::{Dialect, Document};
use crate::model::theory::Theory;
use domain::Domain;

const DOMAIN_NAME: &str = "translated";

/// The texts of a domain and a problem with the same plans as `theory`.
///
/// Fails with `Unsupported` where that cannot be done exactly. Comments at the top of the domain
/// list any name that had to change.
pub(crate) fn pddl(theory: &Theory, dialect: Dialect) -> Result<(String, String)> {
    let mut notes = Vec::new();
    if theory.cost_decimals.is_some() {
        notes.push("The costs of the actions are left out.".into());
    }
    if theory.was_durative {
        notes.push("The actions were durative. Here they are done one after another.".into());
    }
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
    let (init, goal) = problem::init_and_goal(&theory, &domain);
    let document = Document { name: DOMAIN_NAME.into(), init, goal, ..domain.into_document() };
    let [domain, problem] = dialect.write(&document)?;
    Ok((header + &domain, problem))
}
