//! The calls, and where their results go.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::support::{Run, Scratch};

#[test]
fn every_way_to_call_gives_the_same_plan() {
    let scratch = Scratch::with_example("corridor");
    scratch.write("both", scratch.read("d.pddl") + &scratch.read("p.pddl"));
    let plan = scratch.run("plan d.pddl p.pddl").exits(0).prints("(charge c2)\n; cost = ").stdout;
    for call in ["d.pddl p.pddl", "p.pddl d.pddl", "both", "--seed 0 d.pddl --threads 1 p.pddl"] {
        assert_eq!(scratch.run(call).exits(0).stdout, plan, "{call}");
    }
}

#[test]
fn the_ff_call_ignores_tuning_flags_and_keeps_our_options() {
    let scratch = Scratch::with_example("corridor");
    let plan = scratch.run("d.pddl p.pddl --format ff").exits(0).stdout;
    fs::create_dir(scratch.path("tasks")).unwrap();
    scratch.write("tasks/d", scratch.read("d.pddl")).write("tasks/p", scratch.read("p.pddl"));
    for call in [
        "-o d.pddl -f p.pddl",
        "-h 2 -i 1 -f p.pddl -H -o d.pddl -I",
        "-p tasks/ -o d -f p",
        "-o d -f p -p tasks -H --time-limit 1h",
    ] {
        assert_eq!(scratch.run(call).exits(0).stdout, plan, "{call}");
    }
    scratch.run("-o d.pddl -f p.pddl --format json").exits(0).prints("\"nodes\"");
}

#[test]
fn statistics_are_one_line_that_quiet_silences() {
    let scratch = Scratch::with_example("window");
    let run = scratch.run("d.pddl p.pddl --optimal").says("plan: size 2, height 2, width 2, ");
    assert_eq!(run.stderr.lines().count(), 1);
    assert_eq!(scratch.run("d.pddl p.pddl --quiet").exits(0).stderr, "");
    scratch.run("d.pddl missing --quiet").exits(31).says("missing");
}

#[test]
fn help_version_and_completions() {
    let scratch = Scratch::new();
    scratch.run("--version").exits(0).prints(concat!("ascplan ", env!("CARGO_PKG_VERSION")));
    scratch.run("--help").exits(0).prints("Exit status");
    for shell in ["bash", "zsh", "fish"] {
        scratch.run(&format!("completions {shell}")).exits(0).prints("memory-limit");
    }
}

