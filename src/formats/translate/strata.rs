//! Orders the ground definitions that are in use into strata.
//!
//! The strata are the strongly connected components of the ground atoms. So a predicate that is
//! recursive over a chain or a tree comes out as plain definitions, one after another.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::instantiate::Definitions;
use super::normal_form::size;
use crate::model::theory::{Definition, Fluent, Formula, Stratum};

/// A body takes the place of its atom unless that adds more literals than this to the task.
/// Heuristics see more in a goal or a precondition that is spelled out.
const MOST_REPEATED: usize = 2000;

/// All the definitions as strata. Whether a stratum negates its own fluents is not checked.
pub(crate) fn strata_of(definitions: impl IntoIterator<Item = Definition>) -> Vec<Stratum> {
    let definitions: Definitions =
        definitions.into_iter().map(|d| (d.fluent, (d.body, false))).collect();
    let named: Vec<_> = definitions.keys().copied().collect();
    stratify(definitions, Vec::new(), &named)
}

/// The strata that the `users` and the `named` atoms need. The users get the bodies of the rest.
pub(super) fn stratify(
    definitions: Definitions,
    mut users: Vec<&mut Formula>,
    named: &[Fluent],
) -> Vec<Stratum> {
    let mut uses = vec![0; definitions.len()];
    let mut waiting = named.to_vec();
    users.iter().for_each(|user| user.for_each_literal(|literal| waiting.push(literal.fluent())));
    let mut graph = DiGraph::<(), ()>::with_capacity(definitions.len(), 0);
    let nodes: Vec<_> = definitions.keys().map(|_| graph.add_node(())).collect();
    while let Some(fluent) = waiting.pop() {
        let Some((index, _, (body, _))) = definitions.get_full(&fluent) else { continue };
        uses[index] += 1;
        if uses[index] == 1 {
            body.for_each_literal(|literal| {
                if let Some(used) = definitions.get_index_of(&literal.fluent()) {
                    graph.add_edge(nodes[index], NodeIndex::new(used), ());
                    waiting.push(literal.fluent());
                }
            });
        }
    }
    let (mut strata, mut replaced) = (Vec::new(), FxHashMap::default());
    for component in kosaraju_scc(&graph).into_iter().filter(|c| uses[c[0].index()] > 0) {
        let is_recursive = component.len() > 1 || graph.contains_edge(component[0], component[0]);
        let mut stratum = Stratum { definitions: Vec::new(), is_recursive };
        for index in component.into_iter().map(NodeIndex::index) {
            let (fluent, (body, may_go)) = (definitions.keys()[index], &definitions[index]);
            let body = with_bodies(body, &replaced);
            if *may_go && (uses[index] - 1) * size(&body) <= MOST_REPEATED {
                replaced.insert(fluent, body);
            } else {
                stratum.definitions.push(Definition { fluent, body });
            }
        }
        // Atoms are numbered as they were reached, which is a good order to evaluate them in.
        stratum.definitions.sort_unstable_by_key(|definition| definition.fluent);
        strata.extend((!stratum.definitions.is_empty()).then_some(stratum));
    }
    if !replaced.is_empty() {
        users.iter_mut().for_each(|user| **user = with_bodies(user, &replaced));
    }
    strata
}

fn with_bodies(formula: &Formula, bodies: &FxHashMap<Fluent, Formula>) -> Formula {
    formula.substituted(&mut |literal| match bodies.get(&literal.fluent()) {
        Some(body) if literal.is_positive() => body.clone(),
        Some(body) => body.negated(),
        None => Formula::Literal(literal),
    })
}
