//! Domains and problems, and their sections.

use rustc_hash::FxHashSet;

use super::formula::{Grammar, number};
use super::sexpr::Sexpr;
use super::syntax::{Action, Derived, Domain, Effect, Formula, Name, Problem, StaticLaw};
use super::{Quirk, Reporter};
use crate::base::error::{Error, Result};

#[rustfmt::skip]
const REQUIREMENTS: &[&str] = &[
    ":strips", ":typing", ":equality", ":adl", ":negative-preconditions",
    ":disjunctive-preconditions", ":existential-preconditions", ":universal-preconditions",
    ":quantified-preconditions", ":conditional-effects", ":derived-predicates", ":action-costs",
    ":static-laws", ":contingent", ":sensing", ":uncertainty", ":non-deterministic",
    ":partial-observability", ":probabilistic-effects", ":rewards", ":fluents", ":numeric-fluents",
    ":object-fluents", ":durative-actions", ":duration-inequalities", ":continuous-effects",
    ":timed-initial-literals", ":preferences", ":constraints", ":domain-axioms",
];

#[rustfmt::skip]
const DOMAIN_SECTIONS: &[&str] = &[
    ":requirements", ":types", ":constants", ":predicates", ":functions", ":derived",
    ":static-law", ":action", ":sensor",
];
const PROBLEM_SECTIONS: &[&str] =
    &[":domain", ":requirements", ":objects", ":init", ":hidden", ":goal", ":metric"];

/// The spellings of each part of an action, a sensor or a static law.
const PARAMETERS: &[&str] = &[":parameters"];
const PRECONDITION: &[&str] = &[":precondition", ":condition"];
const EFFECT: &[&str] = &[":effect"];
const OBSERVATION: &[&str] = &[":observe", ":observation", ":sense"];

/// `(define (KIND name) sections...)`.
struct Definition<'s, 'a> {
    name: Name<'a>,
    sections: Vec<(Name<'a>, &'s [Sexpr<'a>])>,
}

/// Reads the domain and the problem among the top-level items of all files.
pub(super) fn task<'a>(
    items: &[Sexpr<'a>],
    reporter: &Reporter,
) -> Result<(Domain<'a>, Problem<'a>)> {
    let grammar = Grammar { reporter, is_predicate: &|_, _| false, terms_nest: false };
    let (domain, problem) = grammar.definitions(items)?;
    let declarations = domain.sections.iter().filter(|(key, _)| key.text == ":predicates");
    let predicates = declarations.flat_map(|(_, body)| *body).map(|item| grammar.signature(item));
    let predicates = predicates.collect::<Result<Vec<_>>>()?;
    let declared: FxHashSet<_> =
        predicates.iter().map(|p| (p.name.text, p.parameters.len())).collect();
    let grammar =
        Grammar { is_predicate: &|name, arity| declared.contains(&(name, arity)), ..grammar };
    let domain = Domain { predicates, ..grammar.domain(&domain)? };
    let problem = grammar.problem(&problem, domain.name)?;
    Ok((domain, problem))
}

impl Grammar<'_> {
    fn definitions<'s, 'a>(
        &self,
        items: &'s [Sexpr<'a>],
    ) -> Result<(Definition<'s, 'a>, Definition<'s, 'a>)> {
        let (mut domain, mut problem) = (None, None);
        for item in items {
            let (header, sections) = match item.as_form() {
                Some((head, _)) if head.text == "in-package" => continue,
                Some((head, [header, sections @ ..])) if head.text == "define" => {
                    (header, sections)
                }
                _ => {
                    return Err(
                        self.expected("`(define (domain ...` or `(define (problem ...`", item)
                    );
                }
            };
            let (kind, name, slot) = match header.as_form() {
                Some((kind, [Sexpr::Word(name)])) if kind.text == "domain" => {
                    (kind, name, &mut domain)
                }
                Some((kind, [Sexpr::Word(name)])) if kind.text == "problem" => {
                    (kind, name, &mut problem)
                }
                _ => return Err(self.expected("`(domain NAME)` or `(problem NAME)`", header)),
            };
            let section = |item: &'s Sexpr<'a>| {
                item.as_form()
                    .ok_or_else(|| self.expected("a section such as `(:action ...)`", item))
            };
            let sections = sections.iter().map(section).collect::<Result<_>>()?;
            if slot.replace(Definition { name: *name, sections }).is_some() {
                let message =
                    format!("a second {}; a task is one domain and one problem", kind.text);
                return Err(self.reporter.error(header.span(), message));
            }
        }
        match (domain, problem) {
            (Some(domain), Some(problem)) => Ok((domain, problem)),
            (Some(domain), None) => {
                Err(self.reporter.error_about(domain.name, "the domain {} comes with no problem"))
            }
            (None, Some(problem)) => {
                Err(self.reporter.error_about(problem.name, "the problem {} comes with no domain"))
            }
            (None, None) => Err(Error::input("no PDDL domain or problem was given")),
        }
    }

