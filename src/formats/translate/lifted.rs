//! The checked task before grounding: names are numbers, and conditions are in negation normal
//! form.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::atoms::GroundAtom;
use super::declarations::{Declarations, Object, Predicate, Type};
use super::numbers::{Comparison, Cost};
use super::pattern::Pattern;
use crate::base::source::{Diagnostic, Source};
use crate::formats::pddl::Span;

/// Arguments, of which nearly every atom has at most four.
pub(super) type Tuple<T> = SmallVec<[T; 4]>;

/// A parameter or a quantified variable. Within a schema each has its own slot in a binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variable {
    pub slot: u32,
    pub kind: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Object(Object),
    Variable(Variable),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Atom {
    pub predicate: Predicate,
    pub terms: Tuple<Term>,
}

impl Atom {
    pub fn variables(&self) -> impl Iterator<Item = Variable> + '_ {
        self.terms.iter().filter_map(|term| match term {
            Term::Variable(variable) => Some(*variable),
            Term::Object(_) => None,
        })
    }

    pub fn is_ground(&self) -> bool {
        self.variables().next().is_none()
    }
}

#[derive(Clone, Debug)]
pub(super) enum Condition {
    Literal(Atom, bool),
    /// A conjunction if the flag is set, or else a disjunction.
    Junction(bool, Vec<Condition>),
    /// A universal condition if the flag is set, or else an existential one.
    Quantified(bool, Box<Quantified<Condition>>),
    /// A derived atom and its sign, with what must be matched for that to be false and to be true.
    Derived(Atom, bool, Box<[Pattern; 2]>),
    Comparison(Box<Comparison>),
    /// Read after a durative action's start effects. The pattern must be matched before them.
    Later(Box<(Condition, Pattern)>),
}

#[derive(Clone, Debug)]
pub(super) enum Effect {
    Literal(Atom, bool),
    Observe(Atom),
    And(Vec<Effect>),
    When(Box<(Condition, Effect)>),
    Forall(Box<Quantified<Effect>>),
    OneOf(Vec<Effect>),
}

/// A body, to be instantiated for those values of the variables that match the pattern.
/// For all other values it is known to make no difference.
#[derive(Clone, Debug)]
pub(super) struct Quantified<T> {
    pub variables: Vec<Variable>,
    pub pattern: Pattern,
    pub body: T,
}

/// An action; or a static law or a derived predicate, with its body as the condition and its heads
/// as the effect.
#[derive(Clone, Debug)]
pub(super) struct Schema {
    pub name: String,
    pub span: Span,
    pub parameters: Vec<Variable>,
    /// How many of the last parameters are left out of a ground action's name.
    pub locals: usize,
    pub condition: Condition,
    pub effect: Effect,
    /// What a durative action does at its end, after `effect`.
    pub ending: Option<Effect>,
    pub cost: Option<Cost>,
    /// The size of a binding.
    pub slots: usize,
}

impl Schema {
    pub fn rule(
        span: Span,
        parameters: Vec<Variable>,
        (condition, effect): (Condition, Effect),
        slots: usize,
    ) -> Self {
        let (name, ending, cost) = (String::new(), None, None);
        Self { name, span, parameters, locals: 0, condition, effect, ending, cost, slots }
    }

    pub fn effects(&self) -> impl Iterator<Item = &Effect> {
        std::iter::once(&self.effect).chain(&self.ending)
    }

    /// Calls `visit` on each literal of the effects, in the order in which they are written.
    pub fn for_each_change<'t>(&'t self, mut visit: impl FnMut(&'t Atom, bool, &Context<'t>)) {
        let mut context =
            Context { variables: self.parameters.clone(), conditions: vec![&self.condition] };
        self.effects().for_each(|effect| context.walk(effect, &mut visit));
    }

    /// The parameters that plans name.
    pub fn named(&self) -> &[Variable] {
        &self.parameters[..self.parameters.len() - self.locals]
    }
}

/// The variables and the conditions around an effect, starting with those of its schema.
#[derive(Clone)]
pub(super) struct Context<'t> {
    pub variables: Vec<Variable>,
    pub conditions: Vec<&'t Condition>,
}

impl<'t> Context<'t> {
    fn walk(&mut self, effect: &'t Effect, visit: &mut impl FnMut(&'t Atom, bool, &Self)) {
        match effect {
            Effect::Literal(atom, value) => visit(atom, *value, self),
            Effect::Observe(_) => {}
            Effect::And(parts) | Effect::OneOf(parts) => {
                parts.iter().for_each(|part| self.walk(part, visit));
            }
            Effect::When(when) => {
                self.conditions.push(&when.0);
                self.walk(&when.1, visit);
                self.conditions.pop();
            }
            Effect::Forall(all) => {
                let outer = self.variables.len();
                self.variables.extend(&all.variables);
                self.walk(&all.body, visit);
                self.variables.truncate(outer);
            }
        }
    }
}

/// All the rules of one derived predicate, as one.
#[derive(Clone, Debug)]
pub(super) struct Derivation {
    pub schema: Schema,
    pub is_recursive: bool,
    pub is_observed: bool,
    /// Whether it is recursive, or uses a predicate that is.
    pub has_recursion: bool,
    /// How deep the body nests, with those of the predicates that are not recursive in it.
    pub depth: usize,
    /// What must be matched for the body to be false and to be true.
    pub patterns: [Pattern; 2],
}

pub(super) type Derivations = IndexMap<Predicate, Derivation, FxBuildHasher>;

/// A goal or a query.
pub(super) struct Sentence {
    pub span: Span,
    pub condition: Condition,
    pub slots: usize,
}

/// What `:init` says. All its atoms are ground.
pub(super) struct Init {
    pub span: Span,
    pub facts: Vec<(Atom, bool)>,
    pub uncertain: Vec<Atom>,
    pub one_ofs: Vec<Vec<(Atom, bool)>>,
    pub conditions: Vec<Condition>,
}

/// A PDDL task whose names have all been checked.
pub(crate) struct LiftedTask {
    pub(super) sources: Vec<Source>,
    pub(super) declarations: Declarations,
    pub(super) actions: Vec<Schema>,
    pub(super) laws: Vec<Schema>,
    pub(super) derived: Derivations,
    pub(super) init: Init,
    /// The value of each function that never changes, under the atom that says it has one.
    pub(super) numbers: FxHashMap<GroundAtom, f64>,
    pub(super) goal: Sentence,
    pub(super) has_costs: bool,
    pub(super) hidden: Option<Result<Vec<(GroundAtom, bool)>, Diagnostic>>,
}
