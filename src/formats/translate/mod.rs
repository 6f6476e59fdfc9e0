//! From PDDL syntax to the ground [`Theory`].
//!
//! `declarations` and `resolve` check names and give the `lifted` task. Grounding then narrows
//! twice. `reach` finds by joins the atoms that may ever hold, ignoring what is negative, and
//! `instantiate` builds the actions and laws over those. `prune` repeats the analysis on the
//! ground result, for both signs, and folds away what never changes; `strata` orders the derived
//! atoms that remain. Last, `invariants` proves which initial constraints hold for ever.

mod atoms;
mod budget;
mod causes;
mod declarations;
mod derived;
mod initial;
mod instantiate;
mod invariants;
mod join;
mod lifted;
mod missing;
mod normal_form;
mod numbers;
mod pattern;
mod possible;
mod prune;
mod query;
mod reach;
mod resolve;
mod schemas;
mod strata;
#[cfg(test)]
mod tests;
mod vocabulary;

pub(crate) use causes::Causes;
pub(crate) use invariants::prove as prove_invariants;
pub(crate) use lifted::LiftedTask;
pub(crate) use missing::{Gaps, Lack, LiftedGaps, Way};
pub(crate) use normal_form::renumber_coins;
pub(crate) use numbers::{FINEST_DECIMALS, in_coarsest_unit, in_finest_unit};
pub(crate) use possible::{may_hold, possible_from};
pub(crate) use query::ground_query;
pub(crate) use strata::strata_of;
pub(crate) use vocabulary::{Meaning, Vocabulary};

use crate::base::error::{Error, Result};
use crate::base::source::{Diagnostic, Source};
use crate::formats::pddl::{self, Lowercase, Reporter, Span};
use crate::model::theory::{Formula, Theory};
use atoms::Atoms;
use budget::{Budget, Refusal};
use instantiate::Instantiator;

/// Parses and checks a PDDL task, and gives the quirks that it tolerated.
pub(crate) fn read(
    sources: &[Source],
    problem: Option<&str>,
) -> Result<(LiftedTask, Vec<Diagnostic>)> {
    let reporter = Reporter::new(sources);
    let files: Vec<_> = sources.iter().map(Lowercase::of).collect();
    let (domain, problem) = pddl::parse_task(&files, problem, &reporter)?;
    let task = schemas::check(&domain, &problem, sources, &reporter)?;
    Ok((task, reporter.into_warnings()))
}

/// Grounds `task`, with the `kept` actions and `named` atoms in it however useless they are, and
/// `query` over it.
pub(crate) fn ground(
    task: &LiftedTask,
    kept: &[String],
    named: &[String],
    query: Option<&Source>,
) -> Result<(Theory, Option<Formula>)> {
    let mut declarations = std::borrow::Cow::Borrowed(&task.declarations);
    let query = query.map(|text| query::resolve(text, task, declarations.to_mut())).transpose()?;
    let budget = Budget::default();
    let mut atoms = Atoms::new(&declarations);
    let initial = initial::InitialWorlds::of(task, &mut atoms)?;
    reach::add_reachable_atoms(task, &mut atoms, &budget)?;
    let draft = Instantiator::new(task, &mut atoms, &initial, &budget).draft(
        kept,
        named,
        query.as_ref(),
    )?;
    initial.check_laws(task, &draft.laws, &atoms)?;
    let (mut theory, query) = prune::prune(draft, initial, &atoms);
    theory.was_durative = task.actions.iter().any(|schema| schema.ending.is_some());
    theory.invariants = invariants::prove(&theory);
    Ok((theory, query))
}

impl LiftedTask {
    fn at(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Reporter::new(&self.sources).at(span, message)
    }

    /// The error for what stopped the grounding of the construct at `span`.
    fn refusal(&self, span: Span, why: Refusal) -> Error {
        Error::Unsupported(self.at(span, why.to_string()))
    }

    /// The error for an `:init` that nothing satisfies.
    pub(crate) fn no_initial_world(&self) -> Error {
        let error = self.at(self.init.span, "no initial world satisfies all of `:init`");
        let help = "the static laws must hold too, and every atom that is not listed is false";
        Error::Input(if self.laws.is_empty() { error } else { error.with_help(help) })
    }
}
