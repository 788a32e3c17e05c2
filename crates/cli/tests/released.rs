//! What was stored with a release still opens, and its JSON keeps every field.
//!
//! `data/released` has a folder for each release: programs and rule files, and traces and results as
//! that release printed them. Nothing in them is ever to be updated.

mod common;

use serde_json::Value;
use std::path::Path;

/// These fields are sentences for people, which may be reworded.
const PROSE: [&str; 2] = ["message", "explanation"];

/// Whether `now` has all that `then` had. An object may have gained fields, and a list, such as that
/// of the theorems, entries.
fn keeps(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().all(|(field, then)| match now.get(field) {
                Some(Value::String(_)) if PROSE.contains(&field.as_str()) => then.is_string(),
                now => now.is_some_and(|now| keeps(now, then)),
            })
        }
        (Value::Array(now), Value::Array(then)) => {
            let mut rest = now.iter();
            now.is_empty() == then.is_empty()
                && then.iter().all(|then| rest.any(|now| keeps(now, then)))
        }
        _ => now == then,
    }
}

fn gives_the_same_json(release: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/released").join(release);
    for line in std::fs::read_to_string(folder.join("runs.jsonl")).unwrap().lines() {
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

#[test]
fn programs_and_traces_of_0990b2e() {
    gives_the_same_json("0990b2e");
}

#[test]
fn rule_files_exercises_and_shards_of_e844c11() {
    gives_the_same_json("e844c11");
}
