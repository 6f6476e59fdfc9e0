//! What an outside planner is given under `dialect`.

use serde_json::json;

use crate::suites::{column, mock, run_suite};
use crate::support::Scratch;

const DOMAIN: &str = "(define (domain doors)
  (:predicates (at_door ?d - door) (seen ?d - door) (lit) (out))
  (:action look :parameters (?d - door) :observe ((at_door ?d)))
  (:action go_out :effect (and (when (at_door a) (out)) (when (at_door b) (out)) (nondet (lit)))))";
const PROBLEM: &str = "(define (problem p) (:domain other) (:objects a b - door)
  (:init (and (not (out)) (unknown (lit))
              (oneof (and (at_door a) (seen a)) (and (at_door b) (seen b)))))
  (:goal (out)))";

/// The task in `dialect`, on one line. The planner's answer must fit the original task, and the
/// respelled task must have the same plan.
fn respelled(dialect: &str, answer: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("task.pddl", format!("{DOMAIN}{PROBLEM}"));
    let mut planner = mock("peer", &format!(r#"cp *.pddl "$0"; echo '{answer}' | tee "$0/plan""#));
    planner["dialect"] = json!(dialect);
    let records = run_suite(&scratch, json!({"instances": ["task.pddl"], "planners": [planner]}));
    assert_eq!(column(&records, "status"), ["solved"]);
    let check = scratch.run("validate domain.pddl problem.pddl --plan plan").exits(0);
    assert!(!check.stderr.contains("warning"), "{check:?}");
    let text = scratch.read("domain.pddl") + &scratch.read("problem.pddl");
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(text.contains("(:types door) (:constants a - door b - door)"), "{text}");
    text
}

#[test]
fn the_ff_family_gets_a_flat_list_with_atoms_in_oneof() {
    let text = respelled("cff", "(go_out)");
    let init = "(:init (unknown (lit)) (unknown (at_door a)) (unknown (seen a)) \
        (unknown (at_door b)) (unknown (seen b)) \
        (or (not (at_door a)) (seen a)) (or (not (seen a)) (at_door a)) \
        (or (not (at_door b)) (seen b)) (or (not (seen b)) (at_door b)) \
        (oneof (at_door a) (at_door b)))";
    assert!(text.contains(init), "{text}");
    assert!(text.contains(":parameters (?d - door) :observe (at_door ?d)"), "{text}");
}

#[test]
fn pond_gets_neither_unknown_nor_nondet() {
    let text = respelled("pond", "(go_out)");
    assert!(text.contains("(:init (and (not (out)) (or (lit) (not (lit)))"), "{text}");
    assert!(text.contains("(oneof (lit) (and))") && text.contains(":observe ((at_door ?d))"));
}

#[test]
fn t0_gets_no_underscore_and_its_plan_gets_them_back() {
    assert!(!respelled("t0", "(GO-USCORE-OUT)").contains('_'));
}

#[test]
fn static_laws_need_the_translator() {
    let scratch = Scratch::new();
    scratch.run("generate dom 3 --out tasks/dom/3").exits(0);
    let planner = |key: &str| json!({"name": key, key: "cff", "command": "{ascplan} {task}"});
    let records =
        run_suite(&scratch, json!({"planners": [planner("dialect"), planner("translate")]}));
    assert_eq!(column(&records, "status"), ["failed", "solved"]);
}
