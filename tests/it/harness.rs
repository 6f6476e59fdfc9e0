//! The harness loses no result.

use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::time::Duration;

use serde_json::json;

use crate::suites::{
    PRINT_PLAN, bench, column, has_ended, mock, one_planner, records, run_suite, wait_for,
    with_bomb, with_bombs, write_suite,
};
use crate::support::{PROGRAM, Scratch, kill, repository};

/// Waits while the file `hold` exists, having made the file `held`.
const HOLD: &str = r#"while [ -e "$0/hold" ]; do : > "$0/held"; sleep 0.01; done"#;

/// Starts `command`, and returns when its planner has made the file `held`.
fn start_until_held(scratch: &Scratch, command: &mut Command) -> Child {
    scratch.write("hold", "");
    let mut harness = command.env("TMPDIR", scratch.path("")).spawn().unwrap();
    wait_for(scratch, "held", &mut harness);
    harness
}

fn release(scratch: &Scratch) {
    std::fs::remove_file(scratch.path("hold")).unwrap();
}

#[test]
fn a_report_keeps_the_records_of_its_folder() {
    let scratch = with_bombs(&[2, 3]);
    write_suite(&scratch, one_planner());
    scratch.run("bench suite.yaml --instances bt/2 --out one").exits(0);
    scratch.run("bench suite.yaml --instances */3 --out two").exits(0);
    let own = scratch.read("two/records.jsonl");
    let report = scratch.run("report one --out two").exits(0).says("records of its own").stdout;
    assert_eq!(scratch.read("two/records.jsonl"), own + &scratch.read("one/records.jsonl"));
    assert_eq!(scratch.run("report two").exits(0).stdout, report);
    assert!(!report.contains("Incomplete"), "{report}");

    run_suite(&scratch, json!({"planners": [mock("b", PRINT_PLAN)]}));
    let files = || ["records.jsonl", "suite.json"].map(|name| scratch.read(&format!("out/{name}")));
    let before = files();
    scratch.run("report one --out out").exits(31).says("records of a different suite");
    assert_eq!(files(), before);
    assert!(!scratch.path("out/report.md").exists());
}

#[test]
fn a_report_follows_its_suite_into_the_same_folder() {
    let scratch = with_bomb();
    run_suite(&scratch, one_planner());
    for _ in 0..2 {
        scratch.run("report out --out copy").exits(0);
        assert_eq!(scratch.read("copy/records.jsonl"), scratch.read("out/records.jsonl"));
    }
    run_suite(&scratch, json!({"planners": [mock("a", "exit 1"), mock("b", PRINT_PLAN)]}));
    let report = scratch.run("report out --out copy").exits(0).prints("| a | 0 |").stdout;
    assert_eq!(scratch.run("report copy").exits(0).stdout, report);
}

#[test]
fn shards_share_a_folder_wherever_their_programs_lie() {
    let scratch = with_bombs(&[2, 3]);
    let peer =
        json!({"name": "a", "command": ["sh", "-c", "'{ascplan}' \"$@\"", "{suite}", "{task}"]});
    write_suite(&scratch, json!({"engines": ["search"], "planners": [peer]}));
    bench(&scratch, "--shard 1/2").exits(0);
    let elsewhere = "mkdir -p there; cp -r suite.yaml tasks there; cp \"$ASCPLAN\" there/copy";
    scratch.shell(elsewhere).exits(0);
    let there =
        |options| scratch.shell(&format!("there/copy bench there/suite.yaml --out out {options}"));
    there("--shard 2/2").exits(0).says("2 runs made");
    there("").exits(0).says("0 runs made and 4 kept");
    bench(&scratch, "").exits(0).says("0 runs made and 4 kept");

    // Another build measures its own shard anew, and leaves the other's results alone.
    scratch.shell("echo >> there/copy").exits(0);
    there("--shard 2/2").exits(0).says("2 runs made");
    scratch.run("report out").exits(0).prints("search solves 2 of 2").prints("| a | 2 |");
}

#[test]
fn the_results_of_a_planner_that_is_not_installed_stay_until_the_task_changes() {
    let scratch = with_bomb();
    let planners = json!([{"name": "a", "command": ["{A_SHELL}", "-c", PRINT_PLAN]}]);
    write_suite(&scratch, json!({"variables": {"A_SHELL": null}, "planners": planners}));
    scratch.shell("A_SHELL=sh \"$ASCPLAN\" bench suite.yaml --out out").exits(0);
    bench(&scratch, "").exits(0).says("a is not run");
    scratch.run("report out").exits(0).prints("| a | 1 |");
    scratch.run("generate bt 3 --out tasks/bt/2").exits(0);
    bench(&scratch, "").exits(0);
    scratch.run("report out").exits(0).prints("| a | not run |");
}

