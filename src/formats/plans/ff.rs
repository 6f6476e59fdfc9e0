//! The `ff` format: Conformant-FF's numbered steps for a task without sensing, and otherwise
//! Contingent-FF's tree, layer by layer. A node of the tree is called `layer||index`, and a
//! sensing action has one son for each value of the one atom that it observes.

use std::fmt::Write;

use super::draft::{Draft, Labels, Slot, Test};
use super::format::cannot_hold;
use super::lines::{Lines, split_number, without_prefix};
use crate::base::error::Result;
use crate::model::plan::{Branch, Next, Node, NodeId, Plan, Target};
use crate::model::theory::{Literal, Theory};

const SEQUENCE_HEADER: &str = "ff: found legal plan as follows";
const TREE_HEADER: &str = "ff: found plan as follows";
/// What the FF family says in place of a plan when the goal holds already.
const EMPTY_PLAN_MARKER: &str = "ff: goal can be simplified to TRUE";
const DIVIDER: &str = "-------------------------------------------------";
const FIELD_SEPARATOR: &str = " --- ";
const LEAF_INDEX: &str = "-1";

/// The tree repeats every shared part. This many nodes make some 60 MB of text.
const LARGEST_TREE: u64 = 1_000_000;

pub(super) fn write(plan: &Plan, theory: &Theory) -> Result<String> {
    match theory.has_sensing() || plan.as_sequence().is_none() {
        true => write_tree(plan, theory),
        false => Ok(write_sequence(plan, theory)),
    }
}

fn name(node: &Node, theory: &Theory) -> String {
    let name = &theory.action(node.action).name;
    name[1..name.len() - 1].to_ascii_uppercase()
}

fn write_sequence(plan: &Plan, theory: &Theory) -> String {
    let mut out = format!("{SEQUENCE_HEADER}\n\n");
    for (i, node) in plan.nodes().iter().enumerate() {
        let margin = if i == 0 { "step" } else { "" };
        let _ = writeln!(out, "{margin:4} {i:4}: {}", name(node, theory));
    }
    out + "\n"
}

pub(super) fn write_tree(plan: &Plan, theory: &Theory) -> Result<String> {
    plan.require_plain("ff")?;
    let unfolded = plan.fold(0, |below| below.fold(1, u64::saturating_add));
    if unfolded > LARGEST_TREE.max(plan.size() as u64) {
        return Err(cannot_hold(
            "ff",
            &format!("as a tree this plan has over {LARGEST_TREE} actions"),
        ));
    }
    let mut out = format!("{TREE_HEADER}\n{DIVIDER}\n");
    let mut layer: Vec<NodeId> = plan.root().into_iter().collect();
    let mut depth = 0;
    while !layer.is_empty() {
        let mut below = Vec::new();
        for (index, node) in layer.iter().map(|&id| plan.node(id)).enumerate() {
            let _ = write!(out, "{depth:3}||{index}{FIELD_SEPARATOR}{}", name(node, theory));
            for (kind, target) in sons(node, theory)? {
                let index = target.map_or(LEAF_INDEX.into(), |_| below.len().to_string());
                let _ = write!(out, "{FIELD_SEPARATOR}{kind}: {}||{index}", depth + 1);
                below.extend(target);
            }
            out.push('\n');
        }
        let _ = writeln!(out, "{DIVIDER}");
        (layer, depth) = (below, depth + 1);
    }
    Ok(out + "\n")
}

fn sons(node: &Node, theory: &Theory) -> Result<Vec<(&'static str, Target)>> {
    let action = theory.action(node.action);
    if let Next::Branches(branches) = &node.next
        && branches.iter().flat_map(|b| &b.observed).any(|l| !action.observes.contains(&l.fluent()))
    {
        return Err(cannot_hold(
            "ff",
            &format!("{} branches on what it does not sense", action.name),
        ));
    }
    let (Next::Branches(branches), Some(atom), 2..) =
        (&node.next, action.observes.first(), node.next.targets().count())
    else {
        return Ok(vec![("SON", node.next.targets().next().flatten())]);
    };
    let son = |value| {
        target_given(atom.is(value), branches)
            .ok_or_else(|| cannot_hold("ff", &format!("{} branches on several atoms", action.name)))
    };
    Ok(vec![("TRUESON", son(true)?), ("FALSESON", son(false)?)])
}

