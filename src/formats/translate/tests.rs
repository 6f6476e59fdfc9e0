//! What the translator makes of small tasks. That it keeps their meaning is tested against brute
//! force in `tests/it/random`.

use crate::base::source::Source;
use crate::formats::task::Task;
use crate::model::theory::Theory;

fn task(domain: &str, problem: &str) -> Task {
    let text = format!("(define (domain d) {domain}) (define (problem p) {problem})");
    Task::parse(&[Source::new("task.pddl", &text)]).unwrap()
}

fn theory(domain: &str, problem: &str) -> Theory {
    task(domain, problem).theory().unwrap()
}

fn action_names(theory: &Theory) -> Vec<&str> {
    theory.actions.iter().map(|action| &*action.name).collect()
}

fn initially(theory: &Theory) -> Vec<String> {
    theory.initially.iter().map(|&literal| theory.literal_name(literal)).collect()
}

const ROADS: &str = "(:predicates (at ?x) (road ?x ?y) (sunny))
    (:action go :parameters (?x ?y) :precondition (and (at ?x) (road ?x ?y) (not (= ?x ?y)))
      :effect (and (at ?y) (not (at ?x))))
    (:action wait :effect (sunny))
    (:action look :observe (sunny))";
const MAP: &str = "(:objects c b a d)
    (:init (at a) (sunny) (road a b) (road b c) (road d a) (road a a)) (:goal (at c))";

#[test]
fn only_what_is_reachable_or_observed_stays_and_in_declared_order() {
    let theory = theory(ROADS, MAP);
    assert_eq!(action_names(&theory), ["(go b c)", "(go a b)", "(look)"]);
    assert_eq!(initially(&theory), ["(not (at c))", "(not (at b))", "(at a)", "(sunny)"]);
}

#[test]
fn a_kept_action_has_the_literal_that_fails() {
    let kept = ["(go a c)", "(go a a)", "(wait)", "(go a)", "(go a z)"].map(String::from);
    let (theory, _) = task(ROADS, MAP).theory_keeping(&kept, None).unwrap();
    assert_eq!(
        action_names(&theory),
        ["(go b c)", "(go a c)", "(go a b)", "(go a a)", "(wait)", "(look)"]
    );
    let precondition = |index: usize| theory.formula_name(&theory.actions[index].precondition);
    assert_eq!(precondition(1), "(and (at a) (road a c))");
    assert_eq!(precondition(3), "(and (at a) (not (= a a)))");
}

#[test]
fn a_query_may_use_quantifiers_and_derived_predicates() {
    let task = task(
        &format!("{ROADS} (:derived (near ?y) (exists (?x) (and (at ?x) (road ?x ?y))))"),
        MAP,
    );
    let query = Source::new("query", "(and (Sunny) (near c))");
    let (theory, query) = task.theory_keeping(&[], Some(&query)).unwrap();
    assert_eq!(theory.formula_name(&query.unwrap()), "(at b)");
}

#[test]
fn types_nest_unite_and_guard_derived_predicates() {
    let theory = theory(
        "(:types car bike - vehicle boat) (:predicates (used ?x))
         (:derived (rolls ?x - vehicle) (and))
         (:action drive :parameters (?x) :precondition (rolls ?x) :effect (used ?x))
         (:action fuel :parameters (?x - (either car boat)) :effect (used ?x))",
        "(:objects c - car b - bike s - boat x) (:goal (used c))",
    );
    assert_eq!(action_names(&theory), ["(drive c)", "(drive b)", "(fuel c)", "(fuel s)"]);
}

#[test]
fn predicates_may_be_named_like_keywords() {
    let theory = theory(
        "(:predicates (unknown ?x) (when) (increase ?x ?y) (observes ?x))
         (:action a :parameters (?x) :precondition (unknown ?x)
           :effect (when (not (when)) (and (when) (increase ?x ?x) (observes ?x))))",
        "(:objects o) (:init (unknown (unknown o))) (:goal (when))",
    );
    assert_eq!(theory.fluents, ["(unknown o)", "(when)", "(increase o o)", "(observes o)"]);
}

