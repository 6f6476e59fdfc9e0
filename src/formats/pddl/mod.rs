//! From PDDL text to a typed syntax tree with spans. Dialects end here.
//!
//! Reading has two layers. `sexpr` is the chumsky grammar of words, lists and comments.
//! The other files give each list its meaning, so that a fault is reported in terms of the
//! construct it is in, and sections may come in any order.

mod action;
mod choice;
mod definition;
mod durative;
mod effect;
mod formula;
mod numeric;
mod report;
mod sexpr;
pub(crate) mod syntax;

pub(crate) use formula::Grammar;
pub(crate) use numeric::TOTAL_COST;
pub(crate) use report::{Quirk, Reporter, Span};
pub(crate) use sexpr::NESTING_LIMIT;

use crate::base::case::lower;
use crate::base::error::Result;
use crate::base::source::Source;
use sexpr::Sexpr;
use syntax::{Atom, Domain, Formula, Problem};

/// A file in lower case, byte for byte in step with the original. Syntax trees borrow from it.
pub(crate) struct Lowercase(String);

impl Lowercase {
    pub fn of(source: &Source) -> Self {
        Self(lower(source.text()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// Reads a problem and its domain from the reporter's files. Of several problems, one must be named.
pub(crate) fn parse_task<'a>(
    files: &'a [Lowercase],
    problem: Option<&str>,
    reporter: &Reporter,
) -> Result<(Domain<'a>, Problem<'a>)> {
    let mut lists = Vec::new();
    for (file, text) in files.iter().enumerate() {
        let found = sexpr::parse(&text.0, file, reporter)?;
        if found.is_empty() {
            return Err(reporter.error(Span::new(file, 0..0), "this file holds no PDDL definition"));
        }
        lists.extend(found);
    }
    definition::task(&lists, problem, reporter)
}

impl Grammar<'_> {
    /// Reads the reporter's `file` as one formula. A lone word is an atom.
    pub fn query<'a>(&self, text: &'a Lowercase, file: usize) -> Result<Formula<'a>> {
        match &sexpr::parse(&text.0, file, self.reporter)?[..] {
            [Sexpr::Word(name)] => {
                Ok(Formula::Atom(Atom { predicate: *name, arguments: Vec::new(), span: name.span }))
            }
            [formula] => self.condition(formula),
            _ => Err(self
                .reporter
                .error(Span::new(file, 0..text.0.len()), "expected exactly one formula")),
        }
    }
}
