//! What the PLT Redex model does on 150 terms.

use iswim::{Limits, Run, machines};
use serde_json::{Value, json};

#[test]
fn every_case_matches_on_every_machine_in_outcome_answer_reductions_and_rules() {
    let lines = include_str!("data/conformance.jsonl").lines();
    let cases: Vec<Value> = lines.map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(cases.len(), 150);
    for case in &cases {
        let term = case["term"].as_str().unwrap();
        let program = iswim::parse(term).unwrap();
        let limits = Limits::default().with_fuel(case["fuel"].as_u64().unwrap());
        assert_eq!(case["rules"].as_object().unwrap().len(), 5);
        for (name, expected) in case["rules"].as_object().unwrap() {
            let machine = machines::named(name).unwrap();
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
