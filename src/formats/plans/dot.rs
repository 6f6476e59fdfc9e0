//! The `dot` format, for Graphviz.

use std::fmt::Write;

use super::format::literal_names;
use crate::model::plan::{Next, Plan, Target};
use crate::model::theory::Theory;

pub(super) fn write(plan: &Plan, theory: &Theory) -> String {
    let mut out = String::from("digraph plan {\n  node [shape=box];\n");
    let id = |target: Target| target.map_or("goal".into(), |id| format!("n{}", id.index()));
    for (i, node) in plan.nodes().iter().enumerate() {
        let label = quoted(&plan.caption(i, theory));
        match &node.next {
            Next::Then(target) => {
                let _ = writeln!(out, "  n{i} [label={label}];\n  n{i} -> {};", id(*target));
            }
            Next::Branches(branches) => {
                let _ = writeln!(out, "  n{i} [label={label}, style=rounded];");
                for branch in branches {
                    let label = quoted(&literal_names(branch, theory).join(" "));
                    let _ = writeln!(out, "  n{i} -> {} [label={label}];", id(branch.next));
                }
            }
        }
    }
    out + "  goal [shape=doublecircle];\n}\n"
}

/// Graphviz gives meaning to backslashes and to HTML entities even inside quotes.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
