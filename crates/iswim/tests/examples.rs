//! The rule files under `examples/` do what they say.

use iswim::theorem::{Check, Terms};
use iswim::{Limits, Run, Semantics, Source, machines};
use std::path::{Path, PathBuf};

const TRIES: u64 = 64_000;

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples").join(name)
}

fn result(machine: Semantics, command: &str, text: &Source) -> String {
    if command == "eval" {
        return Run::new(machine, &machine.parse(text).unwrap(), Limits::default())
            .finish()
            .to_string();
    }
    let findings = iswim::derive(machine, text, Limits::default()).unwrap();
    let unknowns = findings.derived.first().map(|derived| derived.unknowns.join(", "));
    unknowns.filter(|text| !text.is_empty()).unwrap_or(findings.outcome().into())
}

#[test]
fn each_language_gives_its_cases() {
    let cases = std::fs::read_to_string(folder("languages/cases.txt")).unwrap();
    assert!(cases.lines().count() > 20);
    for case in cases.lines() {
        let [file, command, text, expected] = Vec::from_iter(case.split('\t'))[..] else {
            panic!("{case}")
        };
        let machine = machines::open(&folder("languages").join(file)).unwrap();
        assert_eq!(result(machine, command, &Source::new("case", text)), expected, "{case}");
    }
}

#[test]
fn each_bug_is_found_and_no_sound_model_is_blamed() {
    let mut files = Vec::from_iter(
        std::fs::read_dir(folder("theorems")).unwrap().map(|entry| entry.unwrap().path()),
    );
    files.sort();
    assert!(files.len() >= 12);
    for file in files {
        let has_a_bug = file.to_string_lossy().ends_with("-bug.rules");
        let terms = Terms::random(if has_a_bug { TRIES } else { TRIES / 16 }, 0);
        let report = Check::new(&[machines::open(&file).unwrap()]).run(&terms).unwrap();
        assert_eq!(report.holds(), !has_a_bug, "{}\n{report}", file.display());
        assert!(
            report.counterexamples().iter().all(|found| found.term.chars().count() < 120),
            "{report}"
        );
    }
}
