//! What people's files mean: derived predicates, costs, numbers, durative actions and dialects.

use std::fs;

use ascplan::{Engine, Error, Options, Outcome, Source, Task, Verdict, solve};

use crate::support::{Scratch, parse, pddl, read_task, repository};

fn task(domain: &str, problem: &str) -> Task {
    parse(&pddl(domain, problem))
}

/// The plan's cost, or why it is invalid.
fn judge(task: &Task, plan: &str) -> Result<f64, String> {
    match task.check_plan(&Source::new("plan", &plan.replace(") ", ")\n"))).unwrap() {
        Verdict::Valid { plan, theory, .. } => Ok(plan.cost(&theory).unwrap()),
        Verdict::Invalid(why) => Err(why),
    }
}

fn least_height(task: &Task, engine: Engine) -> Option<usize> {
    let mut options = Options::default();
    (options.optimal, options.engine) = (true, engine);
    match solve(&task.theory().unwrap(), &options).unwrap() {
        Outcome::Plan(plan) => Some(plan.height()),
        _ => None,
    }
}

#[track_caller]
fn warns(task: &Task, words: &str) {
    let warnings: Vec<_> = task.warnings().iter().map(ToString::to_string).collect();
    assert!(warnings.iter().any(|warning| warning.contains(words)), "{warnings:?}");
}

fn costed(effect: &str, values: &str) -> Task {
    task(
        &format!(
            "(:predicates (done) (big ?x) (wet)) (:functions (total-cost) (toll ?x) - number)
             (:action free :effect (wet))
             (:action go :parameters (?x) :effect (and (done) {effect}))"
        ),
        &format!(
            "(:objects a b) (:init (big b) (= total-cost 0) {values}) (:goal (done))
             (:metric minimize total-cost)"
        ),
    )
}

#[test]
fn an_action_costs_what_it_adds() {
    let tolls = "(= (toll a) 0.25) (= (toll b) 7)";
    for (effect, cost) in [
        ("", 0.0),
        ("(increase total-cost 3)", 3.0),
        ("(increase (total-cost) 1.5) (increase (total-cost) (toll ?x))", 1.75),
        ("(increase (total-cost) (/ (- (toll b) 1) (* 2 2)))", 1.5),
        ("(forall (?y) (when (big ?y) (increase (total-cost) (toll ?y))))", 7.0),
        ("(oneof (increase (total-cost) 2) (increase (total-cost) 5))", 5.0),
    ] {
        assert_eq!(judge(&costed(effect, tolls), "(free) (go a)"), Ok(cost), "{effect}");
    }
}

#[test]
fn an_action_whose_cost_has_no_value_is_not_applicable() {
    let task = costed("(increase (total-cost) (toll ?x))", "(= (toll a) 2)");
    assert_eq!(judge(&task, "(go a)"), Ok(2.0));
    assert!(judge(&task, "(go b)").unwrap_err().contains("(defined toll b)"));
}

#[test]
fn costs_that_cannot_be_settled_are_ignored_with_a_warning() {
    for effect in [
        "(decrease (total-cost) 1)",
        "(increase (total-cost) -2)",
        "(increase (total-cost) 20000000000000)",
        "(increase (total-cost) (toll ?x))",
        "(increase (total-cost) (fuel)) (decrease (fuel) 1)",
    ] {
        let task = costed(effect, "");
        warns(&task, "every action costs 1");
        assert_eq!(judge(&task, "(free) (go a)"), Ok(2.0), "{effect}");
    }
}

#[test]
fn a_cost_that_only_some_actions_spoil_is_warned_of_too() {
    let tolls = |other: &str| format!("(= (toll a) 3) (= (toll b) {other})");
    for (amount, spoiling, harmless, cost) in [
        ("(toll ?x)", "20000000000000", "5", 3.0),
        ("(- 10 (toll ?x))", "11", "10", 7.0),
        ("(* (toll ?x) (toll ?x))", "4000000", "3000000", 9.0),
        ("(/ 12 (toll ?x))", "-1", "0.5", 4.0),
    ] {
        let effect = format!("(increase (total-cost) {amount})");
        let task = costed(&effect, &tolls(spoiling));
        warns(&task, "every action costs 1");
        assert_eq!(judge(&task, "(free) (go a)"), Ok(2.0), "{amount}");
        let task = costed(&effect, &tolls(harmless));
        assert!(task.warnings().iter().all(|w| !w.to_string().contains("cost")), "{amount}");
        assert_eq!(judge(&task, "(free) (go a)"), Ok(cost), "{amount}");
    }
}