    /// Everything but the predicates, which are read first.
    fn domain<'a>(&self, definition: &Definition<'_, 'a>) -> Result<Domain<'a>> {
        let mut domain = Domain {
            name: definition.name,
            types: Vec::new(),
            constants: Vec::new(),
            predicates: Vec::new(),
            derived: Vec::new(),
            laws: Vec::new(),
            actions: Vec::new(),
        };
        for &(key, body) in &definition.sections {
            match key.text {
                ":requirements" => self.requirements(body),
                ":types" => domain.types.extend(self.typed_list(body)?),
                ":constants" => domain.constants.extend(self.typed_list(body)?),
                ":predicates" | ":functions" => {}
                ":derived" => {
                    let [head, body] = self.operands(key, body)?;
                    let (head, body) = (self.signature(head)?, self.condition(body)?);
                    domain.derived.push(Derived { head, body });
                }
                ":static-law" => domain.laws.push(self.static_law(key, body)?),
                ":action" | ":sensor" => domain.actions.push(self.action(key, body)?),
                _ => return Err(self.unknown_key("domain section", key, DOMAIN_SECTIONS)),
            }
        }
        Ok(domain)
    }

    fn problem<'a>(&self, definition: &Definition<'_, 'a>, domain: Name) -> Result<Problem<'a>> {
        let mut objects = Vec::new();
        let (mut init, mut goal) = (None, None);
        for &(key, body) in &definition.sections {
            match key.text {
                ":domain" => self.domain_reference(body, domain),
                ":requirements" => self.requirements(body),
                ":objects" => objects.extend(self.typed_list(body)?),
                ":init" if init.is_none() => {
                    let facts = body.iter().map(|item| self.initial_fact(item));
                    init = Some((facts.collect::<Result<_>>()?, key.span));
                }
                ":goal" if goal.is_none() => goal = Some((self.goal(key, body)?, key.span)),
                ":init" | ":goal" => {
                    return Err(self.reporter.error_about(key, "a second {} section"));
                }
                ":metric" => self.ignore_costs(key.span),
                // The world that K-replanner simulates, and PDDL 1.2's hint at a plan's length.
                ":hidden" | ":length" => {}
                _ => return Err(self.unknown_key("problem section", key, PROBLEM_SECTIONS)),
            }
        }
        let (init, init_span) = init.unwrap_or((Vec::new(), definition.name.span));
        let (goal, goal_span) = goal.ok_or_else(|| {
            self.reporter.error_about(definition.name, "the problem {} has no `:goal`")
        })?;
        Ok(Problem { objects, init, init_span, goal, goal_span })
    }

    fn unknown_key(&self, kind: &str, key: Name, known: &[&str]) -> Error {
        let features = match key.text {
            ":durative-action" | ":duration" => "durative actions",
            ":process" | ":event" => "processes and events",
            ":constraints" => "trajectory constraints",
            ":axiom" | ":timeless" | ":extends" | ":safety" | ":vars" | ":expansion" => {
                "the extras of PDDL 1.2"
            }
            _ => return Error::Input(self.reporter.unknown(kind, key, known.iter().copied())),
        };
        self.reporter.unsupported(key.span, &format!("{features} (`{}`)", key.text))
    }

    /// Requirements decide nothing: what counts is what the task uses.
    fn requirements(&self, body: &[Sexpr]) {
        let mut names = body.iter().filter_map(Sexpr::as_word);
        if let Some(name) = names.find(|name| !REQUIREMENTS.contains(&name.text)) {
            let warning =
                || self.reporter.unknown("requirement", name, REQUIREMENTS.iter().copied());
            self.reporter.warn(Quirk::UnknownRequirement, warning);
        }
    }

