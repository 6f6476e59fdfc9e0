//! The syntax tree: one type for each construct, with the place of every name.

use super::Span;

/// A word in lower case. Variables keep their `?`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// A declared name with its type, or with the several types of an `either`. None means `object`.
#[derive(Debug)]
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
#[derive(Debug)]
pub(crate) struct Atom<'a> {
    pub predicate: Name<'a>,
    pub arguments: Vec<Name<'a>>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Formula<'a> {
    Atom(Atom<'a>),
    Not(Box<Formula<'a>>),
    And(Vec<Formula<'a>>),
    Or(Vec<Formula<'a>>),
    Imply(Box<[Formula<'a>; 2]>),
    Iff(Box<[Formula<'a>; 2]>),
    Forall(Vec<Typed<'a>>, Box<Formula<'a>>),
    Exists(Vec<Typed<'a>>, Box<Formula<'a>>),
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

    pub fn collect_atoms<'s>(&'s self, atoms: &mut Vec<&'s Atom<'a>>) {
        let parts = match self {
            Self::Atom(atom) => return atoms.push(atom),
            Self::Not(inner) | Self::Forall(_, inner) | Self::Exists(_, inner) => {
                std::slice::from_ref(&**inner)
            }
            Self::Imply(pair) | Self::Iff(pair) => &pair[..],
            Self::And(parts) | Self::Or(parts) | Self::OneOf(parts) | Self::Unknown(parts) => parts,
        };
        parts.iter().for_each(|part| part.collect_atoms(atoms));
    }
}

/// What an action does and what it senses.
#[derive(Debug)]
pub(crate) enum Effect<'a> {
    Literal(Atom<'a>, bool),
    Observe(Atom<'a>),
    And(Vec<Effect<'a>>),
    When(Formula<'a>, Box<Effect<'a>>),
    Forall(Vec<Typed<'a>>, Box<Effect<'a>>),
    OneOf(Vec<Effect<'a>>),
}

impl Effect<'_> {
    pub const NOTHING: Self = Self::And(Vec::new());
}

#[derive(Debug)]
pub(crate) struct Action<'a> {
    pub name: Name<'a>,
    pub parameters: Vec<Typed<'a>>,
    pub precondition: Formula<'a>,
    pub effect: Effect<'a>,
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
    pub predicates: Vec<Signature<'a>>,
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
}
