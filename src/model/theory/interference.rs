//! When the order of two actions may matter.
//!
//! An action *relies on* the literals of its precondition, both literals of each fluent in an
//! effect condition, and its own effects. It *disturbs* the complements of its effects. Actions of
//! which none disturbs what another relies on, and which are all executable, work in any order and
//! lead to the same state. An action that may set off static laws relies on and disturbs every
//! fluent that those laws mention. To read a derived fluent is to rely on all that it depends on.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Action, LawIndex, Literal};

pub(crate) struct Footprint {
    /// Sorted and distinct, as is `disturbs`.
    pub relies_on: Vec<Literal>,
    pub disturbs: Vec<Literal>,
}

impl Footprint {
    pub fn new(action: &Action, laws: &LawIndex) -> Self {
        let mut relies_on = action.precondition.literals();
        relies_on.extend(action.direct_effects());
        for effect in &action.effects {
            effect.condition.for_each_literal(|literal| relies_on.extend([literal, !literal]));
        }
        let support = laws.definitions.support(relies_on.iter().map(|literal| literal.fluent()));
        relies_on.extend(support.iter().flat_map(|fluent| [fluent.is(true), fluent.is(false)]));
        let mut disturbs: Vec<_> = action.direct_effects().map(|literal| !literal).collect();
        let indirect = laws.ramification_of(action);
        let read = indirect.laws.iter().flat_map(|law| &law.outside).flat_map(|&l| [l, !l]);
        relies_on.extend(indirect.literals().chain(read));
        disturbs.extend(indirect.literals());
        for list in [&mut relies_on, &mut disturbs] {
            list.sort_unstable();
            list.dedup();
        }
        Self { relies_on, disturbs }
    }

    /// The positions of the footprints that interfere with some other, in sets of which none
    /// changes a fluent that another relies on; and the positions of the rest. It takes linear time.
    pub fn tangles(prints: &[Self]) -> (Vec<Vec<usize>>, Vec<usize>) {
        let mut counts = FxHashMap::<Literal, [usize; 2]>::default();
        for print in prints {
            print.relies_on.iter().for_each(|&l| counts.entry(l).or_default()[0] += 1);
            print.disturbs.iter().for_each(|&l| counts.entry(l).or_default()[1] += 1);
        }
        let by_others = |literals: &[Literal], own: &[Literal], kind: usize| {
            literals.iter().any(|l| counts[l][kind] > usize::from(own.binary_search(l).is_ok()))
        };
        let (tangled, free): (Vec<_>, Vec<_>) = (0..prints.len()).partition(|&index| {
            let Self { relies_on, disturbs } = &prints[index];
            by_others(disturbs, relies_on, 0) || by_others(relies_on, disturbs, 1)
        });
        let mut changers = FxHashMap::default();
        for &index in &tangled {
            changers.extend(prints[index].disturbs.iter().map(|l| (l.fluent(), index)));
        }
        let mut sets = UnionFind::new(prints.len());
        for &index in &tangled {
            let others = prints[index].relies_on.iter().filter_map(|l| changers.get(&l.fluent()));
            others.for_each(|&other| _ = sets.union(index, other));
        }
        let (mut tangled, roots) = (tangled, sets.into_labeling());
        tangled.sort_by_key(|&index| roots[index]);
        (tangled.chunk_by(|&a, &b| roots[a] == roots[b]).map(<[_]>::to_vec).collect(), free)
    }
}
