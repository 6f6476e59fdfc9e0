//! Writes out the actions, laws and goal for the bindings that the joins find.

mod effects;

use super::atoms::{Atoms, Binding};
use super::budget::{Budget, NAMED_SIZE, Within};
use super::declarations::Object;
use super::initial::InitialWorlds;
use super::join::{Join, with_values};
use super::lifted::{self, Atom, Condition, LiftedTask, Quantified, Schema, Sentence, Tuple};
use super::normal_form::disjunctive_normal_form;
use super::pattern::Pattern;
use crate::base::error::Result;
use crate::model::theory::{Action, Formula, Literal, StaticLaw};

/// The ground task over all atoms, before `prune`.
pub(super) struct Draft {
    /// Each action, and whether it must stay even if it is of no use.
    pub actions: Vec<(Action, bool)>,
    pub laws: Vec<StaticLaw>,
    pub goal: Formula,
    pub query: Option<Formula>,
}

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
}

impl<'i, 'd> Instantiator<'i, 'd> {
    pub fn new(
        task: &'i LiftedTask,
        atoms: &'i mut Atoms<'d>,
        initial: &'i InitialWorlds,
        budget: &'i Budget,
    ) -> Self {
        let mut deleted = vec![false; atoms.declarations.predicate_count()];
        task.actions.iter().chain(&task.laws).for_each(|s| mark_deleted(&s.effect, &mut deleted));
        Self { task, atoms, initial, budget, deleted }
    }

    pub fn draft(mut self, kept: &[String], query: Option<&Sentence>) -> Result<Draft> {
        let task = self.task;
        let (mut actions, mut laws) = (Vec::new(), Vec::new());
        for (schema, kept) in task.actions.iter().zip(self.kept_instances(kept)) {
            self.add_actions(schema, &kept, &mut actions)
                .map_err(|why| task.too_large(schema.span, why))?;
        }
        for schema in &task.laws {
            self.add_laws(schema, &mut laws).map_err(|why| task.too_large(schema.span, why))?;
        }
        let mut sentence = |Sentence { span, condition, slots }: &Sentence| {
            Falsehood::explained(|mode| self.condition(condition, &mut vec![None; *slots], mode))
                .map_err(|why| task.too_large(*span, why))
        };
        let goal = sentence(&task.goal)?;
        Ok(Draft { actions, laws, goal, query: query.map(sentence).transpose()? })
    }

    /// For each schema, the sorted arguments of those `names` that are well-typed instances of it.
    fn kept_instances(&self, names: &[String]) -> Vec<Vec<Tuple<Object>>> {
        let (schemas, declarations) = (&self.task.actions, self.atoms.declarations);
        let by_name: rustc_hash::FxHashMap<_, _> =
            schemas.iter().enumerate().map(|(index, schema)| (&*schema.name, index)).collect();
        let instance = |name: &String| {
            let mut words = name.strip_prefix('(')?.strip_suffix(')')?.split(' ');
            let index = *by_name.get(words.next()?)?;
            let objects: Tuple<_> =
                words.map(|w| declarations.find_object(w)).collect::<Option<_>>()?;
            let parameters = &schemas[index].parameters;
            let fits = objects.len() == parameters.len()
                && objects.iter().zip(parameters).all(|(o, p)| declarations.is_a(*o, p.kind));
            fits.then_some((index, objects))
        };
        let mut instances = vec![Vec::new(); schemas.len()];
        names
            .iter()
            .filter_map(instance)
            .for_each(|(index, objects)| instances[index].push(objects));
        instances.iter_mut().for_each(|objects| objects.sort_unstable());
        instances
    }

    /// The arguments with which the schema may apply and do something.
    fn instances(&self, schema: &Schema, weight: usize) -> Within<Vec<Tuple<Object>>> {
        if schema.parameters.is_empty() {
            return Ok(vec![Tuple::new()]);
        }
        let pattern =
            Pattern::of_condition(&schema.condition, true).and(&Pattern::of_effect(&schema.effect));
        Join::new(self.atoms, self.budget, &schema.parameters, weight)
            .matches(&pattern, &mut vec![None; schema.slots])
    }

    fn add_actions(
        &mut self,
        schema: &Schema,
        kept: &[Tuple<Object>],
        actions: &mut Vec<(Action, bool)>,
    ) -> Within<()> {
        let mut instances = self.instances(schema, NAMED_SIZE)?;
        instances.extend_from_slice(kept);
        instances.sort();
        instances.dedup();
        let mut binding = vec![None; schema.slots];
        for objects in instances {
            let is_kept = kept.binary_search(&objects).is_ok();
            with_values(&mut binding, &schema.parameters, &objects, |binding| {
                let mut build = |mode| self.condition(&schema.condition, binding, mode);
                let precondition =
                    if is_kept { Falsehood::explained(build)? } else { build(Falsehood::Folded)? };
                if precondition.is_false() && !is_kept {
                    return Ok(());
                }
                self.budget.grow(NAMED_SIZE)?;
                let mut action = Action {
                    name: self.atoms.declarations.spell(&schema.name, &objects),
                    precondition,
                    effects: Vec::new(),
                    coins: 0,
                    observes: Vec::new(),
                    cost: 1,
                    sensed_literals: Vec::new(),
                };
                self.add_effect(&schema.effect, Formula::TRUE, binding, &mut action)?;
                actions.push((action, is_kept));
                Ok(())
            })?;
        }
        Ok(())
    }

    fn add_laws(&mut self, schema: &Schema, laws: &mut Vec<StaticLaw>) -> Within<()> {
        let lifted::Effect::And(heads) = &schema.effect else { return Ok(()) };
        let mut binding = vec![None; schema.slots];
        for objects in self.instances(schema, NAMED_SIZE)? {
            with_values(&mut binding, &schema.parameters, &objects, |binding| {
                let condition = self.condition(&schema.condition, binding, Falsehood::Folded)?;
                for body in disjunctive_normal_form(&condition, self.budget)? {
                    for head in heads {
                        if let lifted::Effect::Literal(atom, value) = head {
                            self.budget.grow(1 + body.len())?;
                            let head = self.change(atom, *value, binding);
                            laws.extend(head.map(|head| StaticLaw { head, body: body.clone() }));
                        }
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

    /// The literal that an effect or a law causes, unless it deletes what is never true.
    fn change(&mut self, atom: &Atom, value: bool, binding: &Binding) -> Option<Literal> {
        let atom = atom.ground(binding);
        let fluent = if value { Some(self.atoms.add(atom)) } else { self.atoms.find(&atom) };
        fluent.map(|fluent| fluent.is(value))
    }
}

fn mark_deleted(effect: &lifted::Effect, deleted: &mut [bool]) {
    match effect {
        lifted::Effect::Literal(atom, false) => deleted[atom.predicate.index()] = true,
        lifted::Effect::Literal(..) | lifted::Effect::Observe(_) => {}
        lifted::Effect::And(parts) | lifted::Effect::OneOf(parts) => {
            parts.iter().for_each(|part| mark_deleted(part, deleted));
        }
        lifted::Effect::When(when) => mark_deleted(&when.1, deleted),
        lifted::Effect::Forall(all) => mark_deleted(&all.body, deleted),
    }
}
