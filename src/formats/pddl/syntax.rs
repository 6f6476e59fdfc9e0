//! The syntax tree: one type for each construct, with the place of every name.

use super::Span;
use crate::base::source::Diagnostic;

/// A word in lower case. Variables keep their `?`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// A declared name with its type, or with the several types of an `either`. None means `object`.
#[derive(Clone, Debug)]
pub(crate) struct Typed<'a> {
    pub name: Name<'a>,
    pub types: Vec<Name<'a>>,
}

/// A name with parameters: a predicate's declaration, or the head of a derived one.
#[derive(Debug)]
pub(crate) struct Signature<'a> {
    pub name: Name<'a>,
    pub parameters: Vec<Typed<'a>>,
}

/// A predicate applied to objects and variables. Equality is the predicate `=`.
#[derive(Clone, Debug)]
pub(crate) struct Atom<'a> {
    pub predicate: Name<'a>,
    pub arguments: Vec<Name<'a>>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Plus,
    Minus,
    Times,
    Over,
}

impl Operator {
    pub const ALL: [Self; 4] = [Self::Plus, Self::Minus, Self::Times, Self::Over];

    pub fn sign(self) -> &'static str {
        ["+", "-", "*", "/"][self as usize]
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Expression<'a> {
    Number(f64),
    /// Also `?duration` and `#t`.
    Function(Atom<'a>),
    /// At least two operands, from left to right.
    Operation(Operator, Vec<Expression<'a>>),
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison<'a> {
    /// One of `=`, `<`, `<=`, `>` and `>=`.
    pub relation: Name<'a>,
    pub sides: [Expression<'a>; 2],
}

/// `increase`, `assign` and their like. A fault in the amount matters only if it is a cost.
#[derive(Clone, Debug)]
pub(crate) struct Change<'a> {
    pub operation: Name<'a>,
    pub function: Name<'a>,
    pub amount: Result<Expression<'a>, Diagnostic>,
}

#[derive(Clone, Debug)]
pub(crate) enum Formula<'a> {
    Atom(Atom<'a>),
    Not(Box<Formula<'a>>),
    And(Vec<Formula<'a>>),
    Or(Vec<Formula<'a>>),
    Imply(Box<[Formula<'a>; 2]>),
    Iff(Box<[Formula<'a>; 2]>),
    Forall(Vec<Typed<'a>>, Box<Formula<'a>>),
    Exists(Vec<Typed<'a>>, Box<Formula<'a>>),
    Comparison(Box<Comparison<'a>>),
    /// In a durative action only: read after the effects at the start.
    Later(Box<Formula<'a>>),
    /// In `:init` only: a function's value, which is `None` if it is no number.
    Value(Atom<'a>, Option<f64>),
    /// In `:init` only.
    OneOf(Vec<Formula<'a>>),
    /// In `:init` only: always true, but the atoms inside are uncertain.
    Unknown(Vec<Formula<'a>>),
}

impl<'a> Formula<'a> {
    pub const TRUE: Self = Self::And(Vec::new());

    /// The atom and its sign, if the formula is an atom under any number of negations.
    pub fn as_literal(&self) -> Option<(&Atom<'a>, bool)> {
        match self {
            Self::Atom(atom) => Some((atom, true)),
            Self::Not(inner) => inner.as_literal().map(|(atom, positive)| (atom, !positive)),
            _ => None,
        }
    }

    /// The formulas directly inside this one.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Atom(_) | Self::Comparison(_) | Self::Value(..) => &[],
            Self::Not(inner)
            | Self::Later(inner)
            | Self::Forall(_, inner)
            | Self::Exists(_, inner) => std::slice::from_ref(&**inner),
            Self::Imply(pair) | Self::Iff(pair) => &pair[..],
            Self::And(parts) | Self::Or(parts) | Self::OneOf(parts) | Self::Unknown(parts) => parts,
        }
    }

    /// The parts that are left when every `and` at the top is opened.
    pub fn conjuncts(&self) -> Vec<&Self> {
        match self {
            Self::And(parts) => parts.iter().flat_map(Self::conjuncts).collect(),
            _ => vec![self],
        }
    }

    fn collect_atoms<'s>(&'s self, atoms: &mut Vec<&'s Atom<'a>>) {
        match self {
            Self::Atom(atom) => atoms.push(atom),
            _ => self.parts().iter().for_each(|part| part.collect_atoms(atoms)),
        }
    }

    pub fn atoms(&self) -> Vec<&Atom<'a>> {
        let mut atoms = Vec::new();
        self.collect_atoms(&mut atoms);
        atoms
    }
}

/// What an action does and what it senses.
#[derive(Debug)]
pub(crate) enum Effect<'a> {
    Literal(Atom<'a>, bool),
    Observe(Atom<'a>),
    Change(Box<Change<'a>>),
    And(Vec<Effect<'a>>),
    When(Formula<'a>, Box<Effect<'a>>),
    Forall(Vec<Typed<'a>>, Box<Effect<'a>>),
    OneOf(Vec<Effect<'a>>),
}

impl Effect<'_> {
    pub const NOTHING: Self = Self::And(Vec::new());

    /// The literals, observations and changes of numbers, whatever encloses them.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::And(parts) | Self::OneOf(parts) => parts.iter().flat_map(Self::leaves).collect(),
            Self::When(_, inner) | Self::Forall(_, inner) => inner.leaves(),
            Self::Literal(..) | Self::Observe(_) | Self::Change(_) => vec![self],
        }
    }
}

#[derive(Debug)]
pub(crate) struct Action<'a> {
    pub name: Name<'a>,
    pub parameters: Vec<Typed<'a>>,
    /// PDDL 1.2's `:vars`, which plans leave out.
    pub locals: Vec<Typed<'a>>,
    pub precondition: Formula<'a>,
    /// For a durative action, what happens at its start.
    pub effect: Effect<'a>,
    pub ending: Option<Ending<'a>>,
}

impl<'a> Action<'a> {
    pub fn effects(&self) -> impl Iterator<Item = &Effect<'a>> {
        std::iter::once(&self.effect).chain(self.ending.as_ref().map(|ending| &ending.effect))
    }
}

/// What only a durative action has.
#[derive(Debug)]
pub(crate) struct Ending<'a> {
    pub effect: Effect<'a>,
    /// `None` unless the duration is given as one expression.
    pub duration: Option<Expression<'a>>,
}

#[derive(Debug)]
pub(crate) struct Function<'a> {
    pub name: Name<'a>,
    pub arity: usize,
    /// Otherwise its values are objects.
    pub is_numeric: bool,
}

#[derive(Debug)]
pub(crate) struct StaticLaw<'a> {
    pub span: Span,
    pub parameters: Vec<Typed<'a>>,
    pub body: Formula<'a>,
    pub heads: Vec<(Atom<'a>, bool)>,
}

#[derive(Debug)]
pub(crate) struct Derived<'a> {
    pub head: Signature<'a>,
    pub body: Formula<'a>,
}

#[derive(Debug)]
pub(crate) struct Domain<'a> {
    pub name: Name<'a>,
    pub types: Vec<Typed<'a>>,
    pub constants: Vec<Typed<'a>>,
    /// `None` without a `:predicates` section: each predicate is then declared by its use.
    pub predicates: Option<Vec<Signature<'a>>>,
    pub functions: Vec<Function<'a>>,
    /// Whether the domain looks written for SGP, whose preconditions may bring in new variables.
    pub is_for_sgp: bool,
    pub derived: Vec<Derived<'a>>,
    pub laws: Vec<StaticLaw<'a>>,
    pub actions: Vec<Action<'a>>,
}

#[derive(Debug)]
pub(crate) struct Problem<'a> {
    pub objects: Vec<Typed<'a>>,
    pub init: Vec<Formula<'a>>,
    /// The `:init` keyword, or the problem's name if it has no such section.
    pub init_span: Span,
    pub goal: Formula<'a>,
    pub goal_span: Span,
    /// Whether the goal is MBP's `:conformantgoal`.
    pub forbids_sensing: bool,
    /// Whether the metric is to minimise `total-cost`.
    pub has_costs: bool,
    /// The literals of the world to simulate. A fault in them matters only to a simulation.
    pub hidden: Option<Result<Vec<(Atom<'a>, bool)>, Diagnostic>>,
}
