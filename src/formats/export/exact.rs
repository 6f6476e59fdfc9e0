//! Settles by Definition 2 itself the states in which the bounds of `consequences` differ.
//!
//! Only the fluents that the action's laws read have a say in its successors. clingo finds one
//! undecided case of their values after another, and for each whether it has no successor, one or
//! several.

use super::consequences::Consequences;
use crate::base::error::{Error, Result};
use crate::model::theory::laws::{Conjunction, DynamicLaw};
use crate::model::theory::{Action, Fluent, Literal, Ramification, Theory};
use crate::reasoning::circuit::{Circuit, Flow, Signal, initial_flow};

/// Each case takes a few calls to clingo, and becomes an effect of its own.
const CASE_LIMIT: usize = 1024;

/// Adds to `found` what happens in the initial worlds of `undecided`, and gives the cases that have
/// several successors. The action's coins are that theory's last fluents.
pub(super) fn settle(
    action: &Action,
    causes: &[DynamicLaw],
    undecided: &Theory,
    found: &mut Consequences,
) -> Result<Vec<Conjunction>> {
    let mut circuit = Circuit::new();
    let (before, is_undecided) = initial_flow(undecided, &mut circuit);
    let local = &found.local;
    let (after, is_successor) = successor(&mut circuit, local, causes, &before);
    let (other, is_another) = successor(&mut circuit, local, causes, &before);
    let agree: Vec<_> = after.iter().zip(&other).map(|(&a, &b)| circuit.equal(a, b)).collect();
    let differ = !circuit.and(agree);
    let has_several = circuit.and([is_successor, is_another, differ]);

    let read = causes.iter().flat_map(|law| &law.condition);
    let read = read.chain(local.laws.iter().flat_map(|law| &law.outside)).map(|l| l.fluent());
    let mut read: Vec<Fluent> = read.chain(local.fluents.iter().copied()).collect();
    read.sort_unstable();
    read.dedup();
    let watched: Vec<_> =
        read.iter().map(|f| before.value(f.is(true))).chain(after.clone()).collect();

    let (mut left, mut several, mut cases) = (is_undecided, Vec::new(), 0);
    // Each kind is exhausted before the next, so what is left then cannot be of an earlier kind.
    for (kind, successors) in [(has_several, 2), (is_successor, 1), (Signal::TRUE, 0)] {
        while let Some(values) = circuit.satisfy(&[left, kind], &watched)? {
            let value = |&fluent: &Fluent| fluent.is(values.holds(before.value(fluent.is(true))));
            let case: Conjunction = read.iter().map(value).collect();
            let is_this = circuit.and(case.iter().map(|&literal| before.value(literal)));
            left = circuit.and([left, !is_this]);
            cases += 1;
            if cases > CASE_LIMIT {
                return Err(Error::unsupported(format!(
                    "the static laws cannot be compiled away: what follows from {} would take more \
                     than {CASE_LIMIT} conditional effects",
                    action.name
                )));
            }
            match successors {
                // Only another toss of a coin could still make the action inapplicable here.
                2 if action.coins == 0 => return Ok(vec![case]),
                2 => several.push(case),
                1 => {
                    let next =
                        local.fluents.iter().zip(&after).map(|(f, &s)| f.is(values.holds(s)));
                    let changed = next.filter(|literal| !case.contains(literal));
                    found.changes.extend(
                        changed.map(|effect| DynamicLaw { effect, condition: case.clone() }),
                    );
                }
                _ => found.failures.push(case),
            }
        }
    }
    Ok(several)
}

/// A free value for each fluent that may change, and whether s' = Cl(E ∪ (s ∩ s')) holds of them.
fn successor(
    circuit: &mut Circuit,
    local: &Ramification,
    causes: &[DynamicLaw],
    before: &Flow,
) -> (Vec<Signal>, Signal) {
    let values: Vec<_> = local.fluents.iter().map(|_| circuit.input()).collect();
    let after = |literal: Literal| values[literal.fluent().index()].is(literal.is_positive());
    let holding =
        |literals: &[Literal]| literals.iter().map(|&l| before.value(l)).collect::<Vec<_>>();
    let closure: Vec<_> = local.literals().map(|_| circuit.derived()).collect();
    for law in causes {
        if let Some(effect) = local.local(law.effect) {
            circuit.derive(closure[effect.index()], holding(&law.condition));
        }
    }
    for law in &local.laws {
        let body = law.body.iter().map(|literal| closure[literal.index()]);
        circuit.derive(closure[law.head.index()], body.chain(holding(&law.outside)).collect());
    }
    let mut agree = Vec::new();
    for (literal, &closed) in (0..).map(Literal::new).zip(&closure) {
        circuit.derive(closed, vec![before.value(local.global(literal)), after(literal)]);
        agree.push(circuit.equal(closed, after(literal)));
    }
    let is_successor = circuit.and(agree);
    (values, is_successor)
}
