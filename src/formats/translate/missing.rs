//! What is missing for a literal to come about, read off the schemas.
//!
//! Grounding has dropped the actions that can never apply, and those are the ones that a user must
//! hear about. So their instances are tried again here, one literal at a time.

use super::atoms::{Binding, GroundAtom};
use super::declarations::Predicate;
use super::join::with_values;
use super::lifted::{Atom, Condition, Context, LiftedTask, Schema, Variable};
use super::vocabulary::{Meaning, Vocabulary};

/// Bindings and literals that one explanation may look at, in about a tenth of a second.
const STEPS: usize = 100_000;
/// Definitions inside each other that are followed. Each takes stack for a whole formula.
const DEEPEST_DEFINITION: usize = 8;

/// A literal that holds in no reachable state.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Lack {
    /// As plans spell it.
    pub atom: String,
    pub value: bool,
    /// Whether the task has nothing at all that gives such atoms this value.
    pub is_fixed: bool,
}

/// An action, law or definition that would bring a literal about.
pub(crate) struct Way {
    pub name: String,
    /// What it lacks. Of alternatives, this is what the nearest lacks.
    pub lacks: Vec<Lack>,
}

pub(crate) trait Gaps {
    /// What the goal lacks; nothing if it may be reachable.
    fn of_goal(&mut self) -> Vec<Lack>;

    /// All the ways to the literal, or `None` if they cannot be listed.
    fn ways(&mut self, lack: &Lack) -> Option<Vec<Way>>;
}

impl Lack {
    /// Orders alternatives: first by what nothing could mend, then by all that is lacking.
    pub fn distance(lacks: &[Self]) -> (usize, usize) {
        (lacks.iter().filter(|lack| lack.is_fixed).count(), lacks.len())
    }

    /// What a conjunction or a disjunction lacks, given what its parts do.
    pub fn of_junction(conjunction: bool, parts: Vec<Vec<Self>>) -> Vec<Self> {
        if conjunction {
            return parts.concat();
        }
        let nothing = || vec![Self { atom: "(or)".into(), value: true, is_fixed: true }];
        parts.into_iter().min_by_key(|part| Self::distance(part)).unwrap_or_else(nothing)
    }
}

/// A literal that a schema causes.
struct Cause<'t> {
    schema: &'t Schema,
    context: Context<'t>,
    head: (&'t Atom, bool),
}

pub(crate) struct LiftedGaps<'t> {
    task: &'t LiftedTask,
    vocabulary: Vocabulary<'t>,
    /// By the theory's literal: whether it may hold.
    possible: &'t [bool],
    causes: Vec<Cause<'t>>,
    steps: std::cell::Cell<usize>,
}

impl<'t> LiftedGaps<'t> {
    pub fn new(task: &'t LiftedTask, vocabulary: Vocabulary<'t>, possible: &'t [bool]) -> Self {
        let mut causes = Vec::new();
        let definitions = task.derived.values().map(|derivation| &derivation.schema);
        for schema in task.actions.iter().chain(&task.laws).chain(definitions) {
            schema.for_each_change(|atom, value, context| {
                causes.push(Cause { schema, context: context.clone(), head: (atom, value) });
            });
        }
        Self { task, vocabulary, possible, causes, steps: STEPS.into() }
    }

    fn step(&self) -> Option<()> {
        self.steps.get().checked_sub(1).map(|left| self.steps.set(left))
    }

    /// Calls `visit` under every binding of those `variables` that have no value.
    fn each_binding(
        &self,
        variables: &[Variable],
        binding: &mut Binding,
        visit: &mut dyn FnMut(&mut Binding) -> Option<()>,
    ) -> Option<()> {
        let Some(&next) = variables.iter().find(|v| binding[v.slot as usize].is_none()) else {
            return self.step().and_then(|()| visit(binding));
        };
        self.task.declarations.members(next.kind).iter().try_for_each(|&object| {
            with_values(binding, &[next], &[object], |b| self.each_binding(variables, b, visit))
        })
    }

