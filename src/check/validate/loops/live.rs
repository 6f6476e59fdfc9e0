//! The fluents whose values at a node may still matter. The others can be forgotten.

use fixedbitset::FixedBitSet;

use super::{edges, predecessors};
use crate::model::plan::Plan;
use crate::model::theory::{Action, Formula, LawIndex, Literal, Theory};

/// Sets of fluents that are not derived.
pub(super) struct Live {
    /// For each place, on arriving.
    pub before: Vec<FixedBitSet>,
    /// For each place, after its action.
    pub after: Vec<FixedBitSet>,
}

/// Puts in the place of a derived fluent the others that it is a function of.
struct Reads<'a> {
    bodies: Vec<Option<&'a Formula>>,
    derived: FixedBitSet,
}

impl Reads<'_> {
    fn of(&self, mut todo: Vec<Literal>) -> FixedBitSet {
        let mut read = FixedBitSet::with_capacity(self.bodies.len());
        while let Some(fluent) = todo.pop().map(|literal| literal.fluent().index()) {
            if let (false, Some(body)) = (read.put(fluent), self.bodies[fluent]) {
                body.for_each_literal(|literal| todo.push(literal));
            }
        }
        read.difference_with(&self.derived);
        read
    }
}

pub(super) fn fluents(theory: &Theory, laws: &LawIndex, plan: &Plan) -> Live {
    let mut reads =
        Reads { bodies: vec![None; theory.fluents.len()], derived: theory.derived_fluents() };
    theory.definitions().for_each(|d| reads.bodies[d.fluent.index()] = Some(&d.body));
    let action = |at: usize| Some(theory.action(plan.nodes().get(at)?.act()?));
    let stop = plan.nodes().len();
    let read = |at| action(at).map(|action| read_by(action, laws)).unwrap_or_default();
    let tested = |at| edges(plan, at).iter().flat_map(|edge| edge.0).copied().collect();
    let mut before: Vec<_> = (0..stop).map(|at| reads.of(read(at))).collect();
    before.push(reads.of(theory.goal.literals()));
    let mut after: Vec<_> = (0..=stop).map(|at| reads.of(tested(at))).collect();

    let predecessors = predecessors(plan);
    let mut is_stale = vec![true; stop + 1];
    while is_stale.contains(&true) {
        for at in (0..=stop).rev() {
            if !std::mem::take(&mut is_stale[at]) {
                continue;
            }
            let mut passing = after[at].clone();
            let effects = action(at).into_iter().flat_map(|action| &action.effects);
            let set = effects.filter(|e| e.condition.is_true()).flat_map(|e| &e.literals);
            set.for_each(|literal| passing.remove(literal.fluent().index()));
            before[at].union_with(&passing);
            for &from in &predecessors[at] {
                is_stale[from] |= !before[at].is_subset(&after[from]);
                after[from].union_with(&before[at]);
            }
        }
    }
    Live { before, after }
}

/// The literals on which it depends whether the action can be taken, and what it does.
fn read_by(action: &Action, laws: &LawIndex) -> Vec<Literal> {
    let mut read = action.precondition.literals();
    read.extend(action.effects.iter().flat_map(|effect| effect.condition.literals()));
    let indirect = laws.ramification_of(action);
    read.extend(indirect.literals());
    read.extend(indirect.laws.iter().flat_map(|law| &law.outside));
    read
}
