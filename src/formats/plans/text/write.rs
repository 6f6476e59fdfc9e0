//! Writes the `text` format.

use std::fmt::Write;

use super::STEP_COMMENT_END;
use crate::formats::plans::format::literal_names;
use crate::model::plan::{Next, NodeId, Plan, Target};
use crate::model::theory::Theory;

/// A branch nested deeper than this moves out under a label. Lines then stay on the screen, the
/// text stays linear in the plan, and the writer's recursion is bounded.
const DEEPEST_NESTING: usize = 8;

pub(in crate::formats::plans) fn write(plan: &Plan, theory: &Theory) -> String {
    match plan.as_sequence() {
        Some(_) => sequence(plan, theory),
        None => branching(plan, theory),
    }
}

fn sequence(plan: &Plan, theory: &Theory) -> String {
    let mut out = String::new();
    for (i, node) in plan.nodes().iter().enumerate() {
        if let Some(steps) = plan.steps()
            && (i == 0 || steps[i - 1] != steps[i])
        {
            let _ = writeln!(out, "; step {}{STEP_COMMENT_END}", steps[i]);
        }
        let _ = writeln!(out, "{}", theory.action(node.action).name);
    }
    let _ = writeln!(out, "; cost = {} (unit cost)", plan.size());
    out
}

fn branching(plan: &Plan, theory: &Theory) -> String {
    let mut writer = Writer { plan, theory, labels: labels(plan), out: String::new() };
    for id in (0..plan.size()).map(NodeId::new) {
        if let Some(label) = writer.labels[id.index()] {
            let _ = writeln!(writer.out, "\npart-{label}:");
        } else if Some(id) != plan.root() {
            continue;
        }
        writer.node_and_rest(id, 0);
    }
    writer.out
}

/// Numbers the nodes that open a part: those with several parents, and those nested too deeply.
/// Parents come before children, so every `goto` leads down the page.
fn labels(plan: &Plan) -> Vec<Option<usize>> {
    let mut parents = vec![0u32; plan.size()];
    let mut depths = vec![0; plan.size()];
    let mut labels = vec![None; plan.size()];
    let mut parts = 0;
    for (i, node) in plan.nodes().iter().enumerate() {
        if parents[i] > 1 || depths[i] > DEEPEST_NESTING {
            parts += 1;
            (labels[i], depths[i]) = (Some(parts), 0);
        }
        for child in node.next.targets().flatten() {
            parents[child.index()] += 1;
            depths[child.index()] = depths[i] + usize::from(matches!(node.next, Next::Branches(_)));
        }
    }
    labels
}

struct Writer<'a> {
    plan: &'a Plan,
    theory: &'a Theory,
    labels: Vec<Option<usize>>,
    out: String,
}

impl Writer<'_> {
    fn line(&mut self, depth: usize, text: impl std::fmt::Display) {
        let _ = writeln!(self.out, "{:indent$}{text}", "", indent = 2 * depth);
    }

    /// Writes `id` and all that follows it, up to the labels.
    fn node_and_rest(&mut self, id: NodeId, depth: usize) {
        let (plan, theory) = (self.plan, self.theory);
        let mut current = Some(id);
        while let Some(node) = current.take().map(|id| plan.node(id)) {
            self.line(depth, &theory.action(node.action).name);
            match &node.next {
                Next::Then(target) => current = self.jump_or_continue(*target, depth),
                Next::Branches(branches) => {
                    for branch in branches {
                        let literals = literal_names(branch, theory).join(" ");
                        self.line(depth, format_args!("if {literals}:"));
                        if branch.next.is_none() {
                            self.line(depth + 1, "stop");
                        } else if let Some(next) = self.jump_or_continue(branch.next, depth + 1) {
                            self.node_and_rest(next, depth + 1);
                        }
                    }
                }
            }
        }
    }

    /// Writes a `goto` if `target` has a label, and otherwise hands it back.
    fn jump_or_continue(&mut self, target: Target, depth: usize) -> Target {
        let Some(label) = self.labels[target?.index()] else { return target };
        self.line(depth, format_args!("goto part-{label}"));
        None
    }
}
