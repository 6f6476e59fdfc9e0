//! `ascplan execute`, and the library's walker and tracker. The Python tests play larger worlds.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::os::fd::FromRawFd;
use std::process::Stdio;

use ascplan::execute::{StepError, Tracker, Walker};
use ascplan::{Error, Options, Outcome, solve};

use crate::support::{Run, Scratch, parse, pddl};

/// One of three boxes holds a key. Hinges never change, and waiting does nothing.
const BOXES: &str = "
    (define (domain boxes)
      (:predicates (in ?b) (hinged ?b) (won) (somewhere))
      (:derived (somewhere) (exists (?b) (in ?b)))
      (:action look :parameters (?b) :precondition (hinged ?b) :observe (in ?b))
      (:action take :parameters (?b) :precondition (in ?b) :effect (and (won) (not (in ?b))))
      (:action wait))
    (define (problem three) (:domain boxes) (:objects a b c)
      (:init (hinged a) (hinged b) (oneof (in a) (in b) (in c)))
      (:goal (won)))";

const LOOK_TWICE: &str = r#"{"version": 1, "root": 0, "nodes": [
    {"action": "(look a)", "next": 1},
    {"action": "(look b)", "branches": [{"if": ["(in b)"], "next": 2}, {"if": [], "next": 3}]},
    {"action": "(take b)", "next": null},
    {"action": "(look a)", "branches": [{"if": ["(in a)"], "next": 4}, {"if": [], "next": 5}]},
    {"action": "(take a)", "next": null}, {"action": "(take c)", "next": null}]}"#;

/// Lighting a match may fail, and always does if it is damp.
fn matches(init: &str) -> String {
    format!(
        "(define (domain matches) (:predicates (lit) (damp) (boxed))
           (:action strike :effect (when (not (damp)) (oneof (lit) (and))) :observe (lit)))
         (define (problem p) (:domain matches) (:init (boxed) {init}) (:goal (lit)))"
    )
}

fn with(task: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("t.pddl", task).write("p.json", LOOK_TWICE);
    scratch
}

fn fed(scratch: &Scratch, options: &str, input: &str) -> Run {
    scratch.write("input", input).shell(&format!("$ASCPLAN execute t.pddl {options} < input"))
}

#[test]
fn a_plan_is_followed_with_a_line_for_every_action() {
    let run = fed(&with(BOXES), "--plan p.json", "\u{feff}\n ( IN  b ) ; seen\r\n\n").exits(0);
    assert_eq!(run.stdout, "(look a)\n(look b)\n(take b)\n; goal reached\n");
}

#[test]
fn each_fault_in_the_input_has_its_message() {
    let scratch = with(BOXES);
    let given = |input| fed(&scratch, "--plan p.json", input);
    given("\n").exits(31).says("step 2, (look b): end of input");
    given("(inn a)\n").exits(31).says("(inn a) is no atom of this task; did you mean `(in a)`?");
    given("(in b)\n").exits(31).says("(look a) does not observe (in b), only (in a)");
    given("in a\n").exits(31).says("in parentheses, found `in a`");
    let run = given("(in a)\n(in b)\n").exits(1).says("step 2, (look b): no world explains");
    assert_eq!(run.says("(not (in b)) is known to hold").stdout, "(look a)\n(look b)\n");
}

#[test]
fn nothing_is_done_without_a_valid_plan() {
    let scratch = with(BOXES);
    scratch.write("guess", "(take a)");
    assert_eq!(fed(&scratch, "--plan guess", "\n").exits(1).says("invalid plan").stdout, "");
    fed(&scratch, "--plan guess --online", "").exits(2);
    let scratch = with(&BOXES.replace("(hinged b)", ""));
    assert_eq!(fed(&scratch, "", "").exits(11).stdout, "");
    assert_eq!(fed(&scratch, "--online", "\n").exits(12).says("dead end").stdout, "(look a)\n");
    fed(&scratch, "--online", "(in a)\n\n").exits(0);
}

#[test]
fn a_simulation_takes_the_hidden_world_or_draws_one() {
    for options in ["", "--online"] {
        let hidden = with(&BOXES.replace("(:goal", "(:hidden (in b)) (:goal"));
        let run = hidden.run(&format!("execute t.pddl --simulate {options}")).exits(0);
        run.prints("(look b)\n; observed (in b)\n(take b)\n; goal reached\n");
        let scratch = with(BOXES);
        let run = |seed| scratch.run(&format!("execute t.pddl --simulate --seed {seed} {options}"));
        let all = String::from_iter((0..12).map(|seed| run(seed).exits(0).stdout));
        assert!(["a", "b", "c"].iter().all(|name| all.contains(&format!("(take {name})"))));
        assert_eq!(run(5).stdout, run(5).stdout);
    }
    let two = with(&BOXES.replace("(:goal", "(:hidden (in a) (in b)) (:goal"));
    two.run("execute t.pddl --simulate").exits(31).says(":hidden");
}

#[test]
fn a_loop_runs_until_it_works() {
    let scratch = with(&matches(""));
    for options in ["--loops", "--online"] {
        let run = fed(&scratch, options, "\n\n(lit)\n").exits(0);
        assert_eq!(run.stdout, "(strike)\n".repeat(3) + "; goal reached\n");
    }
    for options in ["--fond", "--fond --online"] {
        let run = fed(&scratch, options, "(boxed)\n\n(lit) (boxed)\n").exits(0);
        assert_eq!(run.stdout, "(strike)\n(strike)\n; goal reached\n");
        fed(&scratch, options, "(lit)\n").exits(1).says("step 0");
        fed(&scratch, options, "\n(damp)\n").exits(1).says("step 1");
    }
}

