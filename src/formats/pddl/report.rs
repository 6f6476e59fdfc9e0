//! Places in the files of a task, and the errors and warnings that point at them.

use std::cell::RefCell;
use std::ops::Range;

use super::syntax::Name;
use crate::base::error::Error;
use crate::base::source::{Diagnostic, Source, did_you_mean};

/// More warnings of one kind would push the others off the screen.
const MOST_OF_A_KIND: usize = 5;

/// A range of bytes in one of a [`Reporter`]'s files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    file: u32,
    start: u32,
    end: u32,
}

impl Span {
    pub(super) fn new(file: usize, bytes: Range<usize>) -> Self {
        Self { file: file as u32, start: bytes.start as u32, end: bytes.end as u32 }
    }

    /// The same place without its first `bytes`.
    pub(super) fn skipping(self, bytes: usize) -> Self {
        Self { start: self.start + bytes as u32, ..self }
    }

    /// The last byte, which for a list is its `)`.
    pub(super) fn last(self) -> Self {
        Self { start: self.end - 1, ..self }
    }

    fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// What published files get away with. Most kinds are reported once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quirk {
    Costs,
    DoubtfulCost,
    Durative,
    IdleAction,
    IgnoredNumbers,
    IgnoredValue,
    IllTypedFact,
    OtherDomainName,
    OtherGoalKind,
    ProblemObjectInDomain,
    RepeatedAlternative,
    RepeatedDeclaration,
    SeveralGoals,
    StrayFact,
    UndeclaredType,
    UndeclaredVariable,
    UnknownRequirement,
    VaryingCost,
}

pub(crate) struct Reporter<'a> {
    sources: &'a [Source],
    warnings: RefCell<Vec<(Quirk, Diagnostic)>>,
}

impl<'a> Reporter<'a> {
    pub fn new(sources: &'a [Source]) -> Self {
        Self { sources, warnings: RefCell::default() }
    }

    /// The text as the user typed it.
    pub fn spelling(&self, span: Span) -> &'a str {
        &self.sources[span.file as usize].text()[span.bytes()]
    }

    pub fn at(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at(&self.sources[span.file as usize], span.bytes())
    }

    /// A message about the text at `span`, which takes the place of `{}` in `template`.
    pub fn about(&self, span: Span, template: &str) -> Diagnostic {
        self.at(span, template.replacen("{}", &format!("`{}`", self.spelling(span)), 1))
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error::Input(self.at(span, message))
    }

    /// An error that names a word; see [`Reporter::about`].
    pub fn error_about(&self, name: Name, template: &str) -> Error {
        Error::Input(self.about(name.span, template))
    }

    /// Refuses `features`, which is a plural.
    pub fn unsupported(&self, span: Span, features: &str) -> Error {
        Error::Unsupported(self.at(span, format!("{features} are not supported")))
    }

    pub fn object_fluent(&self, function: Name) -> Error {
        let name = self.spelling(function.span);
        self.unsupported(function.span, &format!("object fluents such as `{name}`"))
    }

    pub fn changing_number(&self, function: Name) -> Error {
        let name = self.spelling(function.span);
        self.unsupported(function.span, &format!("numbers that change, such as `{name}`,"))
    }

    /// Says that `name` is no known `kind`, and offers the nearest that is.
    pub fn unknown<'n>(
        &self,
        kind: &str,
        name: Name,
        known: impl IntoIterator<Item = &'n str>,
    ) -> Diagnostic {
        self.about(name.span, &format!("unknown {kind} {{}}"))
            .with_help_if_any(did_you_mean(name.text, known))
    }

    pub fn warn(&self, quirk: Quirk, warning: impl FnOnce() -> Diagnostic) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.iter().all(|(reported, _)| *reported != quirk) {
            warnings.push((quirk, warning()));
        }
    }

    /// As [`Reporter::warn`], for a kind of which the first few different cases are all reported.
    pub fn warn_each(&self, quirk: Quirk, warning: impl FnOnce() -> Diagnostic) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.iter().filter(|(reported, _)| *reported == quirk).count() < MOST_OF_A_KIND {
            warnings.push((quirk, warning()));
        }
    }

    /// The number of the line on which `span` starts.
    pub fn line(&self, span: Span) -> usize {
        self.sources[span.file as usize].text()[..span.start as usize].matches('\n').count() + 1
    }

    pub fn into_warnings(self) -> Vec<Diagnostic> {
        self.warnings.into_inner().into_iter().map(|(_, warning)| warning).collect()
    }
}
