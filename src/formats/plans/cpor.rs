//! Reads CPOR's Graphviz output. An action is labelled `3)move~a~b`, a sensing action leads to
//! boxes labelled `True` and `False`, and `_nil` points at the root.

use rustc_hash::FxHashMap;

use super::draft::{Draft, Labels, Slot, Test};
use super::lines::Lines;
use crate::base::error::Result;

/// `None` if the lines hold no such graph.
pub(super) fn parse(lines: Lines) -> Option<Result<Draft>> {
    Some(parse_graph(lines.after("digraph contingent_plan")?.before("}")))
}

fn parse_graph(lines: Lines) -> Result<Draft> {
    let (mut draft, mut labels) = (Draft::default(), Labels::default());
    let mut edges = Vec::new();
    let mut actions = FxHashMap::default();
    let mut outcomes = FxHashMap::default();
    for line in lines.trimmed().filter(|line| !line.is_empty()) {
        let subject = line.split(['[', ';']).next().unwrap_or(line).trim();
        if let Some((from, to)) = subject.split_once("->") {
            edges.push((from.trim(), to.trim()));
            continue;
        }
        if is_start(subject) {
            continue;
        }
        let label = line.split('"').nth(1).ok_or_else(|| lines.error(line, "expected a label"))?;
        let label = label.split_once(')').map_or(label, |(_, name)| name).trim();
        if let Ok(value) = label.to_lowercase().parse::<bool>() {
            outcomes.insert(subject, value);
        } else if label.eq_ignore_ascii_case("Goal") {
            labels.define(subject, None, lines)?;
        } else {
            let node = draft.add(&format!("({})", label.replace('~', " ")));
            labels.define(subject, Some(node), lines)?;
            actions.insert(subject, node);
        }
    }

    let after_outcome: FxHashMap<_, _> = edges.iter().copied().collect();
    for (from, to) in edges.into_iter().filter(|(from, _)| !outcomes.contains_key(from)) {
        match (actions.get(from), outcomes.get(to)) {
            (Some(&node), Some(&value)) => {
                let slot = draft.branch(node, Test::Sensed(value));
                after_outcome.get(to).into_iter().for_each(|next| labels.jump(slot, next));
            }
            (Some(&node), None) => labels.jump(Slot::after(node), to),
            (None, _) if is_start(from) => labels.jump(Slot::Root, to),
            (None, _) => return Err(lines.error(from, "this edge starts at no action")),
        }
    }
    labels.resolve(draft, lines)
}

fn is_start(id: &str) -> bool {
    id.eq_ignore_ascii_case("_nil")
}
