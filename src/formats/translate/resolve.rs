//! Checks the names in conditions and effects, pushes negations inwards, and writes out derived
//! predicates, `iff` and nested `oneof`.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::declarations::{Declarations, Predicate};
use super::lifted::{Atom, Condition, Effect, Quantified, Sentence, Term, Variable};
use super::pattern::Pattern;
use crate::base::error::{Error, Result};
use crate::formats::pddl::syntax::{self, Derived, Formula, Name, Typed};
use crate::formats::pddl::{NESTING_LIMIT, Quirk, Reporter, Span};

/// Writing out can double a formula at every level. This many parts fill a few hundred megabytes,
/// and are a hundred times those of the largest published task.
const WRITTEN_OUT_LIMIT: usize = 4_000_000;
/// Joins recurse on variables. Published schemas have a dozen at most.
const VARIABLES_IN_SCOPE_LIMIT: usize = 200;

type AtomSet = IndexSet<Atom, FxBuildHasher>;

pub(super) struct Resolver<'r, 'a> {
    pub declarations: &'r mut Declarations,
    pub reporter: &'r Reporter<'r>,
    /// Whether objects ought to be constants of the domain.
    pub in_domain: bool,
    definitions: FxHashMap<Predicate, Vec<&'r Derived<'a>>>,
    /// The derived predicates that are being written out.
    expanding: Vec<Predicate>,
    scope: Vec<(&'a str, Term)>,
    /// The construct at hand, and how many variables it has so far.
    span: Span,
    slots: usize,
    depth: usize,
    size: usize,
}

impl<'r, 'a> Resolver<'r, 'a> {
    pub fn new(
        declarations: &'r mut Declarations,
        derived: &'r [Derived<'a>],
        reporter: &'r Reporter<'r>,
        span: Span,
    ) -> Result<Self> {
        let mut definitions = FxHashMap::<_, Vec<_>>::default();
        for definition in derived {
            let predicate = declarations.predicate(definition.head.name, reporter)?;
            definitions.entry(predicate).or_default().push(definition);
        }
        Ok(Self {
            declarations,
            reporter,
            in_domain: false,
            definitions,
            expanding: Vec::new(),
            scope: Vec::new(),
            span,
            slots: 0,
            depth: 0,
            size: 0,
        })
    }

