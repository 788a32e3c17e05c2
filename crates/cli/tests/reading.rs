//! Input in the notations of courses and of other tools.

mod common;

use common::{iswim, iswim_reading};
use serde_json::Value;

/// Runs each case of a kind in `data/reading.jsonl`.
fn check_cases(kind: &str) {
    let lines = include_str!("data/reading.jsonl").lines();
    let cases = lines.map(|line| serde_json::from_str::<Value>(line).unwrap());
    let cases = Vec::from_iter(cases.filter(|case| case["kind"] == kind));
    assert!(!cases.is_empty());
    for case in cases {
        let input = case["input"].as_str().unwrap();
        let arguments = case["arguments"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
        let ran = iswim_reading(&Vec::from_iter(arguments), input);
        let said = format!("{}{}", ran.stdout, ran.stderr);
        assert_eq!(case["status"], ran.status, "{case}\n{said}");
        if let Some(output) = case["prints"].as_str() {
            assert_eq!(ran.stdout.trim_end(), output, "{case}");
        }
        if let Some(words) = case["mentions"].as_str() {
            assert!(said.contains(words), "{case}\n{said}");
        }
    }
}

#[test]
fn programs() {
    check_cases("programs");
}

#[test]
fn equations() {
    check_cases("equations");
}

#[test]
fn traces() {
    check_cases("traces");
}

/// Each file has `expect:` and its answer, or `says:` and the cause of its failure.
#[test]
fn a_file_from_a_course_runs_or_fails_with_its_real_cause() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/courses");
    for file in std::fs::read_dir(folder).unwrap() {
        let path = file.unwrap().path();
        let (text, path) = (std::fs::read_to_string(&path).unwrap(), path.to_str().unwrap());
        let after = |word| Some(text.split_once(word)?.1.lines().next()?.trim_end_matches(" */"));
        let ran = iswim(&["eval", "--max-memory", "8M", path]);
        if let Some(cause) = after("says: ") {
            assert!(ran.status != 0 && ran.stderr.contains(cause), "{path}\n{}", ran.stderr);
            continue;
        }
        let answer = after("expect: ").unwrap().split(' ').next().unwrap();
        assert_eq!((ran.stdout.trim_end(), ran.stderr.as_str()), (answer, ""), "{path}");

        // A trace has the definitions above its states, and the grader reads them back.
        let trace = iswim(&["trace", "-m", "ck", "--fuel", "10000", path]).stdout;
        for program in [&[][..], &["--program", path]] {
            let marked = iswim_reading(&[&["grade", "-m", "ck", "-"], program].concat(), &trace);
            assert_eq!(marked.status, 0, "{path}\n{}{}", marked.stdout, marked.stderr);
        }
    }
}
