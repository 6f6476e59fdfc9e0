//! Reports on records that are written here, against figures worked out in the comments.

use serde_json::{Value, json};

use crate::suites::records;
use crate::support::Scratch;

/// An instance, a planner, a status, seconds, and the size and height of a valid plan.
type Run<'a> = (&'a str, &'a str, &'a str, f64, Option<u32>);

const RUNS: [Run; 11] = [
    ("a/1", "ours", "solved", 0.5, Some(10)),
    ("a/1", "p", "solved", 2.0, Some(5)),
    ("a/1", "q", "solved", 10.0, Some(20)),
    ("a/2", "ours", "solved", 10.0, Some(4)),
    ("a/2", "p", "timeout", 100.0, None),
    ("a/2", "q", "unchecked", 10.0, None),
    ("b/1", "ours", "timeout", 100.0, None),
    ("b/1", "p", "solved", 1.0, Some(8)),
    ("b/1", "q", "invalid", 0.1, None),
    ("b/2", "ours", "solved", 1.0, Some(9)),
    ("b/2", "p", "solved", 16.0, Some(2)),
];

/// Writes the folder `out` for `runs`. A run that is listed again is a further repeat.
fn folder(runs: &[Run], adjust: impl FnOnce(&mut Value)) -> Scratch {
    let (mut planners, mut instances, mut lines) = (Vec::new(), Vec::new(), String::new());
    for (index, &(instance, planner, status, seconds, size)) in runs.iter().enumerate() {
        let show = ["time", "size"];
        let column =
            json!({"name": planner, "peer": planner != "ours", "optimal": false, "show": show});
        let row = json!({"name": instance, "family": instance.split('/').next()});
        planners.extend((!planners.contains(&column)).then_some(column));
        instances.extend((!instances.contains(&row)).then_some(row));
        let repeat =
            runs[..=index].iter().filter(|run| (run.0, run.1) == (instance, planner)).count();
        let record = json!({
            "version": 1, "instance": instance, "planner": planner, "repeat": repeat,
            "status": status, "seconds": seconds, "memory_kib": 2048,
            "plan": size.map(|size| json!({"height": size, "width": 1, "size": size})),
            "cpu": "Abacus", "finished": "2000-01-01T00:00:00Z",
            "fingerprint": format!("{instance}{planner}"),
        });
        lines += &format!("{record}\n");
    }
    let mut setting = json!({
        "presentation": {"title": "T", "published": null, "speed_ups": [], "notes": []},
        "time_limit_seconds": 100, "memory_limit_bytes": 1 << 30, "repeats": 1,
        "planners": planners, "instances": instances,
    });
    adjust(&mut setting);
    let current: Vec<_> = runs.iter().map(|run| format!("{}{}", run.0, run.1)).collect();
    let manifest = json!({"version": 1, "setting": setting, "current": current});
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("out")).unwrap();
    scratch.write("out/suite.json", manifest.to_string()).write("out/records.jsonl", lines);
    scratch
}

#[test]
fn scores_coverage_and_ratios() {
    let scratch = folder(&RUNS, |_| {});
    let run = scratch.run("report out").exits(0).prints("CPU: Abacus");
    // Times: (0.5/2 * 10/10 * 1/16)^(1/3) = 1/4. Sizes: (10/5 * 9/2)^(1/2) = 3.
    run.prints("fastest peer's: 0.250 over 3 tasks")
        .prints("peer plan's: 3.00 over 2 tasks")
        .prints("Solved by a peer and not by ours: b/1.")
        .prints("Incomplete: q has 3 of its 4 runs");
    // Time: ours 1 + 1/2 + 1; p (1 - log 2 / 2) + 1 + (1 - log 16 / 2); q 1/2 + 1/2.
    // Quality: ours 5/10 + 1 + 2/9; p 1 + 1 + 1; q 5/20.
    assert_eq!(
        scratch.read("out/scores.csv"),
        "planner,solved,IPC time score,IPC quality score,unchecked,timeout,invalid\n\
         ours,3,2.50,1.72,0,1,0\np,3,2.25,3.00,0,1,0\nq,1,1.00,0.25,1,0,1\n"
    );
    assert_eq!(
        scratch.read("out/coverage.csv"),
        "family,tasks,ours,p,q,any peer\na,2,2,1,2,2\nb,2,1,2,0,2\ntotal,4,3,3,2,4\n"
    );
    let tasks = scratch.read("out/tasks.csv");
    assert!(tasks.contains("a/2,10.0,4,timeout,,10.0,unchecked\n"), "{tasks}");
    assert!(tasks.contains("b/2,1.00,9,16.0,2,not run,\n"), "{tasks}");
    assert!(scratch.read("out/solved.svg").contains("ours (3)"));
    assert_eq!(scratch.read("out/times.svg").matches("<circle").count(), 4);
}

#[test]
fn published_columns_heights_and_speed_ups() {
    let scratch = folder(&RUNS, |setting| {
        let published = json!({"source": "a book", "columns": ["least"], "least-height": "least"});
        setting["presentation"]["published"] = published;
        setting["presentation"]["speed_ups"] =
            json!([{"of": "ours", "over": "p", "above_seconds": 2}]);
        setting["planners"][0]["optimal"] = json!(true);
        setting["instances"][0]["published"] = json!(["10x3"]);
        setting["instances"][1]["published"] = json!(["3"]);
        setting["instances"][1]["note"] = json!("A slip.");
    });
    // (100/10 * 16/1)^(1/2) = 12.65.
    let run = scratch.run("report out").exits(0).prints("mean: 12.6 over 2 tasks");
    run.prints("least height of 3 of 4. Not proved: b/1.")
        .prints("published height: 1. Different: a/2 (4, published 3).");
    let report = scratch.read("out/report.md");
    assert!(report.contains("| task | least (published) |") && report.contains("- a/2: A slip."));
}

