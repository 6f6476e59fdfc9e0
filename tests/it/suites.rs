//! Shared by the tests of the harness: small suites whose planners are shell scripts.

use serde_json::{Value, json};

use crate::support::{Run, Scratch};

/// A valid plan for the task in `tasks/bt/2`.
pub const PRINT_PLAN: &str = "echo '(dunk p1 t1)'; echo '(dunk p2 t1)'";

/// A scratch folder with BT(2) in `tasks/bt/2`.
pub fn with_bomb() -> Scratch {
    let scratch = Scratch::new();
    scratch.run("generate bt 2 --out tasks/bt/2").exits(0);
    scratch
}

/// A planner that runs `script`, in which `$0` is the scratch folder.
pub fn mock(name: &str, script: &str) -> Value {
    json!({"name": name, "command": ["sh", "-c", script, "{suite}"]})
}

/// Writes `suite.yaml` over all of `tasks`, with the keys of `keys`. JSON is also YAML.
pub fn write_suite(scratch: &Scratch, mut keys: Value) {
    keys.as_object_mut().unwrap().entry("instances").or_insert(json!(["tasks/*/*"]));
    scratch.write("suite.yaml", keys.to_string());
}

pub fn bench(scratch: &Scratch, options: &str) -> Run {
    scratch.run(&format!("bench suite.yaml --out out {options}"))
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
