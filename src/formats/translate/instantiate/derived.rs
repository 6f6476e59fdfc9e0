//! Ground derived atoms, built as something asks for them.
//!
//! An atom that is recursive or observed becomes a fluent with a definition. So does one with a
//! long body, until `strata` knows how often it is used. Any other is replaced by its body.

use super::{Falsehood, Instantiator};
use crate::base::error::Result;
use crate::formats::translate::atoms::GroundAtom;
use crate::formats::translate::budget::{NAMED_SIZE, Within};
use crate::formats::translate::join::with_values;
use crate::formats::translate::normal_form::size;
use crate::model::theory::{Fluent, Formula};

/// A body of this many literals costs less to repeat than to keep track of.
const SHORT_BODY: usize = 16;

impl Instantiator<'_, '_> {
    /// Runs `build` with every derived atom that is not recursive replaced by its body.
    pub(super) fn written_out<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let shared = std::mem::replace(&mut self.shares, false);
        let result = build(self);
        self.shares = shared;
        result
    }

    pub(super) fn derived_literal(
        &mut self,
        atom: GroundAtom,
        positive: bool,
        mode: Falsehood,
    ) -> Within<Formula> {
        let formula = self.expansion(&atom)?;
        self.budget.grow(size(&formula))?;
        let formula = if positive { formula } else { formula.negated() };
        if formula.is_false() && mode == Falsehood::Named {
            return Ok(Formula::Literal(self.fluent(atom)?.is(positive)));
        }
        Ok(formula)
    }

    fn expansion(&mut self, atom: &GroundAtom) -> Within<Formula> {
        let derivation = &self.task.derived[&atom.predicate];
        if derivation.is_recursive && self.atoms.find(atom).is_none() {
            return Ok(Formula::FALSE);
        }
        if derivation.is_recursive || (derivation.is_observed && self.shares) {
            return Ok(Formula::Literal(self.fluent(atom.clone())?.is(true)));
        }
        if let Some(known) = self.expansions[usize::from(self.shares)].get(atom) {
            return Ok(known.clone());
        }
        let mut formula = self.body(atom)?;
        if self.shares && size(&formula) > SHORT_BODY {
            let fluent = self.atoms.add(atom.clone());
            self.definitions.entry(fluent).or_insert((formula, true));
            formula = Formula::Literal(fluent.is(true));
        }
        self.budget.grow(1)?;
        self.expansions[usize::from(self.shares)].insert(atom.clone(), formula.clone());
        Ok(formula)
    }

    /// The atom as a fluent, with a definition if it is derived.
    pub(super) fn fluent(&mut self, atom: GroundAtom) -> Within<Fluent> {
        let Some(derivation) = self.task.derived.get(&atom.predicate) else {
            return Ok(self.atoms.add(atom));
        };
        let fluent = self.atoms.add(atom.clone());
        if let Some((_, may_be_replaced)) = self.definitions.get_mut(&fluent) {
            *may_be_replaced = false;
            return Ok(fluent);
        }
        self.budget.grow(NAMED_SIZE)?;
        self.undefined.extend(derivation.is_recursive.then_some(fluent));
        let body = if derivation.is_recursive { Formula::FALSE } else { self.body(&atom)? };
        self.definitions.insert(fluent, (body, false));
        Ok(fluent)
    }

    fn body(&mut self, atom: &GroundAtom) -> Within<Formula> {
        let schema = &self.task.derived[&atom.predicate].schema;
        self.budget.try_candidates(schema.slots)?;
        with_values(&mut vec![None; schema.slots], &schema.parameters, &atom.objects, |binding| {
            self.condition(&schema.condition, binding, Falsehood::Folded)
        })
    }

    pub(super) fn define_recursive_atoms(&mut self) -> Result<()> {
        while let Some(fluent) = self.undefined.pop() {
            let (task, atom) = (self.task, self.atoms.get(fluent).clone());
            let span = task.derived[&atom.predicate].schema.span;
            self.definitions[&fluent].0 =
                self.body(&atom).map_err(|why| task.refusal(span, why))?;
        }
        Ok(())
    }
}
