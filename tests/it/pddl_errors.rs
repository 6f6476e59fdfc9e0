//! Faults in PDDL: what is refused, where, and in which words.

use std::fs;

use ascplan::{Error, Source, Task};

use crate::support::{parse, repository};

fn refusal(text: &str) -> Error {
    let theory = Task::parse(&[Source::new("task.pddl", text)]).and_then(|task| task.theory());
    theory.map(drop).expect_err(text)
}

fn with_goal(goal: &str) -> String {
    format!("(define (domain d) (:predicates (p)))\n(define (problem x) (:goal {goal}))")
}

/// Each file has one fault, and says in its first line what is expected.
#[test]
fn each_fault_is_named_and_placed() {
    for entry in fs::read_dir(repository("tests/malformed")).unwrap() {
        let text = fs::read_to_string(entry.unwrap().path()).unwrap();
        let expected: Vec<_> = text.lines().next().unwrap()[2..].split(" | ").collect();
        let message = match (expected[0], refusal(&text)) {
            ("bad input", Error::Input(why)) | ("unsupported", Error::Unsupported(why)) => {
                why.to_string()
            }
            (_, other) => panic!("{other:?} for\n{text}"),
        };
        let place = format!("task.pddl:{}: ", &expected[1]["line ".len()..]);
        assert!(
            message.starts_with(&place) && message.contains(expected[2]),
            "{message} for\n{text}"
        );
    }
}

#[test]
fn an_excerpt_shows_the_line_as_it_was_typed() {
    let Error::Input(why) = refusal(&with_goal("(And (P) (Größe))")) else { panic!() };
    let shown = why.render(false);
    assert!(shown.starts_with("task.pddl:2:38: unknown predicate `Größe`"), "{shown}");
    assert!(shown.contains(" 2 │ (define (problem x) (:goal (And (P) (Größe))))"), "{shown}");
    assert!(!shown.contains('\x1b') && why.render(true).contains('\x1b'));
}

#[test]
fn long_lines_and_control_characters_stay_off_the_terminal() {
    let (many, long) = ("(p) ".repeat(50_000), "x".repeat(50_000));
    let Error::Input(why) = refusal(&with_goal(&format!("(and {many} (\x1b{long}) {many})")))
    else {
        panic!()
    };
    let shown = why.render(false);
    assert!(shown.len() < 2000 && !shown.contains('\x1b'), "{shown}");
}

#[test]
fn nesting_is_read_up_to_the_limit_and_refused_past_it() {
    let nested = |opening: &str, depth| opening.repeat(depth) + "(p)" + &")".repeat(depth);
    let (condition, effect) =
        (nested("(or (q) (and (r) ", 247), nested("(when (q) (oneof (r) ", 247));
    let (condition, effect) = (condition + &")".repeat(247), effect + &")".repeat(247));
    let deep = format!(
        "(define (domain d) (:predicates (p) (q) (r))
           (:static-law :if {condition} :then (q))
           (:action a :precondition {condition} :effect {effect}))
         (define (problem x) (:init {condition}) (:goal {condition}))"
    );
    parse(&deep).theory().unwrap();
    for text in [with_goal(&nested("(not ", 500)), "(".repeat(1_000_000)] {
        assert!(refusal(&text).to_string().contains("deeper than the limit of 500"));
    }
}

#[test]
fn what_is_too_large_to_ground_is_refused() {
    let objects: String = (0..100).map(|i| format!(" o{i}")).collect();
    let doubling: String =
        (0..40).map(|i| format!("(:derived (d{}) (and (d{i}) (d{i})))", i + 1)).collect();
    let doubling = doubling + "(:action a :effect (d0)) (:static-law :if (d40) :then (p o1))";
    for section in [
        "(:action a :parameters (?a ?b ?c ?d ?e) :effect (wide ?a ?b ?c ?d ?e))",
        "(:action a :parameters (?a ?b ?c ?d ?e) :effect (d0))",
        "(:action a :effect (forall (?a ?b ?c ?d ?e) (not (wide ?a ?b ?c ?d ?e))))",
        "(:action a :effect (forall (?a) (and (p ?a) (q ?a))))
         (:static-law :if (forall (?a) (or (p ?a) (q ?a))) :then (d0))",
        &doubling,
    ] {
        let error = refusal(&format!(
            "(define (domain d) (:predicates (d0) (p ?a) (q ?a) (wide ?a ?b ?c ?d ?e)) {section})
             (define (problem x) (:objects{objects}) (:goal (d0)))"
        ));
        assert!(
            matches!(&error, Error::Unsupported(why) if why.to_string().contains("limit of")),
            "{error}"
        );
    }
}

#[test]
fn files_past_the_size_limit_are_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(65 << 20).unwrap();
    for path in [file.path(), "/dev/zero".as_ref()] {
        assert!(Source::read(path).unwrap_err().to_string().contains("limit of 64 MiB"));
    }
}

#[test]
fn each_kind_of_quirk_is_reported_once() {
    let text = "(define (domain d) (:requirements :strip) (:types ball)
          (:predicates (in ?x - box) (has ?x - ball)) (:functions (total-cost))
          (:action a :effect (and (in b1) (in b2) (increase (total-cost) 1))))
        (define (problem x) (:domain e) (:objects b1 b2 b2 - box c - crate)
          (:init (has b1) (has b2) (= (total-cost) 0) (oneof (in b1) (in b1) (in b2)))
          (:goal (in b1) (in b2)))";
    let task = parse(text);
    let expected = [
        "requirement `:strip`",
        "the domain `e`",
        "several goals",
        "type `box`",
        "`b2` is declared twice",
        "action costs",
        "only the problem declares",
        "`b1` is not of the type",
        "twice in one `oneof`",
    ];
    assert_eq!(task.warnings().len(), expected.len());
    for (warning, expected) in task.warnings().iter().zip(expected) {
        assert!(warning.to_string().contains(expected), "{warning}");
    }
}
