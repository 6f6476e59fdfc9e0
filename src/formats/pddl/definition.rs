//! Domains and problems, and their sections.

use rustc_hash::FxHashSet;

use super::choice::Definition;
use super::formula::Grammar;
use super::numeric::{self, number};
use super::sexpr::Sexpr;
use super::syntax::{Derived, Domain, Formula, Name, Problem};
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
    ":timed-initial-literals", ":preferences", ":constraints", ":domain-axioms", ":time",
];

#[rustfmt::skip]
const DOMAIN_SECTIONS: &[&str] = &[
    ":requirements", ":types", ":constants", ":predicates", ":functions", ":derived",
    ":static-law", ":action", ":durative-action", ":sensor",
];
const PROBLEM_SECTIONS: &[&str] =
    &[":domain", ":requirements", ":objects", ":init", ":hidden", ":goal", ":metric"];

/// MBP's kinds of goal that are ordinary goals here, each with the option that it presumes.
const GOALS: [(&str, Option<&str>); 5] = [
    (":goal", None),
    (":conformantgoal", None),
    (":postronggoal", None),
    (":stronggoal", Some("--observe-all")),
    (":strongcyclicgoal", Some("--fond")),
];

/// Reads the domain and the problem among the top-level items of all files.
pub(super) fn task<'a>(
    items: &[Sexpr<'a>],
    problem: Option<&str>,
    reporter: &Reporter,
) -> Result<(Domain<'a>, Problem<'a>)> {
    let grammar = Grammar::new(reporter);
    let [domain, problem] = grammar.choose(items, problem)?;
    let predicates = domain.all(":predicates").flatten().map(|item| grammar.signature(item));
    let predicates = predicates.collect::<Result<Vec<_>>>()?;
    let functions: Vec<_> = domain.all(":functions").flat_map(numeric::functions).collect();
    let declared: FxHashSet<_> =
        predicates.iter().map(|p| (p.name.text, p.parameters.len())).collect();
    let declared_functions: FxHashSet<_> =
        functions.iter().map(|function| (function.name.text, function.arity)).collect();
    let grammar = Grammar {
        is_predicate: &|name, arity| declared.contains(&(name, arity)),
        is_function: &|name, arity| declared_functions.contains(&(name, arity)),
        ..grammar
    };
    let predicates = domain.all(":predicates").next().map(|_| predicates);
    let mut domain = Domain { functions, ..grammar.domain(&domain)? };
    domain.is_for_sgp |= predicates.is_none();
    domain.predicates = predicates;
    let problem = grammar.problem(&problem, domain.name)?;
    Ok((domain, problem))
}

impl Grammar<'_> {
    /// Everything but the predicates and the functions, which are read first.
    fn domain<'a>(&self, definition: &Definition<'_, 'a>) -> Result<Domain<'a>> {
        let mut required = definition.all(":requirements").flatten().filter_map(Sexpr::as_word);
        let mut domain = Domain {
            name: definition.name,
            types: Vec::new(),
            constants: Vec::new(),
            predicates: None,
            functions: Vec::new(),
            is_for_sgp: required.any(|name| name.text == ":uncertainty"),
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
                ":action" | ":durative-action" | ":sensor" => {
                    domain.actions.push(self.action(key, body)?);
                }
                _ => return Err(self.unknown_key("domain section", key, DOMAIN_SECTIONS)),
            }
        }
        Ok(domain)
    }

    fn problem<'a>(&self, definition: &Definition<'_, 'a>, domain: Name) -> Result<Problem<'a>> {
        let mut objects = Vec::new();
        let (mut init, mut goal, mut has_costs) = (None, None, false);
        for &(key, body) in &definition.sections {
            let is_goal = GOALS.iter().any(|(kind, _)| *kind == key.text);
            match key.text {
                ":domain" => self.domain_reference(body, domain),
                ":requirements" => self.requirements(body),
                ":objects" => objects.extend(self.typed_list(body)?),
                ":init" if init.is_none() => {
                    let facts = body.iter().map(|item| self.initial_fact(item));
                    init = Some((facts.collect::<Result<_>>()?, key.span));
                }
                _ if is_goal && goal.is_none() => goal = Some((self.goal(key, body)?, key)),
                _ if is_goal || key.text == ":init" => {
                    return Err(self.reporter.error_about(key, "a second {} section"));
                }
                ":metric" => has_costs = self.is_least_cost(key, body),
                // `:length` is PDDL 1.2's hint at the length of a plan.
                ":hidden" | ":length" => {}
                _ => return Err(self.unknown_key("problem section", key, PROBLEM_SECTIONS)),
            }
        }
        let (init, init_span) = init.unwrap_or((Vec::new(), definition.name.span));
        let (goal, goal_key) = goal.ok_or_else(|| {
            self.reporter.error_about(definition.name, "the problem {} has no `:goal`")
        })?;
        let hidden = definition.all(":hidden").next().map(|body| {
            let mut literals = Vec::new();
            let read = body.iter().try_for_each(|item| self.literals(item, &mut literals));
            read.map(|()| literals).map_err(Error::into_diagnostic)
        });
        Ok(Problem {
            objects,
            init,
            init_span,
            goal,
            goal_span: goal_key.span,
            forbids_sensing: goal_key.text == ":conformantgoal",
            has_costs,
            hidden,
        })
    }

    pub(super) fn unknown_key(&self, kind: &str, key: Name, known: &[&str]) -> Error {
        let features = match key.text {
            ":process" | ":event" => "processes and events",
            ":constraints" => "trajectory constraints",
            ":axiom" | ":timeless" | ":extends" | ":safety" | ":expansion" | ":situation"
            | ":domain-variables" => "the extras of PDDL 1.2",
            ":variable" | ":obs-variable" | ":observable" | ":var-group" | ":variable-group"
            | ":sensing" | ":sensing-model" | ":default-sensing" => {
                "LW1's variables and sensing models"
            }
            ":task" | ":method" | ":htn" => "HDDL's task hierarchies",
            ":agent" | ":private" => "the agents of MA-PDDL",
            ":goal-reward" | ":goal-probability" | ":horizon" | ":discount" | ":observations" => {
                "PPDDL's rewards and probabilities"
            }
            ":weakgoal" | ":ctlgoal" | ":observation" | ":observability" => {
                "MBP's observation variables and its weak and temporal goals"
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
        if let Some((_, Some(option))) = GOALS.iter().find(|(kind, _)| *kind == key.text) {
            let template = format!("{{}} is read as `:goal`; what MBP means by it needs {option}");
            self.reporter.warn(Quirk::OtherGoalKind, || self.reporter.about(key.span, &template));
        }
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
}
