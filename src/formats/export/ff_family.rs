//! Rewrites a theory without static laws into what Conformant-FF and Contingent-FF can read.
//!
//! They know no disjunction in a goal or precondition, only clauses and a `oneof` of atoms in the
//! initial state, and one atom in an observation. New fluents stand in for subformulas.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::names::words;
use super::plain::as_effects;
use crate::base::error::{Error, Result};
use crate::formats::translate::Causes;
use crate::model::theory::laws::{DynamicLaw, Normaliser};
use crate::model::theory::{
    Action, Constraint, Effect, Fluent, Formula, InitialWorlds, Literal, Theory,
};

/// `notes` gets what a reader of the output should know.
pub(super) fn adapt(mut theory: Theory, notes: &mut Vec<String>) -> Result<Theory> {
    match with_disjunctions_as_fluents(&theory) {
        Ok(tracked) => theory = tracked,
        Err(_) => notes.push("The FF family refuses the disjunctions that remain here.".into()),
    }
    as_clauses(&mut theory);
    split_observations(&mut theory, notes)?;
    with_initial_fact(&mut theory);
    if theory.actions.iter().any(|a| !a.observes.is_empty() && !a.effects.is_empty()) {
        notes.push("Contingent-FF refuses the actions here that both act and observe.".into());
    }
    Ok(theory)
}

/// An empty `:init` is a syntax error to them.
fn with_initial_fact(theory: &mut Theory) {
    let worlds = InitialWorlds::new(theory);
    if worlds.groups().is_empty() && !theory.fluent_ids().any(|f| worlds.is_always_true(f)) {
        let fact = Auxiliaries::new(theory, "initial-fact").add(&mut theory.fluents);
        theory.initially.push(fact);
    }
}

/// Makes new fluents, under a predicate that the theory does not have.
struct Auxiliaries(String);

impl Auxiliaries {
    fn new(theory: &Theory, stem: &str) -> Self {
        let mut predicate = format!("({stem}");
        while theory.fluents.iter().any(|name| name.starts_with(&predicate)) {
            predicate.push('x');
        }
        Self(predicate)
    }

    fn add(&self, fluents: &mut Vec<String>) -> Literal {
        fluents.push(format!("{} f{})", self.0, fluents.len()));
        Fluent::new(fluents.len() - 1).is(true)
    }
}

/// Replaces each disjunction in the goal and the preconditions by a fluent, which every action
/// keeps equal to it.
fn with_disjunctions_as_fluents(original: &Theory) -> Result<Theory> {
    let mut theory = original.clone();
    let auxiliaries = Auxiliaries::new(&theory, "satisfied");
    let mut tracked = IndexMap::<Formula, Literal, FxBuildHasher>::default();
    let preconditions = theory.actions.iter_mut().map(|action| &mut action.precondition);
    for condition in preconditions.chain([&mut theory.goal]) {
        let mut literal = |part: &Formula| {
            let new = || auxiliaries.add(&mut theory.fluents);
            part.as_literal().unwrap_or_else(|| *tracked.entry(part.clone()).or_insert_with(new))
        };
        *condition = Formula::all(condition.conjuncts().iter().map(&mut literal));
    }
    let normaliser = Normaliser::new(&theory);
    for action in theory.actions.iter_mut().filter(|_| !tracked.is_empty()) {
        let updates = updates(&action.effects, &tracked, &normaliser)?;
        action.effects.extend(as_effects(updates, &normaliser));
    }
    for (formula, literal) in tracked {
        let if_not = Formula::or([Formula::Literal(literal), formula.negated()]);
        let if_so = Formula::or([Formula::Literal(!literal), formula]);
        theory.constraints.extend([if_not, if_so].map(Constraint::Holds));
    }
    Ok(theory)
}

