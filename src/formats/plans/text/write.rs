//! Writes the `text` format.

use std::fmt::Write;

use super::STEP_COMMENT_END;
use crate::formats::plans::format::{ELSE, condition, node_name};
use crate::model::plan::{Next, NodeId, Plan, Target};
use crate::model::theory::Theory;

/// A branch nested deeper than this moves out under a label. Lines then stay on the screen, the
/// text stays linear in the plan, and the writer's recursion is bounded.
const DEEPEST_NESTING: usize = 8;

pub(in crate::formats::plans) fn write(plan: &Plan, theory: &Theory) -> String {
    let is_sequence = plan.as_sequence().is_some();
    let mut out = if is_sequence { sequence(plan, theory) } else { branching(plan, theory) };
    if let Some(cost) = theory.cost_decimals.and(plan.cost(theory)) {
        let _ = writeln!(out, "; cost = {cost} (general cost)");
    } else if is_sequence {
        let _ = writeln!(out, "; cost = {} (unit cost)", plan.size());
    }
    out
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
    out
}

fn branching(plan: &Plan, theory: &Theory) -> String {
    let labels = &labels(plan);
    let mut writer = Writer { plan, theory, labels, out: String::new() };
    for id in (0..labels.len()).map(NodeId::new) {
        if let Some(label) = &labels[id.index()] {
            let gap = if writer.out.is_empty() { "" } else { "\n" };
            let _ = writeln!(writer.out, "{gap}{label}:");
        } else if Some(id) != plan.root() {
            continue;
        }
        writer.node_and_rest(id, 0);
    }
    writer.out
}

/// Names the nodes that open a part: those that a loop comes back to, those with several parents,
/// and those nested too deeply. Only a `goto` to a loop leads up the page.
fn labels(plan: &Plan) -> Vec<Option<String>> {
    let count = plan.nodes().len();
    let mut opens_loop = vec![false; count];
    for (i, node) in plan.nodes().iter().enumerate() {
        node.next.targets().flatten().for_each(|to| opens_loop[to.index()] |= to.index() <= i);
    }
    let (mut parents, mut depths) = (vec![0u32; count], vec![0; count]);
    let mut labels = vec![None; count];
    let mut parts = 0;
    for (i, node) in plan.nodes().iter().enumerate() {
        if opens_loop[i] || parents[i] > 1 || depths[i] > DEEPEST_NESTING {
            parts += 1;
            let kind = if opens_loop[i] { "loop" } else { "part" };
            (labels[i], depths[i]) = (Some(format!("{kind}-{parts}")), 0);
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
    labels: &'a [Option<String>],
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
            self.line(depth, node_name(node, theory));
            match &node.next {
                Next::Then(target) => current = self.jump_or_continue(*target, depth),
                Next::Branches(branches) => {
                    for branch in branches {
                        let condition = condition(branch, theory);
                        // An `else` is read as such only after an `if`.
                        match (condition == ELSE, std::ptr::eq(branch, &branches[0])) {
                            (true, true) => self.line(depth, "if:"),
                            (true, false) => self.line(depth, format_args!("{ELSE}:")),
                            _ => self.line(depth, format_args!("if {condition}:")),
                        }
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
        let Some(label) = &self.labels[target?.index()] else { return target };
        self.line(depth, format_args!("goto {label}"));
        None
    }
}
