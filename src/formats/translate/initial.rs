//! The initial worlds: what is known of each atom, and the constraints on the rest.
//!
//! Listed facts are propagated through the constraints, so that an atom which they settle counts
//! as known and can be folded away.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::atoms::{Atoms, GroundAtom};
use super::lifted::{Atom, Condition, LiftedTask};
use crate::base::error::{Error, Result};
use crate::model::theory::{Constraint, Fluent, Formula, Literal, StaticLaw};

pub(super) struct InitialWorlds {
    /// By atom; `None` is uncertain. Atoms past the end are unlisted, and so false.
    values: Vec<Option<bool>>,
    /// Over uncertain atoms only.
    pub constraints: Vec<Constraint>,
}

/// No world is left.
struct Contradiction;

impl InitialWorlds {
    /// Also adds to `atoms` each one that `:init` names.
    pub fn of(task: &LiftedTask, atoms: &mut Atoms) -> Result<Self> {
        let init = &task.init;
        let mut facts = Vec::new();
        for (predicate, objects) in atoms.declarations.built_in_facts() {
            facts.push(atoms.add(GroundAtom { predicate, objects: objects.into() }).is(true));
        }
        let mut literal = |atom: &Atom, value| atoms.add(atom.ground(&[])).is(value);
        facts.extend(init.facts.iter().map(|(atom, value)| literal(atom, *value)));
        for atom in &init.uncertain {
            literal(atom, true);
        }
        let mut constraints = Vec::new();
        for literals in &init.one_ofs {
            let literals = literals.iter().map(|(atom, value)| literal(atom, *value));
            constraints.push(Constraint::OneOf(literals.collect()));
        }
        for condition in &init.conditions {
            let formula = formula(condition, &mut literal);
            constraints.extend(formula.conjuncts().iter().cloned().map(Constraint::Holds));
        }

        let mut worlds = Self { values: vec![None; atoms.len()], constraints };
        if let Some(fact) = facts.iter().find(|&&fact| worlds.assume(fact).is_err()) {
            let name = atoms.name(fact.fluent());
            let message = format!("no initial world: `{name}` is listed as both true and false");
            return Err(Error::Input(task.at(init.span, message)));
        }
        worlds.propagate().map_err(|Contradiction| task.no_initial_world())?;
        Ok(worlds)
    }

    /// The value that the atom has in every initial world, if that is known.
    pub fn value(&self, fluent: Fluent) -> Option<bool> {
        self.values.get(fluent.index()).copied().unwrap_or(Some(false))
    }

    fn truth(&self, literal: Literal) -> Option<bool> {
        self.value(literal.fluent()).map(|value| value == literal.is_positive())
    }

    /// Explains the likeliest reason for having no world: users expect a law to fill in `:init`.
    pub fn check_laws(&self, task: &LiftedTask, laws: &[StaticLaw], atoms: &Atoms) -> Result<()> {
        let is_broken = |law: &&StaticLaw| {
            self.truth(law.head) == Some(false)
                && law.body.iter().all(|&literal| self.truth(literal) == Some(true))
        };
        let Some(law) = laws.iter().find(is_broken) else { return Ok(()) };
        let head = atoms.literal_name(law.head);
        let message =
            format!("no initial world: a static law demands `{head}`, which is false in `:init`");
        let help = (law.head.fluent().index() >= self.values.len()).then(|| {
            format!("unlisted atoms are false; list `{head}`, or write `(unknown {head})`")
        });
        Err(Error::Input(task.at(task.init.span, message).with_help_if_any(help)))
    }

    /// Returns whether the fact is news.
    fn assume(&mut self, fact: Literal) -> Result<bool, Contradiction> {
        match self.values[fact.fluent().index()].replace(fact.is_positive()) {
            Some(known) if known != fact.is_positive() => Err(Contradiction),
            known => Ok(known.is_none()),
        }
    }

