//! `--anytime`.

use std::io::{BufRead, BufReader};

use crate::support::{Run, Scratch, kill, numbered};

/// Sorting 12 lines takes 39 comparisons. Any first plan has more, and no proof is in reach.
fn sorter() -> Scratch {
    let pairs = (0..12).flat_map(|a| (a + 1..12).map(move |b| format!("(above l{a} l{b})")));
    let text = format!(
        "(define (domain d) (:predicates (high ?l) (above ?a ?b))
           (:action swap :parameters (?a ?b) :precondition (above ?a ?b)
             :effect (when (and (high ?a) (not (high ?b))) (and (high ?b) (not (high ?a))))))
         (define (problem p) (:domain d) (:objects {}) (:init {} {}) (:goal (and {})))",
        numbered(0..12, "l# "),
        numbered(0..12, "(unknown (high l#))"),
        pairs.collect::<String>(),
        numbered(0..11, "(imply (high l#) (high l+))")
    );
    let scratch = Scratch::new();
    scratch.write("task", text);
    scratch
}

#[test]
fn a_signal_after_the_first_plan_leaves_the_best_one() {
    let scratch = sorter();
    for signal in [libc::SIGTERM, libc::SIGINT, libc::SIGXCPU] {
        let mut child = scratch.command("task --anytime --plan-file best").spawn().unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(lines.any(|line| line.starts_with("found: ")));
        kill(child.id() as i32, signal);
        assert!(lines.last().unwrap().starts_with("plan: size "));
        let run = Run::from(child.wait_with_output().unwrap()).exits(0);
        assert_eq!(run.stdout, scratch.read("best"));
        assert_eq!(scratch.files(), ["best", "task"]);
        scratch.run("validate task --plan best").exits(0);
    }
}

#[test]
fn a_limit_after_the_first_plan_leaves_the_best_one() {
    let scratch = sorter();
    let run = scratch.shell("ulimit -S -t 3; exec $ASCPLAN task --anytime").exits(0);
    let size = |line: &str| line.strip_prefix("found: size ")?.split(',').next()?.parse().ok();
    let sizes: Vec<usize> = run.stderr.lines().filter_map(size).collect();
    assert!(sizes.is_sorted_by(|a, b| a > b), "{sizes:?}");
    assert!(run.stdout.lines().count() <= sizes.last().unwrap() + 1);
    scratch.write("best", run.stdout).run("validate task --plan best").exits(0);
}

#[test]
fn a_proof_ends_the_search_under_every_engine() {
    for engine in ["auto", "asp", "search"] {
        let options = format!("d.pddl p.pddl --anytime --engine {engine} --time-limit 5m");
        let detour = Scratch::with_task("tests/cases/cheap-detour");
        let first = detour.run(&format!("d.pddl p.pddl --engine {engine}")).exits(0);
        assert_eq!(detour.run(&options).exits(0).says("no plan is better").stdout, first.stdout);
        let chain = Scratch::new();
        chain.run("generate chain 4 --out .").exits(0);
        let options = options.replace("d.pddl p.pddl", "domain.pddl problem.pddl");
        chain.run(&options).exits(0).says("no plan is better").says("plan: size 7, height 3,");
    }
}

#[test]
fn better_plans_keep_to_the_bounds() {
    let scratch = Scratch::with_task("tests/cases/cheap-detour");
    scratch.run("d.pddl p.pddl --anytime --height 1").exits(0).says("plan: size 1, height 1,");
    Scratch::with_task("tests/cases/clash-is-no-goal").run("d.pddl p.pddl --anytime").exits(11);
}
