//! A theory in the paper's terms: propositions whose conditions are sets of literals.
//!
//! Formulas are multiplied out, PDDL's "add wins" is compiled into the conditions of the deletes,
//! and proved invariants become static laws. None of this changes a possible-world answer. Initial
//! constraints that an action may break have no counterpart, so this view knows less at the start.

mod definitions;
mod dnf;
mod sensing;
mod statics;

use rustc_hash::FxHashMap;

pub(crate) use definitions::Unfolding;
pub(crate) use dnf::{Conjunction, Dnf, Normaliser};
pub(crate) use sensing::Case;
pub(crate) use statics::{abbreviate, can_spell_out, constants, may_block, spell_out};

use super::{Action, ActionId, Language, Literal, StaticLaw, Theory};
use crate::base::error::Result;
use sensing::Observations;

pub(crate) struct Laws {
    actions: Vec<ActionLaws>,
    pub statics: Vec<StaticLaw>,
    /// Whether an action without a successor counts as not executable. So it is for static laws in
    /// PDDL, whereas the paper assumes that there is no such action.
    pub blocking: bool,
}

pub(crate) struct ActionLaws {
    /// Each conjunction is an executability condition.
    pub executable: Dnf,
    pub causes: Vec<DynamicLaw>,
    /// More than one for a sensing action.
    pub cases: Vec<Case>,
}

/// The action makes `effect` true where `condition` holds.
pub(crate) struct DynamicLaw {
    pub effect: Literal,
    pub condition: Conjunction,
}

impl Laws {
    /// Fails with `Unsupported` where a normal form would be too large. The theory has no strata.
    pub fn new(theory: &Theory) -> Result<Self> {
        let mut statics = theory.laws.clone();
        statics.extend(spell_out(&theory.invariants)?);
        let normaliser = Normaliser::new(theory);
        let observations = Observations::new(theory, &statics);
        let laws_of = |action: &Action| {
            Ok(ActionLaws {
                executable: normaliser.normal_form(&action.precondition)?,
                causes: dynamic_laws(action, theory.language, &normaliser)?,
                cases: observations.cases(action)?,
            })
        };
        let actions = theory.actions.iter().map(laws_of).collect::<Result<_>>()?;
        let blocking = theory.language == Language::Pddl && may_block(theory);
        Ok(Self { actions, statics, blocking })
    }

    pub fn of(&self, action: ActionId) -> &ActionLaws {
        &self.actions[action.index()]
    }

    pub fn has_sensing(&self) -> bool {
        self.actions.iter().any(ActionLaws::senses)
    }

    /// The number of literals in all propositions.
    pub fn size(&self) -> usize {
        let statics = self.statics.iter().map(|law| law.body.len() + 1);
        let causes = self.actions.iter().flat_map(|action| &action.causes);
        self.actions.len() + statics.chain(causes.map(|law| law.condition.len() + 1)).sum::<usize>()
    }
}

impl ActionLaws {
    pub fn senses(&self) -> bool {
        self.cases.len() > 1
    }

    /// Whether this is a sensing action in the paper's sense, which changes nothing.
    pub fn only_senses(&self) -> bool {
        self.senses() && self.causes.is_empty()
    }
}

/// The action's effects as dynamic laws. Those of a PDDL action never clash.
pub(crate) fn dynamic_laws(
    action: &Action,
    language: Language,
    normaliser: &Normaliser,
) -> Result<Vec<DynamicLaw>> {
    let conditions = action.effects.iter().map(|effect| normaliser.normal_form(&effect.condition));
    let conditions = conditions.collect::<Result<Vec<_>>>()?;
    let effects = || {
        std::iter::zip(&action.effects, &conditions)
            .flat_map(|(effect, condition)| effect.literals.iter().map(move |&l| (l, condition)))
    };
    let mut overruled = FxHashMap::<Literal, Vec<Conjunction>>::default();
    if language == Language::Pddl {
        for (add, condition) in effects().filter(|(literal, _)| literal.is_positive()) {
            overruled.entry(!add).or_default().extend_from_slice(condition.conjunctions());
        }
    }
    let mut laws = Vec::new();
    for (effect, condition) in effects() {
        let exceptions = overruled.get(&effect).map_or(&[][..], Vec::as_slice);
        let condition = normaliser.unless(condition.clone(), exceptions)?;
        let law = |condition: &Conjunction| DynamicLaw { effect, condition: condition.clone() };
        laws.extend(condition.conjunctions().iter().map(law));
    }
    Ok(laws)
}
