//! The cases of `data/files.jsonl`: commands that are run in a folder of files.

mod common;

use common::{Folder, Ran};
use serde_json::Value;

const SHIPPED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../machines/rules");

/// Runs each case of a kind, and reports all that fail.
fn check_cases(kind: &str) {
    let lines = include_str!("data/files.jsonl").lines();
    let cases = lines.map(|line| serde_json::from_str::<Value>(line).unwrap());
    let cases = Vec::from_iter(cases.filter(|case| case["kind"] == kind));
    assert!(!cases.is_empty());
    let mut failures = Vec::new();
    for case in &cases {
        let ran = run(case);
        if let Some(field) = unmet(case, &ran) {
            let Ran { status, stdout, stderr } = ran;
            failures.push(format!("`{field}` is unmet in {case}\n{stdout}{stderr}[exit {status}]"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

fn run(case: &Value) -> Ran {
    let folder = Folder::with(&[]);
    for name in strings(&case["samples"]) {
        folder.write(name, &std::fs::read_to_string(format!("{SHIPPED}/{name}")).unwrap());
    }
    for (name, text) in case["files"].as_object().into_iter().flatten() {
        folder.write(name, text.as_str().unwrap());
    }
    folder.run_reading(&strings(&case["arguments"]), case["input"].as_str().unwrap())
}

/// The first field of `case` that the run does not meet.
fn unmet<'a>(case: &'a Value, ran: &Ran) -> Option<&'a str> {
    let said = format!("{}{}", ran.stdout, ran.stderr);
    let is_met = |field: &str, wanted: &Value| match field {
        "kind" | "arguments" | "input" | "files" | "samples" => true,
        "status" => one_or_many(wanted).contains(&ran.status.into()),
        "prints" => wanted == ran.stdout.trim_end(),
        "mentions" => strings(wanted).iter().all(|words| said.contains(words)),
        "omits" => !strings(wanted).iter().any(|words| said.contains(words)),
        "lines" => wanted == ran.stdout.lines().count(),
        "score" => {
            let marked: Value = serde_json::from_str(&ran.stdout).unwrap_or_default();
            (wanted[0].as_f64()..=wanted[1].as_f64()).contains(&marked["score"].as_f64())
        }
        _ => panic!("no case has a field `{field}`"),
    };
    let mut fields = case.as_object().unwrap().iter();
    fields.find(|(field, wanted)| !is_met(field, wanted)).map(|(field, _)| field.as_str())
}

fn one_or_many(value: &Value) -> &[Value] {
    match value {
        Value::Null => &[],
        Value::Array(values) => values,
        value => std::slice::from_ref(value),
    }
}

fn strings(value: &Value) -> Vec<&str> {
    one_or_many(value).iter().map(|text| text.as_str().unwrap()).collect()
}

#[test]
fn verdicts() {
    check_cases("verdicts");
}

#[test]
fn binding() {
    check_cases("binding");
}

#[test]
fn messages() {
    check_cases("messages");
}

#[test]
fn grammars() {
    check_cases("grammars");
}

#[test]
fn derivations() {
    check_cases("derivations");
}

#[test]
fn generators() {
    check_cases("generators");
}

#[test]
fn marking() {
    check_cases("marking");
}
