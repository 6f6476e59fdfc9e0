//! The `dot` format, for Graphviz.

use std::fmt::Write;

use super::format::condition;
use crate::model::plan::{Next, Plan, Target};
use crate::model::theory::Theory;

/// An edge that closes a loop has no say in the rows, so the root stays on top.
const RETURN: &str = "style=dashed, constraint=false";

pub(super) fn write(plan: &Plan, theory: &Theory) -> String {
    let mut out = String::from("digraph plan {\n  node [shape=box];\n");
    let id = |target: Target| target.map_or("goal".into(), |id| format!("n{}", id.index()));
    for (i, node) in plan.nodes().iter().enumerate() {
        let label = quoted(&plan.caption(i, theory));
        let closes_loop = |target: Target| target.is_some_and(|to| to.index() <= i);
        match &node.next {
            Next::Then(target) => {
                let style =
                    if closes_loop(*target) { format!(" [{RETURN}]") } else { String::new() };
                let _ = writeln!(out, "  n{i} [label={label}];\n  n{i} -> {}{style};", id(*target));
            }
            Next::Branches(branches) => {
                let look = if node.act().is_some() { "style=rounded" } else { "shape=diamond" };
                let _ = writeln!(out, "  n{i} [label={label}, {look}];");
                for branch in branches {
                    let label = quoted(&condition(branch, theory));
                    let style = if closes_loop(branch.next) {
                        format!(", {RETURN}")
                    } else {
                        String::new()
                    };
                    let _ = writeln!(out, "  n{i} -> {} [label={label}{style}];", id(branch.next));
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