    fn propagate(&mut self) -> Result<(), Contradiction> {
        let mut constraints = std::mem::take(&mut self.constraints);
        let mut mentions = vec![Vec::new(); self.values.len()];
        for (index, constraint) in constraints.iter().enumerate() {
            constraint.literals().iter().for_each(|l| mentions[l.fluent().index()].push(index));
        }
        let mut queue: VecDeque<_> = (0..constraints.len()).collect();
        let mut queued = vec![true; constraints.len()];
        while let Some(index) = queue.pop_front() {
            queued[index] = false;
            let mut facts = Vec::new();
            constraints[index] = match &constraints[index] {
                Constraint::OneOf(literals) => self.simplify_one_of(literals, &mut facts)?,
                Constraint::Holds(formula) => self.simplify_formula(formula, &mut facts)?,
            };
            for fact in facts {
                if self.assume(fact)? {
                    let woken = mentions[fact.fluent().index()].iter();
                    queue.extend(woken.filter(|&&i| !std::mem::replace(&mut queued[i], true)));
                }
            }
        }
        for constraint in constraints {
            match constraint {
                Constraint::OneOf(_) => self.constraints.push(constraint),
                Constraint::Holds(formula) => {
                    let parts = formula.conjuncts().iter().filter(|part| !is_tautology(part));
                    self.constraints.extend(parts.cloned().map(Constraint::Holds));
                }
            }
        }
        Ok(())
    }

    fn simplify_formula(
        &self,
        formula: &Formula,
        facts: &mut Vec<Literal>,
    ) -> Result<Constraint, Contradiction> {
        let rest = formula.substituted(&mut |literal| {
            self.truth(literal).map_or(Formula::Literal(literal), Formula::constant)
        });
        facts.extend(rest.conjuncts().iter().filter_map(Formula::as_literal));
        if rest.is_false() { Err(Contradiction) } else { Ok(Constraint::Holds(rest)) }
    }

    fn simplify_one_of(
        &self,
        literals: &[Literal],
        facts: &mut Vec<Literal>,
    ) -> Result<Constraint, Contradiction> {
        let mut open: Vec<_> =
            literals.iter().copied().filter(|&l| self.truth(l).is_none()).collect();
        let mut seen = FxHashSet::default();
        facts.extend(open.iter().filter(|&&literal| !seen.insert(literal)).map(|&twice| !twice));
        if !facts.is_empty() {
            // The new facts wake this constraint again.
            return Ok(Constraint::OneOf(literals.to_vec()));
        }
        // Of a literal and its negation, one is sure to hold.
        let unpaired = open.len();
        open.retain(|&literal| !seen.contains(&!literal));
        let listed = literals.iter().filter(|&&l| self.truth(l) == Some(true)).count();
        match (listed + (unpaired - open.len()) / 2, &open[..]) {
            (0, []) | (2.., _) => return Err(Contradiction),
            (0, &[only]) => facts.push(only),
            (0, _) => return Ok(Constraint::OneOf(open)),
            (1, _) => facts.extend(open.iter().map(|&literal| !literal)),
        }
        Ok(Constraint::Holds(Formula::TRUE))
    }
}

fn formula(condition: &Condition, literal: &mut impl FnMut(&Atom, bool) -> Literal) -> Formula {
    match condition {
        Condition::Literal(atom, value) => Formula::Literal(literal(atom, *value)),
        Condition::Junction(true, parts) => Formula::and(parts.iter().map(|p| formula(p, literal))),
        Condition::Junction(false, parts) => Formula::or(parts.iter().map(|p| formula(p, literal))),
        _ => unreachable!("`:init` has only connectives and basic atoms"),
    }
}

fn is_tautology(formula: &Formula) -> bool {
    let Formula::Or(parts) = formula else { return false };
    let mut literals: Vec<_> = parts.iter().filter_map(Formula::as_literal).collect();
    literals.sort_unstable();
    literals.windows(2).any(|pair| pair[0] == !pair[1])
}