#[test]
fn repeats_give_the_median_time_and_the_worst_status() {
    let solved = |seconds| ("a/1", "ours", "solved", seconds, Some(1));
    let flaky = [("a/2", "ours", "solved", 1.0, Some(1)), ("a/2", "ours", "memory", 1.0, None)];
    let runs = [&[solved(9.0), solved(0.002), solved(0.004)][..], &flaky].concat();
    let scratch = folder(&runs, |setting| setting["repeats"] = json!(3));
    scratch.run("report out").exits(0);
    assert!(scratch.read("out/tasks.csv").ends_with("a/1,0.00400,1\na/2,memory,\n"));
}

#[test]
fn names_are_escaped_in_every_format() {
    let scratch = folder(&[("=a_b%|\\x{,\"\n", "<b>&$", "solved", 1.0, Some(1))], |_| {});
    scratch.run("report out").exits(0);
    let holds = |file, text| assert!(scratch.read(file).contains(text), "{}", scratch.read(file));
    holds("out/report.md", r#"| =a\_b%\|\\x{,"  | 1.00 | 1 |"#);
    holds("out/tasks.csv", "\"'=a_b%|\\x{,\"\"\n\",1.00,1");
    holds("out/tasks.tex", r#"=a\_b\%\textbar{}\textbackslash{}x\{,"  & 1.00"#);
    holds("out/scores.tex", r"\textless{}b\textgreater{}\&\$ & 1");
    holds("out/solved.svg", "&lt;b&gt;&amp;$");
}

#[test]
fn damaged_or_newer_records_are_refused_at_their_line() {
    let scratch = folder(&RUNS[..1], |_| {});
    let good = scratch.read("out/records.jsonl");
    scratch.write("out/records.jsonl", format!("{good}{{\"version\": 2}}\n"));
    scratch.run("report out").exits(31).says("format version 2").says("records.jsonl:2");
    scratch.write("out/records.jsonl", format!("{{\"ver\n{good}"));
    scratch.run("report out").exits(31).says("damaged record").says("records.jsonl:1");
    scratch.run("report nowhere").exits(31);
    assert!(!scratch.path("out/report.md").exists());
}

/// Changes the records of the folder `out`, which are in the order of their runs.
fn amend(scratch: &Scratch, change: impl FnOnce(&mut [Value])) {
    let mut records = records(scratch, "out/records.jsonl");
    change(&mut records);
    scratch.write("out/records.jsonl", String::from_iter(records.iter().map(|r| format!("{r}\n"))));
}

#[test]
fn quality_goes_by_cost_and_heights_have_their_own_score() {
    let scratch = folder(&[RUNS[0], RUNS[1], RUNS[9], RUNS[10]], |_| {});
    amend(&scratch, |records| {
        for (record, (cost, height)) in records.iter_mut().zip([(3, 4), (12, 5), (0, 2), (5, 1)]) {
            record["plan"]["cost"] = json!(cost);
            record["plan"]["height"] = json!(height);
        }
    });
    // Heights: (4/5 * 2/1)^(1/2) = 1.26.
    let run = scratch.run("report out").exits(0).prints("lowest checked peer plan's: 1.26 over 2");
    // Quality: ours 1 + 1; p 3/12 + 0. Height: ours 1 + 1/2; p 4/5 + 1.
    run.prints("cheapest checked peer plan's: 0.250 over 1")
        .prints("| ours | 2 | 2.00 | 2.00 | 1.50 |")
        .prints("| p | 2 | 1.25 | 0.25 | 1.80 |");
    assert!(scratch.read("out/tasks.csv").contains("a/1,0.500,10,3,2.00,5,12\n"));
}

#[test]
fn proofs_settle_tasks_and_strategies_are_credited() {
    let runs = [
        ("a/1", "ours", "solved", 1.0, Some(6)),
        ("a/2", "ours", "unsolvable", 1.0, None),
        ("b/1", "ours", "solved", 1.0, Some(1)),
        ("b/2", "ours", "timeout", 100.0, None),
        ("a/1", "p", "unchecked", 1.0, None),
        ("a/2", "p", "no-plan", 1.0, None),
        ("b/1", "p", "unsolvable", 1.0, None),
        ("b/2", "p", "unsolvable", 1.0, None),
    ];
    let scratch = folder(&runs, |_| {});
    amend(&scratch, |records| {
        for (record, strategy) in records.iter_mut().zip(["search/x", "asp/y", "asp/y"]) {
            record["strategy"] = json!(strategy);
        }
        records[4]["claimed_size"] = json!(12);
    });
    let run = scratch.run("report out").exits(0);
    run.prints("no plan: a/2. That settles 3. Not settled: b/2.")
        .prints("checked or stated: 0.500 over 1 tasks. Solved by a peer and not by ours: b/2.")
        .prints("The peers settle 2 together: p 2.");
    assert_eq!(
        scratch.read("out/wins.csv"),
        "engine,strategy,tasks,by family\nours,asp/y,2,\"a 1, b 1\"\nours,search/x,1,a 1\n"
    );
}
