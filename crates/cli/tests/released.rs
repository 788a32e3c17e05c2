//! What was stored with release 0990b2e still opens, and its JSON keeps every field.
//!
//! `data/released` holds programs, and traces and results as that release printed them. Nothing in
//! it is ever to be updated.

mod common;

use serde_json::Value;
use std::path::Path;

/// Whether `now` has all that `then` had. An object may have gained fields, and a list, such as that
/// of the theorems, entries.
fn keeps(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().all(|(field, then)| now.get(field).is_some_and(|now| keeps(now, then)))
        }
        (Value::Array(now), Value::Array(then)) => {
            let mut rest = now.iter();
            now.is_empty() == then.is_empty()
                && then.iter().all(|then| rest.any(|now| keeps(now, then)))
        }
        _ => now == then,
    }
}

#[test]
fn stored_programs_and_traces_give_the_same_json() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/released");
    for line in include_str!("data/released/runs.jsonl").lines() {
        let run: Value = serde_json::from_str(line).unwrap();
        let typed = run["command"].as_str().unwrap();
        let args = Vec::from_iter(typed.split(' ').chain(["--format", "json"]));
        let output = common::command(&args).current_dir(&folder).output().unwrap();
        let objects = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
        let prints = Value::from_iter(objects.map(Result::unwrap));
        assert!(keeps(&prints, &run["prints"]), "{typed}\nnow  {prints}\nthen {}", run["prints"]);
        assert_eq!(Value::from(output.status.code()), run["status"], "{typed}");
    }
}
