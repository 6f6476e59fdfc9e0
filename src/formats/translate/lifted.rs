//! The checked task before grounding: names are numbers, conditions are in negation normal form,
//! and derived predicates are gone.

use smallvec::SmallVec;

use super::declarations::{Declarations, Object, Predicate, Type};
use super::pattern::Pattern;
use crate::base::source::Source;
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

/// An action, or a static law with its body as the condition and its heads as the effect.
#[derive(Debug)]
pub(super) struct Schema {
    pub name: String,
    pub span: Span,
    pub parameters: Vec<Variable>,
    pub condition: Condition,
    pub effect: Effect,
    /// The size of a binding.
    pub slots: usize,
}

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
    pub(super) init: Init,
    pub(super) goal: Sentence,
}