#[test]
fn an_online_run_gives_up_on_what_never_works() {
    let damp = matches("(unknown (damp))").replace("(:goal", "(:hidden (damp)) (:goal");
    with(&damp).run("execute t.pddl --online --simulate").exits(12).prints("(strike)");
}

#[test]
fn an_online_run_avoids_a_way_without_return() {
    let task = "
        (define (domain cliff) (:predicates (top) (ledge) (at ?a) (last ?a) (next ?a ?b) (foot) (rope))
          (:action jump :precondition (top) :effect (and (ledge) (not (top))))
          (:action look :precondition (ledge) :observe (rope))
          (:action climb :precondition (and (ledge) (rope)) :effect (foot))
          (:action step :parameters (?a ?b) :precondition (and (top) (at ?a) (next ?a ?b)) :effect (at ?b))
          (:action arrive :parameters (?a) :precondition (and (top) (at ?a) (last ?a)) :effect (foot)))
        (define (problem p) (:domain cliff) (:objects a b c d e f g)
          (:init (top) (unknown (rope)) (at a) (last g)
            (next a b) (next b c) (next c d) (next d e) (next e f) (next f g))
          (:hidden (not (rope))) (:goal (foot)))";
    with(task).run("execute t.pddl --online --simulate").exits(0).prints("(arrive g)");
}

#[test]
fn an_online_run_does_not_leave_what_it_needs_to_unseen_chance() {
    let task = pddl(
        "(:predicates (done) (todo) (power))
         (:action ask :effect (oneof (power) (not (power))) :observe (todo))
         (:action work :precondition (power) :effect (done))",
        "(:init (oneof (done) (todo)) (power)) (:goal (done))",
    );
    assert_eq!(fed(&with(&task), "--online", "\n").exits(0).stdout, "(work)\n; goal reached\n");
}

#[test]
fn a_person_is_prompted_and_asked_again() {
    let (mut keyboard, mut terminal) = (0, 0);
    let none = std::ptr::null_mut();
    // SAFETY: the call fills in two descriptors, which the files then own.
    let (mut keyboard, terminal) = unsafe {
        assert_eq!(libc::openpty(&mut keyboard, &mut terminal, none, none.cast(), none.cast()), 0);
        (File::from_raw_fd(keyboard), File::from_raw_fd(terminal))
    };
    keyboard.write_all(b"\n(im b)\n(in b)\n\n").unwrap();
    let scratch = with(BOXES);
    let output = scratch.command("execute t.pddl --plan p.json").stdin(terminal).output();
    let run = Run::from(output.unwrap()).exits(0).says("did you mean").says("Press Enter");
    assert_eq!(run.stderr.matches("Type (in b) if it is true").count(), 2);
}

#[test]
fn an_action_arrives_before_its_answer_and_the_time_limit_ends_the_wait() {
    let scratch = with(BOXES);
    let mut command = scratch.command("execute t.pddl --plan p.json --time-limit 3s");
    let mut program = command.stdin(Stdio::piped()).spawn().unwrap();
    let _silent = program.stdin.take();
    let first = BufReader::new(program.stdout.as_mut().unwrap()).lines().next();
    assert_eq!(first.unwrap().unwrap(), "(look a)");
    assert_eq!(program.wait().unwrap().code(), Some(23));
}

#[test]
fn a_walker_finds_the_key_wherever_it_is() {
    let (theory, options) = (parse(BOXES).theory().unwrap(), Options::default());
    let Outcome::Plan(plan) = solve(&theory, &options).unwrap() else { panic!("no plan") };
    for place in ["a", "b", "c"] {
        let (mut walker, mut last) = (Walker::new(&plan, &theory, &options), "");
        assert!(matches!(walker.observe(&["(won)"]), Err(StepError::Other(Error::Input(_)))));
        while let Some(action) = walker.next_action() {
            let key = format!("(in {place})");
            let sees = action == format!("(look {place})");
            walker.observe(&[key.as_str()][..usize::from(sees)]).unwrap();
            last = action;
        }
        assert_eq!(last, format!("(take {place})"));
        assert!(walker.is_done() && walker.observe(&[]).is_err());
    }
}

#[test]
fn a_tracker_answers_about_any_formula_after_any_actions() {
    let task = parse(BOXES);
    let mut tracker = Tracker::new(&task, &Options::default()).unwrap();
    assert!(matches!(tracker.apply("(take a)", &[]), Err(StepError::Inapplicable(_))));
    assert!(matches!(tracker.apply("(look c)", &[]), Err(StepError::Inapplicable(_))));
    assert!(matches!(tracker.apply("(fly)", &[]), Err(StepError::Other(Error::Input(_)))));
    tracker.apply("(Look a)", &[]).unwrap();
    tracker.apply("(wait)", &[]).unwrap();
    assert!(matches!(tracker.apply("(look a)", &["(in a)"]), Err(StepError::Impossible(_))));
    for (formula, is_known) in [
        ("(or (in b) (in c))", true),
        ("(in b)", false),
        ("(not (in b))", false),
        ("(and (somewhere) (hinged a) (not (in a)))", true),
        ("(exists (?b) (and (hinged ?b) (in ?b)))", false),
    ] {
        assert_eq!(tracker.knows(formula).unwrap(), is_known, "{formula}");
    }
    tracker.apply("(look b)", &[]).unwrap();
    tracker.apply("(take c)", &[]).unwrap();
    assert!(tracker.knows("(and (won) (not (somewhere)))").unwrap());
    assert!(matches!(tracker.knows("(lost)"), Err(Error::Input(_))));
}
