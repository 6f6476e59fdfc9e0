//! Shared by the tests of the harness: small suites whose planners are shell scripts.

use std::process::Child;
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Run, Scratch};

/// A valid plan for the task in `tasks/bt/2`.
pub const PRINT_PLAN: &str = "echo '(dunk p1 t1)'; echo '(dunk p2 t1)'";

/// A scratch folder with BT(2) in `tasks/bt/2`.
pub fn with_bomb() -> Scratch {
    with_bombs(&[2])
}

/// A scratch folder with BT(N) in `tasks/bt/N`, for each of `sizes`.
pub fn with_bombs(sizes: &[usize]) -> Scratch {
    let scratch = Scratch::new();
    for size in sizes {
        scratch.run(&format!("generate bt {size} --out tasks/bt/{size}")).exits(0);
    }
    scratch
}

/// A planner that runs `script`, in which `$0` is the scratch folder.
pub fn mock(name: &str, script: &str) -> Value {
    json!({"name": name, "command": ["sh", "-c", script, "{suite}"]})
}

pub fn one_planner() -> Value {
    json!({"planners": [mock("a", PRINT_PLAN)]})
}

/// Writes `suite.yaml` over all of `tasks`, with the keys of `keys`. JSON is also YAML.
pub fn write_suite(scratch: &Scratch, mut keys: Value) {
    keys.as_object_mut().unwrap().entry("instances").or_insert(json!(["tasks/*/*"]));
    scratch.write("suite.yaml", keys.to_string());
}

pub fn bench(scratch: &Scratch, options: &str) -> Run {
    scratch.run(&format!("bench suite.yaml --out out {options}"))
}

/// Returns when a planner of the running `harness` has made the file `name`.
pub fn wait_for(scratch: &Scratch, name: &str, harness: &mut Child) {
    while !scratch.path(name).exists() {
        assert_eq!(harness.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Whether the process with this id is gone, or a zombie.
pub fn has_ended(id: &str) -> bool {
    std::fs::read(format!("/proc/{id}/cmdline")).unwrap_or_default().is_empty()
}

pub fn records(scratch: &Scratch, file: &str) -> Vec<Value> {
    scratch.read(file).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Runs a suite and returns its records, in the suite's order.
pub fn run_suite(scratch: &Scratch, keys: Value) -> Vec<Value> {
    write_suite(scratch, keys);
    bench(scratch, "").exits(0);
    records(scratch, "out/records.jsonl")
}

/// The text under `key` in each record.
pub fn column<'a>(records: &'a [Value], key: &str) -> Vec<&'a str> {
    records.iter().map(|record| record[key].as_str().unwrap()).collect()
}
