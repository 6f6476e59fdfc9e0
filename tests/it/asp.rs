//! clingo alone, and proofs of the least height.

use crate::support::{Run, Scratch, numbered, pddl};

fn family(name_and_size: &str, options: &str) -> Run {
    let scratch = Scratch::new();
    scratch.run(&format!("generate {name_and_size} --out .")).exits(0);
    scratch.run(&format!("domain.pddl problem.pddl --time-limit 5m {options}"))
}

fn task(domain: &str, problem: &str, options: &str) -> Run {
    Scratch::new()
        .write("task", pddl(domain, problem))
        .run(&format!("task --time-limit 5m {options}"))
}

#[test]
fn clingo_alone_finds_long_plans_and_large_graphs() {
    for (name, shape) in [
        ("btc 100", "size 199,"),
        ("ring 20", "size 59,"),
        ("rings 20", "size 79,"),
        ("doms 20", "size 42,"),
        ("chain 20", "size 39,"),
    ] {
        family(name, "--engine asp").exits(0).says(shape).says("by asp/");
    }
    for name in ["tree 14", "tree-derived 14", "mesh 5"] {
        family(name, "--engine asp").exits(0).says("by asp/");
    }
}

#[test]
fn clingo_chooses_every_step_under_bounds_too() {
    // Its first plan probes the parts one by one, and halving takes 3 probes and a repair.
    family("chain 8", "--engine asp").exits(0).says("height 8,");
    for bound in ["--optimal", "--height 4", "--height 4 --width 8"] {
        family("chain 8", &format!("--engine asp {bound}"))
            .exits(0)
            .says("height 4,")
            .says("by asp/");
    }
    family("chain 8", "--engine asp --height 3").exits(12);
    family("bts1 4", "--engine asp --width 2").exits(0).says("by asp/");
}

#[test]
fn counting_proves_heights_that_no_search_could() {
    for engine in ["auto", "asp", "search"] {
        // A dunk for each package, and a flush for each dunk but every toilet's first.
        for (name, least) in [("bt 60", 60), ("bmtc 40 7", 73), ("btuc 30", 60), ("ring 12", 35)] {
            family(name, &format!("--engine {engine} --optimal"))
                .exits(0)
                .says(&format!("height {least},"));
            family(name, &format!("--engine {engine} --height {}", least - 1)).exits(12);
        }
    }
}

#[test]
fn independent_parts_are_proved_one_at_a_time() {
    let slide = |axis: &str| {
        let up =
            numbered(0..11, &format!("(when ({axis} c#) (and (not ({axis} c#)) ({axis} c+)))"));
        let down =
            numbered(0..11, &format!("(when ({axis} c+) (and (not ({axis} c+)) ({axis} c#)))"));
        format!("(:action {axis}-up :effect (and {up})) (:action {axis}-down :effect (and {down}))")
    };
    let axes = ["w", "x", "y", "z"];
    let domain = format!(
        "(:constants {}) (:predicates (w ?c) (x ?c) (y ?c) (z ?c)) {}",
        numbered(0..12, "c# "),
        axes.map(slide).concat()
    );
    let init =
        axes.map(|axis| format!("(oneof {})", numbered(0..12, &format!("({axis} c#)")))).concat();
    let problem = format!("(:init {init}) (:goal (and (w c2) (x c9) (y c4) (z c11)))");
    // Each axis goes to the wall nearer its goal, in 11 steps, and then back.
    task(&domain, &problem, "--optimal").exits(0).says(&format!("height {},", 4 * 11 + 2 + 2 + 4));
}

#[test]
fn clingo_builds_a_circuit_from_many_alike_gates() {
    let distinct = "(and (free ?z) (not (= ?x ?y)) (not (= ?x ?z)) (not (= ?y ?z)))";
    let gate = |name, on: &str| {
        format!(
            "(:action {name} :parameters (?x ?y ?z) :precondition {distinct}
               :effect (and (when {on} (on ?z)) (when (not {on}) (not (on ?z)))))"
        )
    };
    let xor = |a: &str, b: &str| format!("(or (and {a} (not {b})) (and (not {a}) {b}))");
    let domain = format!(
        "(:predicates (on ?b) (free ?b)) {} {}",
        gate("both", "(and (on ?x) (on ?y))"),
        gate("one", &xor("(on ?x)", "(on ?y)"))
    );
    let wanted = xor("(and (on a) (on b))", &xor("(on c)", "(on d)"));
    let problem = format!(
        "(:objects a b c d {}) (:init (unknown (on a)) (unknown (on b)) (unknown (on c)) (unknown (on d)) {})
         (:goal (not {}))",
        numbered(0..5, "t# "),
        numbered(0..5, "(free t#)"),
        xor("(on t0)", &wanted)
    );
    // Four inputs need three gates.
    task(&domain, &problem, "--engine asp --optimal").exits(0).says("height 3,").says("by asp/");
}

#[test]
fn clingo_minds_costs_with_and_without_sensing() {
    let ways = "(:functions (total-cost))
        (:action fly :precondition (home) :effect (and (there) (increase (total-cost) 9)))
        (:action walk :precondition (home) :effect (and (halfway) (increase (total-cost) 1.5)))
        (:action ride :precondition (halfway) :effect (and (there) (increase (total-cost) 0)))";
    let problem = "(:init (home) (unknown (wet))) (:goal (there)) (:metric minimize (total-cost))";
    for sensor in ["", "(:action look :observe (wet))"] {
        let domain = format!("(:predicates (home) (halfway) (there) (wet)) {ways} {sensor}");
        task(&domain, problem, "--engine asp").exits(0).prints("; cost = 1.5 (general cost)");
        task(&domain, problem, "--engine asp --optimal").exits(0).prints("(fly)\n; cost = 9 ");
    }
}

#[test]
fn parts_that_only_preconditions_tie_give_a_bound() {
    let domain = "(:predicates (at ?r) (next ?r ?s) (wet ?r) (painted ?r) (coated ?r))
        (:action go :parameters (?r ?s) :precondition (and (at ?r) (next ?r ?s)) :effect (and (not (at ?r)) (at ?s)))
        (:action dry :parameters (?r) :precondition (at ?r) :effect (not (wet ?r)))
        (:action paint :parameters (?r) :precondition (and (at ?r) (not (wet ?r)))
          :effect (and (wet ?r) (painted ?r) (when (painted ?r) (coated ?r))))";
    let problem = format!(
        "(:objects {}) (:init (at r0) {} {}) (:goal (and {}))",
        numbered(0..20, "r# "),
        numbered(0..19, "(next r# r+) (next r+ r#)"),
        numbered(0..20, "(unknown (wet r#))"),
        numbered(0..20, "(coated r#) (not (wet r#))")
    );
    // In each room: dry, paint, dry, paint, dry.
    task(domain, &problem, "--optimal").exits(0).says(&format!("height {},", 5 * 20 + 19));
}