/// The laws that set each tracking fluent to the value that its formula has after `effects`.
fn updates(
    effects: &[Effect],
    tracked: &IndexMap<Formula, Literal, FxBuildHasher>,
    normaliser: &Normaliser,
) -> Result<Vec<DynamicLaw>> {
    let causes = Causes::of(effects);
    let mut afterwards = |literal| causes.afterwards(literal);
    let mut laws = Vec::new();
    for (formula, &literal) in tracked {
        for (effect, formula) in [(literal, formula.clone()), (!literal, formula.negated())] {
            // A formula can only turn true if one of its literals is caused.
            if formula.literals().iter().any(|&literal| causes.contains(literal)) {
                let form = normaliser.normal_form(&formula.substituted(&mut afterwards))?;
                let law = |condition: &Vec<_>| DynamicLaw { effect, condition: condition.clone() };
                laws.extend(form.conjunctions().iter().map(law));
            }
        }
    }
    Ok(laws)
}

struct Clauses<'a> {
    auxiliaries: Auxiliaries,
    fluents: &'a mut Vec<String>,
    found: Vec<Constraint>,
}

fn as_clauses(theory: &mut Theory) {
    let auxiliaries = Auxiliaries::new(theory, "initial-case");
    let mut clauses = Clauses { auxiliaries, fluents: &mut theory.fluents, found: Vec::new() };
    for constraint in &theory.constraints {
        match constraint {
            Constraint::Holds(formula) => clauses.require(formula),
            Constraint::OneOf(literals) => {
                let atom = |&literal: &Literal| match literal.is_positive() {
                    true => literal,
                    false => clauses.define(&[literal]),
                };
                let atoms = literals.iter().map(atom).collect();
                clauses.found.push(Constraint::OneOf(atoms));
            }
        }
    }
    theory.constraints = clauses.found;
}

impl Clauses<'_> {
    fn add(&mut self, literals: impl IntoIterator<Item = Literal>) {
        self.found.push(Constraint::Holds(Formula::or(literals.into_iter().map(Formula::Literal))));
    }

    fn require(&mut self, formula: &Formula) {
        for conjunct in formula.conjuncts() {
            let literals = match conjunct {
                Formula::Or(parts) => parts.iter().map(|part| self.equivalent(part)).collect(),
                other => vec![self.equivalent(other)],
            };
            self.add(literals);
        }
    }

    fn equivalent(&mut self, formula: &Formula) -> Literal {
        match formula {
            Formula::Literal(literal) => *literal,
            Formula::Or(_) => !self.equivalent(&formula.negated()),
            _ => {
                let parts: Vec<_> =
                    formula.conjuncts().iter().map(|p| self.equivalent(p)).collect();
                self.define(&parts)
            }
        }
    }

    /// A new fluent that holds in exactly the initial worlds in which all of `parts` do.
    fn define(&mut self, parts: &[Literal]) -> Literal {
        let whole = self.auxiliaries.add(self.fluents);
        parts.iter().for_each(|&part| self.add([!whole, part]));
        self.add(parts.iter().map(|&part| !part).chain([whole]));
        whole
    }
}

/// An action that only senses stays executable, so looking at its atoms in turn tells as much.
fn split_observations(theory: &mut Theory, notes: &mut Vec<String>) -> Result<()> {
    let heads: FxHashSet<_> = theory.actions.iter().map(|a| words(&a.name).0.to_owned()).collect();
    let mut copies = Vec::new();
    for action in theory.actions.iter_mut().filter(|action| action.observes.len() > 1) {
        if !action.effects.is_empty() {
            return Err(Error::unsupported(format!(
                "{} acts and observes several atoms, but Contingent-FF observes one at a time; \
                 use `--dialect pond`",
                action.name
            )));
        }
        let head = words(&action.name).0;
        let arguments = &action.name[1 + head.len()..];
        let names = (2..).map(|number| format!("{head}-{number}")).filter(|n| !heads.contains(n));
        for (fluent, copy) in action.observes.split_off(1).into_iter().zip(names) {
            notes.push(format!("{copy} stands for {head}, and observes another of its atoms."));
            let name = format!("({copy}{arguments}");
            copies.push(Action { name, observes: vec![fluent], ..action.clone() });
        }
    }
    theory.actions.extend(copies);
    Ok(())
}
