//! Single runs of the harness: verdicts, limits, and what a planner is given.

use std::os::unix::process::ExitStatusExt;

use serde_json::json;

use crate::suites::{
    PRINT_PLAN, bench, column, has_ended, mock, records, run_suite, wait_for, with_bomb,
    write_suite,
};
use crate::support::{Scratch, kill};

/// Starts a plain child and one that leaves the session, notes all three ids, and waits.
const LINGER: &str = r#"sleep 600 & a=$!; setsid sleep 600 & echo $$ $a $! > "$0/new"
    mv "$0/new" "$0/ids"; wait"#;

fn assert_no_survivor(scratch: &Scratch) {
    let ids = scratch.read("ids");
    assert_eq!(ids.split_whitespace().count(), 3);
    for id in ids.split_whitespace() {
        assert!(has_ended(id), "process {id} lives on");
    }
}

#[test]
fn each_answer_gets_its_status() {
    let announcing = |name, script| {
        let mut planner = mock(name, script);
        planner["success"] = json!("found legal plan");
        planner
    };
    let ff = "printf 'ff: found legal plan as follows\\n\\nstep 0: DUNK P1 T1\\n";
    let planners = [
        (mock("right", PRINT_PLAN), "solved"),
        (mock("short", "echo '(dunk p1 t1)'"), "invalid"),
        (mock("inventive", "echo '(pray)'"), "invalid"),
        (mock("silent", "true"), "failed"),
        (mock("chatty", "echo no luck today"), "failed"),
        (mock("sorry", &format!("{PRINT_PLAN}; exit 11")), "failed"),
        (announcing("odd-exit", &format!("{ff} 1: DUNK P2 T1\\n\\n'; exit 1")), "solved"),
        (announcing("unannounced", PRINT_PLAN), "failed"),
        (announcing("unreadable", "echo we found legal plan number 7"), "unchecked"),
        (announcing("cut-short", &format!("{ff}'; kill -KILL $$")), "unchecked"),
        (
            mock("cheat", "sed -i 's/(:goal.*/(:goal (and)))/' problem.pddl; echo '; done'"),
            "invalid",
        ),
    ];
    let (planners, statuses): (Vec<_>, Vec<_>) = planners.into_iter().unzip();
    let records = run_suite(&with_bomb(), json!({"planners": planners}));
    assert_eq!(column(&records, "status"), statuses);
    assert_eq!(records[0]["plan"], json!({"height": 2, "width": 1, "size": 2}));
    assert!(records[1]["plan"].is_null());
}

#[test]
fn engines_get_their_arguments_and_their_plans_are_measured() {
    let scratch = Scratch::new();
    scratch.run("generate bts1 3 --out tasks/bts/3").exits(0);
    let arguments =
        json!({"paper": "--height 3 --width 3", "tight": ["--height", 2, "--width", 3]});
    let records = run_suite(
        &scratch,
        json!({
            "instances": [{"path": "tasks/bts/3", "arguments": arguments}],
            "engines": ["paper", {"engine": "paper", "name": "tight"}],
        }),
    );
    assert_eq!(column(&records, "status"), ["solved", "no-plan"]);
    assert_eq!(records[0]["plan"], json!({"height": 3, "width": 3, "size": 5}));
}

#[test]
fn preparation_plan_files_and_the_environment() {
    let planner = json!({
        "name": "staged",
        "prepare": [["sh", "-c", format!("({PRINT_PLAN}) > ready")]],
        "environment": {"FROM": "ready"},
        "command": ["sh", "-c", "cp ${FROM} $0", "{plan}"],
    });
    let broken = json!({"name": "broken", "prepare": ["sh -c 'exit 3'"], "command": "sh -c :"});
    let records = run_suite(&with_bomb(), json!({"planners": [planner, broken]}));
    assert_eq!(column(&records, "status"), ["solved", "failed"]);
    assert_eq!(records[1]["detail"], "preparation: exit status 3");
}