    /// Starts on the construct at `span`, which has these parameters.
    pub fn begin(&mut self, span: Span, parameters: &[Typed<'a>]) -> Result<Vec<Variable>> {
        (self.span, self.slots) = (span, 0);
        self.scope.clear();
        self.bind(parameters)
    }

    pub fn slots(&self) -> usize {
        self.slots
    }

    pub fn sentence(&mut self, formula: &Formula<'a>, span: Span) -> Result<Sentence> {
        self.begin(span, &[])?;
        Ok(Sentence { span, condition: self.condition(formula, true)?, slots: self.slots })
    }

    fn beyond_limit(&self, what: &str, limit: usize) -> Error {
        Error::Unsupported(self.reporter.at(self.span, format!("{what} pass the limit of {limit}")))
    }

    fn bind(&mut self, declared: &[Typed<'a>]) -> Result<Vec<Variable>> {
        let outer = self.scope.len();
        if outer + declared.len() > VARIABLES_IN_SCOPE_LIMIT {
            return Err(self.beyond_limit("the variables", VARIABLES_IN_SCOPE_LIMIT));
        }
        let mut variables = Vec::with_capacity(declared.len());
        for Typed { name, types } in declared {
            if self.scope[outer..].iter().any(|(known, _)| *known == name.text) {
                return Err(self.reporter.error_about(*name, "the variable {} is declared twice"));
            }
            let kind = self.declarations.type_of(types, self.reporter);
            let variable = Variable { slot: self.slots as u32, kind };
            self.slots += 1;
            self.scope.push((name.text, Term::Variable(variable)));
            variables.push(variable);
        }
        Ok(variables)
    }

    fn quantified<T>(
        &mut self,
        declared: &[Typed<'a>],
        body: impl FnOnce(&mut Self) -> Result<T>,
        pattern: impl FnOnce(&T) -> Pattern,
    ) -> Result<Box<Quantified<T>>> {
        let variables = self.bind(declared)?;
        let body = body(self)?;
        self.scope.truncate(self.scope.len() - variables.len());
        Ok(Box::new(Quantified { variables, pattern: pattern(&body), body }))
    }

    fn term(&self, name: Name) -> Result<Term> {
        let reporter = self.reporter;
        if name.text.starts_with('?') {
            let known = self.scope.iter().map(|(known, _)| *known);
            let found = self.scope.iter().rfind(|(known, _)| *known == name.text);
            let unknown = || Error::Input(reporter.unknown("variable", name, known));
            return found.map(|(_, term)| *term).ok_or_else(unknown);
        }
        let object = self.declarations.object(name, reporter)?;
        if self.in_domain && !self.declarations.is_constant(object) {
            let template = "the domain uses {}, which only the problem declares";
            reporter.warn(Quirk::ProblemObjectInDomain, || reporter.about(name.span, template));
        }
        Ok(Term::Object(object))
    }

    fn atom(&mut self, atom: &syntax::Atom) -> Result<Atom> {
        let predicate = self.declarations.predicate(atom.predicate, self.reporter)?;
        let (arity, given) =
            (self.declarations.parameter_types(predicate).len(), atom.arguments.len());
        if arity != given {
            let arguments = if arity == 1 { "argument" } else { "arguments" };
            let template = format!("{{}} takes {arity} {arguments}, but has {given}");
            return Err(self.reporter.error_about(atom.predicate, &template));
        }
        self.declarations.uses_equality |= predicate == Predicate::EQUALS;
        let terms = atom.arguments.iter().map(|name| self.term(*name)).collect::<Result<_>>()?;
        Ok(Atom { predicate, terms })
    }

    /// An atom that is given a value, which no derived one or equality can be.
    pub fn basic_atom(&mut self, atom: &syntax::Atom) -> Result<Atom> {
        let resolved = self.atom(atom)?;
        if resolved.predicate == Predicate::EQUALS
            || self.definitions.contains_key(&resolved.predicate)
        {
            let template = "{} is built in or derived, so only conditions can use it";
            return Err(self.reporter.error_about(atom.predicate, template));
        }
        Ok(resolved)
    }

    /// The formula if `positive`, or else its negation.
    pub fn condition(&mut self, formula: &Formula<'a>, positive: bool) -> Result<Condition> {
        self.count_part()?;
        if self.depth == NESTING_LIMIT {
            return Err(
                self.beyond_limit("levels of derived predicates and formulas", NESTING_LIMIT)
            );
        }
        self.depth += 1;
        let condition = self.connective(formula, positive);
        self.depth -= 1;
        condition
    }

    fn count_part(&mut self) -> Result<()> {
        self.size += 1;
        if self.size > WRITTEN_OUT_LIMIT {
            return Err(
                self.beyond_limit("the parts of the written-out formulas", WRITTEN_OUT_LIMIT)
            );
        }
        Ok(())
    }

    fn connective(&mut self, formula: &Formula<'a>, positive: bool) -> Result<Condition> {
        Ok(match formula {
            Formula::Atom(atom) => {
                let resolved = self.atom(atom)?;
                match self.definitions.contains_key(&resolved.predicate) {
                    true => self.derived(&resolved, atom.predicate, positive)?,
                    false => Condition::Literal(resolved, positive),
                }
            }
            Formula::Not(inner) => self.condition(inner, !positive)?,
            Formula::And(parts) | Formula::Or(parts) => {
                let conjunction = matches!(formula, Formula::And(_)) == positive;
                let parts = parts.iter().map(|part| self.condition(part, positive));
                Condition::Junction(conjunction, parts.collect::<Result<_>>()?)
            }
            Formula::Imply(pair) => self.implication(&pair[0], &pair[1], positive)?,
            Formula::Iff(pair) => {
                let forwards = self.implication(&pair[0], &pair[1], positive)?;
                let backwards = self.implication(&pair[1], &pair[0], positive)?;
                Condition::Junction(positive, vec![forwards, backwards])
            }
            Formula::Forall(variables, body) | Formula::Exists(variables, body) => {
                let universal = matches!(formula, Formula::Forall(..)) == positive;
                // Only counterexamples matter to `forall`, and only witnesses to `exists`.
                let pattern = |body: &_| Pattern::of_condition(body, !universal);
                let body = |this: &mut Self| this.condition(body, positive);
                Condition::Quantified(universal, self.quantified(variables, body, pattern)?)
            }
            Formula::OneOf(branches) => self.one_of(branches, positive)?,
            Formula::Unknown(_) => Condition::Junction(positive, Vec::new()),
        })
    }

    fn implication(
        &mut self,
        premise: &Formula<'a>,
        conclusion: &Formula<'a>,
        positive: bool,
    ) -> Result<Condition> {
        let parts =
            vec![self.condition(premise, !positive)?, self.condition(conclusion, positive)?];
        Ok(Condition::Junction(!positive, parts))
    }

    /// Among literals, one holds and the others do not. Among other formulas, one holds and the
    /// atoms that only the others name are false.
    fn one_of(&mut self, branches: &[Formula<'a>], positive: bool) -> Result<Condition> {
        let all_literals = branches.iter().all(|branch| branch.as_literal().is_some());
        let mut named = Vec::new();
        for branch in branches {
            let mut atoms = Vec::new();
            branch.collect_atoms(&mut atoms);
            named.push(atoms.iter().map(|atom| self.atom(atom)).collect::<Result<AtomSet>>()?);
        }
        let every_atom: AtomSet = named.iter().flatten().cloned().collect();
        let mut cases = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            let mut case = vec![self.condition(branch, positive)?];
            if all_literals {
                for other in branches[..index].iter().chain(&branches[index + 1..]) {
                    case.push(self.condition(other, !positive)?);
                }
            } else {
                for atom in every_atom.difference(&named[index]) {
                    self.count_part()?;
                    case.push(Condition::Literal(atom.clone(), !positive));
                }
            }
            cases.push(Condition::Junction(positive, case));
        }
        Ok(Condition::Junction(!positive, cases))
    }

    /// The disjunction of a derived atom's definitions. `name` is where it is used.
    pub fn derived(&mut self, atom: &Atom, name: Name, positive: bool) -> Result<Condition> {
        if self.expanding.contains(&atom.predicate) {
            let spelling = self.reporter.spelling(name.span);
            let features = format!("recursive derived predicates such as `{spelling}`");
            return Err(self.reporter.unsupported(name.span, &features));
        }
        self.expanding.push(atom.predicate);
        let outer_scope = std::mem::take(&mut self.scope);
        let was_in_domain = std::mem::replace(&mut self.in_domain, true);
        let mut cases = Vec::new();
        for Derived { head, body } in self.definitions[&atom.predicate].clone() {
            let arguments = || head.parameters.iter().zip(atom.terms.iter().copied());
            self.scope = arguments().map(|(typed, term)| (typed.name.text, term)).collect();
            let mut case = vec![self.condition(body, positive)?];
            for (typed, term) in arguments() {
                let kind = self.declarations.type_of(&typed.types, self.reporter);
                if let Some(predicate) = self.declarations.type_test(kind) {
                    let test = Atom { predicate, terms: [term].into_iter().collect() };
                    case.push(Condition::Literal(test, positive));
                }
            }
            cases.push(Condition::Junction(positive, case));
        }
        self.expanding.pop();
        (self.scope, self.in_domain) = (outer_scope, was_in_domain);
        Ok(Condition::Junction(!positive, cases))
    }

    /// `certain` says that no `when` or `oneof` encloses the effect.
    pub fn effect(&mut self, effect: &syntax::Effect<'a>, certain: bool) -> Result<Effect> {
        let mut all = |parts: &[syntax::Effect<'a>], certain| {
            parts.iter().map(|part| self.effect(part, certain)).collect::<Result<_>>()
        };
        Ok(match effect {
            syntax::Effect::And(parts) => Effect::And(all(parts, certain)?),
            syntax::Effect::OneOf(parts) => Effect::OneOf(all(parts, false)?),
            syntax::Effect::Literal(atom, value) => Effect::Literal(self.basic_atom(atom)?, *value),
            syntax::Effect::Observe(atom) => {
                let resolved = self.atom(atom)?;
                if !certain {
                    return Err(self.reporter.unsupported(atom.span, "conditional observations"));
                }
                if self.definitions.contains_key(&resolved.predicate) {
                    return Err(self
                        .reporter
                        .unsupported(atom.span, "observations of derived atoms"));
                }
                Effect::Observe(resolved)
            }
            syntax::Effect::When(condition, effect) => Effect::When(Box::new((
                self.condition(condition, true)?,
                self.effect(effect, false)?,
            ))),
            syntax::Effect::Forall(variables, body) => {
                let body = |this: &mut Self| this.effect(body, certain);
                Effect::Forall(self.quantified(variables, body, Pattern::of_effect)?)
            }
        })
    }
}