#[test]
fn a_plan_may_name_a_capital_whose_small_letter_has_another_length() {
    let task = task(
        "(:predicates (at ?x)) (:action go :parameters (?x) :effect (at ?x))",
        "(:objects İz ẞ ß) (:init) (:goal (at ẞ))",
    );
    // No plan needs the first action, so it is made only because this one names it.
    assert_eq!(judge(&task, "(GO İZ) (go ẞ)"), Ok(2.0));
    assert!(judge(&task, "(go ß)").is_err());
}

#[test]
fn comparisons_are_settled_while_grounding() {
    for (condition, holds) in [
        ("(= (+ (f a) 0.2) 0.3)", true),
        ("(< (* 3 (f a)) 0.3)", false),
        ("(> (* 3 (f a)) 0.3)", false),
        ("(not (>= (f a) limit))", true),
        ("(= limit 10000000001)", false),
        ("(<= (f b) 1)", false),
        ("(not (<= (f b) 1))", false),
        ("(< (/ 1 (- (f a) 0.1)) 5)", false),
        ("(exists (?x) (> (f ?x) (- 1)))", true),
    ] {
        let task = task(
            &format!(
                "(:constants a b) (:predicates (done)) (:functions (f ?x) (limit))
                 (:action go :precondition {condition} :effect (done))"
            ),
            "(:init (= (f a) 0.1) (= limit 10000000000)) (:goal (done))",
        );
        assert_eq!(judge(&task, "(go)").is_ok(), holds, "{condition}");
    }
}

#[test]
fn a_durative_action_is_its_start_and_then_its_end() {
    let (set, clear) = ("(at start (p))", "(at start (not (p)))");
    for (condition, effect, init, goal, works) in [
        ("(over all (p))", set, "", "(p)", true),
        ("(at start (p))", set, "", "(p)", false),
        ("(at end (p))", clear, "(p)", "(and)", false),
        ("(at end (either))", set, "", "(p)", true),
        ("(and)", "(and (at start (p)) (at end (not (p))))", "", "(not (p))", true),
        ("(and)", "(and (at start (not (p))) (at end (p)))", "", "(p)", true),
        ("(and)", "(and (at start (p)) (at end (when (p) (q))))", "", "(q)", true),
        ("(and)", "(and (at start (p)) (when (at start (p)) (at end (q))))", "", "(q)", false),
        ("(and)", "(and (at start (p)) (when (at end (q)) (at end (not (p)))))", "", "(p)", true),
        ("(over all (p))", "(at start (oneof (p) (q)))", "", "(and)", false),
        ("(over all (or (p) (q)))", "(at start (oneof (p) (q)))", "", "(either)", true),
        ("(forall (?x) (over all (r ?x)))", "(forall (?x) (at start (r ?x)))", "", "(r o)", true),
    ] {
        let task = task(
            &format!(
                "(:predicates (p) (q) (r ?x)) (:derived (either) (or (p) (q)))
                 (:durative-action go :duration (= ?duration 2)
                   :condition {condition} :effect {effect})"
            ),
            &format!("(:objects o) (:init {init}) (:goal {goal})"),
        );
        warns(&task, "instantaneous");
        assert_eq!(judge(&task, "(go)").is_ok(), works, "{condition} {effect}");
    }
}

#[test]
fn a_duration_may_come_from_a_table_and_be_a_cost() {
    let task = task(
        "(:predicates (at ?x)) (:functions (distance ?x) (total-cost))
         (:durative-action go :parameters (?x) :duration (= ?duration (distance ?x))
           :effect (and (at end (at ?x)) (at end (increase (total-cost) (* 2 ?duration)))))",
        "(:objects a b) (:init (= (distance a) 4)) (:goal (and)) (:metric minimize (total-cost))",
    );
    assert_eq!(judge(&task, "(go a)"), Ok(8.0));
    assert!(judge(&task, "(go b)").is_err());
}

#[test]
fn an_object_that_is_declared_again_loses_no_type() {
    for objects in ["k", "k - object", "k - thing", "k - door", "o - key o"] {
        let task = task(
            "(:types key door - thing) (:constants k - key) (:predicates (held ?x))
             (:action take :parameters (?x - key) :effect (held ?x))",
            &format!("(:objects {objects}) (:goal (held {}))", &objects[..1]),
        );
        assert_eq!(least_height(&task, Engine::Auto), Some(1), "{objects}");
    }
}

