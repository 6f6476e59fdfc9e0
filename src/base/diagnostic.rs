//! Errors and warnings, and how they are shown.

use std::fmt;
use std::ops::Range;

use ariadne::{Color, Config, Label, Report, ReportKind};

use super::source::Source;

/// Characters shown on either side of a fault: generated files put a whole task on one line.
const CONTEXT: usize = 60;
/// Messages quote the input, which may be one endless word.
const LONGEST_MESSAGE: usize = 600;
/// Ariadne keeps a record for every line before the fault. Further down, no excerpt is drawn.
const MOST_DRAWN_LINES: usize = 1_000_000;

/// An error or a warning, with its place when it has one.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    message: String,
    place: Option<(Source, Range<usize>)>,
    help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: shown(&message.into(), LONGEST_MESSAGE), place: None, help: None }
    }

    /// Points at a byte range of `source`.
    pub(crate) fn at(mut self, source: &Source, span: Range<usize>) -> Self {
        let text = source.text();
        let boundary = |at: usize| {
            (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
        };
        self.place =
            Some((source.clone(), boundary(span.start)..boundary(span.end.max(span.start))));
        self
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        self.with_help_if_any(Some(help.into()))
    }

    pub(crate) fn with_help_if_any(mut self, help: Option<String>) -> Self {
        self.help = help.map(|help| shown(&help, LONGEST_MESSAGE));
        self
    }

    /// The message with an excerpt of the file, for standard error. It has no final newline.
    pub fn render(&self, colour: bool) -> String {
        let Some((source, span)) = &self.place else { return self.to_string() };
        let (line, column) = position(source, span.start);
        if line > MOST_DRAWN_LINES {
            return self.to_string();
        }
        // Empty lines stand in for the earlier ones, so that the excerpt gets its true number.
        let (excerpt, marked) = excerpt(source.text(), span);
        let excerpt = ariadne::Source::from("\n".repeat(line - 1) + &excerpt);
        let marked = marked.start + line - 1..marked.end + line - 1;
        let label = Label::new(marked.clone())
            .with_color(Color::Red)
            .with_message(self.help.as_deref().unwrap_or("here"));
        let report = Report::build(ReportKind::Error, marked)
            .with_config(Config::new().with_color(colour))
            .with_label(label);
        let mut drawn = Vec::new();
        if report.finish().write(excerpt, &mut drawn).is_err() {
            return self.to_string();
        }
        // Ariadne's two heading lines would count columns in the excerpt and not in the file.
        let drawn = String::from_utf8_lossy(&drawn);
        let body: Vec<_> = drawn.lines().skip(2).map(str::trim_end).collect();
        format!("{}:{line}:{column}: {}\n{}", source.name(), self.message, body.join("\n"))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((source, span)) = &self.place {
            write!(f, "{}:{}: ", source.name(), position(source, span.start).0)?;
        }
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, " ({help})"))
    }
}

/// The line and the column of a byte, both counted from 1.
fn position(source: &Source, at: usize) -> (usize, usize) {
    let before = &source.text()[..at];
    let column = before.chars().rev().take_while(|&character| character != '\n').count();
    (before.matches('\n').count() + 1, column + 1)
}

/// The part of the first line of `span` that is shown, and which of its characters to mark.
fn excerpt(text: &str, span: &Range<usize>) -> (String, Range<usize>) {
    let line_start = text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
    let line_end = text[span.start..].find('\n').map_or(text.len(), |length| span.start + length);
    let end = span.end.min(line_end);
    let backwards: String = text[line_start..span.start].chars().rev().take(CONTEXT + 1).collect();
    let before: String = shown(&backwards, CONTEXT).chars().rev().collect();
    let marked = shown(&text[span.start..end], CONTEXT);
    let after = shown(&text[end..line_end], CONTEXT);
    let start = before.chars().count();
    // The added space gives a fault at the end of a line something to point at.
    (format!("{before}{marked}{after} "), start..start + marked.chars().count().max(1))
}

/// At most `limit` characters of `text`, with none that a terminal would obey.
fn shown(text: &str, limit: usize) -> String {
    let harmless = |character: char| match character {
        '\t' | '\n' => character,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    let mut characters = text.chars();
    let mut shown: String = characters.by_ref().take(limit).map(harmless).collect();
    shown.extend(characters.next().map(|_| '…'));
    shown
}
