//! `derived` facts: checks that they mean something, and orders them into strata.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::symbols::Symbols;
use super::term::Term;
use crate::base::error::Result;
use crate::formats::translate::strata_of;
use crate::model::theory::{Constraint, Definition, Fluent, Formula, Literal, Stratum, Theory};

/// By fluent: where it is first defined, and its alternatives.
#[derive(Default)]
pub(super) struct Definitions<'t>(IndexMap<Fluent, (&'t Term<'t>, Vec<Formula>), FxBuildHasher>);

impl<'t> Definitions<'t> {
    pub fn add(&mut self, head: &'t Term<'t>, body: &Term, symbols: &Symbols) -> Result<()> {
        let literal = symbols.literal(head)?;
        if !literal.is_positive() {
            return Err(symbols.error(head, "expected a fluent, not {}"));
        }
        let (_, alternatives) = self.0.entry(literal.fluent()).or_insert((head, Vec::new()));
        alternatives.push(symbols.condition(body, false)?);
        Ok(())
    }

    /// `theory` has everything else but the `one_ofs`.
    pub fn strata(
        &self,
        theory: &Theory,
        one_ofs: &[Vec<Literal>],
        symbols: &Symbols,
    ) -> Result<Vec<Stratum>> {
        let laws = theory.laws.iter().flat_map(|law| law.body.iter().chain([&law.head]));
        let given = laws.chain(&theory.initially).chain(one_ofs.iter().flatten());
        let constrained = theory.constraints.iter().flat_map(Constraint::literals);
        let mut given = theory.direct_effects().chain(given.copied()).chain(constrained);
        if let Some((head, _)) = given.find_map(|literal| self.0.get(&literal.fluent())) {
            let message = "{} is derived, so no effect, static law or `initially` can name it";
            return Err(symbols.error(head, message));
        }
        let strata = strata_of(self.0.iter().map(|(&fluent, (_, alternatives))| Definition {
            fluent,
            body: Formula::or(alternatives.iter().cloned()),
        }));
        for Stratum { definitions, .. } in strata.iter().filter(|stratum| stratum.is_recursive) {
            let negations: FxHashSet<_> = definitions.iter().map(|d| d.fluent.is(false)).collect();
            let mut read = definitions.iter().flat_map(|definition| definition.body.literals());
            if let Some(literal) = read.find(|literal| negations.contains(literal)) {
                let head = self.0[&literal.fluent()].0;
                return Err(symbols.error(head, "{} depends on its own negation"));
            }
        }
        Ok(strata)
    }
}
