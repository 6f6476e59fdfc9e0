//! Finds the definitions in the files, and chooses a problem and its domain among them.

use super::formula::Grammar;
use super::sexpr::Sexpr;
use super::syntax::Name;
use crate::base::case::lower;
use crate::base::error::{Error, Result};

/// `(define (KIND name) sections...)`.
pub(super) struct Definition<'s, 'a> {
    pub name: Name<'a>,
    pub sections: Vec<(Name<'a>, &'s [Sexpr<'a>])>,
}

impl<'s, 'a> Definition<'s, 'a> {
    /// The bodies of the sections with this key.
    pub fn all(&self, key: &str) -> impl Iterator<Item = &'s [Sexpr<'a>]> {
        self.sections.iter().filter(move |(own, _)| own.text == key).map(|&(_, body)| body)
    }
}

impl Grammar<'_> {
    /// The domain and the problem.
    pub(super) fn choose<'s, 'a>(
        &self,
        items: &'s [Sexpr<'a>],
        wanted: Option<&str>,
    ) -> Result<[Definition<'s, 'a>; 2]> {
        let [mut domains, problems] = self.definitions(items)?;
        let problem = self.choose_problem(problems, wanted)?;
        if domains.len() > 1 {
            let second = domains[1].name.span;
            let named = problem.as_ref().and_then(|p| p.all(":domain").next()?.first()?.as_word());
            domains.retain(|domain| named.is_some_and(|name| name.text == domain.name.text));
            if domains.len() != 1 {
                let message = "a second domain, and no problem's `:domain` tells which is meant";
                return Err(self.reporter.error(second, message));
            }
        }
        match (domains.pop(), problem) {
            (Some(domain), Some(problem)) => Ok([domain, problem]),
            (Some(domain), None) => {
                Err(self.reporter.error_about(domain.name, "the domain {} comes with no problem"))
            }
            (None, Some(problem)) => {
                Err(self.reporter.error_about(problem.name, "the problem {} comes with no domain"))
            }
            (None, None) => Err(Error::input("no PDDL domain or problem was given")),
        }
    }

    fn choose_problem<'s, 'a>(
        &self,
        mut problems: Vec<Definition<'s, 'a>>,
        wanted: Option<&str>,
    ) -> Result<Option<Definition<'s, 'a>>> {
        let names: Vec<_> = problems.iter().map(|p| self.reporter.spelling(p.name.span)).collect();
        if let Some(wanted) = wanted.filter(|_| !problems.is_empty()) {
            problems.retain(|problem| problem.name.text == lower(wanted));
            if problems.is_empty() {
                let names = names.join(", ");
                return Err(Error::Usage(format!("there is no problem `{wanted}`, only: {names}")));
            }
        }
        match &problems[..] {
            [] | [_] => Ok(problems.pop()),
            [first, rest @ ..] if rest.iter().all(|other| other.name.text == first.name.text) => {
                Err(self.reporter.error_about(rest[0].name, "a second problem is named {}"))
            }
            _ => Err(Error::Usage(format!(
                "there are {} problems; choose one with --problem: {}",
                names.len(),
                names.join(", ")
            ))),
        }
    }

    /// The domains and the problems.
    fn definitions<'s, 'a>(&self, items: &'s [Sexpr<'a>]) -> Result<[Vec<Definition<'s, 'a>>; 2]> {
        let [mut domains, mut problems] = [Vec::new(), Vec::new()];
        for item in items {
            let (header, sections) = match item.as_form() {
                Some((head, _)) if head.text == "in-package" => continue,
                Some((head, [header, sections @ ..])) if head.text == "define" => {
                    (header, sections)
                }
                Some((head, _)) if matches!(head.text, "defdomain" | "defproblem") => {
                    return Err(self.reporter.unsupported(head.span, "SHOP's task hierarchies"));
                }
                _ => {
                    return Err(
                        self.expected("`(define (domain ...` or `(define (problem ...`", item)
                    );
                }
            };
            let (name, found) = match header.as_form() {
                Some((kind, [Sexpr::Word(name)])) if kind.text == "domain" => (name, &mut domains),
                Some((kind, [Sexpr::Word(name)])) if kind.text == "problem" => {
                    (name, &mut problems)
                }
                _ => return Err(self.expected("`(domain NAME)` or `(problem NAME)`", header)),
            };
            let section = |item: &'s Sexpr<'a>| {
                item.as_form()
                    .ok_or_else(|| self.expected("a section such as `(:action ...)`", item))
            };
            let sections = sections.iter().map(section).collect::<Result<_>>()?;
            found.push(Definition { name: *name, sections });
        }
        Ok([domains, problems])
    }
}
