//! Reads someone's plan and fits it to a task.
//!
//! A file that cannot be parsed is bad input. A plan that parses but names an action that the task
//! lacks, branches on what it has not observed, or has a cycle where none is allowed, is merely
//! invalid.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::draft::{Draft, DraftNode, Edge, Test, canonical};
use super::format;
use crate::base::case::lower;
use crate::base::error::Result;
use crate::base::source::Source;
use crate::formats::task::Task;
use crate::model::plan::{Branch, Mode, Next, Node, NodeId, Plan};
use crate::model::theory::{ActionId, Fluent, Formula, Literal, Theory};

/// Why a well-formed plan is no plan for the task.
type Misfit = String;

/// A plan file and perhaps a query, over a theory that has everything they name.
pub(crate) struct Reading {
    pub theory: Theory,
    pub plan: Result<Plan, Misfit>,
    pub query: Option<Formula>,
}

/// The plan may have what `mode` allows.
pub(crate) fn read(
    mode: Mode,
    task: &Task,
    plan_file: &Source,
    query: Option<&Source>,
) -> Result<Reading> {
    let draft = format::parse(plan_file)?;
    let mut actions: Vec<_> =
        draft.nodes.iter().flat_map(|node| &node.action).map(|a| lower(a)).collect();
    actions.sort_unstable();
    actions.dedup();
    let atoms = if mode.observe_all { tested_atoms(&draft) } else { Vec::new() };
    let (theory, query) = task.theory_naming(&actions, &atoms, query)?;
    Ok(Reading { plan: bind(&draft, &theory, mode), theory, query })
}

fn tested_atoms(draft: &Draft) -> Vec<String> {
    let mut atoms = BTreeSet::new();
    for edge in draft.nodes.iter().flat_map(|node| &node.edges) {
        if let Test::Literals(literals) = &edge.test {
            atoms.extend(literals.iter().map(|(atom, _)| lower(atom)));
        }
    }
    Vec::from_iter(atoms)
}

/// Finds names in any letter case.
struct Names(FxHashMap<String, usize>);

impl Names {
    fn new<'a>(names: impl Iterator<Item = &'a String>) -> Self {
        Self(names.map(|name| canonical(name)).zip(0..).collect())
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.0.get(&lower(name)).copied()
    }
}

fn bind(draft: &Draft, theory: &Theory, mode: Mode) -> Result<Plan, Misfit> {
    let visible = mode.observe_all.then(|| Names::new(theory.fluents.iter()));
    let actions = Names::new(theory.actions.iter().map(|action| &action.name));
    // Nodes are numbered as they are reached, so that what the root cannot reach is ignored.
    let mut reached: indexmap::IndexSet<usize> = draft.root.into_iter().collect();
    let mut nodes = Vec::new();
    while let Some(&index) = reached.get_index(nodes.len()) {
        let DraftNode { action: name, edges, .. } = &draft.nodes[index];
        let find = |name: &String| {
            let action = actions.find(name).map(ActionId::new);
            action.ok_or_else(|| format!("{name} is no action of this task"))
        };
        let action = name.as_ref().map(find).transpose()?;
        if action.is_none() && !mode.observe_all {
            return Err("the plan has a test, which needs --observe-all".into());
        }
        let mut target = |edge: &Edge| edge.next.map(|n| NodeId::new(reached.insert_full(n).0));
        if let (Some(action), [edge @ Edge { test: Test::Always, .. }]) = (action, &edges[..]) {
            nodes.push(Node { action, next: Next::Then(target(edge)) });
            continue;
        }
        let branch = |edge: &Edge| {
            let observed = match (&edge.test, &visible, action) {
                (Test::Literals(literals), Some(atoms), _) => any_literals(literals, atoms)?,
                (test, _, Some(action)) => observed_literals(test, action, theory)?,
                _ => Vec::new(),
            };
            Ok(Branch { observed, next: target(edge) })
        };
        let branches = edges.iter().map(branch).collect::<Result<_, Misfit>>()?;
        nodes.push(match action {
            Some(action) => Node { action, next: Next::Branches(branches) },
            None => Node::test(branches),
        });
    }
    let plan = Plan::controller(&nodes, draft.root.map(|_| NodeId::new(0)));
    if plan.has_loops() && !mode.loops {
        return Err("the plan has a cycle, which needs --loops".into());
    }
    match reached.iter().map(|&index| draft.nodes[index].step).collect::<Option<Vec<_>>>() {
        Some(steps) if !steps.is_empty() => in_steps(&plan, &steps),
        _ => Ok(plan),
    }
}

fn any_literals(literals: &[(String, bool)], atoms: &Names) -> Result<Vec<Literal>, Misfit> {
    let literal = |(atom, value): &(String, bool)| match atoms.find(atom) {
        Some(index) => Ok(Fluent::new(index).is(*value)),
        None => Err(format!("{atom} is no atom of this task")),
    };
    literals.iter().map(literal).collect()
}

fn observed_literals(test: &Test, id: ActionId, theory: &Theory) -> Result<Vec<Literal>, Misfit> {
    let action = theory.action(id);
    match test {
        Test::Always => Ok(Vec::new()),
        Test::Sensed(value) => match action.observes.first() {
            Some(fluent) => Ok(vec![fluent.is(*value)]),
            None => Err(format!("the plan branches after {}, which observes nothing", action.name)),
        },
        Test::Literals(literals) => {
            let atoms = Names::new(action.observes.iter().map(|f| &theory.fluents[f.index()]));
            let literal = |(atom, value): &(String, bool)| match atoms.find(atom) {
                Some(index) => Ok(action.observes[index].is(*value)),
                None => Err(format!("{} does not observe {atom}", action.name)),
            };
            literals.iter().map(literal).collect()
        }
    }
}

/// Groups a sequence's actions by their step numbers.
fn in_steps(plan: &Plan, steps: &[usize]) -> Result<Plan, Misfit> {
    let actions = plan.as_sequence().ok_or("a plan in steps cannot branch")?;
    if let Some(pair) = steps.windows(2).find(|pair| pair[0] > pair[1]) {
        return Err(format!("step {} comes after step {}", pair[1], pair[0]));
    }
    let mut actions = actions.into_iter();
    let group = |step: &[usize]| actions.by_ref().take(step.len()).collect();
    Ok(Plan::concurrent(&steps.chunk_by(usize::eq).map(group).collect::<Vec<_>>()))
}
