//! Inference rules: what a separate interpreter does on 240 cases, and searches that are deep, long or endless.

use iswim::{Findings, Limit, Limits, Outcome, Run, Semantics, Source, machines};
use serde_json::{Value, json};

fn named(name: &str) -> Semantics {
    machines::named(name.trim_end_matches(".rules")).unwrap()
}

fn derive(machine: &str, question: &str, limits: Limits) -> Findings {
    iswim::derive(named(machine), &Source::new("question", question), limits).unwrap()
}

fn start(machine: &str, program: &str, limits: Limits) -> Run {
    let program = named(machine).parse(&Source::new("program", program)).unwrap();
    Run::new(named(machine), &program, limits)
}

fn without_spaces(value: &Value) -> String {
    value.to_string().replace(' ', "")
}

/// The fields of a case, as we find them.
fn found(machine: &str, command: &str, input: &str) -> Value {
    let limits = Limits::default().with_fuel(100_000);
    if command == "derive" {
        let findings = derive(machine, input, limits);
        let first = findings.derived.first();
        let rules =
            Vec::from_iter(first.iter().flat_map(|derived| derived.derivation.rule_names()));
        return json!({ "outcome": findings.outcome(), "rules": rules.join(" "), "unknowns": first.map(|derived| &derived.unknowns) });
    }
    let (mut run, mut steps) = (start(machine, input, limits), Vec::new());
    while run.step().is_some() {
        let names = run.rules_of_step().into_iter().map(|rule| named(machine).rule(rule).name);
        steps.push(Vec::from_iter(names).join("/"));
    }
    let mut again = start(machine, input, limits);
    for step in steps.iter_mut() {
        let rule = named(machine).rule(again.step().unwrap()).name;
        *step = if step.is_empty() { rule.into() } else { step.clone() };
    }
    let outcome = start(machine, input, limits).finish();
    assert!(outcome.agrees_with(run.outcome().unwrap()), "{input}");
    json!({ "outcome": outcome.name(), "rules": steps.join(" "), "answer": outcome.answer().map(ToString::to_string) })
}

#[test]
fn every_case_matches() {
    let cases = include_str!("data/judgments.jsonl").lines();
    let cases = Vec::from_iter(cases.map(|line| serde_json::from_str::<Value>(line).unwrap()));
    assert_eq!(cases.len(), 240);
    for case in &cases {
        let [file, command, input] =
            ["file", "command", "input"].map(|field| case[field].as_str().unwrap());
        let found = found(file, command, input);
        for field in ["outcome", "rules", "answer", "unknowns"]
            .into_iter()
            .filter(|field| case.get(field).is_some())
        {
            assert_eq!(
                without_spaces(&found[field]),
                without_spaces(&case[field]),
                "{field} of {case}"
            );
        }
    }
}

#[test]
fn big_steps_give_the_answers_of_standard_reduction() {
    for line in include_str!("data/conformance.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let fuel = if case["outcome"] == "out-of-fuel" { 100 } else { 100_000 };
        let outcome =
            start("natural", case["term"].as_str().unwrap(), Limits::default().with_fuel(fuel))
                .finish();
        let answer = outcome.answer().map(ToString::to_string);
        assert_eq!(
            json!([outcome.name(), answer]),
            json!([case["outcome"], case["answer"]]),
            "{line}"
        );
    }
}

#[test]
fn a_type_error_names_the_rule_what_it_needs_and_the_place() {
    for (machine, question, message, column) in [
        ("stlc", "λx:bool. x + 1", "T-Add needs `x : int`, but `x : bool`", 10),
        ("stlc", "λx:bool. if x then 1 else x", "T-If needs `x : int`, but `x : bool`", 27),
        ("stlc", "(λx:int. x) true", "T-App needs `true : int`, but `true : bool`", 13),
        ("stlc", "λx:int. y", "T-Var needs `Γ(y) = τ1`, but `y` is not in Γ", 9),
        (
            "stlc",
            "(λx:int. x) 1 2",
            "T-App needs `(λx:int. x) 1 : τ2 → τ1`, but `(λx:int. x) 1 : int`",
            1,
        ),
        ("products", "fst 1", "T-Fst needs `1 : τ1 × τ2`, but `1 : int`", 5),
        ("miniml", "1 + true", "E-Plus needs `true ⇓ n2`, but `true ⇓ true`", 5),
    ] {
        let explanation = derive(machine, question, Limits::default()).why_not.unwrap().explanation;
        assert_eq!(
            (explanation.message(), explanation.place().unwrap().column()),
            (message, column)
        );
    }
}

#[test]
fn the_same_rules_check_infer_and_find_a_term() {
    let unknowns =
        |machine, question| derive(machine, question, Limits::default()).derived.remove(0).unknowns;
    assert_eq!(unknowns("miniml", "∅ ⊢ fun f → fun x → f (f x) : ?"), ["(τ1 → τ1) → τ1 → τ1"]);
    assert_eq!(unknowns("stlc", "∅ ⊢ ? : int → int"), ["λx:int. x"]);
    assert_eq!(unknowns("stlc", "∅ ⊢ λx:?. x + 1 : ?"), ["int", "int → int"]);
}

#[test]
fn a_search_that_may_go_on_for_ever_never_says_no() {
    let limits = Limits::default().with_fuel(20_000);
    assert_eq!(derive("subtyping", "top → int <: int → top", limits).outcome(), "derived");
    assert_eq!(derive("subtyping", "int <: bool", limits).outcome(), "out-of-fuel");
}

#[test]
fn a_derivation_may_be_a_million_deep() {
    let sum = "let rec f n = if n < 1 then 0 else n + f (n - 1) in f 340000";
    assert_eq!(start("miniml", sum, Limits::default()).finish().to_string(), "57800170000");
}

#[test]
fn a_loop_runs_in_constant_memory_and_a_runaway_reaches_the_limit() {
    let limits = Limits::default().with_memory(4 << 20);
    let count = "let rec f n = if n < 1 then 7 else f (n - 1) in f 200000";
    assert_eq!(start("miniml", count, limits).finish().to_string(), "7");
    let runaway = start("miniml", "let rec f n = 1 + f n in f 0", limits).finish();
    assert!(matches!(runaway, Outcome::Limit(Limit::Memory(_))), "{runaway:?}");
}

#[test]
fn a_premise_that_two_rules_share_is_derived_once() {
    // Were each test derived again for E-IfFalse, this would take 2^40 rules.
    let nested = format!("{}false{}", "if ".repeat(40), " then true else false".repeat(40));
    assert_eq!(
        start("miniml", &nested, Limits::default().with_fuel(1000)).finish().to_string(),
        "false"
    );
}

#[test]
fn the_corpus_gives_the_answers_that_it_states() {
    let entries = iswim_corpus::ENTRIES.iter().filter(|entry| entry.path.starts_with("judgments/"));
    let sources = Vec::from_iter(entries.map(|entry| entry.source()));
    assert!(sources.len() > 10);
    for source in sources {
        let machine = iswim_corpus::stated_semantics(&source).unwrap();
        let outcome = start(machine, source.text(), Limits::default()).finish().to_string();
        assert_eq!(Some(outcome), iswim_corpus::expected_outcome(&source).unwrap(), "{machine}");
    }
}