/// Where a valid plan goes on when `known` is observed, if that alone settles it.
fn target_given(known: Literal, branches: &[Branch]) -> Option<Target> {
    let mut target = None;
    for branch in branches.iter().filter(|branch| !branch.observed.contains(&!known)) {
        if *target.get_or_insert(branch.next) != branch.next {
            return None;
        }
        if branch.observed.iter().all(|&literal| literal == known) {
            break;
        }
    }
    Some(target.flatten())
}

/// `None` if the lines hold no plan of the FF family.
pub(super) fn parse(lines: Lines) -> Option<Result<Draft>> {
    let first = lines.trimmed().find(|line| !line.is_empty())?;
    let headless = without_prefix(first, "step").and_then(split_number::<usize>).map(|_| lines);
    let sequence = || lines.after(SEQUENCE_HEADER).or(headless).map(parse_sequence);
    let empty = || lines.after(EMPTY_PLAN_MARKER).map(|_| Ok(Draft::default()));
    lines.after(TREE_HEADER).map(parse_tree).or_else(sequence).or_else(empty)
}

fn parse_sequence(lines: Lines) -> Result<Draft> {
    let mut steps = lines.trimmed().skip_while(|line| line.is_empty()).peekable();
    // An empty plan leaves a bare `step`, or nothing, before the statistics.
    let opens_plan = |line: &&str| {
        let number = without_prefix(line, "step").unwrap_or(line);
        number.starts_with(char::is_numeric)
    };
    if !steps.peek().is_some_and(opens_plan) {
        return Ok(Draft::default());
    }
    let action = |line| match split_number::<usize>(without_prefix(line, "step").unwrap_or(line)) {
        Some((_, action)) if !action.is_empty() => Ok(parenthesised(action)),
        _ => Err(lines.error(line, "expected a step such as 1: DUNK P1")),
    };
    let actions = steps.take_while(|line| !line.is_empty()).map(action);
    Ok(Draft::sequence(actions.collect::<Result<Vec<_>>>()?))
}

fn parenthesised(action: &str) -> String {
    if action.starts_with('(') { action.into() } else { format!("({action})") }
}

fn parse_tree(lines: Lines) -> Result<Draft> {
    let (mut draft, mut labels) = (Draft::default(), Labels::default());
    let tree = lines.before("tree layers:").trimmed().skip_while(|line| line.is_empty());
    for line in tree.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("---")) {
        let malformed =
            || lines.error(line, "expected a node such as 0||0 --- FLUSH --- SON: 1||0");
        let fields: Vec<_> = line.split(FIELD_SEPARATOR).map(str::trim).collect();
        let [id, action, ref sons @ ..] = fields[..] else { return Err(malformed()) };
        let node = draft.add(&parenthesised(action));
        draft.root.get_or_insert(node);
        labels.define(id, Some(node), lines)?;
        let sons = match *sons {
            [only] => vec![(Slot::after(node), without_prefix(only, "SON:"))],
            [yes, no] => vec![
                (draft.branch(node, Test::Sensed(true)), without_prefix(yes, "TRUESON:")),
                (draft.branch(node, Test::Sensed(false)), without_prefix(no, "FALSESON:")),
            ],
            _ => return Err(malformed()),
        };
        for (slot, son) in sons {
            let son = son.ok_or_else(malformed)?;
            if son.split_once("||").ok_or_else(malformed)?.1 != LEAF_INDEX {
                labels.jump(slot, son);
            }
        }
    }
    labels.resolve(draft, lines)
}
