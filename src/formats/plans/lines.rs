//! What the readers of the line-based formats share: finding a plan amid a planner's log,
//! splitting off parenthesised terms, and errors that point into the file.

use crate::base::error::{Error, Result};
use crate::base::source::{Diagnostic, Source};

/// A run of whole lines of a plan file.
#[derive(Clone, Copy)]
pub(super) struct Lines<'a> {
    source: &'a Source,
    text: &'a str,
}

impl<'a> Lines<'a> {
    pub fn of(source: &'a Source) -> Self {
        Self { source, text: source.text() }
    }

    pub fn text(self) -> &'a str {
        self.text
    }

    /// Each line with its indentation, but without its end.
    pub fn indented(self) -> impl Iterator<Item = &'a str> {
        self.text.lines()
    }

    /// Each line without the white space around it.
    pub fn trimmed(self) -> impl Iterator<Item = &'a str> {
        self.indented().map(str::trim)
    }

    /// The lines after the first that starts with `marker`.
    pub fn after(self, marker: &str) -> Option<Self> {
        let line = self.find(marker)?;
        let rest = &self.text[offset(self.text, line)..];
        Some(Self { text: &rest[rest.find('\n').map_or(rest.len(), |end| end + 1)..], ..self })
    }

    /// The lines before the first that starts with `marker`, or all of them.
    pub fn before(self, marker: &str) -> Self {
        let end = self.find(marker).map_or(self.text.len(), |line| offset(self.text, line));
        Self { text: &self.text[..end], ..self }
    }

    fn find(self, marker: &str) -> Option<&'a str> {
        self.trimmed().find(|line| without_prefix(line, marker).is_some())
    }

    /// A message about `piece`, which is a slice of the file.
    pub fn diagnostic(self, piece: &str, message: impl Into<String>) -> Diagnostic {
        let start = offset(self.source.text(), piece);
        Diagnostic::new(message).at(self.source, start..start + piece.len())
    }

    /// Bad input at `piece`, which is a slice of the file.
    pub fn error(self, piece: &str, message: impl Into<String>) -> Error {
        Error::Input(self.diagnostic(piece, message))
    }

    /// Splits the parenthesised terms off the front of `text`, and returns them and the rest.
    pub fn terms(self, text: &'a str) -> Result<(Vec<&'a str>, &'a str)> {
        let (mut terms, mut rest) = (Vec::new(), text.trim());
        while rest.starts_with('(') {
            let (term, after) = split_term(rest).ok_or_else(|| {
                self.error(rest, "expected a name and its arguments in balanced parentheses")
            })?;
            terms.push(term);
            rest = after.trim_start();
        }
        Ok((terms, rest))
    }
}

fn offset(whole: &str, piece: &str) -> usize {
    piece.as_ptr().addr() - whole.as_ptr().addr()
}

/// What follows `prefix`, in any letter case, at the start of `text`.
pub(super) fn without_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest.trim_start())
}

/// Splits `(name ...)` off the front of `text`.
pub(crate) fn split_term(text: &str) -> Option<(&str, &str)> {
    if text.strip_prefix('(')?.trim_start().starts_with(['(', ')']) {
        return None;
    }
    let mut depth = 0;
    let end = text.bytes().position(|byte| {
        depth += isize::from(byte == b'(') - isize::from(byte == b')');
        depth == 0
    })?;
    Some(text.split_at(end + 1))
}

/// Splits `12: rest` into the number and the rest.
pub(super) fn split_number<N: std::str::FromStr>(line: &str) -> Option<(N, &str)> {
    let (number, rest) = line.split_once(':')?;
    Some((number.trim().parse().ok()?, rest.trim()))
}
