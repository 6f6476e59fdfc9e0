//! The program against the semantics, on random theories.

use std::collections::HashSet;

use super::facts::{Facts, Naming};
use super::grid::{Grid, PLANNER, Program, TRANSITION};
use super::{reason, solve};
use crate::check::semantics::{AState, Semantics, validate_approx};
use crate::engines::options::{Options, Outcome};
use crate::model::theory::Theory;
use crate::oracle::{self, random_plan, random_theory};
use crate::reasoning::clingo::Answer;

fn consistent_theories(count: usize) -> impl Iterator<Item = (u64, Theory)> {
    let theories = (0..).map(|seed| (seed, random_theory(seed)));
    let needs_a_plan = |t: &Theory| !Semantics::new(t).unwrap().initial_a_state().entails(&t.goal);
    theories.filter(move |(_, t)| oracle::is_consistent(t) && needs_a_plan(t)).take(count)
}

/// The fewest leaves of any solution of at most this height, by trying every plan.
fn least_width(semantics: &Semantics, delta: &AState, height: usize) -> Option<usize> {
    if delta.entails(&semantics.theory.goal) {
        return Some(1);
    }
    let below = height.checked_sub(1)?;
    let widths = semantics.theory.action_ids().flat_map(|action| {
        let after = semantics.execute(action, delta)?;
        let next = semantics.transition(action, delta)?;
        let impossible = semantics.laws.of(action).cases.len() - next.len();
        let branching = next.iter().map(|next| least_width(semantics, next, below));
        let branching = branching.sum::<Option<usize>>().map(|width| width + impossible);
        let blind =
            semantics.laws.of(action).senses().then(|| least_width(semantics, &after, below));
        branching.into_iter().chain(blind.flatten()).min()
    });
    widths.min()
}

/// Theorems 2 and 3: there is an answer set exactly when a solution fits the grid.
#[test]
fn the_program_is_sound_and_complete() {
    let (mut branching, mut refuted) = (0, 0);
    for (seed, theory) in consistent_theories(150) {
        let semantics = Semantics::new(&theory).unwrap();
        let program = Program::new(&semantics);
        for (height, width) in [(1, 1), (3, 1), (2, 2), (3, 4)] {
            let least = least_width(&semantics, &semantics.initial_a_state(), height);
            let fits = least.is_some_and(|least| least <= width);
            if let Answer::Model(plan) = program.solve(Grid { height, width }, None).unwrap() {
                assert!(fits, "seed {seed} at {height} x {width}");
                assert!(plan.height() <= height && plan.width() <= width as u128);
                assert_eq!(validate_approx(&theory, &plan).unwrap(), None, "seed {seed}");
                branching += usize::from(plan.width() > 1);
            } else {
                assert!(!fits, "seed {seed} at {height} x {width}");
                refuted += 1;
            }
        }
    }
    assert!(branching > 10 && refuted > 10);
}

/// Theorem 3 as stated: the reduct of any solution is the plan of an answer set.
#[test]
fn every_reduct_has_an_answer_set() {
    const EXACTLY_THIS_PLAN: &str = ":- planned(A,T,P), not occ(A,T,P).
        :- occ(A,T,P), not planned(A,T,P).  :- branch(G,T,P,P1), not br(G,T,P,P1).";
    let mut solutions = 0;
    for (seed, theory) in consistent_theories(300) {
        let semantics = Semantics::new(&theory).unwrap();
        let mut rng = fastrand::Rng::with_seed(seed);
        let plans = std::iter::repeat_with(|| random_plan(&theory, &mut rng)).take(200);
        for plan in plans.filter(|p| validate_approx(&theory, p).unwrap().is_none()).take(3) {
            let reduct = semantics.reduct(&plan, &semantics.initial_a_state()).unwrap();
            let mut facts = Facts::new(&semantics, Naming::Numbers);
            facts.add_goal();
            let grid = super::reasoner::lay_out(&reduct, &semantics, &mut facts);
            let parts = [TRANSITION, PLANNER, EXACTLY_THIS_PLAN, &facts.text];
            let answer = grid.ground(&semantics, &parts).unwrap().solve(&[], None, |_| ());
            assert!(matches!(answer, Ok(Answer::Model(()))), "seed {seed}: {reduct:?}");
            solutions += 1;
        }
    }
    assert!(solutions > 50);
}

#[test]
fn the_planner_finds_the_least_height_or_ends() {
    const DEEPEST: usize = 4;
    for (seed, theory) in consistent_theories(150) {
        let semantics = Semantics::new(&theory).unwrap();
        let start = semantics.initial_a_state();
        for width in [None, Some(1), Some(2)] {
            let fits = |&height: &usize| {
                least_width(&semantics, &start, height).is_some_and(|w| w <= width.unwrap_or(w))
            };
            let found =
                match solve(&theory, &Options { optimal: true, width, ..Options::default() }) {
                    Ok(Outcome::Plan(plan)) => {
                        Some(plan.height()).filter(|&height| height <= DEEPEST)
                    }
                    Ok(Outcome::NoPlanWithinBounds) => None,
                    other => panic!("seed {seed}: {other:?}"),
                };
            assert_eq!(found, (0..=DEEPEST).find(fits), "seed {seed} at width {width:?}");
        }
    }
}

#[test]
fn an_inconsistent_theory_never_gives_an_invalid_plan() {
    let mut refused = 0;
    for theory in (0..400).map(random_theory).filter(|theory| !oracle::is_consistent(theory)) {
        match solve(&theory, &Options::default()) {
            Ok(Outcome::Plan(plan)) => assert!(crate::validate(&theory, &plan).unwrap().is_none()),
            Ok(outcome) => assert!(matches!(outcome, Outcome::NoPlanWithinBounds)),
            Err(crate::Error::Input(_) | crate::Error::Unsupported(_)) => refused += 1,
            Err(other) => panic!("{other}"),
        }
    }
    assert!(refused > 5);
}

/// Section 4.4's proposition.
#[test]
fn the_reasoner_computes_the_extended_transition() {
    let mut executable = 0;
    for (seed, theory) in consistent_theories(100) {
        let semantics = Semantics::new(&theory).unwrap();
        let mut rng = fastrand::Rng::with_seed(seed);
        for plan in std::iter::repeat_with(|| random_plan(&theory, &mut rng)).take(4) {
            let expected = semantics.extended_transition(&plan, &semantics.initial_a_state());
            let expected = expected.unwrap().map(HashSet::<_>::from_iter);
            executable += usize::from(expected.is_some());
            assert_eq!(
                reason(&theory, &plan).unwrap().map(HashSet::from_iter),
                expected,
                "seed {seed}"
            );
        }
    }
    assert!(executable > 50);
}
