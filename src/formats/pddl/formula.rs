//! Typed lists, atoms, conditions and initial facts.

use super::Reporter;
use super::durative::timed;
use super::numeric::{CHANGES, number};
use super::sexpr::Sexpr;
use super::syntax::{Atom, Formula, Name, Signature, Typed};
use crate::base::error::{Error, Result};

/// Words that start a formula or an effect, unless the domain declares such a predicate.
pub(super) const CONNECTIVES: [&str; 17] = [
    "and",
    "or",
    "not",
    "imply",
    "iff",
    "forall",
    "exists",
    "when",
    "oneof",
    "unknown",
    "nondet",
    "observes",
    "uncertain",
    "invariant",
    "at-least-one",
    "at-most-one",
    "exactly-one",
];

/// Up to this many parts, `at-most-one` is a clause for each pair, which can be proved invariant.
const MOST_PAIRED: usize = 24;

/// Turns lists into syntax.
pub(crate) struct Grammar<'g> {
    pub reporter: &'g Reporter<'g>,
    /// Whether the domain declares a predicate of this name and arity.
    pub is_predicate: &'g dyn Fn(&str, usize) -> bool,
    /// The same for a function.
    pub is_function: &'g dyn Fn(&str, usize) -> bool,
    /// Whether an argument may be a term, as in an `.ack` theory. Such an atom is known by its span.
    pub terms_nest: bool,
}

/// A list that is a formula or an effect, taken apart.
pub(super) enum Form<'s, 'a> {
    Empty,
    Atom(Atom<'a>),
    Compound(Name<'a>, &'s [Sexpr<'a>]),
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Condition,
    /// A condition of a durative action, outside `at start` and its like.
    Timed,
    Init,
}

impl<'g> Grammar<'g> {
    /// A grammar for which nothing is declared.
    pub fn new(reporter: &'g Reporter<'g>) -> Self {
        let (is_predicate, is_function) = (&|_: &str, _| false, &|_: &str, _| false);
        Self { reporter, is_predicate, is_function, terms_nest: false }
    }
}

impl Grammar<'_> {
    pub(super) fn expected(&self, what: &str, found: &Sexpr) -> Error {
        match found {
            Sexpr::Word(name) => {
                self.reporter.error_about(*name, &format!("expected {what}, found {{}}"))
            }
            Sexpr::List(_, span) => self.reporter.error(*span, format!("expected {what}")),
        }
    }

    /// The operands of `head`, which takes exactly `N`.
    pub(super) fn operands<'s, 'a, const N: usize>(
        &self,
        head: Name,
        items: &'s [Sexpr<'a>],
    ) -> Result<&'s [Sexpr<'a>; N]> {
        items.try_into().map_err(|_| {
            let operands = if N == 1 { "operand" } else { "operands" };
            let template = format!("{{}} takes {N} {operands}, but has {}", items.len());
            self.reporter.error_about(head, &template)
        })
    }

