//! Reads someone's plan and fits it to a task.
//!
//! A file that cannot be parsed is bad input. A plan that parses but names an action that the task
//! lacks, branches on what it has not observed, or has a cycle, is merely invalid.

use rustc_hash::FxHashMap;

use super::draft::{Draft, DraftNode, Edge, Test, canonical};
use super::format;
use crate::base::error::Result;
use crate::base::source::Source;
use crate::formats::task::Task;
use crate::model::plan::{Branch, Next, Node, NodeId, Plan};
use crate::model::theory::{ActionId, Formula, Literal, Theory};

/// Why a well-formed plan is no plan for the task.
type Misfit = String;

/// A plan file and perhaps a query, over a theory that has everything they name.
pub(crate) struct Reading {
    pub theory: Theory,
    pub plan: Result<Plan, Misfit>,
    pub query: Option<Formula>,
}

pub(crate) fn read(task: &Task, plan_file: &Source, query: Option<&Source>) -> Result<Reading> {
    let draft = format::parse(plan_file)?;
    let mut actions: Vec<_> = draft.nodes.iter().map(|node| node.action.to_lowercase()).collect();
    actions.sort_unstable();
    actions.dedup();
    let (theory, query) = task.theory_keeping(&actions, query)?;
    Ok(Reading { plan: bind(&draft, &theory), theory, query })
}

/// Finds names in any letter case. An `.ack` theory may have names that differ only in case, so
/// the exact spelling comes first.
struct Names(FxHashMap<String, usize>);

impl Names {
    fn new<'a>(names: impl Iterator<Item = &'a String>) -> Self {
        let mut indices = FxHashMap::default();
        for (index, name) in names.map(|name| canonical(name)).enumerate() {
            indices.entry(name.to_lowercase()).or_insert(index);
            indices.insert(name, index);
        }
        Self(indices)
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.0.get(name).or_else(|| self.0.get(&name.to_lowercase())).copied()
    }
}

fn bind(draft: &Draft, theory: &Theory) -> Result<Plan, Misfit> {
    let actions = Names::new(theory.actions.iter().map(|action| &action.name));
    // Nodes are numbered as they are reached, so that what the root cannot reach is ignored.
    let mut reached: indexmap::IndexSet<usize> = draft.root.into_iter().collect();
    let mut nodes = Vec::new();
    while let Some(&index) = reached.get_index(nodes.len()) {
        let DraftNode { action: name, edges, .. } = &draft.nodes[index];
        let action = actions.find(name).map(ActionId::new);
        let action = action.ok_or_else(|| format!("{name} is no action of this task"))?;
        let mut target = |edge: &Edge| edge.next.map(|n| NodeId::new(reached.insert_full(n).0));
        let next = match &edges[..] {
            [edge] if edge.test == Test::Always => Next::Then(target(edge)),
            _ => {
                let branch = |edge: &Edge| {
                    let observed = observed_literals(&edge.test, action, theory)?;
                    Ok(Branch { observed, next: target(edge) })
                };
                Next::Branches(edges.iter().map(branch).collect::<Result<_, Misfit>>()?)
            }
        };
        nodes.push(Node { action, next });
    }
    let plan = Plan::from_graph(&nodes, draft.root.map(|_| NodeId::new(0)));
    let plan = plan.ok_or("the plan has a cycle")?;
    match reached.iter().map(|&index| draft.nodes[index].step).collect::<Option<Vec<_>>>() {
        Some(steps) if !steps.is_empty() => in_steps(&plan, &steps),
        _ => Ok(plan),
    }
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