#[test]
#[cfg(target_os = "linux")]
fn the_time_limit_leaves_no_survivor() {
    let scratch = with_bomb();
    let suite = json!({"limits": {"time": "1s"}, "planners": [mock("slow", LINGER)]});
    assert_eq!(column(&run_suite(&scratch, suite), "status"), ["timeout"]);
    assert_no_survivor(&scratch);
}

#[test]
#[cfg(target_os = "linux")]
fn a_planner_that_ends_leaves_no_survivor() {
    let scratch = with_bomb();
    let suite = json!({"planners": [mock("forgetful", &LINGER.replace("wait", PRINT_PLAN))]});
    assert_eq!(column(&run_suite(&scratch, suite), "status"), ["solved"]);
    assert_no_survivor(&scratch);
}

#[test]
#[cfg(target_os = "linux")]
fn memory_is_summed_over_a_planners_processes() {
    // Each `dd` fills a buffer of 24 MiB and then blocks on its pipe.
    let hog = "dd if=/dev/zero bs=24M count=1 | sleep 600";
    let hogs = format!("{hog} & {hog} & {hog} & wait");
    let suite = json!({"limits": {"memory": "64m"}, "planners": [mock("hogs", &hogs)]});
    let records = run_suite(&with_bomb(), suite);
    assert_eq!(column(&records, "status"), ["memory"]);
    assert!(records[0]["memory_kib"].as_u64().unwrap() >= 64 * 1024);
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_ends_the_runs_and_keeps_the_finished_ones() {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        let scratch = with_bomb();
        write_suite(
            &scratch,
            json!({"planners": [mock("quick", PRINT_PLAN), mock("slow", LINGER)]}),
        );
        std::fs::create_dir(scratch.path("tmp")).unwrap();
        let mut command = scratch.command("bench suite.yaml --out out");
        let mut harness = command.env("TMPDIR", scratch.path("tmp")).spawn().unwrap();
        wait_for(&scratch, "ids", &mut harness);
        kill(harness.id() as i32, signal);
        assert_eq!(harness.wait().unwrap().signal(), Some(signal));
        assert_no_survivor(&scratch);
        assert_eq!(column(&records(&scratch, "out/records.jsonl"), "planner"), ["quick"]);
        assert_eq!(std::fs::read_dir(scratch.path("tmp")).unwrap().count(), 0);
    }
}

#[test]
fn names_and_paths_stay_plain_text() {
    let scratch = Scratch::new();
    let odd = "-a b'\"$(touch x);{domain}[*]";
    let out = format!("--out={odd}/{odd}/{odd}");
    assert!(scratch.command("generate bt 2").arg(out).status().unwrap().success());
    let script = format!(r#"printf '%s\n' "$@" > "$0/seen"; {PRINT_PLAN}"#);
    let command = json!(["sh", "-c", script, "{suite}", "<{WORD}>", "{task}"]);
    write_suite(
        &scratch,
        json!({
            "variables": {"WORD": null, "TASKS": null},
            "instances": ["{TASKS}/*/*"],
            "planners": [{"name": odd, "command": command}],
        }),
    );
    let mut command = scratch.command("bench suite.yaml --out out");
    command.env("TASKS", odd).env("WORD", format!("{odd}!"));
    assert!(command.output().unwrap().status.success());
    assert_eq!(scratch.read("seen"), format!("<{odd}!>\ndomain.pddl\nproblem.pddl\n"));
    let records = records(&scratch, "out/records.jsonl");
    assert_eq!(column(&records, "instance"), [format!("{odd}/{odd}")]);
    assert_eq!(column(&records, "status"), ["solved"]);
}

#[test]
fn a_planner_whose_variable_has_no_value_is_not_run() {
    let scratch = with_bomb();
    let planners =
        json!([mock("here", PRINT_PLAN), {"name": "away", "command": "{NO_PEER} {task}"}]);
    write_suite(&scratch, json!({"variables": {"NO_PEER": null}, "planners": planners}));
    bench(&scratch, "").exits(0).says("away is not run");
    scratch.run("report out").exits(0).prints("| away | not run |");
}

#[test]
fn records_keep_the_strategy_the_cost_and_the_size_of_the_input() {
    let scratch = Scratch::new();
    let task = "(define (domain d) (:requirements :action-costs) (:predicates (p))
        (:functions (total-cost)) (:action a :effect (and (p) (increase (total-cost) 2.5))))
        (define (problem p) (:domain d) (:init) (:goal (p)) (:metric minimize (total-cost)))";
    scratch.write("t.pddl", task);
    let records =
        run_suite(&scratch, json!({"instances": ["t.pddl"], "engines": ["search", "asp"]}));
    for (record, engine) in records.iter().zip(["search/", "asp/"]) {
        assert!(record["strategy"].as_str().unwrap().starts_with(engine), "{record}");
        assert_eq!(record["plan"]["cost"], 2.5);
        assert_eq!(record["input_bytes"], task.len());
    }
    scratch.run("report out").exits(0);
    assert!(scratch.read("out/tasks.csv").contains("search size,search height,search cost,"));
}

