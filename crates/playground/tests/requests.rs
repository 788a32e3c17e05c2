//! The engine, asked as the page asks it.

use iswim::{Limits, Run, machines};
use iswim_playground::Engine;
use iswim_render::{Options, StatePrinter, Trace, text};
use iswim_syntax::Line;
use serde_json::{Value, json};

const EXAMPLE: &str = "(+ ((λx.x) 3) ((λy.y) 4))";

struct Page {
    engine: Engine,
    setup: Value,
}

impl Page {
    fn new(term: &str, names: &[&str]) -> Page {
        Page::of(term, names.iter().map(|name| json!({ "name": name })).collect())
    }

    fn of(term: &str, machines: Value) -> Page {
        let setup = json!({ "term": term, "machines": machines, "fuel": 20_000 });
        Page { engine: Engine::default(), setup }
    }

    fn ask(&mut self, ask: &str, mut fields: Value) -> Value {
        (fields["ask"], fields["setup"]) = (ask.into(), self.setup.clone());
        serde_json::from_str(&self.engine.answer(&fields.to_string())).unwrap()
    }

    fn finish(&mut self) -> Value {
        let mut surveys = std::iter::repeat_with(|| self.ask("survey", json!({ "rows": 1000 })));
        surveys.find(|it| it["isDone"] != false).unwrap()
    }

    fn cells(&mut self, position: usize) -> Value {
        self.ask("frame", json!({ "position": position }))["cells"].take()
    }
}

fn start(name: &str, term: &str) -> Run {
    let machine = machines::named(name).unwrap();
    let program = machine.parse(&iswim::Source::new("term", term)).unwrap();
    Run::new(machine, &program, Limits::default())
}

fn text(runs: &Value) -> String {
    let runs = runs.as_array().unwrap().iter();
    runs.map(|run| run.as_str().or(run[1].as_str()).unwrap()).collect()
}

fn line_of_c() -> usize {
    let mut lines = machines::SCC.as_file().unwrap().source.text().lines();
    1 + lines.position(|it| it.starts_with("C ")).unwrap()
}

fn scc_with(right: &str, wrong: &str) -> Value {
    let file = machines::SCC.as_file().unwrap().source.text();
    assert!(file.contains(right));
    json!({ "name": "scc*", "rules": file.replace(right, wrong) })
}

#[test]
fn every_machine_shows_the_states_of_its_trace_in_any_order() {
    let term = "((λf.f (f 1)) (λx.(λy.+ x y) x))";
    let source = iswim::Source::new("term", term);
    let reads_it = |name: &&str| machines::named(name).unwrap().parse(&source).is_ok();
    for name in machines::names().filter(reads_it) {
        let mut trace = Trace::new(start(name, term), Options::default());
        let mut states = vec![trace.show().state.into_text()];
        while trace.advance() {
            states.push(trace.show().state.into_text());
        }
        let mut page = Page::new(term, &[name]);
        assert_eq!(page.finish()["last"], states.len() - 1, "{name}");
        for position in (0..states.len()).rev().chain(0..states.len()) {
            let step = &page.cells(position)[0]["steps"][0];
            assert_eq!(text(&step["state"]), states[position], "{name} at {position}");
        }
    }
}

#[test]
fn the_catalogue_has_each_machine_with_its_title() {
    let catalogue = Page::new("", &[]).ask("catalogue", json!({}));
    let listed = machines::names().filter_map(machines::named).map(|machine| {
        let rules = machine.as_file().map(|rules| rules.source.text());
        json!({ "name": machine.name, "title": machine.title, "rules": rules })
    });
    assert_eq!(catalogue["machines"], Value::from_iter(listed));
}

#[test]
fn a_step_has_the_meanings_of_its_metavariables() {
    let cells = Page::new(EXAMPLE, &["scc"]).cells(4);
    let meanings = cells[0]["steps"][0]["metavariables"].as_array().unwrap().iter();
    let meanings = meanings.map(|it| format!("{}={}", it[0].as_str().unwrap(), text(&it[1])));
    let mut meanings = Vec::from_iter(meanings);
    meanings.sort();
    assert_eq!(meanings, ["M=x", "V=3", "X=x"]);
}

/// Each register's name, with `*` if the step changed it.
fn registers(machine: &str, term: &str, position: usize) -> Vec<String> {
    let cells = Page::new(term, &[machine]).cells(position);
    let registers = cells[0]["steps"][0]["registers"].as_array().unwrap().iter();
    let mark = |register: &Value| if register["isChanged"] == true { "*" } else { "" };
    registers
        .map(|register| format!("{}{}", register["name"].as_str().unwrap(), mark(register)))
        .collect()
}

