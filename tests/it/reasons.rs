//! The wording of the reasons for status 11. That they are true is tested in `random`.

use std::time::Duration;

use ascplan::{Options, Outcome, Task, solve};

use crate::support::{parse, read_task};

fn reason(task: &Task) -> String {
    let (theory, options) = (task.theory().unwrap(), Options::default());
    assert!(matches!(solve(&theory, &options).unwrap(), Outcome::Unsolvable));
    task.explain(&theory, &options, Duration::from_secs(300)).unwrap()
}

fn of_text(text: &str) -> String {
    reason(&parse(text))
}

fn of_case(case: &str) -> String {
    reason(&read_task(&format!("tests/cases/{case}")))
}

#[test]
fn the_chain_ends_at_what_nothing_brings_about() {
    assert_eq!(
        of_case("why-unreachable"),
        "the goal is out of reach: (at b) can never hold\n  \
         (go a b) would give (at b), but (undocked) can never hold\n  \
         (undock) would give (undocked), but (docked) can never hold\n  \
         nothing brings (docked) about, and it is false at the start"
    );
}

#[test]
fn a_long_chain_is_shown_by_its_ends() {
    let objects: String = (0..50).map(|i| format!(" r{i}")).collect();
    let roads: String =
        (1..49).map(|i| format!("(road r{i} r{0}) (road r{0} r{i})", i + 1)).collect();
    let reason = of_text(&format!(
        "(define (domain d) (:predicates (at ?p) (road ?p ?q))
           (:action go :parameters (?p ?q) :precondition (and (at ?p) (road ?p ?q)) :effect (at ?q)))
         (define (problem p) (:objects{objects}) (:init (at r0) {roads}) (:goal (at r49)))"
    ));
    assert!(reason.lines().count() <= 8 && reason.contains("(road r0 r1)"), "{reason}");
}

#[test]
fn the_chain_goes_through_definitions_and_comparisons() {
    let reason = of_text(
        "(define (domain d) (:predicates (over)) (:functions (gap)) (:derived (safe) (over))
           (:action jump :precondition (< (gap) 2) :effect (over)))
         (define (problem p) (:init (= (gap) 3)) (:goal (safe)))",
    );
    assert!(reason.contains("its definition would give (safe), but (over)"), "{reason}");
    assert!(reason.ends_with("(< (gap) 2) can never hold"), "{reason}");
}

#[test]
fn a_ground_theory_has_a_chain_too() {
    let reason = of_text(
        "fluent(key). fluent(open). fluent(lit). action(unlock). executable(unlock, [key]).
         causes(unlock, open, []). if(lit, [open]).
         initially(neg(key)). initially(neg(open)). initially(neg(lit)). goal(lit).",
    );
    assert!(reason.contains("a static law would give (lit), but (open)"), "{reason}");
    assert!(reason.contains("nothing brings (key) about"), "{reason}");
}

#[test]
fn only_the_world_or_the_atom_at_fault_is_named() {
    let (world, sight) = (of_case("why-one-world"), of_case("why-unobservable"));
    assert!(world.contains("(key-at roof)") && !world.contains("mat"), "{world}");
    assert!(sight.contains("if (wet) could be observed"), "{sight}");
}

#[test]
fn a_world_is_found_that_needs_several_atoms_to_fail() {
    let reason = of_text(
        "(define (domain d) (:predicates (a) (b) (c) (done))
           (:action go :precondition (not (and (a) (b))) :effect (done)))
         (define (problem p) (:init (unknown (a) (b) (c))) (:goal (done)))",
    );
    assert!(reason.contains("with (a) and (b) and no other"), "{reason}");
}

#[test]
fn a_dead_end_of_nature_does_not_point_to_other_modes() {
    let reason = of_case("fond-dead-end");
    assert!(reason.contains("even with loops") && !reason.contains("--"), "{reason}");
}
