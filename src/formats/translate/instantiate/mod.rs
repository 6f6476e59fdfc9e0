//! Writes out the actions, laws and goal for the bindings that the joins find.

mod actions;
mod derived;
mod durative;
mod effects;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::atoms::{Atoms, Binding, GroundAtom};
use super::budget::{Budget, NAMED_SIZE, Within};
use super::causes::Causes;
use super::declarations::Object;
use super::initial::InitialWorlds;
use super::join::{Join, with_values};
use super::lifted::{Atom, Condition, LiftedTask, Quantified, Schema, Sentence, Tuple};
use super::normal_form::disjunctive_normal_form;
use super::pattern::Pattern;
use crate::base::error::Result;
use crate::model::theory::{Action, Fluent, Formula, Literal, StaticLaw};

/// The ground task over all atoms, before `prune`.
pub(super) struct Draft {
    /// Each action, and whether it must stay even if it is of no use.
    pub actions: Vec<(Action, bool)>,
    pub laws: Vec<StaticLaw>,
    pub definitions: Definitions,
    pub goal: Formula,
    pub query: Option<Formula>,
    /// The atoms that must stay even if they never change.
    pub named: Vec<Fluent>,
    /// If so, the actions state theirs in the finest unit.
    pub has_costs: bool,
}

/// By derived atom: its body, and whether that may take the atom's place where it is used.
pub(super) type Definitions = IndexMap<Fluent, (Formula, bool), FxBuildHasher>;

/// What becomes of a literal that is false in every state.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Falsehood {
    Folded,
    /// It stays, so that a message can name it.
    Named,
}

impl Falsehood {
    /// The folded formula, unless that is just `FALSE` and so tells a user nothing.
    pub fn explained<E>(mut build: impl FnMut(Self) -> Result<Formula, E>) -> Result<Formula, E> {
        let folded = build(Self::Folded)?;
        if folded.is_false() { build(Self::Named) } else { Ok(folded) }
    }
}

pub(super) struct Instantiator<'i, 'd> {
    task: &'i LiftedTask,
    atoms: &'i mut Atoms<'d>,
    initial: &'i InitialWorlds,
    budget: &'i Budget,
    /// By predicate: whether any effect or law makes one of its atoms false.
    deleted: Vec<bool>,
    definitions: Definitions,
    /// The recursive atoms that are among the `definitions` and have no body yet.
    undefined: Vec<Fluent>,
    /// Whether a derived atom may stand for its body. If not, formulas have basic atoms only.
    shares: bool,
    /// What stands for a derived atom, by whether `shares` was set.
    expansions: [FxHashMap<GroundAtom, Formula>; 2],
    /// What the start of the durative action at hand causes.
    started: Causes,
    has_costs: bool,
}

impl<'i, 'd> Instantiator<'i, 'd> {
    pub fn new(
        task: &'i LiftedTask,
        atoms: &'i mut Atoms<'d>,
        initial: &'i InitialWorlds,
        budget: &'i Budget,
    ) -> Self {
        let mut deleted = vec![false; atoms.declarations.predicate_count()];
        for schema in task.actions.iter().chain(&task.laws) {
            schema.for_each_change(|atom, value, _| deleted[atom.predicate.index()] |= !value);
        }
        let (definitions, undefined, expansions, started) = Default::default();
        let (shares, has_costs) = (true, task.has_costs);
        Self {
            task,
            atoms,
            initial,
            budget,
            deleted,
            definitions,
            undefined,
            shares,
            expansions,
            started,
            has_costs,
        }
    }

    pub fn draft(
        mut self,
        kept: &[String],
        named: &[String],
        query: Option<&Sentence>,
    ) -> Result<Draft> {
        let task = self.task;
        let (mut actions, mut laws) = (Vec::new(), Vec::new());
        for (schema, kept) in task.actions.iter().zip(self.kept_instances(kept)) {
            self.add_actions(schema, &kept, &mut actions)
                .map_err(|why| task.refusal(schema.span, why))?;
        }
        for schema in &task.laws {
            self.written_out(|this| this.add_laws(schema, &mut laws))
                .map_err(|why| task.refusal(schema.span, why))?;
        }
        let sentence = |this: &mut Self, Sentence { span, condition, slots }: &Sentence| {
            Falsehood::explained(|mode| this.condition(condition, &mut vec![None; *slots], mode))
                .map_err(|why| task.refusal(*span, why))
        };
        let goal = sentence(&mut self, &task.goal)?;
        let query = query.map(|query| sentence(&mut self, query)).transpose()?;
        let named = named.iter().filter_map(|name| task.declarations.find_atom(name));
        let named = named.map(|atom| self.fluent(atom)).collect::<Within<_>>();
        let named = named.map_err(|why| task.refusal(task.goal.span, why))?;
        self.define_recursive_atoms()?;
        let Self { definitions, has_costs, .. } = self;
        Ok(Draft { actions, laws, definitions, goal, query, named, has_costs })
    }

