//! The chumsky grammar of `.ack`: facts made of ground terms and lists, as in Prolog.

use std::borrow::Cow;
use std::ops::Range;

use chumsky::error::Cheap;
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use crate::base::error::{Error, Result};
use crate::base::source::{Diagnostic, Source};

/// A connective takes two levels, as in `or([`, so this admits whatever the PDDL reader does.
const NESTING_LIMIT: usize = 2 * crate::formats::pddl::NESTING_LIMIT;

pub(super) struct Term<'a> {
    pub head: Head<'a>,
    pub parts: Vec<Term<'a>>,
    pub span: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Head<'a> {
    Word(&'a str),
    /// The text between the quotes, still escaped. It is always a name and never a keyword.
    Quoted(&'a str),
    List,
}

impl<'a> Term<'a> {
    /// The parts, if this is `word(...)`.
    pub fn arguments_of(&self, word: &str) -> Option<&[Self]> {
        (self.head == Head::Word(word) && !self.parts.is_empty()).then_some(&self.parts[..])
    }

    pub fn as_list(&self) -> Option<&[Self]> {
        (self.head == Head::List).then_some(&self.parts[..])
    }

    /// The members, if this is `word([...])`.
    pub fn members_of(&self, word: &str) -> Option<&[Self]> {
        match self.arguments_of(word)? {
            [list] => list.as_list(),
            _ => None,
        }
    }

    /// The name that the term begins with.
    pub fn word(&self) -> Option<Cow<'a, str>> {
        match self.head {
            Head::Word(word) => Some(word.into()),
            Head::Quoted(text) => {
                let mut characters = text.chars();
                let next = || {
                    characters.next().map(|c| if c == '\\' { characters.next() } else { Some(c) })
                };
                Some(std::iter::from_fn(next).flatten().collect())
            }
            Head::List => None,
        }
    }
}

/// The state is the number of brackets that are open, which a failed parse leaves as it was.
type Extra = extra::Full<Cheap, SimpleState<usize>, ()>;

/// The facts of `source`, whose lower-case text is `text`.
pub(super) fn parse<'a>(text: &'a str, source: &Source) -> Result<Vec<Term<'a>>> {
    let mut depth = SimpleState(0);
    grammar(text).parse_with_state(text.as_bytes(), &mut depth).into_result().map_err(|errors| {
        let at = errors.first().map_or(0, |error| error.span().start);
        let at = (0..=at).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        Error::Input(syntax_error(source, at, *depth))
    })
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-') || !byte.is_ascii()
}

fn grammar<'a>(text: &'a str) -> impl Parser<'a, &'a [u8], Vec<Term<'a>>, Extra> {
    let byte = |test: fn(u8) -> bool| any::<&[u8], Extra>().filter(move |&byte| test(byte));
    let spaces = byte(|byte| byte.is_ascii_whitespace()).repeated();
    let comment = just(b'%').then(byte(|byte| byte != b'\n').repeated());
    let blank = spaces.then(comment.then(spaces).repeated());
    let mark = move |mark: u8| just(mark).then(blank).ignored();

    let slice = move |span: SimpleSpan| &text[span.into_range()];
    let word = byte(is_word_byte).repeated().at_least(1).to_span().map(slice).map(Head::Word);
    let quoted = move |quote: u8| {
        let escaped = just(b'\\').then(byte(|byte| byte != b'\n')).ignored();
        let inside = escaped.or(none_of([quote, b'\\', b'\n']).ignored()).repeated();
        inside.to_span().map(slice).map(Head::Quoted).delimited_by(just(quote), just(quote))
    };
    let name = choice((word, quoted(b'\''), quoted(b'"')));

    let term = recursive(move |term| {
        let between = move |open: u8, close: u8, at_least: usize| {
            let open = just::<_, &[u8], Extra>(open).try_map_with(|_, extra| {
                **extra.state() += 1;
                if **extra.state() > NESTING_LIMIT { Err(Cheap::new(extra.span())) } else { Ok(()) }
            });
            let members = Parser::then_ignore(Clone::clone(&term), blank);
            let members = members.separated_by(mark(b',')).at_least(at_least).collect::<Vec<_>>();
            members.delimited_by(open.then(blank), just(close)).try_map_with(|members, extra| {
                **extra.state() -= 1;
                Ok(members)
            })
        };
        let arguments = blank.ignore_then(between(b'(', b')', 1)).or_not();
        let named = name.then(arguments.map(Option::unwrap_or_default));
        let list = between(b'[', b']', 0).map(|members| (Head::List, members));
        named.or(list).map_with(|(head, parts), extra| {
            let span: SimpleSpan = extra.span();
            Term { head, parts, span: span.into_range() }
        })
    });
    blank.ignore_then(term.then_ignore(blank.then(mark(b'.'))).repeated().collect())
}

/// Says what is wrong at byte `at`, the furthest that the grammar came, inside `depth` brackets.
fn syntax_error(source: &Source, at: usize, depth: usize) -> Diagnostic {
    let (before, rest) = source.text().split_at(at);
    let found = rest.chars().next();
    // A forgotten mark shows only at the next fact, but it belongs after the last bracket.
    let after_bracket = before.rfind([')', ']']).map_or(at, |bracket| bracket + 1);
    let starts_term = found.is_none_or(|c| c.is_alphanumeric() || c == '_');
    let (at, message) = match found {
        _ if depth > NESTING_LIMIT => {
            (at, format!("brackets are nested deeper than the limit of {NESTING_LIMIT}"))
        }
        _ if rest.starts_with(":-") || rest.starts_with("..") => {
            (at, "an `.ack` file holds ground facts only, without rules or ranges".into())
        }
        _ if depth == 0 && starts_term => (after_bracket, "expected `.` after this fact".into()),
        None => (before.trim_end().len(), "the file ends inside a fact".into()),
        Some('\n') => (at, "this quote is never closed".into()),
        Some('.') if depth > 0 => (at, "a `)` or `]` is missing before this `.`".into()),
        Some(_) if starts_term => (at, "expected `,`, `)` or `]` before this".into()),
        Some(other) => (at, format!("unexpected `{other}`")),
    };
    Diagnostic::new(message).at(source, at..at)
}
