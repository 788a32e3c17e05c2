//! `-m FILE.rules`, in every command.

mod common;

use common::{EXAMPLE, Folder, transcript};

#[test]
fn the_printed_file_of_each_machine_runs_in_every_command() {
    let folder = Folder::with(&[("p.iswim", EXAMPLE)]);
    for name in common::machines_of_rules() {
        assert_eq!(
            folder.run(&["rules", "-m", name, "--format", "file", "-o", "mine.rules"]),
            (0, "".into())
        );
        assert_eq!(folder.run(&["eval", "-m", "mine.rules", "p.iswim"]), (0, "7\n".into()));
        for format in ["rules", "json", "html", "latex-document", "text"] {
            let (status, text) = folder.run(&[
                "trace",
                "-m",
                "mine.rules",
                "--format",
                format,
                "-o",
                "trace",
                "p.iswim",
            ]);
            assert_eq!(status, 0, "{name} {format}: {text}");
        }
        let (status, text) =
            folder.run(&["grade", "-m", "mine.rules", "--program", "p.iswim", "trace"]);
        assert!(status == 0 && text.ends_with("the answer is 7\n"), "{name}: {text}");
        let (status, text) =
            folder.run(&["compare", "-m", &format!("{name},mine.rules"), "p.iswim"]);
        assert!(
            status == 0 && text.contains("\nmine.rules  ") && !text.contains(" part "),
            "{name}: {text}"
        );
        assert!(folder.run(&["graph", "-m", "mine.rules", "p.iswim"]).1.contains("peripheries=2"));
    }
    assert_eq!(folder.run(&["bench", "-m", "mine.rules", "--samples", "1", "p.iswim"]).0, 0);
    assert_eq!(folder.run(&["rules", "-m", "mine.rules", "-o", "mine.rules"]).0, 2);
    assert_eq!(folder.run(&["rules", "-m", "vm", "--format", "file"]).0, 2);
}

#[test]
fn a_trace_reads_back_however_its_frames_are_laid_out() {
    let machines = [
        "extends ck\nκ ::= mt | ⟨ar, N, κ⟩ | ⟨fn, V, κ⟩ | ⟨op, o, ⟨V ...⟩, ⟨N ...⟩, κ⟩\nwithout ck6 unload\n\
         ck2 ⟨(o M N), κ⟩ ⟼ ⟨M, ⟨op, o, ⟨⟩, ⟨N⟩, κ⟩⟩\n\
         ck2 ⟨V, ⟨op, o, ⟨⟩, ⟨N⟩, κ⟩⟩ ⟼ ⟨N, ⟨op, o, ⟨V⟩, ⟨⟩, κ⟩⟩\n\
         ck5 ⟨b, ⟨op, o, ⟨b'⟩, ⟨⟩, κ⟩⟩ ⟼ ⟨δ(o, b', b), κ⟩",
        "extends ck\nκ ::= .... | ⟨fst, κ⟩\nck3 ⟨V, ⟨fn, (λX.M), κ⟩⟩ ⟼ ⟨M[X←V], ⟨fst, κ⟩⟩\nout ⟨V, ⟨fst, κ⟩⟩ ⟼ ⟨V, κ⟩",
        "extends sr\nM ::= .... | true\nV ::= .... | true",
        "k ::= last\nρ ::= {k ↦ M}\nload(M) = ⟨M, ∅⟩\nanswer(⟨V, ρ⟩) = function\nr ⟨M, ∅⟩ ⟼ ⟨0, ∅[last←M]⟩",
    ];
    for rules in machines {
        let folder = Folder::with(&[("mine.rules", &format!("mine: a test\n{rules}\n"))]);
        for program in ["(< 1 2)", "(λx.(<= x 2)) (- 3 1)", "(> 1 (* 2 3))"] {
            assert_eq!(
                folder.run(&["trace", "-m", "mine.rules", "-e", program, "-o", "trace"]).0,
                0
            );
            let (status, text) = folder.run(&["grade", "-m", "mine.rules", "--strict", "trace"]);
            assert!(status == 0 && text.ends_with("the answer is function\n"), "{rules}\n{text}");
        }
    }
}

