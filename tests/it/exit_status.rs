//! The exit statuses as a table, and the sample tasks of `tests/cases` under every engine.

use std::fs;

use crate::support::{Scratch, repository};

#[test]
fn each_call_has_its_status() {
    let scratch = Scratch::with_example("window");
    scratch
        .write("good", "(check)\nif (closed):\n  (flip-lock)\nif (locked):\n  stop\n")
        .write("bad", "(flip-lock)\n")
        .write("garbled", "flip the lock\n")
        .write(
            "impossible.pddl",
            scratch.read("p.pddl").replace("(:goal (locked))", "(:goal (and (open) (locked)))"),
        )
        .write("timed.pddl", scratch.read("d.pddl").replace("(:action check", "(:process check"));
    for (status, call) in [
        (0, "d.pddl p.pddl"),
        (0, "d.pddl p.pddl --height 2 --width 2 --time-limit 1.5h --memory-limit 4G"),
        (0, "validate d.pddl p.pddl --plan good"),
        (0, "query d.pddl p.pddl --plan good --knows (locked)"),
        (1, "validate d.pddl p.pddl --plan bad"),
        (1, "query d.pddl p.pddl --plan bad --whether (locked)"),
        (2, ""),
        (2, "plan"),
        (2, "d.pddl p.pddl third.pddl"),
        (2, "d.pddl p.pddl --engine magic"),
        (2, "d.pddl p.pddl --height -1"),
        (2, "d.pddl p.pddl --threads 0"),
        (2, "d.pddl p.pddl --time-limit soon"),
        (2, "d.pddl p.pddl --time-limit 1e99h"),
        (2, "d.pddl p.pddl --memory-limit 4x"),
        (2, "-o d.pddl"),
        (2, "-o d.pddl -f"),
        (2, "validate d.pddl p.pddl"),
        (2, "query d.pddl p.pddl --plan good"),
        (2, "query d.pddl p.pddl --plan good --knows (open) --whether (open)"),
        (2, "translate d.pddl p.pddl --to ack --dialect cff"),
        (11, "d.pddl impossible.pddl"),
        (12, "d.pddl p.pddl --height 1"),
        (12, "d.pddl p.pddl --width 1"),
        (12, "d.pddl p.pddl --conformant"),
        (12, "d.pddl p.pddl --concurrent"),
        (22, "d.pddl p.pddl --memory-limit 100k"),
        (23, "d.pddl p.pddl --time-limit 0.000001ms"),
        (31, "d.pddl missing.pddl"),
        (31, "d.pddl"),
        (31, "validate d.pddl p.pddl --plan missing"),
        (31, "validate d.pddl p.pddl --plan garbled"),
        (31, "query d.pddl p.pddl --plan good --knows (ajar)"),
        (34, "timed.pddl p.pddl"),
        (34, "d.pddl p.pddl --format ipc"),
    ] {
        let run = scratch.run(call);
        assert_eq!(run.status, Some(status), "{call}: {run:?}");
        assert_eq!(run.stdout.is_empty(), status > 1, "{call}: {run:?}");
        assert!(status <= 1 || !run.stderr.is_empty(), "{call}: {run:?}");
    }
}

/// The most actions on any path of a JSON plan.
fn height(plan: &serde_json::Value, node: &serde_json::Value) -> usize {
    let Some(index) = node.as_u64() else { return 0 };
    let node = &plan["nodes"][index as usize];
    let edges = node["branches"].as_array().map_or(std::slice::from_ref(node), Vec::as_slice);
    let below = edges.iter().map(|edge| height(plan, &edge["next"])).max().unwrap();
    below + usize::from(node["action"].is_string())
}

fn check_cases(options: &str) {
    let table = fs::read_to_string(repository("tests/cases/expected.tsv")).unwrap();
    let rows: Vec<Vec<_>> = table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert!(!rows.is_empty());
    let is_optimal = options.contains("--optimal");
    for row in rows {
        let [case, flags, status, least, says] = row[..] else { panic!("{row:?}") };
        if is_optimal && (flags == "--loops" || flags == "--fond") {
            continue;
        }
        let scratch = Scratch::with_task(&format!("tests/cases/{case}"));
        let call = format!("d.pddl p.pddl {flags} --format json --time-limit 5m {options}");
        let run = scratch.run(&call);
        assert_eq!(run.status, status.parse().ok(), "{case} {flags}: {run:?}");
        assert!(run.stderr.contains(says), "{case} {flags}: {run:?}");
        if run.status != Some(0) {
            continue;
        }
        scratch.write("plan", &run.stdout);
        scratch.run(&format!("validate d.pddl p.pddl {flags} --plan plan")).exits(0);
        if let Ok(least) = least.parse() {
            let plan = run.json();
            let height = height(&plan, &plan["root"]);
            assert!(height == least || height > least && !is_optimal, "{case}: {run:?}");
        }
    }
}

#[test]
fn cases_with_auto() {
    check_cases("");
    check_cases("--optimal");
    check_cases("--threads 2");
}

#[test]
fn cases_with_asp() {
    check_cases("--engine asp");
    check_cases("--engine asp --optimal");
}

#[test]
fn cases_with_search() {
    check_cases("--engine search");
    check_cases("--engine search --optimal");
}