    /// Reads `a b - t c`, also when a space is missing beside the dash.
    pub(super) fn typed_list<'a>(&self, items: &[Sexpr<'a>]) -> Result<Vec<Typed<'a>>> {
        let mut list: Vec<Typed> = Vec::with_capacity(items.len());
        let mut untyped_from = 0;
        let mut items = items.iter();
        while let Some(item) = items.next() {
            let name = item.as_word().ok_or_else(|| self.expected("a name", item))?;
            let mut next_type = || match items.next() {
                Some(item) => self.type_names(item),
                None => Err(self.reporter.error(name.span, "expected a type after `-`")),
            };
            let types = match (name.text.strip_prefix('-'), name.text.strip_suffix('-')) {
                (Some(""), _) => next_type()?,
                (Some(text), _) => vec![Name { text, span: name.span.skipping(1) }],
                (None, Some(text)) if text.starts_with('?') => {
                    list.push(Typed { name: Name { text, ..name }, types: Vec::new() });
                    next_type()?
                }
                (None, _) => {
                    list.push(Typed { name, types: Vec::new() });
                    continue;
                }
            };
            list[untyped_from..].iter_mut().for_each(|typed| typed.types.clone_from(&types));
            untyped_from = list.len();
        }
        Ok(list)
    }

    fn type_names<'a>(&self, item: &Sexpr<'a>) -> Result<Vec<Name<'a>>> {
        let names = match item.as_form() {
            Some((head, names)) if head.text == "either" && !names.is_empty() => names,
            _ => std::slice::from_ref(item),
        };
        let name = |item: &Sexpr<'a>| {
            let name = item.as_word().filter(|name| !name.text.starts_with('?'));
            name.ok_or_else(|| self.expected("a type", item))
        };
        names.iter().map(name).collect()
    }

    fn variable_list<'a>(&self, items: &[Sexpr<'a>]) -> Result<Vec<Typed<'a>>> {
        let list = self.typed_list(items)?;
        match list.iter().find(|typed| !typed.name.text.starts_with('?') || typed.name.text == "?")
        {
            Some(typed) => Err(self.expected("a variable such as `?x`", &Sexpr::Word(typed.name))),
            None => Ok(list),
        }
    }

    pub(super) fn variables<'a>(&self, item: &Sexpr<'a>) -> Result<Vec<Typed<'a>>> {
        let items = item.as_list().ok_or_else(|| self.expected("a list of variables", item))?;
        self.variable_list(items)
    }

    pub(super) fn signature<'a>(&self, item: &Sexpr<'a>) -> Result<Signature<'a>> {
        let (name, parameters) =
            item.as_form().ok_or_else(|| self.expected("a predicate such as `(at ?x)`", item))?;
        Ok(Signature { name, parameters: self.variable_list(parameters)? })
    }

    /// Tells atoms from compounds. A declared predicate wins over a keyword of the same name.
    pub(super) fn form<'s, 'a>(&self, item: &'s Sexpr<'a>, what: &str) -> Result<Form<'s, 'a>> {
        if item.as_list().is_some_and(<[_]>::is_empty) {
            return Ok(Form::Empty);
        }
        let (head, rest) = item.as_form().ok_or_else(|| self.expected(what, item))?;
        let is_keyword = || {
            CONNECTIVES.contains(&head.text)
                || matches!(head.text, "<" | ">" | "<=" | ">=" | "probabilistic")
                || (CHANGES.contains(&head.text) && rest.len() == 2 && !self.terms_nest)
                || (head.text == "=" && rest.iter().any(|item| self.is_value(item)))
        };
        if (!self.terms_nest && rest.iter().any(|item| item.as_word().is_none()))
            || (is_keyword() && !(self.is_predicate)(head.text, rest.len()))
        {
            return Ok(Form::Compound(head, rest));
        }
        let mut arguments = Vec::with_capacity(rest.len());
        arguments.extend(rest.iter().filter_map(Sexpr::as_word));
        Ok(Form::Atom(Atom { predicate: head, arguments, span: item.span() }))
    }

    pub(super) fn condition<'a>(&self, item: &Sexpr<'a>) -> Result<Formula<'a>> {
        self.formula(item, Place::Condition)
    }

    pub(super) fn timed_condition<'a>(&self, item: &Sexpr<'a>) -> Result<Formula<'a>> {
        self.formula(item, Place::Timed)
    }

    pub(super) fn initial_fact<'a>(&self, item: &Sexpr<'a>) -> Result<Formula<'a>> {
        self.formula(item, Place::Init)
    }

    fn formula<'a>(&self, item: &Sexpr<'a>, place: Place) -> Result<Formula<'a>> {
        match timed(item).filter(|_| place == Place::Timed) {
            Some((true, inner)) => return self.condition(inner),
            Some((false, inner)) => return Ok(Formula::Later(Box::new(self.condition(inner)?))),
            None => {}
        }
        let (head, rest) = match self.form(item, "a formula in parentheses")? {
            Form::Empty => return Ok(Formula::TRUE),
            Form::Atom(Atom { predicate, .. }) if predicate.text == "=" && place == Place::Init => {
                let rest = item.as_form().map_or(&[][..], |(_, rest)| rest);
                match rest.last().and_then(number) {
                    Some(_) => (predicate, rest),
                    None => return self.condition(item),
                }
            }
            Form::Atom(atom) => return Ok(Formula::Atom(atom)),
            Form::Compound(head, rest) => (head, rest),
        };
        let one = |item| self.formula(item, place);
        let all = || rest.iter().map(one).collect::<Result<Vec<_>>>();
        let pair = || {
            let [left, right] = self.operands(head, rest)?;
            Ok::<_, Error>(Box::new([one(left)?, one(right)?]))
        };
        Ok(match (head.text, place) {
            ("and", _) => Formula::And(all()?),
            ("or", _) => Formula::Or(all()?),
            ("not", _) => Formula::Not(Box::new(one(&self.operands::<1>(head, rest)?[0])?)),
            ("imply" | "implies", _) => Formula::Imply(pair()?),
            ("iff", _) => Formula::Iff(pair()?),
            ("forall" | "exists", Place::Condition | Place::Timed) => {
                let [variables, body] = self.operands(head, rest)?;
                let quantified =
                    if head.text == "forall" { Formula::Forall } else { Formula::Exists };
                quantified(self.variables(variables)?, Box::new(one(body)?))
            }
            ("oneof", Place::Init) => Formula::OneOf(all()?),
            ("invariant" | "at-least-one", Place::Init) => Formula::Or(all()?),
            ("at-most-one" | "exactly-one", Place::Init) => self.counted(head, all()?)?,
            ("unknown" | "uncertain", Place::Init) => Formula::Unknown(all()?),
            ("probabilistic", Place::Init) => {
                self.certain_outcome(head, rest)?.map_or(Ok(Formula::TRUE), one)?
            }
            ("=", Place::Init) => self.initial_value(head, rest),
            ("=" | "<" | ">" | "<=" | ">=", Place::Condition | Place::Timed) => {
                self.comparison(head, rest)?
            }
            _ => return Err(self.no_formula(head, rest, place)),
        })
    }

    /// `at-most-one` or `exactly-one` of the parts.
    fn counted<'a>(&self, head: Name, parts: Vec<Formula<'a>>) -> Result<Formula<'a>> {
        // Each part is copied several times, so nesting these would take exponential room.
        if !parts.iter().all(|part| part.as_literal().is_some()) {
            return Err(self.reporter.error_about(head, "{} takes literals only"));
        }
        if head.text == "exactly-one" {
            return Ok(Formula::OneOf(parts));
        }
        let mut constraints = Vec::new();
        at_most_one(&parts, &mut constraints);
        constraints.push(Formula::Unknown(parts));
        Ok(Formula::And(constraints))
    }

    fn no_formula(&self, head: Name, rest: &[Sexpr], place: Place) -> Error {
        let timed = rest.first().is_some_and(|first| number(first).is_some());
        let features = match head.text {
            "<" | ">" | "<=" | ">=" => "comparisons in `:init`",
            "forall" | "exists" => "quantifiers in `:init`",
            "preference" => "preferences",
            "at" if timed && place == Place::Init => "timed initial literals",
            _ if place == Place::Init => return self.misplaced(head, rest, "`:init`"),
            _ => return self.misplaced(head, rest, "a condition"),
        };
        self.reporter.unsupported(head.span, features)
    }

    /// The error for a compound whose head means nothing in `place`.
    pub(super) fn misplaced(&self, head: Name, rest: &[Sexpr], place: &str) -> Error {
        if CONNECTIVES.contains(&head.text) {
            return self.reporter.error_about(head, &format!("{{}} cannot be used in {place}"));
        }
        if let Some((time, [_])) = rest.split_first()
            && let Some(time) = time.as_word()
            && matches!((head.text, time.text), ("at", "start" | "end") | ("over", "all"))
        {
            let message = format!("`{} {}` cannot be used in {place}", head.text, time.text);
            let help = "it belongs at the top of a `:durative-action`'s condition or effect";
            return Error::Input(self.reporter.at(head.span, message).with_help(help));
        }
        if let Err(refusal) = self.refuse_object_fluent(rest) {
            return refusal;
        }
        if CHANGES.contains(&head.text) {
            return self.reporter.error_about(head, &format!("{{}} cannot be used in {place}"));
        }
        let is_predicate = (0..=rest.len()).any(|arity| (self.is_predicate)(head.text, arity));
        match rest.iter().find(|item| item.as_list().is_some()) {
            Some(list) if is_predicate => self.expected("an object, a variable or `)`", list),
            _ => Error::Input(self.reporter.unknown("connective", head, CONNECTIVES)),
        }
    }

    /// The outcome of `(probabilistic p1 x1 ...)` that has probability 1, if the others have 0.
    pub(super) fn certain_outcome<'s, 'a>(
        &self,
        head: Name,
        rest: &'s [Sexpr<'a>],
    ) -> Result<Option<&'s Sexpr<'a>>> {
        let mut certain = None;
        for pair in rest.chunks(2) {
            let [probability, outcome] = pair else {
                return Err(self.expected("a probability and then an outcome", &pair[0]));
            };
            if self.is_certain(probability)? && certain.replace(outcome).is_some() {
                return Err(self
                    .reporter
                    .error(head.span, "the probabilities add up to more than 1"));
            }
        }
        Ok(certain)
    }

    /// Whether a probability is 1 and not 0. Any other is refused.
    pub(super) fn is_certain(&self, probability: &Sexpr) -> Result<bool> {
        match number(probability) {
            Some(1.0) => Ok(true),
            Some(0.0) => Ok(false),
            Some(_) => Err(self.reporter.unsupported(
                probability.span(),
                "probabilistic features (probabilities other than 0 and 1)",
            )),
            None => Err(self.expected("a probability", probability)),
        }
    }
}

/// No two of the parts hold. Of two halves one has none that holds, so the size is n log n.
fn at_most_one<'a>(parts: &[Formula<'a>], found: &mut Vec<Formula<'a>>) {
    let not = |part: &Formula<'a>| Formula::Not(Box::new(part.clone()));
    if parts.len() <= MOST_PAIRED {
        for (index, part) in parts.iter().enumerate() {
            found.extend(
                parts[..index].iter().map(|other| Formula::Or(vec![not(other), not(part)])),
            );
        }
        return;
    }
    let halves = <[_; 2]>::from(parts.split_at(parts.len() / 2));
    found.push(Formula::Or(halves.map(|half| Formula::And(half.iter().map(not).collect())).into()));
    halves.iter().for_each(|half| at_most_one(half, found));
}
