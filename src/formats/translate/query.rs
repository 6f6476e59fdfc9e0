//! The formula of a query, which is PDDL whatever the language of the task.

use rustc_hash::FxHashMap;

use super::declarations::Declarations;
use super::lifted::{LiftedTask, Sentence};
use super::resolve::Resolver;
use crate::base::error::{Error, Result};
use crate::base::source::{Source, did_you_mean};
use crate::formats::pddl::{self, Grammar, Lowercase, Reporter, syntax};
use crate::model::theory::{Fluent, Formula, Theory};

/// Checks a query against a PDDL task. It may add types to `declarations`.
pub(super) fn resolve(
    query: &Source,
    task: &LiftedTask,
    declarations: &mut Declarations,
) -> Result<Sentence> {
    // The query may use derived predicates, whose definitions only the syntax tree has.
    let sources = [&task.sources[..], std::slice::from_ref(query)].concat();
    let reporter = Reporter::new(&sources);
    let files: Vec<_> = sources.iter().map(Lowercase::of).collect();
    let last = task.sources.len();
    let (domain, _) = pddl::parse_task(&files[..last], &reporter)?;
    let is_predicate = |name: &str, arity| {
        let predicate = declarations.find_predicate(name);
        predicate.is_some_and(|predicate| declarations.parameter_types(predicate).len() == arity)
    };
    let formula = Grammar { reporter: &reporter, is_predicate: &is_predicate, terms_nest: false }
        .query(&files[last], last)?;
    let span = task.goal.span;
    Resolver::new(declarations, &domain.derived, &reporter, span)?.sentence(&formula, span)
}

/// Reads a query without quantifiers over the fluents of a theory that is ground already.
pub(crate) fn ground_query(query: &Source, theory: &Theory) -> Result<Formula> {
    let reporter = Reporter::new(std::slice::from_ref(query));
    let text = Lowercase::of(query);
    let fluents: FxHashMap<_, _> =
        theory.fluents.iter().map(|name| spaced(name)).zip(theory.fluent_ids()).collect();
    let is_predicate =
        |name: &str, _| fluents.keys().any(|key| key.split(' ').nth(1) == Some(name));
    let grammar = Grammar { reporter: &reporter, is_predicate: &is_predicate, terms_nest: true };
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
fn spaced(term: &str) -> String {
    term.to_lowercase()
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
                "a query about an `.ack` theory cannot have quantifiers",
            ));
        }
    })
}
