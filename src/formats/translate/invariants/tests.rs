//! Holds the proofs to an enumeration of all states.

use fastrand::Rng;

use super::*;
use crate::model::theory::Language;

const FLUENTS: usize = 4;

fn random_theory(rng: &mut Rng) -> Theory {
    let mut literals = |most: usize| {
        let mut fluents: Vec<_> = (0..FLUENTS).map(Fluent::new).collect();
        rng.shuffle(&mut fluents);
        fluents.truncate(rng.usize(most / 2..=most));
        fluents.into_iter().map(|fluent| fluent.is(rng.bool())).collect::<Vec<_>>()
    };
    let mut effect = |coin| Effect {
        condition: Formula::and([coin, Formula::all(literals(1))]),
        literals: literals(3),
    };
    let action = Action {
        name: "(a)".into(),
        effects: vec![effect(Formula::TRUE), effect(Formula::Coin(0, true))],
        precondition: Formula::all(literals(1)),
        coins: 1,
        observes: Vec::new(),
        cost: 1,
        sensed_literals: Vec::new(),
    };
    let clause = Formula::Or(literals(3).into_iter().map(Formula::Literal).collect());
    Theory {
        language: Language::Pddl,
        fluents: vec![String::new(); FLUENTS],
        actions: vec![action],
        laws: Vec::new(),
        initially: Vec::new(),
        constraints: vec![Constraint::OneOf(literals(3)), Constraint::Holds(clause)],
        invariants: Vec::new(),
        strata: Vec::new(),
        cost_decimals: None,
        was_durative: false,
        goal: Formula::TRUE,
    }
}

#[test]
fn no_step_from_any_state_breaks_a_proved_invariant() {
    let mut proved = 0;
    for seed in 0..5000 {
        let theory = random_theory(&mut Rng::with_seed(seed));
        let action = &theory.actions[0];
        for invariant in prove(&theory) {
            proved += 1;
            let satisfied = |holds: &dyn Fn(Literal) -> bool| {
                let count = invariant.literals().into_iter().filter(|&l| holds(l)).count();
                count == 1 || (count > 1 && matches!(invariant, Constraint::Holds(_)))
            };
            // The bit above the fluents is the coin.
            for state in 0..2usize << FLUENTS {
                let before = |l: Literal| (state >> l.fluent().index() & 1 == 1) == l.is_positive();
                let holds = |formula: &Formula| formula.holds(&before, &|_| state >> FLUENTS == 1);
                let caused = |l| {
                    action.effects.iter().any(|e| holds(&e.condition) && e.literals.contains(&l))
                };
                let after = |l: Literal| {
                    let atom = l.fluent().is(true);
                    (caused(atom) || (before(atom) && !caused(!atom))) == l.is_positive()
                };
                let applies = satisfied(&before) && holds(&action.precondition);
                assert!(!applies || satisfied(&after), "{invariant:?} in {theory:?}");
            }
        }
    }
    assert!(proved > 1000);
}
