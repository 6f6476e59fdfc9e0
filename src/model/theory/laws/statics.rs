//! Static causal laws: the `oneof` that abbreviates some, and what they can do to a state.

use indexmap::IndexSet;
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::base::error::{Error, Result};
use crate::model::theory::{Constraint, Literal, StaticLaw, Theory};

/// A `oneof` of n literals is n² laws, and a million of them take about 100 MB.
const SPELLED_OUT_LIMIT: usize = 1_000_000;

/// Whether the laws for these constraints are few enough to write down.
pub(crate) fn can_spell_out<'a>(constraints: impl IntoIterator<Item = &'a Constraint>) -> bool {
    let size = |constraint: &Constraint| constraint.literals().len().pow(2);
    constraints.into_iter().map(size).sum::<usize>() <= SPELLED_OUT_LIMIT
}

/// The static laws that say the same as `constraints`, each of which is a `oneof` or a clause.
pub(crate) fn spell_out(constraints: &[Constraint]) -> Result<Vec<StaticLaw>> {
    if !can_spell_out(constraints) {
        return Err(Error::unsupported(format!(
            "spelled out, the `oneof`s would be more than {SPELLED_OUT_LIMIT} static laws"
        )));
    }
    let mut laws = Vec::new();
    for constraint in constraints {
        let literals = constraint.literals();
        laws.extend(at_least_one(&literals));
        if matches!(constraint, Constraint::OneOf(_)) {
            laws.extend(at_most_one(&literals));
        }
    }
    Ok(laws)
}

fn others(literals: &[Literal], one: Literal) -> impl Iterator<Item = Literal> + '_ {
    literals.iter().copied().filter(move |&other| other != one)
}

fn at_least_one(literals: &[Literal]) -> impl Iterator<Item = StaticLaw> + '_ {
    literals.iter().map(|&head| {
        let mut body: Vec<_> = others(literals, head).map(|other| !other).collect();
        body.sort_unstable();
        StaticLaw { head, body }
    })
}

fn at_most_one(literals: &[Literal]) -> impl Iterator<Item = StaticLaw> + '_ {
    literals.iter().flat_map(|&one| {
        others(literals, one).map(move |other| StaticLaw { head: !other, body: vec![one] })
    })
}

/// The sets, each in ascending order, for which `laws` has every law of a `oneof`; and the laws
/// that belong to none. Bodies must be in ascending order.
pub(crate) fn abbreviate(laws: &[StaticLaw]) -> (Vec<Vec<Literal>>, Vec<&StaticLaw>) {
    let given: FxHashSet<_> = laws.iter().collect();
    let mut covered = FxHashSet::default();
    let mut sets = IndexSet::<_, FxBuildHasher>::default();
    for law in laws.iter().filter(|law| !law.body.is_empty()) {
        let mut set: Vec<_> = law.clause().collect();
        set.sort_unstable();
        let spelled = || at_most_one(&set).chain(at_least_one(&set));
        if !sets.contains(&set)
            && set.windows(2).all(|pair| pair[0].fluent() != pair[1].fluent())
            && spelled().all(|law| given.contains(&law))
        {
            covered.extend(spelled());
            sets.insert(set);
        }
    }
    (Vec::from_iter(sets), laws.iter().filter(|law| !covered.contains(law)).collect())
}

/// The literals that hold at the start and that neither an action nor one of `laws` can undo.
pub(crate) fn constants(theory: &Theory, laws: &[StaticLaw]) -> Vec<Literal> {
    let heads = laws.iter().map(|law| law.head);
    let caused: FxHashSet<_> = theory.direct_effects().chain(heads).collect();
    theory.initially.iter().copied().filter(|&literal| !caused.contains(&!literal)).collect()
}

/// Whether the static laws might leave an action without a successor. They cannot if no fluent
/// depends on itself and nothing causes the complement of a head.
pub(crate) fn may_block(theory: &Theory) -> bool {
    let heads: FxHashSet<_> = theory.laws.iter().map(|law| law.head).collect();
    let mut caused = theory.direct_effects().chain(heads.iter().copied());
    let node = |literal: Literal| literal.fluent().index() as u32;
    let edges =
        theory.laws.iter().flat_map(|law| law.body.iter().map(|&l| (node(l), node(law.head))));
    caused.any(|literal| heads.contains(&!literal))
        || toposort(&DiGraph::<(), ()>::from_edges(edges), None).is_err()
}
