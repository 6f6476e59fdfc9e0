//! The `json` format: the plan graph as it is, one node a line.

use serde::{Deserialize, Deserializer, Serialize};

use super::draft::{Draft, DraftNode, Edge, Test, canonical, literal};
use super::format::literal_names;
use super::lines::{Lines, split_term};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::model::plan::{Branch, Next, NodeId, Plan};
use crate::model::theory::Theory;

const VERSION: u64 = 1;

type Index = Option<usize>;

#[derive(Deserialize)]
#[serde(expecting = "a plan")]
struct JsonPlan {
    version: Option<u64>,
    #[serde(deserialize_with = "Index::deserialize")]
    root: Index,
    nodes: Vec<JsonNode>,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a node")]
struct JsonNode {
    action: Term,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<usize>,
    #[serde(default, deserialize_with = "present", skip_serializing_if = "Option::is_none")]
    next: Option<Index>,
    #[serde(skip_serializing_if = "Option::is_none")]
    branches: Option<Vec<JsonBranch>>,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a branch")]
struct JsonBranch {
    #[serde(rename = "if")]
    literals: Vec<Term>,
    #[serde(deserialize_with = "Index::deserialize")]
    next: Index,
}

/// Tells a key that is `null`, which stops the plan, from one that was forgotten.
fn present<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Index>, D::Error> {
    Index::deserialize(value).map(Some)
}

/// An action or a literal, in parentheses.
#[derive(Serialize, Deserialize)]
#[serde(try_from = "String")]
struct Term(String);

impl TryFrom<String> for Term {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match split_term(text.trim()) {
            Some((term, "")) => Ok(Self(canonical(term))),
            _ => Err(format!("expected a name and its arguments in parentheses, found {text:?}")),
        }
    }
}

pub(super) fn write(plan: &Plan, theory: &Theory) -> String {
    let root = if plan.root().is_some() { "0" } else { "null" };
    let mut out = format!("{{\"version\": {VERSION}, \"root\": {root}, \"nodes\": [");
    for (i, node) in plan.nodes().iter().enumerate() {
        let branch = |branch: &Branch| JsonBranch {
            literals: literal_names(branch, theory).into_iter().map(Term).collect(),
            next: branch.next.map(NodeId::index),
        };
        let (next, branches) = match &node.next {
            Next::Then(target) => (Some(target.map(NodeId::index)), None),
            Next::Branches(branches) => (None, Some(branches.iter().map(branch).collect())),
        };
        let action = Term(theory.action(node.action).name.clone());
        let node = JsonNode { action, step: plan.steps().map(|steps| steps[i]), next, branches };
        out += if i == 0 { "\n  " } else { ",\n  " };
        out += &serde_json::to_string(&node).expect("a node holds only strings and numbers");
    }
    out + "]}\n"
}

pub(super) fn recognises(lines: Lines) -> bool {
    lines.text().trim_start().starts_with(['{', '['])
}

pub(super) fn parse(source: &Source) -> Result<Draft> {
    let (lines, text) = (Lines::of(source), source.text());
    // The second attempt serves a file that is in capitals, keys and all.
    let plan: JsonPlan = serde_json::from_str(text)
        .or_else(|why| serde_json::from_str(&text.to_ascii_lowercase()).map_err(|_| why))
        .map_err(|why| syntax_error(&why, lines))?;
    // serde keeps no places, so a fault that shows only now points at the `nth` use of a key.
    let place = |key: &str, nth: usize| text.matches(key).nth(nth).unwrap_or(&text[..0]);
    if let Some(version) = plan.version.filter(|&version| version != VERSION) {
        let message = format!("this plan has version {version}, and only {VERSION} is known");
        return Err(Error::Unsupported(lines.diagnostic(place("\"version\"", 0), message)));
    }
    let count = plan.nodes.len();
    if let Some(root) = plan.root.filter(|&root| root >= count) {
        return Err(lines.error(place("\"root\"", 0), no_such_node(root, count)));
    }
    let concurrent = plan.nodes.iter().any(|node| node.step.is_some());
    let nodes = plan.nodes.into_iter().enumerate().map(|(i, node)| {
        draft_node(node, count, concurrent)
            .map_err(|why| lines.error(place("\"action\"", i), format!("node {i}: {why}")))
    });
    Ok(Draft { root: plan.root, nodes: nodes.collect::<Result<_>>()? })
}

fn draft_node(node: JsonNode, count: usize, concurrent: bool) -> Result<DraftNode, String> {
    let edge = |branch: JsonBranch| Edge {
        test: Test::Literals(branch.literals.iter().map(|term| literal(&term.0)).collect()),
        next: branch.next,
    };
    let edges = match (node.branches, node.next) {
        (Some(branches), None | Some(None)) => branches.into_iter().map(edge).collect(),
        (None, Some(next)) => vec![Edge { test: Test::Always, next }],
        _ => return Err("expected either \"next\" or \"branches\"".into()),
    };
    if let Some(next) = edges.iter().filter_map(|edge| edge.next).find(|&next| next >= count) {
        return Err(no_such_node(next, count));
    }
    if concurrent && node.step.is_none() {
        return Err("expected a \"step\", since other nodes have one".into());
    }
    Ok(DraftNode { action: node.action.0, step: node.step, edges })
}

fn no_such_node(index: usize, count: usize) -> String {
    format!("there is no node {index} among the plan's {count}")
}

fn syntax_error(why: &serde_json::Error, lines: Lines) -> Error {
    let text = lines.text();
    let line = text.split('\n').nth(why.line().saturating_sub(1)).unwrap_or(&text[text.len()..]);
    let at_column = line.char_indices().take_while(|&(start, _)| start < why.column()).last();
    let piece = at_column.map_or(line, |(start, c)| &line[start..start + c.len_utf8()]);
    let message = why.to_string();
    let message = message.rsplit_once(" at line ").map_or(&message[..], |(what, _)| what);
    lines.error(piece, format!("malformed JSON plan: {message}"))
}