#[test]
fn local_variables_follow_the_state() {
    let task = task(
        "(:predicates (at ?p) (road ?p ?q))
         (:action go :parameters (?to) :vars (?from) :precondition (and (at ?from) (road ?from ?to))
           :effect (and (not (at ?from)) (at ?to)))",
        "(:objects a b c) (:init (oneof (at a) (at b)) (road a c) (road b c))
         (:goal (and (at c) (not (at a)) (not (at b))))",
    );
    assert!(judge(&task, "(go c)").is_ok());
    assert!(judge(&task, "(go a)").is_err() && judge(&task, "(go c) (go c)").is_err());
}

#[test]
fn namesakes_are_told_apart_by_the_types_of_their_arguments() {
    let task = task(
        "(:types cup pot) (:predicates (full ?x) (hot ?x))
         (:action use :parameters (?x - cup) :effect (full ?x))
         (:action use :parameters (?x - pot) :effect (hot ?x))",
        "(:objects c - cup p - pot) (:goal (and (full c) (hot p)))",
    );
    assert!(judge(&task, "(use c) (use p)").is_ok() && judge(&task, "(use c)").is_err());
}

#[test]
fn at_most_one_leaves_exactly_the_worlds_with_one_or_none() {
    for count in [3, 60] {
        let objects: String = (0..count).map(|i| format!(" o{i}")).collect();
        let atoms: String = (0..count).map(|i| format!("(full o{i})")).collect();
        let is_known = |goal: &str| {
            let problem =
                format!("(:objects{objects}) (:init (at-most-one {atoms})) (:goal {goal})");
            judge(&task("(:predicates (full ?x) (p)) (:action a :effect (p))", &problem), "(a)")
                .is_ok()
        };
        assert!(is_known("(forall (?x ?y) (or (= ?x ?y) (not (full ?x)) (not (full ?y))))"));
        assert!(!is_known("(exists (?x) (full ?x))"));
        assert!(!is_known("(not (full o0))") && !is_known(&format!("(not (full o{}))", count - 1)));
    }
}

#[test]
fn a_conformant_goal_forbids_sensing() {
    let domain = "(:predicates (wet) (ok)) (:action look :observe (wet))
        (:action a :precondition (wet) :effect (ok)) (:action b :precondition (not (wet)) :effect (ok))";
    for (key, height) in [(":goal", Some(2)), (":conformantgoal", None)] {
        let task = task(domain, &format!("(:init (unknown (wet))) ({key} (ok))"));
        assert_eq!(least_height(&task, Engine::Auto), height);
    }
}

#[test]
fn a_problem_is_chosen_by_name_and_brings_its_domain() {
    let file = [Source::new(
        "all.lisp",
        "(define (domain one) (:action a :effect (p)))
         (define (problem First) (:domain one) (:goal (p)))
         (define (domain two) (:action a :effect (q)) (:action b :precondition (q) :effect (p)))
         (define (problem second) (:domain two) (:goal (p)))",
    )];
    for (name, height) in [("FIRST", 1), ("second", 2)] {
        assert_eq!(
            least_height(&Task::parse_problem(&file, name).unwrap(), Engine::Auto),
            Some(height)
        );
    }
    for unclear in [Task::parse(&file), Task::parse_problem(&file, "third")] {
        assert!(matches!(unclear, Err(Error::Usage(why)) if why.contains("First, second")));
    }
}

#[test]
fn idle_actions_and_stray_facts_draw_warnings() {
    let task = task(
        "(:predicates (open)) (:action sense-door :precondition (and)) (:action a :effect (open))",
        "(:init (opne) (painted nothing) (oneof (open) (ajar)) (ajar)) (:goal (not (open)))",
    );
    for words in ["`sense-door` neither observes", "did you mean `open`", "`painted`"] {
        warns(&task, words);
    }
    assert_eq!(least_height(&task, Engine::Auto), Some(0));
}

#[test]
fn other_languages_are_refused_by_name() {
    for (text, name) in [
        ("% fluents\nfluent armed(p1);\naction dunk(p1);\n", "CpA"),
        ("// a robot\ndomain robot {\n  types { room: object; };\n}\n", "RDDL"),
        ("begin_version\n3\nend_version\n", "SAS"),
    ] {
        let refusal = Task::parse(&[Source::new("task", text)]).map(drop).unwrap_err();
        assert!(
            matches!(&refusal, Error::Unsupported(why) if why.to_string().contains(name)),
            "{refusal}"
        );
    }
}

