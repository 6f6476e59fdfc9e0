//! Whole suites: reading them, resuming them and sharing them out.

use serde_json::{Value, json};

use crate::suites::{
    PRINT_PLAN, bench, column, mock, one_planner, records, run_suite, with_bomb, with_bombs,
    write_suite,
};
use crate::support::{Scratch, repository, utf16};

fn two_planners() -> Value {
    json!({"planners": [mock("a", PRINT_PLAN), mock("b", "exit 1")]})
}

#[test]
fn a_torn_record_is_measured_again_and_no_other() {
    let scratch = with_bomb();
    let before = run_suite(&scratch, two_planners());
    bench(&scratch, "").exits(0).says("0 runs made and 2 kept");
    let text = scratch.read("out/records.jsonl");
    scratch.write("out/records.jsonl", &text[..text.len() - 30]);
    scratch.run("report out").exits(0).prints("| b | not run |");
    bench(&scratch, "").exits(0).says("1 runs made and 1 kept");
    let after = records(&scratch, "out/records.jsonl");
    assert_eq!(after[0], before[0]);
    assert_eq!(column(&after, "planner"), ["a", "b"]);
}

#[test]
fn a_changed_command_script_limit_or_input_is_measured_again() {
    let scratch = with_bomb();
    let mut suite = two_planners();
    run_suite(&scratch, suite.clone());

    scratch.write("a.sh", PRINT_PLAN);
    suite["planners"][0]["command"] = json!("sh {suite}/a.sh");
    write_suite(&scratch, suite.clone());
    bench(&scratch, "").exits(0).says("1 runs made and 1 kept");
    scratch.write("a.sh", "exit 1");
    bench(&scratch, "").exits(0).says("1 runs made and 1 kept");
    scratch.run("report out").exits(0).prints("| a | 0 |");

    suite["limits"] = json!({"time": "7s"});
    write_suite(&scratch, suite);
    bench(&scratch, "").exits(0).says("2 runs made and 0 kept");
    scratch.run("generate bt 3 --out tasks/bt/2").exits(0);
    bench(&scratch, "--only b").exits(0).says("1 runs made and 0 kept");
    scratch.run("report out").exits(0).prints("| a | not run |");
}

#[test]
fn repeats_and_reruns() {
    let scratch = with_bomb();
    let mut suite = two_planners();
    suite["repeats"] = json!(2);
    assert_eq!(column(&run_suite(&scratch, suite), "planner"), ["a", "b", "a", "b"]);
    bench(&scratch, "--only b --again --jobs 2").exits(0).says("2 runs made and 0 kept");
    assert_eq!(column(&records(&scratch, "out/records.jsonl")[4..], "planner"), ["b", "b"]);
    bench(&scratch, "--only c").exits(2).says("no planner `c`");
    bench(&scratch, "--instances bt/2,ring/*").exits(2).says("no instance `ring/*`");
}

#[test]
fn shards_cover_the_suite_once_and_merge() {
    let scratch = with_bombs(&[1, 2, 3, 9, 10]);
    write_suite(&scratch, one_planner());
    scratch.run("bench suite.yaml --shard 1/2 --out one").exits(0);
    scratch.run("bench suite.yaml --shard 2/2 --out two").exits(0);
    let first = records(&scratch, "one/records-1-of-2.jsonl");
    assert_eq!(column(&first, "instance"), ["bt/1", "bt/3", "bt/10"]);
    scratch.run("report one").exits(0).prints("Incomplete: a has 3 of its 5 runs");

    let report = scratch.run("report one two one --out all").exits(0).stdout;
    let merged = records(&scratch, "all/records.jsonl");
    assert_eq!(column(&merged, "instance"), ["bt/1", "bt/2", "bt/3", "bt/9", "bt/10"]);
    assert_eq!(scratch.run("report all").exits(0).stdout, report);
    let here = scratch.path("").canonicalize().unwrap();
    for file in ["records.jsonl", "suite.json", "report.md"] {
        assert!(!scratch.read(&format!("all/{file}")).contains(here.to_str().unwrap()));
    }

    for shard in ["0/2", "3/2", "1", "1/0"] {
        bench(&scratch, &format!("--shard {shard}")).exits(2);
    }
    run_suite(&scratch, two_planners());
    scratch.run("report one out").exits(31).says("different suites");
}

