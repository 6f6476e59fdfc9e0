//! The plan formats: choosing a writer by name, and a reader by a file's content.

use super::draft::Draft;
use super::lines::Lines;
use super::{cpor, dot, ff, ipc, json, pond, svg, text};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::model::plan::{Branch, Node, Plan};
use crate::model::theory::Theory;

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

    /// Contingent-FF's tree, which [`Format::Ff`] gives only for a task with sensing.
    pub(crate) fn write_ff_tree(&self, theory: &Theory) -> Result<String> {
        ff::write_tree(self, theory)
    }

    /// Refuses a plan with loops or tests on behalf of a format that has neither.
    pub(super) fn require_plain(&self, format: &str) -> Result<()> {
        if !self.is_controller() {
            return Ok(());
        }
        let parts = if self.has_loops() { "loops" } else { "tests" };
        Err(cannot_hold(format, &format!("this plan has {parts}")))
    }

    /// What a picture shows for the node at `index`: its action, after its step if it has one.
    pub(super) fn caption(&self, index: usize, theory: &Theory) -> String {
        let name = node_name(&self.nodes()[index], theory);
        self.steps().map_or_else(|| name.into(), |steps| format!("{}: {name}", steps[index]))
    }
}

pub(super) fn cannot_hold(format: &str, why: &str) -> Error {
    Error::unsupported(format!("{why}, which {format} cannot hold; use --format json or text"))
}

/// What people are shown in place of the action of a test node.
pub(super) const TEST: &str = "test";
/// What people are shown for a branch that takes whatever is left.
pub(super) const ELSE: &str = "else";

pub(super) fn node_name<'a>(node: &Node, theory: &'a Theory) -> &'a str {
    node.act().map_or(TEST, |action| &theory.action(action).name)
}

/// When a branch is taken, for people.
pub(super) fn condition(branch: &Branch, theory: &Theory) -> String {
    if branch.observed.is_empty() { ELSE.into() } else { literal_names(branch, theory).join(" ") }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::plans::read;
    use crate::formats::task::Task;
    use crate::model::plan::{Next, NodeId};
    use crate::model::theory::ActionId;

    #[test]
    fn plans_of_100_000_nodes_are_written_in_linear_space_and_read_back() {
        const SIZE: usize = 100_000;
        let pddl =
            "(define (domain d) (:predicates (p)) (:action toss :effect (nondet (p)) :observe (p)))
            (define (problem p) (:domain d) (:init) (:goal (and)))";
        let task = Task::parse(&[Source::new("task", pddl)]).unwrap();
        let theory = task.theory().unwrap();
        let action = ActionId::new(0);
        let branch = |value, next: usize| Branch {
            observed: vec![theory.action(action).observes[0].is(value)],
            next: (next < SIZE).then(|| NodeId::new(next)),
        };
        let chain_with_skips = |skip| {
            let next = |i| Next::Branches(vec![branch(true, i + 1), branch(false, i + skip)]);
            let nodes: Vec<_> = (0..SIZE).map(|i| Node { action, next: next(i) }).collect();
            Plan::from_graph(&nodes, Some(NodeId::new(0))).unwrap()
        };
        for (plan, readable) in [
            (Plan::sequence(&vec![action; SIZE]), [Format::Text, Format::Ipc]),
            (chain_with_skips(SIZE), [Format::Text, Format::Ff]),
            (chain_with_skips(500), [Format::Text, Format::Json]),
        ] {
            for format in readable.into_iter().chain([Format::Dot, Format::Svg]) {
                let text = plan.write(&theory, format).unwrap();
                assert!(text.len() < 1500 * SIZE, "{format:?}");
                if readable.contains(&format) {
                    let reading =
                        read(Default::default(), &task, &Source::new("plan", &text), None).unwrap();
                    assert!(reading.plan.as_ref() == Ok(&plan), "{format:?}");
                }
            }
        }
    }
}
