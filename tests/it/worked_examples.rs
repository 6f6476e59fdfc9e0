//! The worked examples of the paper's Sections 2 and 4, with the results that it gives.

use ascplan::semantics::{AState, Semantics};
use ascplan::{Engine, Options, Outcome, Plan, Source, Theory, Verdict};

use crate::support::{Scratch, parse};

const D1: &str = include_str!("../../pddl/examples/window.ack");
const D2: &str = "fluent(f). fluent(g). fluent(h). fluent(k). action(a). executable(a,[]).
    causes(a,f,[]). if(g,[f,neg(h)]). if(h,[f,neg(g)]). if(k,[neg(f)]).";
const D3: &str = "fluent(f). fluent(g). fluent(h). action(a). action(b). executable(a,[]).
    executable(b,[]). causes(b,h,[]). if(f,[g,h]). if(f,[g,neg(h)]). determines(a,f). initially(g).";
const BY_CASES: &str =
    "fluent(f). fluent(g). action(a). causes(a,f,[g]). causes(a,f,[neg(g)]). goal(f).";

const P1: &str = "(push_down)\n(flip_lock)";
const P2: &str = "(check)\nif (open):\n  stop\nif (closed):\n  (flip_lock)\nif (locked):\n  stop";
const P3: &str = "(check)\nif (open):\n  (push_down)\n  (flip_lock)
if (closed):\n  (flip_lock)\n  (flip_lock)\n  (flip_lock)\nif (locked):\n  stop";
const P4: &str = "(check)\nif (open):\n  stop\nif (closed):\n  (check)
  if (open):\n    stop\n  if (closed):\n    (flip_lock)\n  if (locked):\n    stop
if (locked):\n  stop";

fn theory(text: &str) -> Theory {
    parse(text).theory().unwrap()
}

fn plan(theory: &str, text: &str) -> Plan {
    match parse(theory).check_plan(&Source::new("plan", text)).unwrap() {
        Verdict::Valid { plan, .. } => plan,
        Verdict::Invalid(why) => panic!("{why}"),
    }
}

/// The closure of literals written as `f -g`.
fn closure(semantics: &Semantics, literals: &str) -> AState {
    semantics.closure(literals.split_whitespace().map(|word| {
        let fluent = semantics.fluent(&format!("({})", word.trim_start_matches('-')));
        fluent.unwrap().is(!word.starts_with('-'))
    }))
}

/// Sets of literals written as `f -g | h`, in alphabetical order.
fn written(theory: &Theory, sets: &[AState]) -> String {
    let short =
        |set: &AState| set.describe(theory).replace("not ", "-").replace(['(', ')', '{', '}'], "");
    let mut sets: Vec<_> = sets.iter().map(short).collect();
    sets.sort();
    sets.join(" | ")
}

#[test]
fn examples_3_and_8_all_but_the_first_plan_lock_the_window() {
    let scratch = Scratch::new();
    scratch.write("t.ack", D1);
    for semantics in ["approx", "worlds"] {
        let run =
            |command: &str| scratch.run(&format!("{command} --plan p --semantics {semantics}"));
        scratch.write("p", P1);
        run("validate t.ack").exits(1).prints("(push_down)");
        for plan in [P2, P3, P4] {
            scratch.write("p", plan);
            run("validate t.ack").exits(0);
            run("query t.ack --knows (locked)").exits(0);
            run("query t.ack --knows (closed)").exits(1);
            run("query t.ack --knows '(not (closed))'").exits(0);
            run("query t.ack --whether (closed)").exits(0);
        }
    }
}

#[test]
fn example_4_has_two_possible_next_states() {
    let theory = theory(D2);
    let semantics = Semantics::new(&theory).unwrap();
    let (a, s) = (semantics.action("(a)").unwrap(), closure(&semantics, "-f -g -h k"));
    let next = semantics.possible_next_states(a, &s).unwrap();
    assert_eq!(written(&theory, &next), "f -g h k | f g -h k");
}

