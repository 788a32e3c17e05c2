//! What the page asks of a file's judgments and theorems.

use iswim_playground::Engine;
use serde_json::{Value, json};

fn ask(ask: &str, machine: &str, term: &str, mut fields: Value) -> Value {
    let machine = json!({ "name": machine });
    fields["setup"] = json!({ "term": term, "machines": [machine], "fuel": 20_000 });
    (fields["ask"], fields["machine"]) = (ask.into(), machine);
    serde_json::from_str(&Engine::default().answer(&fields.to_string())).unwrap()
}

/// Each node's rule, or else its state, from the root a level at a time.
fn labels(derivation: &Value) -> String {
    let nodes = derivation["nodes"].as_array().unwrap().iter();
    let labels = nodes.map(|node| node["rule"].as_str().or(node["state"].as_str()).unwrap());
    Vec::from_iter(labels).join(" ")
}

#[test]
fn a_node_has_its_rule_as_the_file_writes_it_and_its_part_of_the_term() {
    let reply = ask("derive", "stlc", "λx:int. x + 1", json!({ "about": "" }));
    let derivation = &reply["findings"][0]["derivation"];
    assert_eq!(labels(derivation), "T-Abs T-Add T-Var T-Int condition");
    let sum = &derivation["nodes"][1];
    assert_eq!((&sum["part"], &sum["premises"]), (&json!([8, 13]), &json!([2, 3])));

    let language = ask("describe", "stlc", "", json!({}));
    let rule = &language["inferences"][sum["ruleIndex"].as_u64().unwrap() as usize];
    let file = iswim::machines::named("stlc").unwrap().file().unwrap().source.text();
    let lines = file.lines().skip(rule["line"].as_u64().unwrap() as usize - 1).take(3);
    assert_eq!(rule["text"], Vec::from_iter(lines).join("\n"));
    assert!(rule["text"].as_str().unwrap().contains("- T-Add\n"), "{rule}");
}

#[test]
fn following_the_hints_finishes_a_derivation() {
    for (machine, term) in [
        ("stlc", "let f = λx:int. x ≤ 1 in f 2"),
        ("miniml", "if 2 < 1 then 0 else (fun x → x) 3"),
        ("while", "x := 1 ; while x ≤ 1 do x := x + 1"),
    ] {
        let mut rules = Vec::new();
        loop {
            let attempt = ask("attempt", machine, term, json!({ "about": "", "rules": rules }));
            if attempt["verdict"]["heading"] == "derived" {
                let found = ask("derive", machine, term, json!({ "about": "" }));
                assert_eq!(attempt["derivation"], found["findings"][0]["derivation"]);
                break;
            }
            assert_eq!(labels(&attempt["derivation"]).matches("open").count(), 1, "{attempt}");
            assert!(attempt["fitting"].as_array().unwrap().contains(&attempt["next"]), "{attempt}");
            rules.push(attempt["next"].clone());
        }
    }
}

#[test]
fn a_rule_that_does_not_fit_says_what_it_needs() {
    let rules = ["T-Abs", "T-Add", "T-Var"];
    let attempt = ask("attempt", "stlc", "λb:bool. b + 1", json!({ "about": "", "rules": rules }));
    assert_eq!(attempt["verdict"]["message"], "T-Var concludes `Γ ⊢ x : τ` and needs `Γ(x) = τ`");
    assert_eq!((&attempt["fitting"], &attempt["isDerivable"]), (&json!([]), &json!(false)));
}

#[test]
fn a_theorem_is_tried_on_a_program_or_on_named_values() {
    for (machine, about, term, heading, trees) in [
        ("stlc", "preservation", "1 + 2", "holds", 3),
        ("stlc", "progress", "1 + true", "says nothing", 0),
        ("while", "big-to-small", "c = x := y   σ = {y ↦ 2}", "holds", 2),
    ] {
        let reply = ask("derive", machine, term, json!({ "about": about }));
        assert_eq!(reply["verdict"]["heading"], heading, "{reply}");
        assert!(reply["findings"].as_array().unwrap().len() >= trees, "{reply}");
    }
}

#[test]
fn every_language_has_an_exercise_that_can_be_derived() {
    for name in iswim::machines::names() {
        let language = ask("describe", name, "", json!({}));
        let Some(about) = language["judgments"].get(0) else { continue };
        let exercise = ask("exercise", name, "", json!({ "about": about, "seed": 1 }));
        let term = exercise["term"].as_str().unwrap();
        assert_eq!(
            ask("derive", name, term, json!({ "about": about }))["verdict"]["heading"],
            "derived"
        );
    }
}