#[test]
fn a_faulty_suite_is_refused_at_its_line() {
    let faults = [
        ("repeat: 2", "unknown field `repeat`"),
        ("repeats: 0", "nonzero"),
        ("limits: {time: soon}", "positive time"),
        ("engines: [fast]", "unknown engine `fast`"),
        ("engines: [asp, asp]", "two planners are called `asp`"),
        ("planners: [{name: x, command: 'sh {domian}'}]", "unknown placeholder `{domian}`"),
        ("planners: [{name: y, command: ./absent}]", "cannot find `./absent`"),
        ("planners: [{name: z, command: []}]", "empty command"),
        ("planners: [{name: z, command: \"sh '\"}]", "never closed"),
        ("planners: [{name: z, command: sh, dialect: ff}]", "unknown variant `ff`"),
    ];
    let scratch = with_bomb();
    for (line, message) in faults {
        scratch.write("suite.yaml", format!("# Ünïcödé\ninstances: [tasks/*/*]\n{line}\n"));
        bench(&scratch, "").exits(31).says(message).says("suite.yaml:3");
    }
    scratch.write("suite.yaml", "engines: [asp]\ninstances: [task/*]\n");
    bench(&scratch, "").exits(31).says("no task matches `task/*`").says("suite.yaml:2");
    assert!(!scratch.path("out").exists());
}

#[test]
fn a_suite_may_be_saved_as_utf16_with_crlf() {
    let scratch = with_bomb();
    let text =
        format!("\u{feff}instances:\r\n- tasks/bt/2\r\nplanners: [{}]\r\n", mock("a", PRINT_PLAN));
    scratch.write("suite.yaml", utf16(&text, u16::to_le_bytes));
    bench(&scratch, "").exits(0).says("bt/2 a: solved");
}

#[test]
fn problems_may_share_a_domain_file() {
    let scratch = with_bomb();
    let instances = json!([{"path": "tasks/bt/2/*.pddl", "domain": "tasks/bt/2/domain.pddl"}]);
    let suite = json!({"instances": instances, "planners": [mock("a", PRINT_PLAN)]});
    let records = run_suite(&scratch, suite);
    assert_eq!(column(&records, "instance"), ["2/problem.pddl"]);
    assert_eq!(column(&records, "status"), ["solved"]);
}

#[test]
fn a_suite_that_scales_stops_where_a_planner_fails_and_is_plotted() {
    let scratch = with_bombs(&[2, 3, 10]);
    let suite =
        json!({"scaling": true, "engines": ["search"], "planners": [mock("a", PRINT_PLAN)]});
    let made = run_suite(&scratch, suite);
    assert_eq!(column(&made, "planner"), ["search", "a", "search", "a", "search"]);
    bench(&scratch, "").exits(0).says("0 runs made and 5 kept");
    assert!(!scratch.run("report out").exits(0).stdout.contains("Incomplete"));
    // Five inputs, and four times to a plan.
    assert_eq!(scratch.read("out/scaling.svg").matches("<circle").count(), 9);

    let named = json!([{"path": "tasks/bt/2", "name": "two"}]);
    write_suite(&scratch, json!({"scaling": true, "engines": ["search"], "instances": named}));
    bench(&scratch, "").exits(31).says("FAMILY/N, not `two`");
}

#[test]
fn the_committed_suites_run() {
    let scratch = Scratch::new();
    for track in ["conformant", "contingent"] {
        scratch.run(&format!("generate bt 2 --out {track}/bt/2")).exits(0);
    }
    for file in std::fs::read_dir(repository("results/suites")).unwrap() {
        let file = file.unwrap().path();
        let suite = file.file_stem().unwrap().to_str().unwrap();
        let mut command = scratch.command("bench --shard 1/100");
        command.arg(&file).env_clear().env("TASKS", "conformant");
        command.env("BENCHMARKS", if suite == "optimal" { "." } else { "conformant" });
        crate::support::Run::from(command.output().unwrap()).exits(0);
        let records = records(&scratch, &format!("runs/{suite}/records-1-of-100.jsonl"));
        assert_eq!(column(&records, "status")[0], "solved", "{suite}");
        let report = scratch.run(&format!("report runs/{suite}")).exits(0).stdout;
        assert_eq!(report.contains("| not run |"), suite != "optimal", "{report}");
    }
}
