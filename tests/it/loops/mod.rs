//! Plans with loops, and plans under full observation.

mod model;
mod properties;

use serde_json::json;

use crate::support::{Scratch, each, repository};

#[test]
fn a_loop_is_written_by_the_formats_that_can_hold_it_and_read_back() {
    let scratch = Scratch::with_example("slippery-cup");
    scratch.run("d.pddl p.pddl").exits(11);
    scratch.run("d.pddl p.pddl --observe-all").exits(11);
    for mode in ["--loops", "--fond"] {
        let plan = |format| scratch.run(&format!("d.pddl p.pddl {mode} --format {format}"));
        assert_eq!(plan("json").exits(0).says("size 3, with loops").json()["version"], 2);
        plan("text").prints("loop-1:\n(grasp)\n").prints("goto loop-1");
        plan("dot").prints("style=dashed");
        plan("svg").prints("stroke-dasharray");
        plan("ipc").exits(34).says("loops");
        plan("ff").exits(34).says("loops");
        for format in ["json", "text"] {
            scratch.write("plan", plan(format).stdout);
            scratch.run(&format!("validate d.pddl p.pddl --plan plan {mode}")).exits(0);
            let acyclic = "validate d.pddl p.pddl --plan plan --observe-all";
            scratch.run(acyclic).exits(1).prints("--loops");
        }
    }
}

#[test]
fn tests_need_full_observation_and_may_name_any_atom() {
    let scratch = Scratch::with_pddl(
        "(:predicates (wet) (fixed) (never) (out))
         (:action boots :precondition (wet) :effect (out))
         (:action shoes :precondition (not (wet)) :effect (out))",
        "(:init (fixed) (unknown (wet))) (:goal (out))",
    );
    let found =
        scratch.run("d.pddl p.pddl --observe-all --format json").exits(0).says("size 2, height 1");
    assert!(found.json()["version"] == 2 && found.json()["nodes"][0].get("action").is_none());
    scratch.run("d.pddl p.pddl --observe-all --width 1").exits(12);
    scratch.run("d.pddl p.pddl --observe-all --width 2 --height 1").exits(0);
    scratch.write(
        "plan",
        "test\nif (never):\n  stop\nif (fixed) (wet):\n  (boots)\nelse:\n  (shoes)\n",
    );
    scratch.run("validate d.pddl p.pddl --plan plan --observe-all").exits(0);
    scratch.run("validate d.pddl p.pddl --plan plan --loops").exits(1).prints("--observe-all");
    scratch.write("plan", "test\nif (wet):\n  (boots)\n");
    scratch.run("validate d.pddl p.pddl --plan plan --fond").exits(1).prints("no branch");
    scratch
        .write("plan", json!({"version": 1, "root": 0, "nodes": [{"branches": []}]}).to_string());
    scratch.run("validate d.pddl p.pddl --plan plan --fond").exits(31).says("version 2");
}

#[test]
fn a_narrow_plan_branches_on_an_atom_that_laws_define() {
    let scratch = Scratch::with_pddl(
        "(:predicates (a) (b) (same) (done))
         (:static-law :if (and (a) (b)) :then (same))
         (:static-law :if (and (not (a)) (not (b))) :then (same))
         (:static-law :if (and (a) (not (b))) :then (not (same)))
         (:static-law :if (and (not (a)) (b)) :then (not (same)))
         (:action left :precondition (same) :effect (done))
         (:action right :precondition (not (same)) :effect (done))",
        "(:init (unknown (a)) (unknown (b)) (unknown (same))) (:goal (done))",
    );
    scratch.run("d.pddl p.pddl --observe-all --width 2").exits(0).prints("(same)");
}

#[test]
fn a_loop_that_one_hidden_world_cannot_leave_is_shown_with_that_world() {
    let scratch = Scratch::with_pddl(
        "(:predicates (rusty) (open))
         (:action pull :effect (when (not (rusty)) (oneof (open) (and))) :observe (open))",
        "(:init (unknown (rusty))) (:goal (open))",
    );
    scratch.run("d.pddl p.pddl --loops").exits(11);
    scratch.write("plan", "again:\n(pull)\nif (open):\n  stop\nelse:\n  goto again\n");
    let run = scratch.run("validate d.pddl p.pddl --plan plan --loops").exits(1);
    run.prints("never stop").prints("initial world: (rusty)").prints("cannot be left: (pull)");
}

#[test]
fn exponentially_many_states_are_planned_for_and_checked() {
    let stops = 80;
    let scratch = Scratch::with_pddl(
        "(:predicates (at ?p) (road ?p ?q) (spare ?p) (flat))
         (:action drive :parameters (?p ?q) :precondition (and (at ?p) (road ?p ?q) (not (flat)))
           :effect (and (not (at ?p)) (at ?q) (oneof (and) (flat))))
         (:action change :parameters (?p) :precondition (and (at ?p) (spare ?p))
           :effect (and (not (spare ?p)) (oneof (not (flat)) (spare ?p))))",
        &format!(
            "(:objects {}) (:init (at p0) {}) (:goal (at p{stops}))",
            each(0..stops + 1, |i| format!("p{i}")),
            each(0..stops, |i| format!("(road p{i} p{}) (spare p{i})", i + 1))
        ),
    );
    let plan = scratch.run("d.pddl p.pddl --fond").exits(0).says("size 159,").stdout;
    scratch.write("plan", plan.replace("(change p70)", "(drive p70 p71)"));
    let run = scratch.run("validate d.pddl p.pddl --plan plan --fond").exits(1);
    run.prints("(drive p70 p71): the precondition (not (flat)) fails")
        .prints("(drive p69 p70) [(flat)]");
}

/// Lamps whose switches may fail, and which start unknown or are all tossed at once.
#[test]
fn many_worlds_and_many_coins_need_few_nodes() {
    let lamps = 30;
    let domain = format!(
        "(:constants {}) (:predicates (lit ?l) (shaken))
         (:action shake :precondition (not (shaken)) :effect (and (shaken) {}))
         (:action look :parameters (?l) :observe (lit ?l))
         (:action switch :parameters (?l) :precondition (and (shaken) (not (lit ?l))) :effect (nondet (lit ?l)))",
        each(0..lamps, |i| format!("l{i}")),
        each(0..lamps, |i| format!("(nondet (lit l{i}))")),
    );
    for facts in
        [String::new(), format!("(shaken) {}", each(0..lamps, |i| format!("(unknown (lit l{i}))")))]
    {
        let scratch =
            Scratch::with_pddl(&domain, &format!("(:init {facts}) (:goal (forall (?l) (lit ?l)))"));
        for mode in ["--fond", "--loops"] {
            let plan = scratch
                .run(&format!("d.pddl p.pddl {mode} --format json --time-limit 100s"))
                .exits(0)
                .json();
            assert!(plan["nodes"].as_array().unwrap().len() <= 4 * lamps, "{plan}");
        }
    }
}

#[test]
fn plans_written_by_the_first_release_are_still_valid() {
    let files = std::fs::read_dir(repository("tests/released/plans")).unwrap();
    let names: Vec<_> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    assert_eq!(names.len(), 10);
    for name in names {
        let scratch = Scratch::with_example(name.split('.').next().unwrap());
        scratch
            .write("plan", std::fs::read(repository("tests/released/plans").join(name)).unwrap());
        scratch.run("validate d.pddl p.pddl --plan plan").exits(0);
    }
}