    /// What keeps the condition from having `value`. `depth` counts the definitions around it.
    fn lacks(
        &self,
        condition: &Condition,
        (value, depth): (bool, usize),
        binding: &mut Binding,
    ) -> Option<Vec<Lack>> {
        self.step()?;
        let mut parts = Vec::new();
        let conjunction = match condition {
            Condition::Literal(atom, positive) | Condition::Derived(atom, positive, _) => {
                return self.lack(&atom.ground(binding), (*positive == value, depth));
            }
            Condition::Comparison(comparison) => {
                let atom = comparison.spelled(self.task, binding);
                let fails = comparison.holds(self.task, binding) != value;
                return Some(
                    fails.then_some(Lack { atom, value, is_fixed: true }).into_iter().collect(),
                );
            }
            Condition::Later(_) => return None,
            Condition::Junction(conjunction, inner) => {
                for part in inner {
                    parts.push(self.lacks(part, (value, depth), binding)?);
                }
                *conjunction
            }
            Condition::Quantified(universal, all) => {
                self.each_binding(&all.variables, binding, &mut |binding| {
                    self.lacks(&all.body, (value, depth), binding).map(|part| parts.push(part))
                })?;
                *universal
            }
        };
        Some(Lack::of_junction(conjunction == value, parts))
    }

    fn lack(&self, atom: &GroundAtom, (value, depth): (bool, usize)) -> Option<Vec<Lack>> {
        let is_possible = match self.vocabulary.meaning_of(atom) {
            Meaning::Fluent(fluent) => self.possible[fluent.is(value).index()],
            Meaning::Constant(constant) => constant == value,
            Meaning::Derived => {
                let schema = &self.task.derived[&atom.predicate].schema;
                let body =
                    |binding: &mut _| self.lacks(&schema.condition, (value, depth + 1), binding);
                let binding = &mut vec![None; schema.slots];
                depth == DEEPEST_DEFINITION
                    || with_values(binding, &schema.parameters, &atom.objects, body)?.is_empty()
            }
        };
        let lack = || Lack {
            atom: self.task.declarations.atom_name(atom),
            value,
            is_fixed: self.causes_of(atom.predicate, value).next().is_none(),
        };
        Some((!is_possible).then(lack).into_iter().collect())
    }

    /// A definition is behind both values of its atom.
    fn causes_of(&self, predicate: Predicate, value: bool) -> impl Iterator<Item = &Cause<'t>> {
        let is_derived = self.task.derived.contains_key(&predicate);
        self.causes.iter().filter(move |Cause { head, .. }| {
            head.0.predicate == predicate && (is_derived || head.1 == value)
        })
    }
}

impl Gaps for LiftedGaps<'_> {
    fn of_goal(&mut self) -> Vec<Lack> {
        let goal = &self.task.goal;
        self.lacks(&goal.condition, (true, 0), &mut vec![None; goal.slots]).unwrap_or_default()
    }

    fn ways(&mut self, lack: &Lack) -> Option<Vec<Way>> {
        let declarations = &self.task.declarations;
        let atom = declarations.find_atom(&lack.atom)?;
        let is_derived = self.task.derived.contains_key(&atom.predicate);
        let mut ways = Vec::new();
        for Cause { schema, context, head } in self.causes_of(atom.predicate, lack.value) {
            let mut binding = vec![None; schema.slots];
            if !head.0.unify(&atom.objects, &mut binding, declarations) {
                continue;
            }
            self.each_binding(&context.variables, &mut binding, &mut |binding| {
                let wanted = (lack.value || !is_derived, 0);
                let lacks = context.conditions.iter().map(|c| self.lacks(c, wanted, binding));
                let lacks = lacks.collect::<Option<Vec<_>>>()?.concat();
                let arguments = schema.named().iter().filter_map(|v| binding[v.slot as usize]);
                let name = match &*schema.name {
                    "" if is_derived => "its definition".into(),
                    "" => "a static law".into(),
                    name => declarations.spell(name, &arguments.collect::<Vec<_>>()),
                };
                ways.push(Way { name, lacks });
                Some(())
            })?;
        }
        Some(ways)
    }
}
