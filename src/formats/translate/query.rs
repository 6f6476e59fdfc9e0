//! The formula of a query, which is PDDL whatever the language of the task.

use rustc_hash::FxHashMap;

use super::declarations::Declarations;
use super::lifted::{LiftedTask, Sentence};
use super::resolve::Resolver;
use crate::base::case::lower;
use crate::base::error::{Error, Result};
use crate::base::source::{Source, did_you_mean};
use crate::formats::pddl::{Grammar, Lowercase, Reporter, syntax};
use crate::model::theory::{Fluent, Formula, Theory};

/// Checks a query against a PDDL task. It may add types to `declarations`.
pub(super) fn resolve(
    query: &Source,
    task: &LiftedTask,
    declarations: &mut Declarations,
) -> Result<Sentence> {
    let sources = [&task.sources[..], std::slice::from_ref(query)].concat();
    let reporter = Reporter::new(&sources);
    let text = Lowercase::of(query);
    let is_predicate = |name: &str, arity| {
        let predicate = declarations.find_predicate(name);
        predicate.is_some_and(|predicate| declarations.parameter_types(predicate).len() == arity)
    };
    let is_function = |name: &str, _| declarations.functions.contains_key(name);
    let grammar = Grammar {
        is_predicate: &is_predicate,
        is_function: &is_function,
        ..Grammar::new(&reporter)
    };
    let formula = grammar.query(&text, task.sources.len())?;
    let mut resolver = Resolver::new(declarations, &reporter, task.goal.span);
    resolver.derived.clone_from(&task.derived);
    resolver.sentence(&formula, task.goal.span)
}

/// Reads a query without quantifiers over the fluents of a theory that is ground already.
pub(crate) fn ground_query(query: &Source, theory: &Theory) -> Result<Formula> {
    let reporter = Reporter::new(std::slice::from_ref(query));
    let text = Lowercase::of(query);
    let fluents: FxHashMap<_, _> =
        theory.fluents.iter().map(|name| spaced(name)).zip(theory.fluent_ids()).collect();
    let is_predicate =
        |name: &str, _| fluents.keys().any(|key| key.split(' ').nth(1) == Some(name));
    let grammar =
        Grammar { is_predicate: &is_predicate, terms_nest: true, ..Grammar::new(&reporter) };
    let formula = grammar.query(&text, 0)?;
    let find = |atom: &syntax::Atom| {
        let typed = reporter.spelling(atom.span);
        let typed = if typed.starts_with('(') { typed.into() } else { format!("({typed})") };
        fluents.get(&spaced(&typed)).copied().ok_or_else(|| {
            let help = did_you_mean(&typed, theory.fluents.iter().map(String::as_str));
            Error::Input(reporter.about(atom.span, "unknown fluent {}").with_help_if_any(help))
        })
    };
    propositional(&formula, &find)
}

/// A term in lower case, with exactly one space between any two words or parentheses.
pub(super) fn spaced(term: &str) -> String {
    lower(term)
        .replace('(', " ( ")
        .replace(')', " ) ")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

/// A query is typed by hand, and each `iff` doubles what is inside it.
const IFF_SIZE_LIMIT: usize = 100_000;

fn propositional(
    formula: &syntax::Formula,
    find: &dyn Fn(&syntax::Atom) -> Result<Fluent>,
) -> Result<Formula> {
    use syntax::Formula as Syntax;
    let one = |part| propositional(part, find);
    let implies = |premise: &Formula, conclusion| Formula::or([premise.negated(), conclusion]);
    Ok(match formula {
        Syntax::Atom(atom) => Formula::Literal(find(atom)?.is(true)),
        Syntax::Not(inner) => one(inner)?.negated(),
        Syntax::And(parts) => Formula::and(parts.iter().map(one).collect::<Result<Vec<_>>>()?),
        Syntax::Or(parts) => Formula::or(parts.iter().map(one).collect::<Result<Vec<_>>>()?),
        Syntax::Imply(pair) => implies(&one(&pair[0])?, one(&pair[1])?),
        Syntax::Iff(pair) => {
            let (left, right) = (one(&pair[0])?, one(&pair[1])?);
            if left.literals().len() + right.literals().len() > IFF_SIZE_LIMIT {
                return Err(Error::unsupported("the query nests `iff` too deeply"));
            }
            Formula::and([implies(&left, right.clone()), implies(&right, left)])
        }
        _ => {
            return Err(Error::unsupported(
                "a query about an `.ack` theory cannot have quantifiers or numbers",
            ));
        }
    })
}