#[test]
fn facts_and_tautologies_leave_no_constraint() {
    let theory = theory(
        "(:predicates (a) (b) (c) (d) (e)) (:action look :observe (and (a) (b) (c) (d) (e)))",
        "(:init (oneof (a) (not (a))) (or (b) (not (b))) (imply (d) (e)) (oneof (c) (d)) (not (c)))
         (:goal (a))",
    );
    assert_eq!(initially(&theory), ["(not (c))", "(d)", "(e)"]);
    assert!(theory.constraints.is_empty());
}

#[test]
fn each_instance_of_a_choice_has_its_own_coins() {
    let theory = theory(
        "(:predicates (p ?x) (q ?x) (r ?x) (never))
         (:action a :effect (and (when (never) (nondet (never)))
                                 (forall (?x) (oneof (p ?x) (q ?x) (r ?x)))))",
        "(:objects o1 o2) (:goal (p o1))",
    );
    assert_eq!((theory.actions[0].coins, theory.actions[0].effects.len()), (4, 6));
}

#[test]
fn effects_with_equal_conditions_are_merged() {
    let theory = theory(
        "(:predicates (a) (b) (c) (d))
         (:action x :effect (and (when (and (a) (b)) (c)) (when (b) (when (a) (d)))))",
        "(:init (unknown (a) (b))) (:goal (c))",
    );
    assert_eq!(theory.actions[0].effects.len(), 1);
}

/// A cross product of the objects would pass the limits on grounding.
#[test]
fn long_chains_are_grounded_by_joins() {
    const LENGTH: usize = 20_000;
    let objects: String = (0..=LENGTH).map(|i| format!(" d{i}")).collect();
    let links: String = (0..LENGTH).map(|i| format!("(next d{i} d{})", i + 1)).collect();
    let theory = theory(
        "(:predicates (next ?a ?b) (down ?a) (seen ?a ?b))
         (:static-law :parameters (?a ?b) :if (and (down ?a) (next ?a ?b)) :then (down ?b))
         (:action touch :effect (down d0))
         (:action see :effect (forall (?a ?b) (when (and (next ?a ?b) (down ?b)) (seen ?a ?b))))
         (:action lift :parameters (?a ?b) :precondition (seen ?a ?b) :effect (not (down ?a)))
         (:action push :parameters (?a ?b) :effect (when (or (next ?a ?b) (next ?b ?a)) (down ?b)))",
        &format!(
            "(:objects{objects}) (:init {links})
             (:goal (forall (?a ?b) (imply (next ?a ?b) (exists (?c) (seen ?c ?b)))))"
        ),
    );
    assert_eq!((theory.laws.len(), theory.actions.len()), (LENGTH, 2 + 3 * LENGTH));
    assert_eq!(theory.goal.literals().len(), LENGTH);
}

#[test]
fn only_constraints_that_nothing_breaks_are_invariants() {
    let invariants = |init: &str, section: &str| {
        let domain = format!("(:predicates (a) (b) (c)) {section}");
        theory(&domain, &format!("(:init {init} (unknown (c))) (:goal (c))")).invariants.len()
    };
    let effect = |effect: &str| format!("(:action x :effect {effect})");
    assert_eq!(invariants("(oneof (a) (b))", &effect("(c)")), 1);
    assert_eq!(
        invariants("(oneof (a) (b))", &effect("(when (and (a) (c)) (and (b) (not (a))))")),
        1
    );
    assert_eq!(invariants("(oneof (a) (b))", &effect("(when (c) (b))")), 0);
    assert_eq!(invariants("(oneof (a) (b))", "(:static-law :if (c) :then (a))"), 0);
    assert_eq!(invariants("(or (a) (b))", &effect("(and (not (a)) (b))")), 1);
    assert_eq!(invariants("(or (a) (b))", &effect("(not (a))")), 0);
}

#[test]
fn a_query_names_the_fluents_of_an_ack_theory_as_plans_do() {
    let text = "fluent(at(pos(1,2))). fluent(isOn). action(a). executable(a, []). goal(isOn).";
    let task = Task::parse(&[Source::new("any-name", text)]).unwrap();
    let ask = |query| task.theory_keeping(&[], Some(&Source::new("query", query)));
    let (theory, query) = ask("(imply (ISON) (at(pos 1  2)))").unwrap();
    assert_eq!(theory.formula_name(&query.unwrap()), "(or (not (ison)) (at (pos 1 2)))");
    assert!(ask("(is-on)").unwrap_err().to_string().contains("did you mean `(ison)`"));
}