#[test]
fn a_plan_file_is_replaced_through_its_link_and_keeps_its_permissions() {
    let scratch = Scratch::with_example("corridor");
    let plan = scratch.run("d.pddl p.pddl").stdout;
    scratch.write("old", "stale");
    fs::set_permissions(scratch.path("old"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("old", scratch.path("link")).unwrap();
    symlink("new", scratch.path("dangling")).unwrap();
    for name in ["link", "dangling"] {
        let script = format!("umask 022; $ASCPLAN d.pddl p.pddl --plan-file {name}");
        assert_eq!(scratch.shell(&script).exits(0).stdout, "");
        assert!(scratch.path(name).is_symlink());
    }
    for (name, mode) in [("old", 0o640), ("new", 0o644)] {
        assert_eq!(scratch.read(name), plan);
        assert_eq!(fs::metadata(scratch.path(name)).unwrap().permissions().mode() & 0o777, mode);
    }
    assert_eq!(scratch.files(), ["d.pddl", "dangling", "link", "new", "old", "p.pddl"]);
}

#[test]
fn a_plan_file_may_be_a_stream() {
    let scratch = Scratch::with_example("corridor");
    let plan = scratch.run("d.pddl p.pddl").stdout;
    assert_eq!(scratch.run("d.pddl p.pddl --plan-file /dev/stdout").exits(0).stdout, plan);
    scratch.shell("echo first > log; $ASCPLAN d.pddl p.pddl --plan-file /dev/stdout >> log");
    assert_eq!(scratch.read("log"), format!("first\n{plan}"));
    let script = "mkfifo pipe; cat pipe & $ASCPLAN d.pddl p.pddl --plan-file pipe && wait";
    assert_eq!(scratch.shell(script).exits(0).stdout, plan);
}

#[test]
fn a_failed_run_leaves_the_old_plan_file_alone() {
    let scratch = Scratch::with_example("window");
    scratch.write("plan", "old");
    scratch.run("d.pddl p.pddl --plan-file plan --conformant").exits(12);
    scratch.run("d.pddl p.pddl --plan-file plan --format ipc").exits(34).says("json");
    scratch.shell("ulimit -f 0; $ASCPLAN d.pddl p.pddl --plan-file plan").exits(31);
    assert_eq!(scratch.read("plan"), "old");
    assert_eq!(scratch.files(), ["d.pddl", "p.pddl", "plan"]);
}

#[test]
fn an_unwritable_plan_file_is_noticed_before_the_task_is_read() {
    let scratch = Scratch::new();
    for place in ["nowhere/plan", ".", "new/"] {
        scratch.run(&format!("missing.pddl --plan-file {place}")).exits(31).says("cannot write");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::with_example("corridor");
    for call in ["d.pddl p.pddl", "translate d.pddl p.pddl --to asp", "completions bash", "--help"]
    {
        let (_, closed) = std::io::pipe().unwrap();
        let mut command = scratch.command(call);
        command.stderr(closed.try_clone().unwrap()).stdout(closed);
        Run::from(command.output().unwrap()).exits(0);
    }
}

#[test]
fn translations_plan_like_the_original() {
    let scratch = Scratch::with_example("window");
    let theory = scratch.run("translate d.pddl p.pddl --to ack").exits(0).stdout;
    scratch.run("translate d.pddl p.pddl --to ack --out w.ack").exits(0);
    assert_eq!(scratch.read("w.ack"), theory);
    scratch.run("w.ack --optimal").exits(0).says("height 2");

    let scratch = Scratch::with_example("corridor");
    for dialect in ["cff", "pond"] {
        let call = format!("translate d.pddl p.pddl --to pddl --dialect {dialect}");
        scratch.run(&format!("{call} --out new/{dialect}")).exits(0);
        let files = format!("new/{dialect}/domain.pddl new/{dialect}/problem.pddl");
        scratch.run(&format!("{files} --optimal")).exits(0).says("height 5");
        scratch.write("both.pddl", scratch.run(&call).exits(0).stdout);
        scratch.run("both.pddl --optimal").exits(0).says("height 5");
    }
}

#[test]
fn the_approximation_cannot_reason_by_cases() {
    let scratch = Scratch::with_task("tests/cases/by-cases");
    scratch.run("d.pddl p.pddl --plan-file plan").exits(0);
    scratch.run("validate d.pddl p.pddl --plan plan").exits(0);
    scratch.run("validate d.pddl p.pddl --plan plan --semantics approx").exits(1).prints("invalid");
}

#[test]
fn queries_answer_alike_under_both_semantics() {
    let scratch = Scratch::with_example("window");
    scratch.write("check", "(check)").write("nothing", "").write("misfit", "(jump)");
    for semantics in ["worlds", "approx"] {
        for (plan, query, answer) in [
            ("nothing", "--knows '(not (open))'", true),
            ("nothing", "--whether (locked)", false),
            ("check", "--whether (locked)", true),
            ("check", "--knows (locked)", false),
            ("check", "--knows '(or (closed) (locked))'", true),
            ("misfit", "--knows '(not (open))'", false),
        ] {
            let call = format!("query d.pddl p.pddl --plan {plan} {query} --semantics {semantics}");
            let run = scratch.run(&format!("{call} --trace")).exits(i32::from(!answer));
            assert_eq!(run.stdout, if answer { "yes\n" } else { "no\n" }, "{call}");
            assert!(plan != "check" || run.stderr.contains("(check)"), "{run:?}");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_plan_that_cannot_be_written_is_an_error() {
    let scratch = Scratch::with_example("spare-key");
    for redirection in [">&-", ">/dev/full", "--anytime >&-"] {
        scratch
            .shell(&format!("$ASCPLAN d.pddl p.pddl {redirection}"))
            .exits(31)
            .says("cannot write");
    }
    scratch.shell("$ASCPLAN d.pddl p.pddl --plan-file plan >&-").exits(0);
}

#[test]
fn contingent_ffs_flag_selects_its_tree_and_p_is_a_prefix() {
    let scratch = Scratch::with_task("tests/cases/by-cases");
    scratch.run("-o d.pddl -f p.pddl").exits(0).prints("ff: found legal plan as follows");
    scratch
        .run("-a 0 -o d.pddl -f p.pddl")
        .exits(0)
        .prints("ff: found plan as follows")
        .prints("SON: 1||-1");
    scratch.shell("mkdir in; cp d.pddl p.pddl in; cp d.pddl in/my-d; cp p.pddl in/my-p").exits(0);
    for call in ["-p in/my- -o d -f p", "-p in/ -o d.pddl -f p.pddl", "-p in -o d.pddl -f p.pddl"] {
        scratch.run(call).exits(0);
    }
}

#[test]
fn the_papers_least_height_is_only_the_approximations() {
    let scratch = Scratch::with_example("window");
    scratch
        .run("d.pddl p.pddl --engine paper --optimal")
        .exits(0)
        .says("only within the 0-approximation");
}

#[test]
fn bounds_do_not_go_with_loops() {
    let scratch = Scratch::with_example("window");
    for options in
        ["--loops --optimal", "--fond --height 3", "--loops --width 2", "--fond --conformant"]
    {
        scratch.run(&format!("d.pddl p.pddl {options}")).exits(2);
    }
}
