//! Small tasks and their PDDL text. Nothing here is shared with the planner.

use std::fmt::Write;

/// The objects are `o0`, `o1` and `o2`. All are of type `thing`, and the first two are `small`.
pub const OBJECTS: usize = 3;

/// One bit for each ground atom.
pub type State = u32;

/// A type, given by how many objects it has.
#[derive(Clone, Copy)]
pub struct Type(pub usize);

#[derive(Clone, Copy)]
pub enum Term {
    Object(usize),
    /// Variables are numbered from the outermost.
    Variable(usize),
}

#[derive(Clone)]
pub struct Atom {
    /// Names the predicate, and is the bit of its first ground atom.
    pub predicate: usize,
    pub terms: Vec<Term>,
}

pub type Literal = (Atom, bool);

#[derive(Clone)]
pub enum Formula {
    Atom(Atom),
    Equal(Term, Term),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Forall(Type, Box<Formula>),
    Exists(Type, Box<Formula>),
}

#[derive(Clone)]
pub enum Effect {
    Literal(Literal),
    And(Vec<Effect>),
    When(Formula, Box<Effect>),
    Forall(Type, Box<Effect>),
    OneOf(Vec<Effect>),
}

pub struct Action {
    pub parameters: Vec<Type>,
    pub precondition: Formula,
    pub effect: Effect,
    pub observes: Vec<Atom>,
}

pub struct Law {
    pub parameters: Vec<Type>,
    pub body: Formula,
    pub head: Literal,
}

/// A derived predicate, whose parameters range over all objects.
pub struct Rule {
    pub head: Atom,
    pub body: Formula,
}

pub enum Init {
    Fact(Literal),
    Unknown(Atom),
    OneOf(Vec<Literal>),
    Or(Vec<Literal>),
    OneOfConjunctions(Vec<Vec<Atom>>),
}

pub struct Model {
    /// Each predicate with its arity.
    pub predicates: Vec<(usize, usize)>,
    pub actions: Vec<Action>,
    pub laws: Vec<Law>,
    /// The strata of the derived predicates, lowest first.
    pub rules: Vec<Vec<Rule>>,
    pub init: Vec<Init>,
    pub goal: Formula,
}

impl Term {
    pub fn value(self, binding: &[usize]) -> usize {
        match self {
            Self::Object(object) => object,
            Self::Variable(index) => binding[index],
        }
    }

    fn text(self) -> String {
        match self {
            Self::Object(object) => format!("o{object}"),
            Self::Variable(index) => format!("?v{index}"),
        }
    }
}

impl Atom {
    pub fn ground(&self, binding: &[usize]) -> Self {
        let terms = self.terms.iter().map(|term| Term::Object(term.value(binding))).collect();
        Self { predicate: self.predicate, terms }
    }

    pub fn bit(&self, binding: &[usize]) -> State {
        let offset = self.terms.iter().fold(0, |sum, term| sum * OBJECTS + term.value(binding));
        1 << (self.predicate + offset)
    }

    pub fn text(&self) -> String {
        list(&format!("p{}", self.predicate), self.terms.iter().map(|term| term.text()))
    }
}

pub fn list(head: &str, items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().fold(format!("({head}"), |text, item| text + " " + &item) + ")"
}

pub fn literal_text((atom, value): &Literal) -> String {
    if *value { atom.text() } else { list("not", [atom.text()]) }
}

fn variables(types: &[Type], first: usize) -> String {
    let declare = |(index, kind): (usize, &Type)| {
        format!("?v{} - {}", first + index, if kind.0 == OBJECTS { "thing" } else { "small" })
    };
    format!("({})", types.iter().enumerate().map(declare).collect::<Vec<_>>().join(" "))
}

impl Formula {
    pub fn literal((atom, value): Literal) -> Self {
        if value { Self::Atom(atom) } else { Self::Not(Box::new(Self::Atom(atom))) }
    }

    /// `bound` is the number of variables in scope.
    fn text(&self, bound: usize) -> String {
        let quantified =
            |word, kind, body: &Self| list(word, [variables(&[kind], bound), body.text(bound + 1)]);
        match self {
            Self::Atom(atom) => atom.text(),
            Self::Equal(left, right) => list("=", [left.text(), right.text()]),
            Self::Not(inner) => list("not", [inner.text(bound)]),
            Self::And(parts) => list("and", parts.iter().map(|part| part.text(bound))),
            Self::Or(parts) => list("or", parts.iter().map(|part| part.text(bound))),
            Self::Forall(kind, body) => quantified("forall", *kind, body),
            Self::Exists(kind, body) => quantified("exists", *kind, body),
        }
    }
}

impl Effect {
    fn text(&self, bound: usize) -> String {
        match self {
            Self::Literal(literal) => literal_text(literal),
            Self::And(parts) => list("and", parts.iter().map(|part| part.text(bound))),
            Self::OneOf(parts) => list("oneof", parts.iter().map(|part| part.text(bound))),
            Self::When(test, effect) => list("when", [test.text(bound), effect.text(bound)]),
            Self::Forall(kind, body) => {
                list("forall", [variables(&[*kind], bound), body.text(bound + 1)])
            }
        }
    }
}

impl Init {
    fn text(&self) -> String {
        let conjunction = |atoms: &Vec<Atom>| list("and", atoms.iter().map(Atom::text));
        match self {
            Self::Fact(literal) => literal_text(literal),
            Self::Unknown(atom) => list("unknown", [atom.text()]),
            Self::OneOf(literals) => list("oneof", literals.iter().map(literal_text)),
            Self::Or(literals) => list("or", literals.iter().map(literal_text)),
            Self::OneOfConjunctions(branches) => list("oneof", branches.iter().map(conjunction)),
        }
    }
}

impl Model {
    /// One file that holds the domain and the problem.
    pub fn pddl(&self) -> String {
        let declaration = |&(predicate, arity): &(usize, usize)| {
            Atom { predicate, terms: (0..arity).map(Term::Variable).collect() }.text()
        };
        let mut text = format!(
            "(define (domain random)\n  (:types small - thing) (:constants o0 o1 - small o2 - thing)\n  {}",
            list(":predicates", self.predicates.iter().map(declaration))
        );
        for Law { parameters, body, head } in &self.laws {
            let (body, head) = (body.text(parameters.len()), literal_text(head));
            let parameters = variables(parameters, 0);
            write!(text, "\n  (:static-law :parameters {parameters} :if {body} :then {head})")
                .unwrap();
        }
        for Rule { head, body } in self.rules.iter().flatten() {
            write!(text, "\n  (:derived {} {})", head.text(), body.text(head.terms.len())).unwrap();
        }
        for (index, action) in self.actions.iter().enumerate() {
            write!(
                text,
                "\n  (:action a{index} :parameters {} :precondition {}\n    :effect {} :observe {})",
                variables(&action.parameters, 0),
                action.precondition.text(action.parameters.len()),
                action.effect.text(action.parameters.len()),
                list("and", action.observes.iter().map(Atom::text)),
            )
            .unwrap();
        }
        let (init, goal) = (list(":init", self.init.iter().map(Init::text)), self.goal.text(0));
        text + &format!(
            ")\n(define (problem random) (:domain random)\n  {init}\n  (:goal {goal}))\n"
        )
    }
}
