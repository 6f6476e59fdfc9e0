//! The `json` format: the plan graph as it is, one node a line.

use serde::{Deserialize, Deserializer, Serialize};

use super::draft::{Draft, DraftNode, Edge, Test, canonical, literal};
use super::format::literal_names;
use super::lines::{Lines, split_term};
use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::model::plan::{Branch, Next, NodeId, Plan};
use crate::model::theory::Theory;

const PLAIN_VERSION: u64 = 1;
/// Adds edges that close a cycle, and nodes without an action.
const CONTROLLER_VERSION: u64 = 2;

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
    #[serde(skip_serializing_if = "Option::is_none")]
    action: Option<Term>,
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
    let version = if plan.is_controller() { CONTROLLER_VERSION } else { PLAIN_VERSION };
    let mut out = format!("{{\"version\": {version}, \"root\": {root}, \"nodes\": [");
    for (i, node) in plan.nodes().iter().enumerate() {
        let branch = |branch: &Branch| JsonBranch {
            literals: literal_names(branch, theory).into_iter().map(Term).collect(),
            next: branch.next.map(NodeId::index),
        };
        let (next, branches) = match &node.next {
            Next::Then(target) => (Some(target.map(NodeId::index)), None),
            Next::Branches(branches) => (None, Some(branches.iter().map(branch).collect())),
        };
        let action = node.act().map(|action| Term(theory.action(action).name.clone()));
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
    if let Some(version) = plan.version.filter(|v| ![PLAIN_VERSION, CONTROLLER_VERSION].contains(v))
    {
        let message = format!(
            "this plan has version {version}, and only {PLAIN_VERSION} and {CONTROLLER_VERSION} are known"
        );
        return Err(Error::Unsupported(lines.diagnostic(place("\"version\"", 0), message)));
    }
    let count = plan.nodes.len();
    if let Some(root) = plan.root.filter(|&root| root >= count) {
        return Err(lines.error(place("\"root\"", 0), no_such_node(root, count)));
    }
    let concurrent = plan.nodes.iter().any(|node| node.step.is_some());
    let has_tests = plan.version == Some(CONTROLLER_VERSION);
    let (mut actions, mut branchings) = (0, 0);
    let nodes = plan.nodes.into_iter().enumerate().map(|(i, node)| {
        let (key, nth) = match (&node.action, &node.branches) {
            (Some(_), _) => ("\"action\"", actions),
            (None, Some(_)) => ("\"branches\"", branchings),
            (None, None) => ("\"nodes\"", 0),
        };
        actions += usize::from(node.action.is_some());
        branchings += usize::from(node.branches.is_some());
        draft_node(node, count, concurrent, has_tests)
            .map_err(|why| lines.error(place(key, nth), format!("node {i}: {why}")))
    });
    Ok(Draft { root: plan.root, nodes: nodes.collect::<Result<_>>()? })
}

fn draft_node(
    node: JsonNode,
    count: usize,
    concurrent: bool,
    has_tests: bool,
) -> Result<DraftNode, String> {
    if node.action.is_none() && !(has_tests && node.branches.is_some()) {
        return Err("missing field `action`, which only a test with \"branches\" in a plan of version 2 lacks".into());
    }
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
    Ok(DraftNode { action: node.action.map(|term| term.0), step: node.step, edges })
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
