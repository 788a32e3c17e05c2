//! What the PLT Redex model does on 150 terms, and a separate interpreter of rule files on 300.

use iswim::{Limits, Run, Semantics, Source, machines};
use serde_json::{Value, json};

fn cases(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn assert_matches(machine: Semantics, case: &Value, expected: &Value) {
    let (name, term) = (machine.name, case["term"].as_str().unwrap());
    let program = machine.parse(&Source::new("case", term)).unwrap();
    let limits = Limits::default().with_fuel(case["fuel"].as_u64().unwrap());
    let mut stepped = Run::new(machine, &program, limits);
    let rules: Vec<&str> =
        std::iter::from_fn(|| stepped.step()).map(|rule| machine.rule(rule).name).collect();
    assert_eq!(rules.join(" "), expected.as_str().unwrap(), "{name} on {term}");

    for mut run in [stepped, Run::new(machine, &program, limits)] {
        let outcome = run.finish();
        let answer = outcome.answer().map(ToString::to_string);
        assert_eq!(
            json!([outcome.name(), answer, run.counts().reductions, run.counts().steps]),
            json!([case["outcome"], case["answer"], case["reductions"], rules.len()]),
            "{name} on {term}"
        );
    }
}

#[test]
fn every_case_matches_on_every_machine_and_its_file_in_outcome_answer_reductions_and_rules() {
    let cases = cases(include_str!("data/conformance.jsonl"));
    assert_eq!(cases.len(), 150);
    for case in &cases {
        assert_eq!(case["rules"].as_object().unwrap().len(), 5);
        for (name, expected) in case["rules"].as_object().unwrap() {
            assert_matches(machines::named(name).unwrap(), case, expected);
            assert_matches(machines::shipped(name).unwrap(), case, expected);
        }
    }
}

#[test]
fn every_case_of_the_other_rule_files_matches() {
    let cases = cases(include_str!("data/rules.jsonl"));
    assert_eq!(cases.len(), 300);
    for case in &cases {
        assert_matches(
            machines::named(case["machine"].as_str().unwrap()).unwrap(),
            case,
            &case["rules"],
        );
    }
}

#[test]
fn a_free_variable_is_stuck_on_every_machine() {
    for text in ["y", "(λx.y) 1", "add1 ((λx.y) 1)"] {
        let program = iswim::Program::parse_open(&iswim::Source::new("open", text)).unwrap();
        for &machine in machines::ALL {
            let mut run = Run::new(machine, &program, Limits::default());
            assert_eq!(run.finish().name(), "stuck", "{} on {text}", machine.name);
        }
    }
}
