//! Compiles derived fluents, static laws and clashing effects away.
//!
//! Indirect effects become conditional effects, the laws become initial constraints, and an action
//! is made inapplicable where it would have no successor.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::consequences::Consequences;
use super::exact;
use crate::base::error::{Error, Result};
use crate::model::theory::laws::{
    Conjunction, DynamicLaw, Normaliser, Unfolding, abbreviate, constants, dynamic_laws,
};
use crate::model::theory::{
    Action, Constraint, Effect, Formula, Language, LawIndex, Literal, Theory,
};
use crate::reasoning::circuit::has_initial_world;

/// Literals in all effect conditions. This many make a file that no planner will read.
const SIZE_LIMIT: usize = 5_000_000;

/// A theory with the same plans that has no strata, no static laws, only conjunctions as effect conditions,
/// and no clashes.
pub(super) fn without_static_laws(theory: &Theory) -> Result<Theory> {
    let (theory, unfolding) = Unfolding::of(theory)?;
    let theory = &*theory;
    // Nothing reads these any more, and unknown they would multiply the initial worlds.
    let mut unread: Vec<_> = unfolding.replaced().map(|fluent| fluent.is(false)).collect();
    unread.sort_unstable();
    let compiler =
        Compiler { theory, normaliser: Normaliser::new(theory), index: LawIndex::new(theory) };
    let mut actions = Vec::new();
    let mut size = 0;
    for action in &theory.actions {
        let action = compiler.action(action)?;
        size += action.effects.iter().map(|e| e.condition.conjuncts().len()).sum::<usize>();
        if size > SIZE_LIMIT {
            return Err(Error::unsupported(format!(
                "without static laws the effect conditions have more than {SIZE_LIMIT} literals"
            )));
        }
        actions.extend((!action.precondition.is_false()).then_some(action));
    }
    Ok(Theory {
        strata: Vec::new(),
        cost_decimals: None,
        was_durative: false,
        language: Language::Pddl,
        fluents: theory.fluents.clone(),
        actions,
        laws: Vec::new(),
        initially: [&theory.initially[..], &unread].concat(),
        constraints: [theory.constraints.clone(), laws_as_constraints(theory)].concat(),
        invariants: theory.invariants.clone(),
        goal: theory.goal.clone(),
    })
}

fn laws_as_constraints(theory: &Theory) -> Vec<Constraint> {
    let (one_ofs, laws) = abbreviate(&theory.laws);
    let clauses = laws
        .into_iter()
        .map(|law| Constraint::Holds(Formula::or(law.clause().map(Formula::Literal))));
    one_ofs.into_iter().map(Constraint::OneOf).chain(clauses).collect()
}

/// Groups dynamic laws by their conditions.
pub(super) fn as_effects(laws: Vec<DynamicLaw>, normaliser: &Normaliser) -> Vec<Effect> {
    let mut grouped = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
    laws.into_iter().for_each(|law| grouped.entry(law.condition).or_default().push(law.effect));
    let effect = |(condition, literals): (Vec<_>, _)| Effect {
        condition: normaliser.formula(&condition),
        literals,
    };
    grouped.into_iter().map(effect).collect()
}

struct Compiler<'a> {
    theory: &'a Theory,
    normaliser: Normaliser,
    index: LawIndex<'a>,
}

impl Compiler<'_> {
    fn action(&self, action: &Action) -> Result<Action> {
        let mut laws = dynamic_laws(action, self.theory.language, &self.normaliser)?;
        let mut precondition = action.precondition.clone();
        if self.theory.language == Language::Ack || !self.theory.laws.is_empty() {
            let mut consequences = Consequences::of(&laws, &self.index, &self.normaliser)?;
            precondition = self.with_successor(action, &consequences)?;
            let undecided = undecided(&consequences);
            if self.is_possible(&precondition, &undecided, action.coins)? {
                let states = self.states(&precondition, &undecided, action.coins);
                let several = exact::settle(action, &laws, &states, &mut consequences)?;
                precondition = self.with_successor(action, &consequences)?;
                self.check_unique(action, &precondition, several)?;
            }
            laws = consequences.changes;
        }
        Ok(Action {
            name: action.name.clone(),
            precondition,
            effects: as_effects(laws, &self.normaliser),
            coins: action.coins,
            observes: action.observes.clone(),
            cost: 1,
            sensed_literals: Vec::new(),
        })
    }

    /// The precondition, and that no toss of the coins leaves the action without a successor.
    fn with_successor(&self, action: &Action, consequences: &Consequences) -> Result<Formula> {
        let is_fluent = |literal: &Literal| literal.index() < self.theory.literal_count();
        let without_coins = |c: &Vec<_>| Formula::all(c.iter().copied().filter(is_fluent));
        let fails = Formula::or(consequences.failures.iter().map(without_coins));
        if !self.is_possible(&action.precondition, &fails, 0)? {
            return Ok(action.precondition.clone());
        }
        let succeeds = fails.negated();
        if self.theory.language == Language::Ack
            && !self.is_possible(&action.precondition, &succeeds, 0)?
        {
            let name = &action.name;
            return Err(Error::input(format!(
                "the theory is inconsistent: {name} has no successor wherever it is executable"
            )));
        }
        Ok(Formula::and([action.precondition.clone(), succeeds]))
    }

    fn check_unique(
        &self,
        action: &Action,
        given: &Formula,
        several: Vec<Conjunction>,
    ) -> Result<()> {
        let several = Formula::or(several.into_iter().map(Formula::all));
        if !self.is_possible(given, &several, action.coins)? {
            return Ok(());
        }
        Err(Error::unsupported(format!(
            "the static laws cannot be compiled away: after {} they allow several next states, \
             which conditional effects cannot say",
            action.name
        )))
    }

    fn is_possible(&self, given: &Formula, formula: &Formula, coins: u32) -> Result<bool> {
        Ok(!formula.is_false() && has_initial_world(&self.states(given, formula, coins))?)
    }

    /// A theory whose initial worlds are the states that might be reachable and in which both
    /// formulas hold. They may mention `coins` more fluents than there are.
    fn states(&self, given: &Formula, formula: &Formula, coins: u32) -> Theory {
        let theory = self.theory;
        let asked = [given, formula].map(|formula| Constraint::Holds(formula.clone()));
        Theory {
            language: Language::Pddl,
            fluents: vec![String::new(); theory.fluents.len() + coins as usize],
            actions: Vec::new(),
            laws: theory.laws.clone(),
            initially: constants(theory, &theory.laws),
            constraints: theory.invariants.iter().cloned().chain(asked).collect(),
            invariants: Vec::new(),
            strata: Vec::new(),
            cost_decimals: None,
            was_durative: false,
            goal: Formula::TRUE,
        }
    }
}

/// Where a literal that does not hold is perhaps caused, but not surely.
fn undecided(found: &Consequences) -> Formula {
    Formula::or(found.undecided.iter().map(|(literal, perhaps, surely)| {
        let surely = surely.conjunctions().iter().map(|c| Formula::all(c.iter().copied()));
        let perhaps = Formula::all(perhaps.iter().copied());
        Formula::and([Formula::Literal(!*literal), perhaps, Formula::or(surely).negated()])
    }))
}