    /// The arguments with which the schema may apply and do something.
    fn instances(&self, schema: &Schema) -> Within<Vec<Tuple<Object>>> {
        if schema.parameters.is_empty() {
            return Ok(vec![Tuple::new()]);
        }
        let mut pattern = Pattern::of_condition(&schema.condition, true);
        // Values of `:vars` that bring nothing about still make the action applicable.
        if schema.locals == 0 {
            pattern = pattern.and(&Pattern::any(schema.effects().map(Pattern::of_effect)));
        }
        Join::new(self.atoms, self.budget, &schema.parameters, NAMED_SIZE)
            .matches(&pattern, &mut vec![None; schema.slots])
    }

    fn add_laws(&mut self, schema: &Schema, laws: &mut Vec<StaticLaw>) -> Within<()> {
        let mut heads = Vec::new();
        schema.for_each_change(|atom, value, _| heads.push((atom, value)));
        let mut binding = vec![None; schema.slots];
        for objects in self.instances(schema)? {
            with_values(&mut binding, &schema.parameters, &objects, |binding| {
                let condition = self.condition(&schema.condition, binding, Falsehood::Folded)?;
                for body in disjunctive_normal_form(&condition, self.budget)? {
                    for &(atom, value) in &heads {
                        self.budget.grow(1 + body.len())?;
                        let head = self.change(atom, value, binding);
                        laws.extend(head.map(|head| StaticLaw { head, body: body.clone() }));
                    }
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Runs `body` for each binding of the quantified variables that can matter.
    fn each_instance<T>(
        &mut self,
        quantified: &Quantified<T>,
        binding: &mut Binding,
        mut body: impl FnMut(&mut Self, &mut Binding) -> Within<()>,
    ) -> Within<()> {
        let Quantified { variables, pattern, .. } = quantified;
        for objects in Join::new(self.atoms, self.budget, variables, 1).matches(pattern, binding)? {
            with_values(binding, variables, &objects, |binding| body(self, binding))?;
        }
        Ok(())
    }

    fn condition(
        &mut self,
        condition: &Condition,
        binding: &mut Binding,
        mode: Falsehood,
    ) -> Within<Formula> {
        let mut parts = Vec::new();
        let conjunction = match condition {
            Condition::Literal(atom, positive) => {
                return self.literal(atom, *positive, binding, mode);
            }
            Condition::Derived(atom, positive, _) => {
                return self.derived_literal(atom.ground(binding), *positive, mode);
            }
            Condition::Comparison(comparison) => {
                let holds = comparison.holds(self.task, binding);
                if holds || mode == Falsehood::Folded {
                    return self.budget.try_candidates(1).map(|()| Formula::constant(holds));
                }
                return self.remark(comparison.spelled(self.task, binding));
            }
            Condition::Later(later) => return self.later(&later.0, binding, mode),
            Condition::Junction(conjunction, inner) => {
                parts.reserve_exact(inner.len());
                for part in inner {
                    parts.push(self.condition(part, binding, mode)?);
                }
                *conjunction
            }
            Condition::Quantified(universal, quantified) => {
                self.each_instance(quantified, binding, |this, binding| {
                    this.condition(&quantified.body, binding, mode).map(|part| parts.push(part))
                })?;
                *universal
            }
        };
        Ok(if conjunction { Formula::and(parts) } else { Formula::or(parts) })
    }

    fn literal(
        &mut self,
        atom: &Atom,
        positive: bool,
        binding: &Binding,
        mode: Falsehood,
    ) -> Within<Formula> {
        let atom = atom.ground(binding);
        let stays_true = !self.deleted[atom.predicate.index()];
        let value = match self.atoms.find(&atom) {
            None => false,
            Some(fluent) if stays_true && self.initial.value(fluent) == Some(true) => true,
            Some(fluent) => {
                return self.budget.grow(1).map(|()| Formula::Literal(fluent.is(positive)));
            }
        };
        if value == positive || mode == Falsehood::Folded {
            return self.budget.try_candidates(1).map(|()| Formula::constant(value == positive));
        }
        self.budget.grow(NAMED_SIZE).map(|()| Formula::Literal(self.atoms.add(atom).is(positive)))
    }

    /// A false formula that reads as `text`.
    fn remark(&mut self, text: String) -> Within<Formula> {
        self.budget
            .grow(NAMED_SIZE)
            .map(|()| Formula::Literal(self.atoms.add_remark(text).is(true)))
    }

    /// The literal that an effect or a law causes, unless it deletes what is never true.
    fn change(&mut self, atom: &Atom, value: bool, binding: &Binding) -> Option<Literal> {
        let atom = atom.ground(binding);
        let fluent = if value { Some(self.atoms.add(atom)) } else { self.atoms.find(&atom) };
        fluent.map(|fluent| fluent.is(value))
    }
}