#[test]
fn the_shipped_machines() {
    insta::assert_snapshot!(transcript(&[
        ("machines", ""),
        ("compare -m cek,secd,cesk", "(+ ((λx.x) 3) 4)"),
        ("compare -m sr,by-name --layout summary", "(add1 ((λx.+ x x) (add1 2)))"),
        ("compare -m sr,by-name --layout summary", "(λx.1) ((λx.x x) (λx.x x))"),
        ("trace -m cs", "(define n 0) (define (count u) (set n (add1 n))) (count (count 0))"),
        ("trace -m control", "(+ 1 (call/cc (λk.(+ 10 (k 2)))))"),
        ("trace -m normal", "λy.(λx.λy.x y) y"),
        (
            "eval -m cesk",
            "(define (f n) (if0 n 0 (f (sub1 n)))) (define g f) ((λu.g 5) (set f (λn.+ n 100)))"
        ),
        ("eval -m handlers", "(add1 (throw 3))"),
        ("eval -m secd --value", "(λx.λy.x) 7"),
        ("eval -m cek", "(let ([x 1]) (set x 2))"),
        ("eval -m cesk", "(set (add1 1) 2)"),
        ("eval -m cesk", "(set nil 2)"),
        ("eval -m handlers", "(catch 1 (λx.x))"),
        ("eval -m handlers", "(add1 (catch 1 with 2))"),
        ("eval -m secd --lang imp", "x := 1"),
        ("eval -m sec", "1"),
        ("graph -m by-name", "(λx.+ x x) (add1 1)"),
    ]));
}

#[test]
fn long_answers_that_differ_at_their_end_disagree() {
    let list = |last| {
        format!(
            "list: a test\nload(b) = ⟨b, {last}⟩\nanswer(⟨0, b ...⟩) = ⟨b ...⟩\nr ⟨b, b' ...⟩ ⟼ ⟨δ(sub1, b), b, b' ...⟩\n"
        )
    };
    let folder = Folder::with(&[("a.rules", &list(1)), ("b.rules", &list(2))]);
    let compare = |machines| {
        folder
            .run(&["compare", "-m", machines, "--fuel", "50000", "--format", "json", "-e", "40000"])
            .0
    };
    assert_eq!(compare("a.rules,b.rules"), 1);
}

#[test]
fn a_recursive_call_is_named_through_a_store_and_reads_back() {
    let folder =
        Folder::with(&[("p.iswim", "(define (down n) (if0 n 0 (down (sub1 n)))) (down 2)")]);
    for machine in ["cesk", "by-need", "krivine"] {
        let (_, json) = folder.run(&["trace", "-m", machine, "--format", "json", "p.iswim"]);
        let states = json
            .lines()
            .map(|it| serde_json::from_str::<serde_json::Value>(it).unwrap()["state"].to_string());
        assert_eq!(
            states.filter(|it| it.contains("(self self) v)) (sub1")).count(),
            0,
            "{machine}"
        );
        folder.run(&["trace", "-m", machine, "p.iswim", "-o", "trace"]);
        assert_eq!(folder.run(&["grade", "-m", machine, "--program", "p.iswim", "trace"]).0, 0);
    }
}

#[test]
fn new_places_may_have_any_names_whatever_other_maps_grow() {
    let rules = "flat: a test\nσ ::= X\nρ ::= {X ↦ σ}\nΣ ::= {σ ↦ V}\nload(M) = ⟨M, ∅, ∅⟩\nanswer(⟨b, ρ, Σ⟩) = b\n\
        let ⟨((λX.M) V), ρ, Σ⟩ ⟼ ⟨M, ρ[X←σ], Σ[σ←V][σ'←0]⟩ if σ ∉ Σ and σ' ∉ Σ\nvar ⟨X, ρ, Σ⟩ ⟼ ⟨Σ(ρ(X)), ∅, Σ⟩\n";
    let folder = Folder::with(&[("flat.rules", rules)]);
    let (_, own) = folder.run(&["trace", "-m", "flat.rules", "-e", "(λx.x) 1"]);
    let renamed = own.replace("σ1", "l7").replace("σ2", "l3");
    assert_ne!(own, renamed);
    for trace in [own, renamed] {
        let folder = Folder::with(&[("flat.rules", rules), ("trace", &trace)]);
        let (status, text) = folder.run(&["grade", "-m", "flat.rules", "trace"]);
        assert_eq!(status, 0, "{trace}{text}");
    }
}