#[test]
fn a_released_folder_reports_and_resumes() {
    let (scratch, released) = (with_bombs(&[2, 3]), repository("tests/released/results"));
    let copied =
        Command::new("cp").arg("-r").arg(released.join(".")).arg(scratch.path("")).status();
    assert!(copied.unwrap().success());
    scratch.run("report out").exits(0);
    for table in ["scores.csv", "coverage.csv", "tasks.csv"] {
        assert_eq!(scratch.read(&format!("out/{table}")), scratch.read(table));
    }
    // The relative PATH must lead to `bin` from here and from a run's working folder.
    let resume = "cp -r out old; mkdir -p a/b; export TMPDIR=$PWD; cd a/b
        PATH=../../bin \"$ASCPLAN\" bench ../../suite.yaml --out ../../out";
    // The engine is another build, so it runs on both tasks.
    scratch.shell(resume).exits(0).says("4 runs made and 2 kept");
    scratch.shell(resume).exits(0).says("0 runs made and 6 kept");
    let report = scratch.run("report old out").exits(0).prints("| staged | 1 |").stdout;
    assert!(!report.contains("Incomplete"), "{report}");
}

#[test]
fn a_hangup_does_not_end_a_suite_under_nohup() {
    let scratch = with_bomb();
    write_suite(&scratch, json!({"planners": [mock("a", &format!("{HOLD}; {PRINT_PLAN}"))]}));
    let mut command = Command::new("nohup");
    command.args([PROGRAM, "bench", "suite.yaml", "--out", "out"]).current_dir(scratch.path(""));
    let mut harness = start_until_held(&scratch, command.stdout(std::process::Stdio::null()));
    kill(harness.id() as i32, libc::SIGHUP);
    release(&scratch);
    assert!(harness.wait().unwrap().success());
    assert_eq!(column(&records(&scratch, "out/records.jsonl"), "status"), ["solved"]);
}

#[test]
fn an_interrupted_round_of_measuring_again_goes_on() {
    let scratch = with_bomb();
    run_suite(&scratch, json!({"planners": [mock("a", PRINT_PLAN), mock("b", HOLD)]}));
    let mut again = scratch.command("bench suite.yaml --out out --again");
    let mut harness = start_until_held(&scratch, &mut again);
    kill(harness.id() as i32, libc::SIGTERM);
    harness.wait().unwrap();
    release(&scratch);
    bench(&scratch, "--again").exits(0).says("1 runs made and 1 kept");
    assert_eq!(column(&records(&scratch, "out/records.jsonl"), "planner"), ["a", "b", "a", "b"]);
    bench(&scratch, "--again").exits(0).says("2 runs made and 0 kept");
}

#[test]
fn only_the_settled_runs_can_be_measured_again() {
    let scratch = with_bombs(&[2, 3]);
    run_suite(&scratch, one_planner());
    let old = scratch.read("out/records.jsonl").replace("\"finished\":\"2", "\"finished\":\"1");
    scratch.write("out/records.jsonl", old);
    write_suite(&scratch, json!({"planners": [mock("a", &format!("{PRINT_PLAN} # rebuilt"))]}));
    bench(&scratch, "--again=settled")
        .exits(0)
        .says("bt/2 a: solved")
        .says("1 runs made and 1 kept");
    assert!(!scratch.run("report out").exits(0).stdout.contains("Incomplete"));
    let dates = scratch.read("out/dates.csv");
    let centuries = dates.lines().last().unwrap().split(',').map(|cell| &cell[..1]);
    assert_eq!(centuries.collect::<String>(), "a21", "{dates}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_killed_harness_leaves_no_process_behind() {
    let scratch = with_bomb();
    let wrapper = format!(r#"sleep 600 & echo $! > "$0/id"; {HOLD}"#);
    write_suite(&scratch, json!({"planners": [mock("a", &wrapper)]}));
    let mut command = scratch.command("bench suite.yaml --out out");
    let mut harness = start_until_held(&scratch, command.process_group(0));
    kill(-(harness.id() as i32), libc::SIGKILL);
    harness.wait().unwrap();
    let id = scratch.read("id");
    let ends_soon = |_| {
        std::thread::sleep(Duration::from_millis(10));
        has_ended(id.trim())
    };
    assert!((0..6000).any(ends_soon));
}

#[test]
fn a_planner_is_not_charged_the_memory_of_the_harness() {
    let mut suite = one_planner();
    suite["notes"] = json!(["n".repeat(24 << 20)]);
    suite["limits"] = json!({"memory": "16m"});
    assert_eq!(column(&run_suite(&with_bomb(), suite), "status"), ["solved"]);
}

#[test]
fn a_hash_sign_in_a_command_is_an_ordinary_character() {
    let scratch = with_bomb();
    let command = r##"sh -c 'printf "%s|" "$@" > "$0/seen"' {suite} #1 a#b "#c d" last"##;
    run_suite(&scratch, json!({"planners": [{"name": "a", "command": command}]}));
    assert_eq!(scratch.read("seen"), "#1|a#b|#c d|last|");
}

#[test]
fn the_keeper_refuses_a_call_by_hand() {
    Scratch::new().run("keep").exits(2).says("only `bench`");
}
