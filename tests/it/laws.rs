//! Static laws and derived predicates at scale, low plans, widths and wide concurrent steps.

use crate::support::{Scratch, each};

const LAWS: &str = "
  (:static-law :parameters (?a ?b) :if (and (feeds ?a ?b) (on ?a) (not (bad ?b))) :then (on ?b))
  (:static-law :parameters (?a ?b) :if (and (feeds ?a ?b) (not (on ?a))) :then (not (on ?b)))
  (:static-law :parameters (?b) :if (bad ?b) :then (not (on ?b)))";
const DERIVED: &str = "
  (:derived (on ?b) (or (mains ?b) (and (not (bad ?b)) (exists (?a) (and (feeds ?a ?b) (on ?a))))))";

/// Lamps that each get power from another, with `faults` as the initial constraints.
fn lamps(rules: &str, count: usize, feeder: fn(usize) -> usize, faults: &str) -> Scratch {
    let domain = format!(
        "(:requirements :adl :static-laws :derived-predicates)
         (:predicates (mains ?a) (feeds ?a ?b) (bad ?a) (on ?a)) {rules}
         (:action look :parameters (?a) :observe (on ?a))
         (:action mend :parameters (?a) :precondition (bad ?a) :effect (not (bad ?a)))"
    );
    let unknown = format!("(on l0) {}", each(1..=count, |i| format!("(unknown (on l{i}))")));
    let problem = format!(
        "(:objects l0 {}) (:init (mains l0) {} {faults} {}) (:goal (and {}))",
        each(1..=count, |i| format!("l{i}")),
        each(1..=count, |i| format!("(feeds l{} l{i})", feeder(i))),
        if rules == LAWS { &unknown } else { "" },
        each(1..=count, |i| format!("(on l{i})")),
    );
    Scratch::with_pddl(&domain, &problem)
}

/// A figure from the last line on standard error, such as `size`.
fn figure(scratch: &Scratch, flags: &str, name: &str) -> usize {
    let run = scratch.run(&format!("plan d.pddl p.pddl {flags}")).exits(0);
    let after = run.stderr.lines().last().unwrap().split(&format!("{name} ")).nth(1).unwrap();
    after.split(',').next().unwrap().parse().unwrap()
}

#[test]
fn one_fault_in_a_row_is_found_by_halving() {
    let faults = format!("(oneof {})", each(1..=128, |i| format!("(bad l{i})")));
    for rules in [LAWS, DERIVED] {
        assert!(figure(&lamps(rules, 128, |i| i - 1, &faults), "", "height") <= 2 * 8);
    }
}

#[test]
fn a_tree_with_any_faults_takes_about_two_nodes_for_each_lamp() {
    let faults = each(1..=62, |i| format!("(unknown (bad l{i}))"));
    for rules in [LAWS, DERIVED] {
        assert!(2 * figure(&lamps(rules, 62, |i| i / 2, &faults), "", "size") <= 5 * 62);
    }
}

#[test]
fn a_last_branch_catches_all_other_readings() {
    let scratch = Scratch::with_pddl(
        "(:requirements :adl) (:predicates (p) (q) (done))
         (:action look :observe (and (p) (q)))
         (:action both :precondition (and (p) (q)) :effect (done))
         (:action other :effect (when (or (not (p)) (not (q))) (done)))",
        "(:init (unknown (p)) (unknown (q))) (:goal (done))",
    );
    assert_eq!(figure(&scratch, "--width 2 --plan-file two.plan", "width"), 2);
    scratch.run("validate d.pddl p.pddl --plan two.plan").exits(0);
}

#[test]
fn looking_first_beats_a_dear_action_and_anytime_proves_the_least_cost() {
    let scratch = Scratch::with_pddl(
        "(:requirements :adl :action-costs) (:predicates (p) (near) (done)) (:functions (total-cost))
         (:action force :effect (and (done) (increase (total-cost) 50)))
         (:action approach :effect (near))
         (:action look :precondition (near) :observe (p))
         (:action left :precondition (p) :effect (and (done) (increase (total-cost) 2)))
         (:action right :precondition (not (p)) :effect (and (done) (increase (total-cost) 3)))",
        "(:init (unknown (p)) (= (total-cost) 0)) (:goal (done)) (:metric minimize (total-cost))",
    );
    assert_eq!(figure(&scratch, "", "cost"), 3);
    assert_eq!(figure(&scratch, "--anytime", "cost"), 3);
}

#[test]
fn the_least_height_of_a_long_search_is_proved_by_counting() {
    let scratch = Scratch::with_pddl(
        "(:predicates (holds ?b) (done))
         (:action open :parameters (?b) :observe (holds ?b))
         (:action take :parameters (?b) :precondition (holds ?b) :effect (done))",
        &format!(
            "(:objects {}) (:init (oneof {})) (:goal (done))",
            each(1..=60, |i| format!("b{i}")),
            each(1..=60, |i| format!("(holds b{i})"))
        ),
    );
    assert_eq!(figure(&scratch, "--optimal --time-limit 5m", "height"), 60);
}

#[test]
fn a_step_of_nine_interfering_actions_is_judged_in_every_order() {
    let flips = "(:requirements :adl) (:predicates (lit) (did ?s) (careful ?s))
        (:action flip :parameters (?s) :precondition (or (not (careful ?s)) (lit))
          :effect (and (did ?s) (when (lit) (not (lit))) (when (not (lit)) (lit))))";
    let node = |i: usize| {
        let next = if i < 9 { i.to_string() } else { "null".into() };
        format!(r#"{{"action": "(flip s{i})", "step": 0, "next": {next}}}"#)
    };
    let nodes = (1..=9).map(node).collect::<Vec<_>>().join(",");
    for (careful, status) in [("", 0), ("(careful s1)", 1)] {
        let objects = each(1..=9, |i| format!("s{i}"));
        let problem = format!("(:objects {objects}) (:init (lit) {careful}) (:goal (not (lit)))");
        let scratch = Scratch::with_pddl(flips, &problem);
        scratch.write("all.json", format!(r#"{{"version": 1, "root": 0, "nodes": [{nodes}]}}"#));
        scratch.run("validate d.pddl p.pddl --plan all.json").exits(status);
    }
}
