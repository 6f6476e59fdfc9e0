//! The plan formats: choosing a writer by name, and a reader by a file's content.

use super::draft::Draft;
use super::lines::Lines;
use super::{Branch, Plan, cpor, dot, ff, ipc, json, pond, svg, text};
use crate::error::Result;
use crate::source::Source;
use crate::theory::Theory;

/// A way to write a plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// One action a line; branches are indented and shared parts labelled
    #[default]
    Text,
    /// The plan graph, for programs
    Json,
    /// The 2006 competition's format; sequences only
    Ipc,
    /// The output of Conformant-FF or Contingent-FF
    Ff,
    /// A Graphviz graph
    Dot,
    /// A picture
    Svg,
}

impl Plan {
    /// The plan in `format`. `theory` is the one that the plan was found for.
    ///
    /// A format that cannot hold this plan gives [`Error::Unsupported`](crate::Error::Unsupported).
    pub fn write(&self, theory: &Theory, format: Format) -> Result<String> {
        match format {
            Format::Text => Ok(text::write(self, theory)),
            Format::Json => Ok(json::write(self, theory)),
            Format::Ipc => ipc::write(self, theory),
            Format::Ff => ff::write(self, theory),
            Format::Dot => Ok(dot::write(self, theory)),
            Format::Svg => Ok(svg::write(self, theory)),
        }
    }

    /// What a picture shows for the node at `index`: its action, after its step if it has one.
    pub(super) fn caption(&self, index: usize, theory: &Theory) -> String {
        let name = &theory.action(self.nodes()[index].action).name;
        self.steps().map_or_else(|| name.clone(), |steps| format!("{}: {name}", steps[index]))
    }
}

/// A branch's literals as plans spell them.
pub(super) fn literal_names(branch: &Branch, theory: &Theory) -> Vec<String> {
    branch.observed.iter().map(|&literal| theory.literal_name(literal)).collect()
}

/// How the lines start between which T0, T1 and POND print a sequence, amid their logs.
const SEQUENCE_MARKERS: [(&str, &str); 3] = [
    ("Plan:", "PLAN_LENGTH"),
    (";; Plan found:", ";; plan_length"),
    ("start to print plan", "Plan Length is"),
];

/// Parses a plan file of any readable format.
pub(super) fn parse(source: &Source) -> Result<Draft> {
    let lines = Lines::of(source);
    if json::recognises(lines) {
        return json::parse(source);
    }
    if ipc::recognises(lines) {
        return ipc::parse(lines);
    }
    let marked_sequence = || {
        let between = |&(start, end)| Some(lines.after(start)?.before(end));
        SEQUENCE_MARKERS.iter().find_map(between)
    };
    ff::parse(lines)
        .or_else(|| pond::parse(lines))
        .or_else(|| cpor::parse(lines))
        .unwrap_or_else(|| text::parse(marked_sequence().unwrap_or(lines)))
}
