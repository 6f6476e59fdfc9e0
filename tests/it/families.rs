//! The families of tasks: the generator, and the files in `pddl/` and `translations/`.

use std::fs;
use std::path::PathBuf;

use crate::support::{Scratch, repository};

/// `TRACK/FAMILY/SIZES` for each folder of that depth below `root`.
fn rows(root: &str) -> Vec<String> {
    let children = |folder: PathBuf| fs::read_dir(folder).unwrap().map(|e| e.unwrap().path());
    let tracks = ["conformant", "conditional"].map(|track| repository(root).join(track));
    let rows = tracks.into_iter().flat_map(children).flat_map(children);
    rows.map(|row| row.strip_prefix(repository(root)).unwrap().display().to_string()).collect()
}

fn family_and_sizes(row: &str) -> (&str, Vec<usize>) {
    let parts: Vec<&str> = row.split('/').collect();
    (parts[1], parts[2].split('-').map(|size| size.parse().unwrap()).collect())
}

/// The least height, and the least width at that height, by counting steps and cases.
fn least_bounds(family: &str, sizes: &[usize]) -> (usize, usize) {
    let (n, toilets) = (sizes[0], *sizes.get(1).unwrap_or(&1));
    match family {
        "bt" | "bmt" => (n, 1),
        "btc" | "bmtc" => (2 * n - toilets, 1),
        "btuc" | "bmtuc" => (2 * n, 1),
        "ring" => (3 * n - 1, 1),
        "dom" => (1, 1),
        "bts1" | "bts2" | "bts3" | "bts4" => (n, n),
        "med" => ((2 * n - 1).min(5), n),
        "sick" => (3, n),
        "rings" => (4 * n - 1, 3usize.pow(n as u32)),
        "doms" => (2 * n + 1, 1 << n),
        _ => panic!("no family is called {family}"),
    }
}

#[test]
fn the_80_rows_are_what_the_generator_writes() {
    let (rows, scratch) = (rows("pddl"), Scratch::new());
    assert_eq!(rows.len(), 80);
    for row in rows {
        let call = row.split_once('/').unwrap().1.replace(['/', '-'], " ");
        scratch.run(&format!("generate {call} --out .")).exits(0);
        for file in ["domain.pddl", "problem.pddl"] {
            let committed = fs::read_to_string(repository(&format!("pddl/{row}/{file}"))).unwrap();
            assert_eq!(
                scratch.read(file),
                committed,
                "run `ascplan generate {call} --out pddl/{row}`"
            );
        }
    }
}

#[test]
fn the_tables_tell_the_papers_planner_each_rows_least_bounds() {
    for row in rows("pddl") {
        let track = row.split('/').next().unwrap();
        let suite = fs::read_to_string(repository(&format!("results/suites/table-{track}.yaml")));
        let (family, sizes) = family_and_sizes(&row);
        let (height, width) = least_bounds(family, &sizes);
        let entry = format!("{row}\n    arguments: {{paper: --height {height} --width {width}}}");
        assert!(suite.unwrap().contains(&entry), "{entry}");
    }
}

#[test]
fn the_0_approximation_solves_small_rows_at_their_least_bounds_only() {
    let mut checked = 0;
    for row in rows("pddl") {
        let (family, sizes) = family_and_sizes(&row);
        let (height, width) = least_bounds(family, &sizes);
        if height > 8 || height * width > 30 || sizes[0] > 10 || (family != "dom" && sizes[0] > 5) {
            continue;
        }
        let scratch = Scratch::with_task(&format!("pddl/{row}"));
        for (height, width, status) in
            [(height, width, 0), (height - 1, width, 12), (height, width - 1, 12)]
        {
            if width > 0 {
                let run = scratch.run(&format!(
                    "d.pddl p.pddl --engine paper --height {height} --width {width}"
                ));
                assert_eq!(run.status, Some(status), "{row} at {height}x{width}: {run:?}");
            }
        }
        checked += 1;
    }
    assert!(checked >= 30, "{checked}");
}

#[test]
fn large_and_least_sizes_can_be_generated_and_read() {
    let scratch = Scratch::new();
    for call in ["RINGS 50", "doms 50", "dom 10000", "sick 30", "ring 1", "sick 1", "bmtuc 1 3"] {
        scratch.run(&format!("generate {call} --out .")).exits(0);
        let run = scratch.run("translate domain.pddl problem.pddl --to ack").exits(0);
        assert!(!run.stderr.contains("warning"), "{call}: {}", run.stderr);
    }
}

#[test]
fn small_networks_have_the_least_heights_that_counting_gives() {
    let scratch = Scratch::new();
    let heights = [
        ("chain 4", 3),
        ("chain-derived 4", 3),
        ("chain 5", 4),
        ("tree 2", 4),
        ("tree-derived 2", 4),
        ("mesh 3", 8),
    ];
    for (call, height) in heights {
        scratch.run(&format!("generate {call} --out .")).exits(0);
        let run = scratch.run("domain.pddl problem.pddl --optimal").exits(0);
        assert!(!run.says(&format!("height {height},")).stderr.contains("warning"), "{call}");
    }
}

#[test]
fn wrong_sizes_are_refused_before_anything_is_written() {
    let scratch = Scratch::new();
    for call in ["bt 0", "bt 2 2", "bmt 2", "med 6", "dom 99999999999", "bts5 2", "ring", "mesh 2"]
    {
        scratch.run(&format!("generate {call} --out task")).exits(2);
    }
    assert!(scratch.files().is_empty());
}

#[test]
fn the_translations_are_current() {
    // `make translations` also leaves the larger sizes, which are not committed.
    let is_committed = |row: &String| ["/2", "/2-2", "dom/10"].iter().any(|end| row.ends_with(end));
    let committed: Vec<String> = rows("pddl").into_iter().filter(is_committed).collect();
    assert_eq!(committed.len(), 16);
    for row in committed {
        let scratch = Scratch::with_task(&format!("pddl/{row}"));
        let translate =
            |to: &str| scratch.run(&format!("translate d.pddl p.pddl --to {to}")).exits(0);
        let expect = |file: &str, text: String| {
            let path = repository(&format!("translations/{row}/{file}"));
            let is_current = fs::read_to_string(&path).is_ok_and(|committed| committed == text);
            assert!(is_current, "{} is out of date: run `make translations`", path.display());
        };
        expect("theory.ack", translate("ack").stdout);
        expect("program.lp", translate("asp").stdout);
        let senses = row.starts_with("conditional");
        for dialect in if senses { &["pond"][..] } else { &["pond", "cff"] } {
            translate(&format!("pddl --dialect {dialect} --out {dialect}"));
            for file in ["domain", "problem"].map(|file| format!("{dialect}/{file}.pddl")) {
                expect(&file, scratch.read(&file));
            }
        }
    }
}
