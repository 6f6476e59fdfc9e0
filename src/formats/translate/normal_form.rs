//! Normal forms of ground conditions.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::budget::{Budget, Within};
use crate::model::theory::{Formula, Literal};

/// The bodies of the static laws that together have `formula` as their condition.
pub(super) fn disjunctive_normal_form(
    formula: &Formula,
    budget: &Budget,
) -> Within<Vec<Vec<Literal>>> {
    let mut bodies = Vec::new();
    match formula {
        Formula::Or(parts) => {
            for part in parts {
                bodies.extend(disjunctive_normal_form(part, budget)?);
            }
        }
        Formula::And(parts) => {
            bodies.push(parts.iter().filter_map(Formula::as_literal).collect());
            for part in parts.iter().filter(|part| part.as_literal().is_none()) {
                let choices = disjunctive_normal_form(part, budget)?;
                for body in std::mem::take(&mut bodies) {
                    for choice in &choices {
                        budget.grow(1 + body.len() + choice.len())?;
                        bodies.push([&body[..], choice].concat());
                    }
                }
            }
        }
        leaf => bodies.push(leaf.literals()),
    }
    Ok(bodies)
}

/// Sorts a conjunction, so that equal conditions look equal and a contradiction shows.
pub(super) fn normalised(condition: Formula) -> Formula {
    let Formula::And(mut parts) = condition else { return condition };
    parts.sort_unstable();
    parts.dedup();
    let clash =
        |pair: &[Formula]| matches!(pair, [Formula::Literal(a), Formula::Literal(b)] if *a == !*b);
    match parts.len() {
        1 => parts.swap_remove(0),
        _ if parts.windows(2).any(clash) => Formula::FALSE,
        _ => Formula::And(parts),
    }
}

/// Numbers an action's coins from 0, in the order in which it first mentions them.
pub(crate) fn renumber_coins(formula: &mut Formula, seen: &mut IndexSet<u32, FxBuildHasher>) {
    for_each_leaf_mut(formula, &mut |leaf| {
        if let Formula::Coin(coin, _) = leaf {
            *coin = seen.insert_full(*coin).0 as u32;
        }
    });
}

pub(super) fn for_each_leaf_mut(formula: &mut Formula, change: &mut impl FnMut(&mut Formula)) {
    match formula {
        Formula::And(parts) | Formula::Or(parts) => {
            parts.iter_mut().for_each(|part| for_each_leaf_mut(part, change));
        }
        leaf => change(leaf),
    }
}

/// The number of literals and coins.
pub(super) fn size(formula: &Formula) -> usize {
    let mut leaves = 0;
    formula.for_each_leaf(&mut |_| leaves += 1);
    leaves
}
