//! Limits and signals, really hit. No task here can finish, so each test ends only if they work.

use std::fs::File;
use std::os::unix::process::ExitStatusExt;

use crate::support::{Run, Scratch, kill, numbered};

/// clingo would ground this grid for hours.
const ENDLESS_GROUNDING: &str =
    "d.pddl p.pddl --engine paper --height 900 --width 900 --plan-file plan";

/// A binary counter whose only plan has 2^40 steps.
fn counter() -> Scratch {
    let action = |bit| {
        let (set, clear) = (numbered(0..bit, "(b#)"), numbered(0..bit, "(not (b#))"));
        format!(
            "(:action set{bit} :precondition (and (not (b{bit})) {set}) :effect (and (b{bit}) {clear}))"
        )
    };
    let (all, actions) = (numbered(0..40, "(b#)"), (0..40).map(action).collect::<String>());
    Scratch::with_pddl(
        &format!("(:predicates {all}) {actions}"),
        &format!("(:init) (:goal (and {all}))"),
    )
}

#[track_caller]
fn assert_stopped(scratch: &Scratch, run: Run, status: i32) {
    assert_eq!(run.exits(status).stdout, "");
    assert_eq!(scratch.files(), ["d.pddl", "p.pddl"]);
}

#[test]
fn the_time_limit_stops_every_engine() {
    let scratch = counter();
    for engine in ["auto", "auto --threads 2", "asp", "search", "paper"] {
        let run = scratch.run(&format!("d.pddl p.pddl --engine {engine} --time-limit 0.2s"));
        assert_stopped(&scratch, run.says("time limit"), 23);
    }
}

#[test]
fn limits_hold_while_clingo_grounds() {
    let scratch = counter();
    assert_stopped(&scratch, scratch.run(&format!("{ENDLESS_GROUNDING} --time-limit 300ms")), 23);
    assert_stopped(&scratch, scratch.run(&format!("{ENDLESS_GROUNDING} --memory-limit 40m")), 22);
}

#[test]
#[cfg(target_os = "linux")]
fn limits_set_by_the_shell_have_the_same_statuses() {
    let scratch = counter();
    for (limit, status) in [("-v 120000", 22), ("-S -t 1", 23)] {
        let run = scratch.shell(&format!("ulimit {limit}; exec $ASCPLAN {ENDLESS_GROUNDING}"));
        assert_stopped(&scratch, run, status);
    }
}

#[test]
fn the_time_limit_holds_while_input_blocks() {
    let scratch = Scratch::with_example("window");
    scratch.shell("mkfifo silent").exits(0);
    for call in ["silent", "validate d.pddl p.pddl --plan silent", "translate silent --to ack"] {
        scratch.run(&format!("{call} --time-limit 100ms")).exits(23);
    }
}

#[test]
fn the_time_limit_holds_while_nobody_takes_the_plan() {
    let scratch = Scratch::with_example("window");
    scratch
        .shell("mkfifo deaf; $ASCPLAN d.pddl p.pddl --plan-file deaf --time-limit 300ms")
        .exits(23);
}

#[test]
fn signals_end_a_run_and_leave_no_file() {
    let scratch = Scratch::new();
    scratch.shell("mkfifo silent").exits(0);
    for (signal, status) in [(libc::SIGINT, None), (libc::SIGTERM, None), (libc::SIGXCPU, Some(23))]
    {
        let mut child = scratch.command("silent --plan-file plan").spawn().unwrap();
        // This returns once the program has opened the other end, and so is at work.
        let _input = File::options().write(true).open(scratch.path("silent")).unwrap();
        kill(child.id() as i32, signal);
        let ended = child.wait().unwrap();
        assert_eq!((ended.code(), ended.signal()), (status, status.is_none().then_some(signal)));
        assert_eq!(scratch.files(), ["silent"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn every_strategy_can_start_in_the_address_space_of_a_competition() {
    // Nothing answers here, so all strategies get their stacks.
    let scratch = counter();
    let run = scratch.shell("ulimit -v 2097152; ulimit -S -t 1; exec $ASCPLAN d.pddl p.pddl");
    assert_stopped(&scratch, run, 23);
}