/// Parts in a row, of which one is broken. Probing tells whether the current gets that far.
fn chain(parts: usize) -> String {
    let objects: String = (0..=parts).map(|i| format!(" n{i}")).collect();
    let feeds: String = (0..parts).map(|i| format!("(feeds n{i} n{})", i + 1)).collect();
    let broken: String = (1..=parts).map(|i| format!("(broken n{i})")).collect();
    pddl(
        "(:predicates (source ?a) (feeds ?a ?b) (broken ?a) (live ?a))
         (:derived (live ?b)
           (or (source ?b) (and (not (broken ?b)) (exists (?a) (and (feeds ?a ?b) (live ?a))))))
         (:action probe :parameters (?a) :observe (live ?a))
         (:action replace :parameters (?a) :precondition (broken ?a) :effect (not (broken ?a)))",
        &format!(
            "(:objects{objects}) (:init (source n0) {feeds} (oneof {broken})) (:goal (live n{parts}))"
        ),
    )
}

#[test]
fn derived_predicates_keep_their_meaning_in_every_translation() {
    let scratch = Scratch::new();
    scratch.write("chain.pddl", chain(4));
    scratch.run("translate chain.pddl --to ack --out chain.ack").exits(0);
    scratch.run("translate chain.pddl --to pddl --out .").exits(0);
    for task in ["chain.pddl", "chain.ack", "domain.pddl problem.pddl"] {
        let run = scratch.run(&format!("{task} --optimal")).exits(0).says("height 3");
        scratch.write("plan", &run.stdout).run("validate chain.pddl --plan plan").exits(0);
    }
    let run = scratch.run("translate chain.pddl --to asp").exits(0);
    assert!(run.stdout.contains("if(\"(live n4)\""), "{run:?}");
}

#[test]
fn a_long_chain_of_derived_atoms_takes_no_stack() {
    parse(&chain(30_000)).theory().unwrap();
}

#[test]
fn the_approximation_sees_through_derived_predicates() {
    let objects: String = (0..80).map(|i| format!(" o{i}")).collect();
    let shared = task(
        "(:predicates (hot ?x) (done ?x)) (:derived (cool) (forall (?x) (not (hot ?x))))
         (:action vent :effect (forall (?x) (not (hot ?x))))
         (:action heat :effect (forall (?x) (hot ?x)))
         (:action work :parameters (?x) :precondition (cool) :effect (done ?x))",
        &format!("(:objects{objects}) (:init (unknown (hot o3))) (:goal (done o1))"),
    );
    let recursive = read_task("tests/cases/recursive-derived");
    for task in [shared, recursive] {
        assert_eq!(least_height(&task, Engine::Paper), Some(2));
    }
}

#[test]
fn derived_predicates_that_double_at_every_level_stay_small() {
    let levels: String = (0..60)
        .map(|i| format!("(:derived (d{}) (or (and (d{i}) (a)) (and (d{i}) (b))))", i + 1))
        .collect();
    let task = task(
        &format!("(:predicates (d0) (a) (b)) {levels} (:action go :effect (d0))"),
        "(:init (oneof (a) (b))) (:goal (d60))",
    );
    assert_eq!(least_height(&task, Engine::Auto), Some(1));
}

#[test]
fn the_approximation_refuses_plans_with_loops() {
    let scratch = Scratch::with_task("tests/cases/needs-a-loop");
    scratch.run("d.pddl p.pddl --loops --plan-file plan").exits(0);
    scratch.run("validate d.pddl p.pddl --loops --plan plan --semantics approx").exits(34);
}

#[test]
fn theories_that_the_first_release_wrote_are_read_and_written_alike() {
    let mut count = 0;
    for entry in fs::read_dir(repository("tests/released/ack")).unwrap() {
        let path = entry.unwrap().path();
        let (case, old) = (path.file_stem().unwrap().display(), fs::read_to_string(&path).unwrap());
        let scratch = Scratch::with_task(&format!("tests/cases/{case}"));
        assert_eq!(scratch.run("translate d.pddl p.pddl --to ack").stdout, old);
        scratch.write("old.ack", old).run("old.ack --plan-file plan").exits(0);
        scratch.run("validate d.pddl p.pddl --plan plan").exits(0);
        count += 1;
    }
    assert!(count > 0);
}
