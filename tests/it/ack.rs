//! `.ack` files as people write them, and what `translate` makes of them.

use crate::support::{Scratch, utf16};

const WINDOW: &str = include_str!("../../pddl/examples/window.ack");
const DECLARATIONS: &str = "fluent(f). fluent(g). fluent(lamp(hall)). action(a). executable(a,[]).";

fn holding(text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("t.ack", text);
    scratch
}

#[test]
fn each_fault_is_reported_on_its_line() {
    let deep = format!("goal({}f{}).", "neg(".repeat(100_000), ")".repeat(100_000));
    for (fault, message) in [
        ("goal(f)\ngoal(g).", "expected `.`"),
        ("goal(neg(f).", "is missing before"),
        ("causes(a,f [g]).", "unexpected `[`"),
        ("causes(a f,[g]).", "expected `,`"),
        ("goal('f).\n", "never closed"),
        ("goal(f) :- goal(g).", "ground facts only"),
        ("goal(Lamp(hal)).", "did you mean `lamp(hall)`"),
        ("initialy(f).", "did you mean `initially`"),
        ("causes(b,f,[]).", "unknown action `b`"),
        ("causes(a,f).", "wrong number of arguments"),
        ("causes(a,f,g).", "write `[g]`"),
        ("causes(a,or([f,g]),[]).", "expected a literal"),
        ("fluent(neg(f)).", "is a negation"),
        ("fluent('two words').", "cannot be empty or hold a space"),
        ("if(f,[]).", "needs a condition"),
        ("initially(f). initially(neg(f)).", "contradicts"),
        ("determines(a,[f]).", "at least two"),
        ("determines(a,[f,g]).", "exactly one of `[f,g]`"),
        ("determines(a,f). determines(a,g).", "more than one knowledge proposition"),
        ("determines(a,f). causes(a,g,[]).", "is a sensing action"),
        ("coin(c). goal(c).", "belongs in a condition"),
        (&deep, "nested deeper"),
    ] {
        holding(&format!("{DECLARATIONS}\n{fault}"))
            .run("t.ack")
            .exits(31)
            .says("t.ack:2:")
            .says(message);
    }
}

#[test]
fn saved_variants_give_the_same_plan() {
    let scratch = holding(WINDOW);
    let expected = scratch.run("t.ack").exits(0).stdout;
    for variant in [
        WINDOW.to_uppercase().into_bytes(),
        WINDOW.replace('\n', "\r").into_bytes(),
        WINDOW.replace(',', " ,\u{a0}").replace('(', " ( ").into_bytes(),
        [b"% fen\xeatre\r\n", WINDOW.as_bytes()].concat(),
        utf16(&format!("\u{feff}{WINDOW}"), u16::to_le_bytes),
    ] {
        assert_eq!(scratch.write("t.ack", variant).run("t.ack").exits(0).stdout, expected);
    }
}

#[test]
fn an_action_without_a_condition_is_not_executable_among_others_that_have_one() {
    let text = format!("{DECLARATIONS} action(b). causes(b,f,[]). goal(f).");
    holding(&text).run("t.ack").exits(11).says("`b` has no `executable`");
}

#[test]
fn an_inconsistent_theory_is_bad_input_and_gives_no_plan() {
    let scratch = holding(&format!("{DECLARATIONS} causes(a,f,[]). causes(a,neg(f),[]). goal(g)."));
    scratch.write("p", "(a)");
    for call in [
        "t.ack",
        "t.ack --engine asp",
        "t.ack --engine search",
        "t.ack --engine paper",
        "validate t.ack --plan p",
        "validate t.ack --plan p --semantics approx",
        "query t.ack --plan p --semantics approx --knows (g)",
        "translate t.ack --to pddl --out out",
    ] {
        scratch.run(call).exits(31).says("inconsistent");
    }
}

#[test]
fn the_papers_language_is_written_without_added_forms() {
    let facts = |text: &str| {
        let code = text.lines().filter(|line| !line.starts_with('%'));
        let mut facts: Vec<_> = code.flat_map(str::split_whitespace).map(String::from).collect();
        facts.sort();
        facts
    };
    assert_eq!(
        facts(&holding(WINDOW).run("translate t.ack --to ack").exits(0).stdout),
        facts(WINDOW)
    );
}

#[test]
fn plans_for_translations_fit_the_original() {
    for task in
        ["conformant/dom/1000", "conformant/ring/4", "conditional/doms/3", "conditional/rings/2"]
    {
        let scratch = Scratch::with_task(&format!("pddl/{task}"));
        scratch.run("translate d.pddl p.pddl --to ack --out t.ack").exits(0);
        scratch.run("translate t.ack --to pddl --dialect pond --out out").exits(0);
        for translation in ["t.ack", "out/domain.pddl out/problem.pddl"] {
            scratch.run(&format!("{translation} --plan-file plan")).exits(0);
            scratch.run("validate d.pddl p.pddl --plan plan").exits(0);
        }
    }
}

#[test]
fn the_ff_dialect_observes_one_atom_at_a_time() {
    let scratch = holding(WINDOW);
    scratch.run("translate t.ack --to pddl --dialect cff --out out").exits(0);
    let domain = scratch.read("out/domain.pddl");
    assert!(domain.starts_with("; check-2 stands for check"), "{domain}");
    assert_eq!(domain.matches(":observe").count(), 3);
    scratch.run("out/domain.pddl out/problem.pddl").exits(0).prints("(flip_lock)");
}

#[test]
fn pond_gets_even_one_observed_atom_in_a_list() {
    let scratch = Scratch::with_example("spare-key");
    for (dialect, observed) in [("pond", "((key-under ?x1))"), ("cff", "(key-under ?x1)")] {
        let call = format!("translate d.pddl p.pddl --to pddl --dialect {dialect}");
        scratch.run(&call).exits(0).prints(&format!(":observe {observed}"));
    }
}

#[test]
fn the_ff_dialect_never_has_an_empty_init() {
    let scratch = Scratch::with_task("tests/cases/solver-words");
    scratch.run("translate d.pddl p.pddl --to pddl --out out").exits(0);
    assert!(scratch.read("out/problem.pddl").contains("(:init\n    (initial-fact "));
    scratch.run("out/domain.pddl out/problem.pddl").exits(0);
}

#[test]
fn laws_with_several_successors_are_not_exported() {
    let text =
        format!("{DECLARATIONS} oneof([f,g,lamp(hall)]). causes(a,neg(f),[]). goal(neg(f)).");
    holding(&text).run("translate t.ack --to pddl --out out").exits(34).says("after (a)");
}