#[test]
fn each_register_has_its_name_and_says_if_the_step_changed_it() {
    let term = "((λx.x) 1)";
    assert_eq!(registers("secd", term, 0), ["stack", "environment", "control", "dump"]);
    assert_eq!(registers("secd", term, 2), ["stack*", "environment", "control*", "dump"]);
    assert_eq!(registers("secd", term, 4), ["stack*", "environment*", "control*", "dump*"]);
    assert_eq!(registers("cesk", term, 2), ["control*", "environment", "store", "continuation*"]);
    assert_eq!(registers("cesk", term, 3), ["control*", "environment*", "store*", "continuation*"]);
    assert_eq!(registers("sr", term, 1), ["state*"]);
}

#[test]
fn every_environment_that_is_named_has_a_table() {
    let term = "(define (f n) (if0 n (λx.x) (let ([g (f (sub1 n))]) (λy.g (+ n y))))) (f 3 1)";
    for machine in ["cek", "cek-rec", "secd", "cesk", "krivine"] {
        let mut page = Page::new(term, &[machine]);
        for position in 0..60 {
            let mut step = page.cells(position)[0]["steps"][0].take();
            let registers = step["registers"].as_array_mut().unwrap().iter_mut();
            for lines in registers.filter_map(|register| register.pointer_mut("/stack/lines")) {
                lines.as_array_mut().unwrap().retain(|line| line["change"] != "popped");
            }
            let shown = format!("{}{}", step["registers"], step["maps"]);
            for rest in shown.split(r#"["name","ρ"#).skip(1) {
                let name = format!(r#""name":"ρ{}""#, rest.split('"').next().unwrap());
                assert_eq!(shown.matches(&name).count(), 1, "{machine} at {position}: {name}");
            }
        }
    }
}

#[test]
fn the_list_has_a_line_for_each_position() {
    let mut page = Page::new("((λx.x) 3)", &["scc", "sr"]);
    let lines = page.ask("list", json!({ "from": 1, "to": 100 }))["lines"].take();
    let lines = lines.as_array().unwrap().iter();
    let lines =
        lines.map(|line| format!("{} {} {}", line["rules"], line["depth"], text(&line["outline"])));
    assert_eq!(Vec::from_iter(lines), ["[[0],[]] 1 (λx.x)", "[[1],[]] 1 3", "[[2],[0]] 0 3"]);
}

#[test]
fn a_graph_has_every_choice() {
    let rules = "either: any order\nextends sr\nE ::= □ | (o M ... E N ...)";
    let mut page = Page::of("(+ (add1 1) (add1 2))", json!([{ "name": "either", "rules": rules }]));
    let nodes = page.ask("graph", json!({}))["nodes"].take();
    let edges =
        nodes.as_array().unwrap().iter().map(|node| node["edges"].as_array().unwrap().len());
    assert_eq!(Vec::from_iter(edges), [2, 1, 1, 1, 0]);
    assert_eq!((text(&nodes[4]["label"][0]), &nodes[4]["isFinal"]), ("5".into(), &json!(true)));
}

#[test]
fn an_exercise_runs_to_an_answer_and_depends_on_its_seed() {
    for name in ["sr", "cek", "cek-rec"] {
        let terms = [1, 2].map(|seed| {
            let request = json!({ "machine": { "name": name }, "seed": seed });
            Page::new("", &[]).ask("exercise", request)["term"].as_str().unwrap().to_owned()
        });
        assert_ne!(terms[0], terms[1]);
        assert!(start(name, &terms[0]).finish().answer().is_some(), "{name}: {}", terms[0]);
    }
}

#[test]
fn machines_wait_for_each_other_and_meet_at_reductions() {
    let mut page = Page::new(EXAMPLE, &["sr", "scc"]);
    assert_eq!(page.finish()["verdict"]["name"], "agree");
    let mut find = |goal| page.ask("find", json!({ "goal": goal, "last": 0 }))["position"].take();
    assert_eq!(find(json!({ "kind": "reduction", "from": 4, "forward": true })), 8);
    assert_eq!(find(json!({ "kind": "reduction", "from": 8, "forward": false })), 4);
    assert_eq!(find(json!({ "kind": "rule", "from": 7, "column": 1, "rule": 0 })), 2);
    assert_eq!(find(json!({ "kind": "step", "column": 0, "step": 2 })), 8);
    let cells = page.cells(6);
    assert_eq!(
        (&cells[0]["isWaiting"], &cells[0]["steps"][0]["number"]),
        (&json!(true), &json!(1))
    );
    assert_eq!(
        (&cells[1]["isWaiting"], &cells[1]["steps"][0]["number"]),
        (&json!(false), &json!(6))
    );
}

#[test]
fn a_problem_has_its_file_its_place_and_its_notes() {
    let problem =
        Page::new("(λx.x\n(λlong.long ad1))", &["scc"]).ask("load", json!({}))["problems"][0]
            .take();
    assert_eq!(problem["place"], json!({ "file": "term", "line": 2, "column": 13, "length": 3 }));
    assert!(problem["notes"][0].as_str().unwrap().contains("add1"), "{problem}");

    let mut page = Page::of(EXAMPLE, json!([scc_with("⟨M[X←V], E⟩", "⟨N2, E⟩")]));
    let place = page.ask("load", json!({}))["problems"][0]["place"].take();
    assert_eq!(
        place,
        json!({ "file": "scc*.rules", "line": line_of_c(), "column": 37, "length": 2 })
    );
}

#[test]
fn a_run_with_no_answer_ends_with_its_cause() {
    for (term, machine, heading, last) in [
        ("(/ 1 0)", json!({ "name": "cek" }), "stuck", Some(2)),
        ("(λx.x x) (λx.x x)", json!({ "name": "scc" }), "it loops", Some(3)),
        ("(λx.x x x) (λx.x x x)", json!({ "name": "ck" }), "out of fuel", None),
        ("(λx.x x x) (λx.x x x)", json!({ "name": "sr" }), "limit", None),
        ("(1 2)", scc_with("⟨M, E[(□ N)]⟩", "⟨(M N), E⟩"), "it loops", Some(1)),
        ("(1 2)", scc_with("⟨M, E[(□ N)]⟩", "⟨(M N), E[(□ N)]⟩"), "limit", None),
    ] {
        let survey = Page::of(term, json!([machine])).finish();
        assert_eq!(survey["endings"][0]["problems"][0]["heading"], heading, "{term}");
        assert!(last.is_none_or(|last| survey["last"] == last), "{term}: {}", survey["last"]);
    }
}

#[test]
fn a_check_finds_a_planted_fault_and_no_other() {
    let check = |machine| Page::new("", &[]).ask("check", json!({ "machine": machine }));
    assert_eq!(check(scc_with("A ", "A "))["counterexamples"], json!([]));
    let report = check(scc_with("M[X←V]", "M"));
    let found = &report["counterexamples"][0];
    assert_eq!((&report["refines"], &found["term"]), (&json!("sr"), &json!("((λx.x) 0)")));
    let [rule] = &found["rules"].as_array().unwrap()[..] else { panic!("{found}") };
    let place = json!([rule["name"], rule["file"], rule["line"]]);
    assert_eq!(place, json!(["C", "scc*.rules", line_of_c()]));
}

#[test]
fn the_next_state_is_right_on_every_machine_and_the_same_state_is_wrong() {
    let term = "(define (twice f) (λx.f (f x))) (twice (λn.add1 n) 1)";
    for name in ["sr", "cc", "scc", "ck", "cek", "secd", "cesk", "krivine"] {
        let mut page = Page::new(term, &[name]);
        let (mut run, mut printer) = (start(name, term), StatePrinter::new(Options::default()));
        let mut answers: Vec<String> = Vec::new();
        printer.pass(&mut run);
        while run.step().is_some() {
            let shown = printer.explain(&mut run, None).shown;
            let lines = text::labelled(&Line::default(), &shown, 0, usize::MAX);
            answers.push(lines.iter().map(|it| it.text() + "\n").collect());
        }
        assert!(answers.len() >= 6, "{name}");
        for (step, answer) in answers.iter().enumerate() {
            let mut grade = |step| page.ask("grade", json!({ "step": step, "answer": answer }));
            let (now, late) = (grade(step), grade(step + 1));
            assert_eq!(
                (&now["isRight"], &now["rightSteps"]),
                (&json!(true), &json!(1)),
                "{name} {answer} {now}"
            );
            assert_ne!(late["isRight"], true, "{name} {answer}");
        }
    }
}

#[test]
fn what_cannot_be_done_is_refused() {
    let mut page = Page::new(EXAMPLE, &["scc"]);
    for (ask, fields) in [
        ("dance", json!({})),
        ("frame", json!({ "position": -1 })),
        ("export", json!({ "column": 1, "format": "text" })),
        ("grade", json!({ "step": 0, "answer": "" })),
        ("grade", json!({ "step": 0, "answer": "<3, (" })),
    ] {
        assert!(
            page.ask(ask, fields.clone())["problems"][0]["message"].is_string(),
            "{ask} {fields}"
        );
    }
    for names in [&[][..], &["sc"]] {
        assert!(Page::new(EXAMPLE, names).ask("load", json!({}))["problems"].is_array());
    }
}