    fn domain_reference(&self, body: &[Sexpr], domain: Name) {
        if let [Sexpr::Word(name)] = body
            && name.text != domain.text
        {
            let actual = self.reporter.spelling(domain.span);
            let template = format!("the problem is for the domain {{}}, not for `{actual}`");
            self.reporter
                .warn(Quirk::OtherDomainName, || self.reporter.about(name.span, &template));
        }
    }

    fn goal<'a>(&self, key: Name, body: &[Sexpr<'a>]) -> Result<Formula<'a>> {
        match body {
            [] => Err(self.reporter.error_about(key, "expected a formula after {}")),
            [goal] => self.condition(goal),
            // POND writes the probability with which the goal must hold after it.
            [goal, threshold] if number(threshold).is_some() => {
                self.is_certain(threshold)?;
                self.condition(goal)
            }
            [_, second, ..] => {
                let warning =
                    || self.reporter.at(second.span(), "several goals are read as one `and`");
                self.reporter.warn(Quirk::SeveralGoals, warning);
                body.iter()
                    .map(|goal| self.condition(goal))
                    .collect::<Result<_>>()
                    .map(Formula::And)
            }
        }
    }

    /// Reads `:key value` pairs in any order, and gives the value for each of `keys`.
    fn parts<'s, 'a, const N: usize>(
        &self,
        body: &'s [Sexpr<'a>],
        keys: [&[&str]; N],
    ) -> Result<[Option<&'s Sexpr<'a>>; N]> {
        let mut values = [None; N];
        for pair in body.chunks(2) {
            let key =
                pair[0].as_word().ok_or_else(|| self.expected("a `:keyword` or `)`", &pair[0]))?;
            let slot = keys.iter().position(|spellings| spellings.contains(&key.text));
            let slot = slot.ok_or_else(|| self.unknown_key("keyword", key, &keys.concat()))?;
            let value = pair
                .get(1)
                .ok_or_else(|| self.reporter.error_about(key, "expected a list after {}"))?;
            if values[slot].replace(value).is_some() {
                return Err(self.reporter.error_about(key, "{} is given twice"));
            }
        }
        Ok(values)
    }

    fn action<'a>(&self, key: Name, body: &[Sexpr<'a>]) -> Result<Action<'a>> {
        let (name, body) = match body {
            [Sexpr::Word(name), body @ ..] if !name.text.starts_with([':', '?']) => (*name, body),
            _ => return Err(self.reporter.error_about(key, "expected a name after {}")),
        };
        let [parameters, precondition, effect, observation] =
            self.parts(body, [PARAMETERS, PRECONDITION, EFFECT, OBSERVATION])?;
        Ok(Action {
            name,
            parameters: parameters.map_or(Ok(Vec::new()), |item| self.variables(item))?,
            precondition: precondition.map_or(Ok(Formula::TRUE), |item| self.condition(item))?,
            effect: Effect::And(vec![
                effect.map_or(Ok(Effect::NOTHING), |item| self.effect(item))?,
                observation.map_or(Ok(Effect::NOTHING), |item| self.observation(item))?,
            ]),
        })
    }

    fn static_law<'a>(&self, key: Name, body: &[Sexpr<'a>]) -> Result<StaticLaw<'a>> {
        // A law may carry a name for the reader, as an action does.
        let body = match body {
            [Sexpr::Word(name), body @ ..] if !name.text.starts_with(':') => body,
            _ => body,
        };
        let [parameters, condition, then] = self.parts(body, [PARAMETERS, &[":if"], &[":then"]])?;
        let then = then.ok_or_else(|| self.reporter.error_about(key, "this {} has no `:then`"))?;
        let mut heads = Vec::new();
        self.literals(then, &mut heads)?;
        Ok(StaticLaw {
            span: key.span,
            parameters: parameters.map_or(Ok(Vec::new()), |item| self.variables(item))?,
            body: condition.map_or(Ok(Formula::TRUE), |item| self.condition(item))?,
            heads,
        })
    }
}
