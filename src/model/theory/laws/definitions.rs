//! Derived fluents in a language that has none.
//!
//! A derived fluent is replaced by its body, and a recursive one by the normal form of its least
//! fixed point. One that is observed must stay a fluent, and gets static laws for both its values.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Dnf, Normaliser};
use crate::base::error::{Error, Result};
use crate::model::theory::{Definition, Fluent, Formula, StaticLaw, Stratum, Theory};

/// Literals in all unfolded formulas, which take a few hundred megabytes.
const SIZE_LIMIT: usize = 10_000_000;
/// Everything that reads a formula recurses this deep.
const DEPTH_LIMIT: usize = 1000;

/// What stands for each derived fluent that is not observed.
#[derive(Default)]
pub(crate) struct Unfolding {
    bodies: FxHashMap<Fluent, Formula>,
    size: usize,
}

impl Unfolding {
    /// A theory with the same fluents, actions and plans, and no strata. Nothing in it mentions the
    /// fluents that were replaced. Fails with `Unsupported` if it would be too large.
    pub fn of(theory: &Theory) -> Result<(Cow<'_, Theory>, Self)> {
        let mut this = Self::default();
        if theory.strata.is_empty() {
            return Ok((Cow::Borrowed(theory), this));
        }
        let normaliser = Normaliser::new(theory);
        let observed: FxHashSet<_> = theory.actions.iter().flat_map(|a| &a.observes).collect();
        let mut plain = Theory { strata: Vec::new(), ..theory.clone() };
        for stratum in &theory.strata {
            let too_large = |_| too_large(theory, stratum.definitions[0].fluent);
            let bodies = this.solve(stratum, &normaliser).map_err(too_large)?;
            for (Definition { fluent, .. }, body) in stratum.definitions.iter().zip(bodies) {
                if !observed.contains(fluent) {
                    this.bodies.insert(*fluent, body);
                    continue;
                }
                for (value, body) in [(false, body.negated()), (true, body)] {
                    let form = normaliser.normal_form(&body).map_err(too_large)?;
                    let law =
                        |body: &Vec<_>| StaticLaw { head: fluent.is(value), body: body.clone() };
                    plain.laws.extend(form.conjunctions().iter().map(law));
                }
            }
        }
        plain.goal = this.apply(&plain.goal)?;
        for action in &mut plain.actions {
            let conditions = action.effects.iter_mut().map(|effect| &mut effect.condition);
            for formula in conditions.chain([&mut action.precondition]) {
                *formula = this.apply(formula)?;
            }
        }
        Ok((Cow::Owned(plain), this))
    }

    pub fn replaced(&self) -> impl Iterator<Item = Fluent> {
        self.bodies.keys().copied()
    }

    /// The formula without the fluents that were replaced.
    pub fn apply(&mut self, formula: &Formula) -> Result<Formula> {
        let unfolded = formula.substituted(&mut |literal| {
            let Some(body) = self.bodies.get(&literal.fluent()).filter(|_| self.size <= SIZE_LIMIT)
            else {
                return Formula::Literal(literal);
            };
            body.for_each_leaf(&mut |_| self.size += 1);
            if literal.is_positive() { body.clone() } else { body.negated() }
        });
        if self.size > SIZE_LIMIT || unfolded.depth() > DEPTH_LIMIT {
            return Err(Error::unsupported("the derived predicates are too large to write out"));
        }
        Ok(unfolded)
    }

    /// For each of the stratum's fluents, a body that names none of them.
    fn solve(&mut self, stratum: &Stratum, normaliser: &Normaliser) -> Result<Vec<Formula>> {
        let definitions = &stratum.definitions;
        if !stratum.is_recursive {
            return definitions.iter().map(|definition| self.apply(&definition.body)).collect();
        }
        self.bodies.extend(definitions.iter().map(|d| (d.fluent, Formula::FALSE)));
        let mut forms = vec![Dnf::default(); definitions.len()];
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (Definition { fluent, body }, form) in definitions.iter().zip(&mut forms) {
                if form.include(normaliser.normal_form(&self.apply(body)?)?)? {
                    let cases = form.conjunctions().iter().map(|case| normaliser.formula(case));
                    self.bodies.insert(*fluent, Formula::or(cases));
                    grew = true;
                }
            }
        }
        Ok(definitions.iter().filter_map(|d| self.bodies.remove(&d.fluent)).collect())
    }
}

fn too_large(theory: &Theory, fluent: Fluent) -> Error {
    Error::unsupported(format!(
        "the derived predicate of {} is too large to write out, and neither the paper's language \
         nor plain PDDL has such predicates",
        theory.fluents[fluent.index()]
    ))
}