#[test]
fn example_5_flips_the_lock() {
    let theory = theory(D1);
    let semantics = Semantics::new(&theory).unwrap();
    let flip = semantics.action("(flip_lock)").unwrap();
    let delta = closure(&semantics, "-open closed -locked");
    assert_eq!(written(&theory, &[semantics.effects(flip, &delta)]), "-open -closed locked");
    assert_eq!(written(&theory, &[semantics.possible_changes(flip, &delta)]), "-closed locked");
    assert_eq!(written(&theory, &semantics.result(flip, &delta)), "-open -closed locked");
}

#[test]
fn example_6_forgets_what_the_laws_leave_open() {
    let theory = theory(D2);
    let semantics = Semantics::new(&theory).unwrap();
    let (a, s) = (semantics.action("(a)").unwrap(), closure(&semantics, "-f -g -h k"));
    assert_eq!(written(&theory, &[semantics.effects(a, &s)]), "f");
    assert_eq!(written(&theory, &[semantics.possible_changes(a, &s)]), "f g h");
    assert_eq!(written(&theory, &semantics.result(a, &s)), "f k");
}

#[test]
fn example_7_drops_the_inconsistent_observation() {
    let theory = theory(D1);
    let semantics = Semantics::new(&theory).unwrap();
    let everything = "open -open closed -closed locked -locked";
    assert_eq!(written(&theory, &[closure(&semantics, "-open open")]), everything);
    let start = semantics.initial_a_state();
    let next = semantics.transition(semantics.action("(check)").unwrap(), &start).unwrap();
    assert_eq!(written(&theory, &next), "-open -closed locked | -open closed -locked");
    assert_eq!(semantics.transition(semantics.action("(push_down)").unwrap(), &start), None);
}

#[test]
fn the_semantics_and_the_reasoner_give_the_final_a_states() {
    let both_cases = "(a)\nif (f):\n  (b)\nif (not (f)):\n  (b)";
    let locked = "-open -closed locked";
    for (text, steps, end) in [(D3, both_cases, "f g h"), (D1, P2, locked), (D1, P4, locked)] {
        let (theory, plan) = (theory(text), plan(text, steps));
        let semantics = Semantics::new(&theory).unwrap();
        let ends = semantics.extended_transition(&plan, &semantics.initial_a_state());
        assert_eq!(written(&theory, &ends.unwrap().unwrap()), end);
        let mut ends = ascplan::reason(&theory, &plan).unwrap().unwrap();
        ends.dedup();
        assert_eq!(written(&theory, &ends), end);
    }
}

#[test]
fn example_9_is_beyond_the_approximation() {
    let scratch = Scratch::new();
    scratch.write("t.ack", BY_CASES).write("p", "(a)");
    scratch.run("validate t.ack --plan p").exits(0).says("every action counts as executable");
    scratch.run("validate t.ack --plan p --semantics approx").exits(1).prints("(f)");
    scratch.run("t.ack --engine paper").exits(12);
    scratch.run("t.ack").exits(0).prints("(a)");
}

#[test]
fn example_10_reduces_all_three_solutions_to_the_programs_plan() {
    let theory = theory(D1);
    let semantics = Semantics::new(&theory).unwrap();
    let expected = plan(D1, &P2.replace("if (open):\n  stop\n", ""));
    for text in [P2, P3, P4] {
        let reduct = semantics.reduct(&plan(D1, text), &semantics.initial_a_state());
        assert_eq!(reduct.unwrap(), expected);
    }
    let solve = |height, width| {
        let mut options = Options::default();
        (options.engine, options.height, options.width) =
            (Engine::Paper, Some(height), Some(width));
        ascplan::solve(&theory, &options).unwrap()
    };
    assert!(matches!(solve(2, 3), Outcome::Plan(plan) if plan == expected));
    assert!(matches!(solve(1, 3), Outcome::NoPlanWithinBounds));
    assert!(matches!(solve(2, 2), Outcome::NoPlanWithinBounds));
}
