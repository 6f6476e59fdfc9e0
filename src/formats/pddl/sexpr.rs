//! The chumsky grammar of words, lists and comments.
//!
//! The grammar accepts every text and never backtracks. Unbalanced or too deep parentheses are
//! noted in its state, so that the tree is at hand to guess which parenthesis was forgotten.

use chumsky::error::EmptyErr;
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use super::syntax::Name;
use super::{Reporter, Span};
use crate::base::error::{Error, Result};

/// Published tasks nest about ten deep. Every later pass recurses this far at most, which fits
/// the stack of a spawned thread.
pub(crate) const NESTING_LIMIT: usize = 500;

#[derive(Debug)]
pub(super) enum Sexpr<'a> {
    Word(Name<'a>),
    List(Vec<Sexpr<'a>>, Span),
}

impl<'a> Sexpr<'a> {
    pub fn span(&self) -> Span {
        match self {
            Self::Word(name) => name.span,
            Self::List(_, span) => *span,
        }
    }

    pub fn as_word(&self) -> Option<Name<'a>> {
        match self {
            Self::Word(name) => Some(*name),
            Self::List(..) => None,
        }
    }

    pub fn as_list(&self) -> Option<&[Self]> {
        match self {
            Self::Word(_) => None,
            Self::List(items, _) => Some(items),
        }
    }

    /// The first word of a list, and the items after it.
    pub fn as_form(&self) -> Option<(Name<'a>, &[Self])> {
        let (head, rest) = self.as_list()?.split_first()?;
        Some((head.as_word()?, rest))
    }
}

#[derive(Default)]
struct Parentheses {
    depth: usize,
    too_deep: Option<Span>,
    unclosed: Option<Span>,
}

type Extra = extra::Full<EmptyErr, SimpleState<Parentheses>, ()>;

/// The top-level items of the reporter's `file`, whose lower-case text is `text`.
pub(super) fn parse<'a>(text: &'a str, file: usize, reporter: &Reporter) -> Result<Vec<Sexpr<'a>>> {
    let mut state = SimpleState(Parentheses::default());
    let parsed = grammar(text, file).parse_with_state(text.as_bytes(), &mut state).into_output();
    let (items, stray) = parsed.unwrap_or_default();
    if let Some(span) = state.too_deep {
        let message = format!("parentheses are nested deeper than the limit of {NESTING_LIMIT}");
        return Err(reporter.error(span, message));
    }
    if let Some(span) = state.unclosed {
        let span = section_that_swallows_another(&items).unwrap_or(span);
        return Err(reporter.error(span, "this `(` is never closed"));
    }
    if let Some(error) = closed_too_early(&items, reporter) {
        return Err(error);
    }
    stray.map_or(Ok(items), |span| Err(reporter.error(span, "this `)` closes nothing")))
}

/// The error for a section that comes after the end of its definition.
fn closed_too_early(items: &[Sexpr], reporter: &Reporter) -> Option<Error> {
    let keyword = |item: &Sexpr<'_>| item.as_word().is_some_and(|word| word.text.starts_with(':'));
    let pair = items.windows(2).find(|pair| is_section(&pair[1]) || keyword(&pair[1]))?;
    let (_, sections) = pair[0].as_form().filter(|(head, _)| head.text == "define")?;
    let kind = sections.first()?.as_form()?.0.text;
    let left_out = pair[1].as_list().unwrap_or(&pair[1..]).iter().take(2).map_while(Sexpr::as_word);
    let left_out: Vec<_> = left_out.map(|word| reporter.spelling(word.span)).collect();
    let message = format!(
        "the {kind} closes here, which leaves `{}` on line {} outside it",
        left_out.join(" "),
        reporter.line(pair[1].span())
    );
    let culprit = sections.iter().find(|item| keyword(item));
    let help = match culprit.map(Sexpr::span) {
        Some(span) => format!(
            "there is a `)` too many before `{}` on line {}",
            reporter.spelling(span),
            reporter.line(span)
        ),
        None => "there is a `)` too many, here or shortly before".into(),
    };
    Some(Error::Input(reporter.at(pair[0].span().last(), message).with_help(help)))
}

/// Gives the items up to the first `)` that closes nothing, and the place of that.
fn grammar<'a>(
    text: &'a str,
    file: usize,
) -> impl Parser<'a, &'a [u8], (Vec<Sexpr<'a>>, Option<Span>), Extra> {
    let place = move |span: SimpleSpan| Span::new(file, span.into_range());
    let byte = |test: fn(u8) -> bool| any::<&[u8], Extra>().filter(move |&byte| test(byte));

    let spaces = any().filter(u8::is_ascii_whitespace).repeated();
    let line_comment = just(b';').then(byte(|byte| byte != b'\n').repeated()).ignored();
    let lisp_comment = just(b"#|")
        .then(any().and_is(just(b"|#").not()).repeated())
        .then(just(b"|#").or_not())
        .ignored();
    let blank = spaces.then(line_comment.or(lisp_comment).then(spaces).repeated());

    // A `?` always starts a word, since people write `?from?to`.
    let in_word = |byte: &u8| !byte.is_ascii_whitespace() && !matches!(byte, b'(' | b')' | b';');
    let word = any()
        .filter(in_word)
        .then(any().filter(move |byte| in_word(byte) && *byte != b'?').repeated())
        .to_span()
        .map(move |span: SimpleSpan| {
            Sexpr::Word(Name { text: &text[span.into_range()], span: place(span) })
        });

    let open = just::<_, &[u8], Extra>(b'(').try_map_with(move |_, extra| {
        let span = place(extra.span());
        let parentheses = extra.state();
        if parentheses.depth == NESTING_LIMIT {
            parentheses.too_deep = Some(span);
            return Err(EmptyErr::default());
        }
        parentheses.depth += 1;
        Ok(())
    });
    let items = recursive(|items| {
        let list = open.ignore_then(items).then(just(b')').or_not()).map_with(
            move |(items, close): (_, Option<u8>), extra| {
                let span = place(extra.span());
                let parentheses: &mut SimpleState<Parentheses> = extra.state();
                parentheses.depth -= 1;
                parentheses.unclosed = parentheses.unclosed.or(close.is_none().then_some(span));
                Sexpr::List(items, span)
            },
        );
        blank.ignore_then(word.or(list).then_ignore(blank).repeated().collect())
    });
    items.then(any().to_span().map(place).or_not()).then_ignore(any().repeated())
}

fn is_section(item: &Sexpr) -> bool {
    item.as_form().is_some_and(|(head, _)| head.text.starts_with(':'))
}

/// A forgotten `)` shows only at the end of the file, but it lies in the first section that
/// seems to hold another.
fn section_that_swallows_another(definitions: &[Sexpr]) -> Option<Span> {
    fn holds_section(item: &Sexpr) -> bool {
        item.as_list()
            .unwrap_or_default()
            .iter()
            .any(|part| is_section(part) || holds_section(part))
    }
    let mut sections = definitions.last()?.as_list()?.iter();
    sections.find(|section| is_section(section) && holds_section(section)).map(Sexpr::span)
}
