//! Checks the names in conditions and effects, pushes negations inwards, and writes out `iff` and
//! nested `oneof`.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::declarations::{Declarations, Predicate};
use super::lifted::{Atom, Condition, Derivations, Effect, Quantified, Sentence, Term, Variable};
use super::pattern::Pattern;
use crate::base::error::{Error, Result};
use crate::formats::pddl::syntax::{self, Expression, Formula, Name, Typed};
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
    /// Whether a predicate that is not declared is so by being used.
    pub declares_by_use: bool,
    pub forbids_sensing: bool,
    pub derived: Derivations,
    /// The recursive predicates whose rules are being resolved.
    pub unfinished: FxHashSet<Predicate>,
    pub scope: Vec<(&'a str, Term)>,
    pub at_hand: Construct<'a>,
    depth: usize,
    size: usize,
}

/// What is known so far of the action, law, definition or goal that is being resolved.
pub(super) struct Construct<'a> {
    pub span: Span,
    pub slots: usize,
    /// How deep its formulas nest.
    pub depth: usize,
    /// Whether it uses a recursive derived predicate, however indirectly.
    pub has_recursion: bool,
    pub duration: Option<Expression<'a>>,
    /// The predicates that it changes at its start, if it is durative.
    pub started: FxHashSet<&'a str>,
}

impl Construct<'_> {
    fn new(span: Span) -> Self {
        let started = FxHashSet::default();
        Self { span, slots: 0, depth: 0, has_recursion: false, duration: None, started }
    }
}

impl<'r, 'a> Resolver<'r, 'a> {
    pub fn new(declarations: &'r mut Declarations, reporter: &'r Reporter<'r>, span: Span) -> Self {
        Self {
            declarations,
            reporter,
            in_domain: false,
            declares_by_use: false,
            forbids_sensing: false,
            derived: Derivations::default(),
            unfinished: FxHashSet::default(),
            scope: Vec::new(),
            at_hand: Construct::new(span),
            depth: 0,
            size: 0,
        }
    }

    /// Starts on the construct at `span`, which has these parameters.
    pub fn begin(&mut self, span: Span, parameters: &[Typed<'a>]) -> Result<Vec<Variable>> {
        self.at_hand = Construct::new(span);
        self.scope.clear();
        self.bind(parameters)
    }

    pub fn sentence(&mut self, formula: &Formula<'a>, span: Span) -> Result<Sentence> {
        self.begin(span, &[])?;
        Ok(Sentence { span, condition: self.condition(formula, true)?, slots: self.at_hand.slots })
    }

    fn beyond_limit(&self, what: &str, limit: usize) -> Error {
        Error::Unsupported(
            self.reporter.at(self.at_hand.span, format!("{what} pass the limit of {limit}")),
        )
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
            let variable = Variable { slot: self.at_hand.slots as u32, kind };
            self.at_hand.slots += 1;
            self.scope.push((name.text, Term::Variable(variable)));
            variables.push(variable);
        }
        Ok(variables)
    }

    pub fn quantified<T>(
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

    pub fn term(&self, name: Name) -> Result<Term> {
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

    /// The atom's predicate, if it is declared or needs no declaration.
    pub fn known_predicate(&mut self, atom: &syntax::Atom) -> Option<Predicate> {
        let (name, arity) = (atom.predicate, atom.arguments.len());
        let Self { declarations, reporter, .. } = self;
        declarations
            .find_predicate(name.text)
            .or_else(|| {
                (arity == 1).then(|| declarations.declare_type_as_predicate(name, reporter))?
            })
            .or_else(|| {
                let is_name = !name.text.starts_with(['?', ':']);
                (self.declares_by_use && is_name)
                    .then(|| declarations.declare_by_use(name.text, arity, reporter))
            })
    }

    fn atom(&mut self, atom: &syntax::Atom) -> Result<Atom> {
        let known = self.known_predicate(atom);
        let predicate =
            known.map_or_else(|| self.declarations.predicate(atom.predicate, self.reporter), Ok)?;
        self.applied(predicate, atom)
    }

    /// The predicate with the arguments of `atom`.
    pub fn applied(&mut self, predicate: Predicate, atom: &syntax::Atom) -> Result<Atom> {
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
        if resolved.predicate == Predicate::EQUALS || self.is_derived(resolved.predicate) {
            let template = "{} is built in or derived, so only conditions can use it";
            return Err(self.reporter.error_about(atom.predicate, template));
        }
        Ok(resolved)
    }

    /// The formula if `positive`, or else its negation.
    pub fn condition(&mut self, formula: &Formula<'a>, positive: bool) -> Result<Condition> {
        self.count_part()?;
        self.nest(1)?;
        self.depth += 1;
        let condition = self.connective(formula, positive);
        self.depth -= 1;
        condition
    }

    /// Notes that the formula at hand goes on for this many more levels.
    pub fn nest(&mut self, levels: usize) -> Result<()> {
        self.at_hand.depth = self.at_hand.depth.max(self.depth + levels);
        if self.at_hand.depth > NESTING_LIMIT {
            return Err(
                self.beyond_limit("levels of derived predicates and formulas", NESTING_LIMIT)
            );
        }
        Ok(())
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
                match self.is_derived(resolved.predicate) {
                    true => self.derived_literal(resolved, positive)?,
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
            Formula::Comparison(comparison) => self.comparison(comparison, positive)?,
            Formula::Later(inner) => self.later(inner, positive)?,
            Formula::Unknown(_) | Formula::Value(..) => Condition::Junction(positive, Vec::new()),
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
            named.push(
                branch.atoms().iter().map(|atom| self.atom(atom)).collect::<Result<AtomSet>>()?,
            );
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

    /// What a later condition needs before the start is what the start cannot have brought about.
    fn later(&mut self, formula: &Formula<'a>, positive: bool) -> Result<Condition> {
        let condition = self.condition(formula, positive)?;
        let mut pattern = Pattern::of_condition(&condition, true);
        let is_untouched = |atom: &Atom| {
            !self.at_hand.started.contains(self.declarations.predicate_name(atom.predicate))
                && !self.is_derived(atom.predicate)
        };
        pattern.alternatives.iter_mut().for_each(|atoms| atoms.retain(is_untouched));
        Ok(Condition::Later(Box::new((condition, pattern))))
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
                if self.forbids_sensing {
                    return Ok(Effect::And(Vec::new()));
                }
                if !certain {
                    return Err(self.reporter.unsupported(atom.span, "conditional observations"));
                }
                if let Some(derivation) = self.derived.get_mut(&resolved.predicate) {
                    derivation.is_observed = true;
                }
                Effect::Observe(resolved)
            }
            syntax::Effect::Change(_) => Effect::And(Vec::new()),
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