#[test]
fn plans_are_checked_in_the_mode_of_the_suite_or_of_their_engine() {
    let scratch = Scratch::new();
    let task = "(define (domain d) (:predicates (p)) (:action a :effect (oneof (p) (and))))
        (define (problem p) (:domain d) (:init) (:goal (p)))";
    scratch.write("t.pddl", task);
    let engines = json!(["auto", {"engine": "auto", "name": "fond", "arguments": "--fond"}]);
    let records = run_suite(&scratch, json!({"instances": ["t.pddl"], "engines": engines}));
    assert_eq!(column(&records, "status"), ["unsolvable", "solved"]);
    assert_eq!(records[1]["plan"], json!({"height": null, "width": null, "size": 1}));

    let peer = json!({"name": "peer", "command": "{ascplan} {task} --fond"});
    let suite =
        json!({"mode": "fond", "instances": ["t.pddl"], "engines": ["auto"], "planners": [peer]});
    assert_eq!(column(&run_suite(&scratch, suite)[2..], "status"), ["solved", "solved"]);
    scratch.run("report out").exits(0);
    assert!(scratch.read("out/tasks.csv").ends_with(",1,loops\n"));
}

#[test]
fn what_a_planner_claims_is_recorded_as_such() {
    let claiming = |name, script| {
        let mut planner = mock(name, script);
        let claims = json!({"success": "found", "size-after": "Steps:", "unsolvable": ["never"], "no-plan": ["gave up"]});
        planner.as_object_mut().unwrap().extend(claims.as_object().unwrap().clone());
        planner
    };
    let planners = [
        claiming("a", "echo Steps: 9 gave up; echo 'Steps:  12,'; echo found >&2; exit 9"),
        claiming("b", "echo never; exit 1"),
        claiming("c", "echo gave up >&2"),
        claiming("d", "echo Steps: 3"),
    ];
    let records = run_suite(&with_bomb(), json!({"planners": planners}));
    assert_eq!(column(&records, "status"), ["unchecked", "unsolvable", "no-plan", "failed"]);
    assert_eq!(records[0]["claimed_size"], 12);
}

#[test]
fn an_anytime_engine_runs_on_request_and_ends_with_its_plan() {
    let scratch = with_bomb();
    let anytime =
        json!({"engine": "search", "name": "slow", "arguments": "--anytime", "on-request": true});
    let made =
        run_suite(&scratch, json!({"limits": {"time": "5s"}, "engines": ["search", anytime]}));
    assert_eq!(column(&made, "planner"), ["search"]);
    bench(&scratch, "--only slow").exits(0).says("slow: solved");
    scratch.run("report out").exits(0).prints("slow solves 1 of 1. Not");
}
