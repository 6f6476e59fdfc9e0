//! Finds the atoms that may ever be true, as the least model of a Datalog program.
//!
//! Each effect, law or recursive definition that makes atoms true is a rule, whose body is the
//! pattern of the conditions around it. A new atom is joined only into the rules that mention its
//! predicate, so a chain of n laws costs n joins. Atoms written without variables are simply taken
//! as possible: there are no more of them than the file is long, and `prune` decides about them
//! later.

use super::atoms::{Atoms, Binding};
use super::budget::{Budget, NAMED_SIZE, Within};
use super::declarations::Object;
use super::join::{Join, with_values};
use super::lifted::{Atom, Condition, LiftedTask, Schema, Tuple, Variable};
use super::pattern::Pattern;
use crate::base::error::Result;

struct Rule<'t> {
    schema: &'t Schema,
    body: Pattern,
    head: &'t Atom,
    /// The distinct variables of the head.
    variables: Vec<Variable>,
}

/// Adds to `atoms`, which has those that may be true at first, and publishes them all.
pub(super) fn add_reachable_atoms(
    task: &LiftedTask,
    atoms: &mut Atoms,
    budget: &Budget,
) -> Result<()> {
    let mut rules = Vec::new();
    let recursive = task.derived.values().filter(|derivation| derivation.is_recursive);
    for schema in task.actions.iter().chain(&task.laws).chain(recursive.map(|d| &d.schema)) {
        schema.for_each_change(|head, value, context| match value {
            true if head.is_ground() => _ = atoms.add(head.ground(&[])),
            true => rules.push(Rule::new(schema, head, &context.conditions)),
            false => {}
        });
    }
    let mut binding = vec![None; rules.iter().map(|rule| rule.schema.slots).max().unwrap_or(0)];
    let mut uses = vec![Vec::new(); atoms.declarations.predicate_count()];
    while atoms.publish_next().is_some() {}
    for rule in &rules {
        for conjunction in &rule.body.alternatives {
            for (position, atom) in conjunction.iter().enumerate() {
                uses[atom.predicate.index()].push((rule, conjunction, position));
            }
        }
        let found = rule.join(atoms, budget).matches(&rule.body, &mut binding);
        rule.derive(found, &mut binding, atoms, budget)
            .map_err(|why| task.refusal(rule.schema.span, why))?;
    }
    while let Some(fluent) = atoms.publish_next() {
        for &(rule, conjunction, position) in &uses[atoms.get(fluent).predicate.index()] {
            let found = rule.join(atoms, budget).matches_through(
                conjunction,
                (position, fluent),
                &mut binding,
            );
            rule.derive(found, &mut binding, atoms, budget)
                .map_err(|why| task.refusal(rule.schema.span, why))?;
        }
    }
    Ok(())
}

impl<'t> Rule<'t> {
    fn new(schema: &'t Schema, head: &'t Atom, conditions: &[&Condition]) -> Self {
        let patterns = conditions.iter().map(|condition| Pattern::of_condition(condition, true));
        let body = patterns.fold(Pattern::anything(), |all, pattern| all.and(&pattern));
        let mut variables: Vec<_> = head.variables().collect();
        variables.sort_unstable_by_key(|variable| variable.slot);
        variables.dedup();
        Self { schema, body, head, variables }
    }

    fn join<'j>(&'j self, atoms: &'j Atoms, budget: &'j Budget) -> Join<'j> {
        Join::new(atoms, budget, &self.variables, NAMED_SIZE)
    }

    fn derive(
        &self,
        matches: Within<Vec<Tuple<Object>>>,
        binding: &mut Binding,
        atoms: &mut Atoms,
        budget: &Budget,
    ) -> Within<()> {
        let before = atoms.len();
        for objects in matches? {
            atoms.add(with_values(binding, &self.variables, &objects, |b| self.head.ground(b)));
        }
        budget.grow((atoms.len() - before) * NAMED_SIZE)
    }
}
