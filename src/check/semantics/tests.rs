//! The semantics against brute force, on random theories.

use std::collections::BTreeSet;

use super::{Semantics, validate_approx};
use crate::check::validate::validate;
use crate::model::theory::Theory;
use crate::oracle::{self, World, random_plan, random_theory};

fn world_of(theory: &Theory, state: &super::AState) -> World {
    assert_eq!(state.iter().count(), theory.fluents.len());
    state.iter().filter(|l| l.is_positive()).map(|l| 1 << l.fluent().index()).sum()
}

#[test]
fn possible_next_states_are_those_of_definition_2() {
    let mut ambiguous = 0;
    for seed in 0..400 {
        let theory = random_theory(seed);
        let semantics = Semantics::new(&theory).unwrap();
        for (world, id) in oracle::reachable(&theory)
            .into_iter()
            .flat_map(|w| theory.action_ids().map(move |a| (w, a)))
        {
            let action = theory.action(id);
            let expected = oracle::successors(&theory, action, world);
            if !oracle::satisfies(world, &action.precondition)
                || expected.is_none() && action.coins > 0
            {
                continue;
            }
            let state = semantics.closure(oracle::literals(&theory, world));
            let found = semantics.possible_next_states(id, &state).unwrap();
            let found: BTreeSet<_> = found.iter().map(|next| world_of(&theory, next)).collect();
            ambiguous += usize::from(found.len() > 1 && action.coins == 0);
            assert_eq!(found, expected.unwrap_or_default(), "seed {seed}, {}", action.name);
        }
    }
    assert!(ambiguous > 10);
}

/// Propositions 1 and 2: some next a-state is part of each successor, and it is the only one if
/// the action does not sense.
#[test]
fn the_approximation_is_sound() {
    let mut checked = 0;
    for seed in 0..300 {
        let theory = random_theory(seed);
        let semantics = Semantics::new(&theory).unwrap();
        let mut rng = fastrand::Rng::with_seed(seed);
        for world in oracle::reachable(&theory) {
            let delta = semantics.closure(oracle::literals(&theory, world).filter(|_| rng.bool()));
            for id in theory.action_ids().filter(|&id| semantics.is_executable(id, &delta)) {
                let action = theory.action(id);
                assert!(oracle::satisfies(world, &action.precondition), "seed {seed}");
                let result = semantics.result(id, &delta);
                for next in oracle::successors(&theory, action, world).into_iter().flatten() {
                    let within = result.iter().filter(|d| d.iter().all(|l| oracle::holds(next, l)));
                    assert_eq!(within.count(), 1, "seed {seed}, {}", action.name);
                    assert!(result.len() == 1 || !action.observes.is_empty(), "seed {seed}");
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 1000);
}

/// Proposition 5, and that a solution in the approximation is one in every possible world.
#[test]
fn a_solution_and_its_reduct_are_valid() {
    let mut solutions = 0;
    for (seed, theory) in (0..200).map(|seed| (seed, random_theory(seed))) {
        if !oracle::is_consistent(&theory) {
            continue;
        }
        let semantics = Semantics::new(&theory).unwrap();
        let start = semantics.initial_a_state();
        let mut rng = fastrand::Rng::with_seed(seed);
        for plan in std::iter::repeat_with(|| random_plan(&theory, &mut rng)).take(40) {
            let ends = semantics.extended_transition(&plan, &start).unwrap();
            if ends.is_some_and(|ends| ends.iter().all(|end| end.entails(&theory.goal))) {
                assert!(validate(&theory, &plan).unwrap().is_none(), "seed {seed}");
                let reduct = semantics.reduct(&plan, &start).unwrap();
                assert_eq!(validate_approx(&theory, &reduct).unwrap(), None, "seed {seed}");
                assert!(reduct.height() <= plan.height());
                solutions += 1;
            }
        }
    }
    assert!(solutions > 100);
}
