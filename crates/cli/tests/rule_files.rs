//! `-m FILE.rules`, in every command; and what a mistake in one is told.

mod common;

use common::{EXAMPLE, Folder, transcript};

/// Each file after a first line, and what `eval` says of a program on it.
fn evaluated(cases: &[(&str, &str)]) -> String {
    let show = |(rules, program): &(&str, &str)| {
        let folder = Folder::with(&[("mine.rules", &format!("mine: a test\n{rules}\n"))]);
        let (status, text) = folder.run(&[
            "eval",
            "-m",
            "mine.rules",
            "--max-memory",
            "16M",
            "--fuel",
            "5000",
            "-e",
            program,
        ]);
        format!("{rules}\n$ eval {program}\n{text}[exit {status}]\n")
    };
    cases.iter().map(show).collect::<Vec<_>>().join("\n")
}

#[test]
fn the_printed_file_of_each_machine_runs_in_every_command() {
    let folder = Folder::with(&[("p.iswim", EXAMPLE)]);
    for name in iswim::machines::names().filter(|name| *name != "vm") {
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
fn a_file_in_ascii_is_the_same_machine() {
    let signs = [
        ("⟨", "<"),
        ("⟩", ">"),
        ("□", "[]"),
        ("λ", "\\"),
        ("←", "<-"),
        ("⟼", "|->"),
        ("↦", "->"),
        ("∅", "{}"),
        ("δ", "delta"),
        ("≠", "!="),
        ("∉", "notin"),
        ("∈", "in"),
    ];
    for name in iswim::machines::names().filter(|name| *name != "vm") {
        let text = common::iswim(&["rules", "-m", name, "--format", "file"]).stdout;
        let ascii = signs.iter().fold(text.clone(), |text, (from, to)| text.replace(from, to));
        let folder = Folder::with(&[
            ("unicode.rules", &text),
            ("ascii.rules", &ascii.replace('\n', "\r\n")),
        ]);
        let [unicode, ascii] = ["unicode.rules", "ascii.rules"]
            .map(|it| folder.run(&["rules", "--format", "json", "-m", it]));
        assert_eq!(unicode, (0, ascii.1.replace("delta(", "δ(")), "{name}");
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
fn a_mistake_is_an_error_at_its_place() {
    let cases = [
        "extends scc\nA ⟨(M N), E⟩ ⟼ ⟨M', E[(□ N)]⟩",
        "extends scc\nD ⟨(o M N ...), E⟩ ⟼ ⟨M, E[(o □ N)]⟩",
        "extends scc\nA ⟨(M N), E⟩ ⟼ ⟨M, E[(□ N ...)]⟩",
        "extends scc\nA ⟨(M N), K⟩ ⟼ ⟨M, K⟩",
        "extends cek\nunload(c) = trem(c)",
        "extends scc\nreductions C G",
        "extends scc\nwithout unlaod",
        "extends ssc",
        "extends other.rules",
        "extends mine.rules",
        "extends /etc/passwd",
        "extend scc",
        "extends sr\nE ::= .... | (pair M N)",
        "extends sr\nE ::= .... | (pair E E)",
        "extends sr\nV ::= .... | (cont E)",
        "extends sr\nM ::= ... | (box M)",
        "answer(V) = V",
        "load(M) = M\nanswr(V) = V",
        "extends sr\nE[(add1 b)] ⟼ E[b]",
        "extends sr\nbeta E[((λX.M) V] ⟼ E[M[X←V]]",
        "extends sr\nbeta E[((λX.M) V)] ⟼ E[M [X←V]]",
        "extends sr\nbeta E[((λX.M) N)] ⟼ E[M[X←N]] if N is a value",
        "extends sr\nbeta E[((λX.M) V)]\n⟼ E[M[X←V]]",
        "extends ck\nck4 ⟨V, ⟨arg, N, κ⟩⟩ ⟼ ⟨N, ⟨fn, V, κ⟩⟩",
        &format!("extends sr\nf(M) = {}M{}", "(".repeat(100), ")".repeat(100)),
        "extends sr\nM ::= .... | (box M)\nN ::= .... | (unbox M)",
        "extends sr\nE ::= hole | (E N) | (V E)",
        "extends sr\nE ::= □ | (E N) | E[(V □)]",
    ];
    insta::assert_snapshot!(evaluated(&cases.map(|rules| (rules, "1"))));
}

#[test]
fn a_stuck_run_names_the_nearest_rule() {
    insta::assert_snapshot!(evaluated(&[
        ("extends scc\nwithout D", "((add1 1) 2)"),
        ("extends scc", "(add1 (1 2))"),
        ("extends cc", "(add1 (1 2))"),
        ("extends cek", "(/ 1 0)"),
        ("extends sr", "((λx.x) (+ 1 (λy.y)))"),
        ("extends sr\nM ::= .... | (neg M)\nneg E[(neg b)] ⟼ E[δ(-, 0, b)]", "(neg (add1 1))"),
        ("extends sr\nM ::= .... | (pair M N)", "(pair 1 2)"),
        (
            "extends ck\nM ::= .... | (neg M)\nin ⟨(neg M), κ⟩ ⟼ ⟨M, ⟨neg, κ⟩⟩\nout ⟨b, ⟨neg, κ⟩⟩ ⟼ ⟨δ(-, 0, b), κ⟩",
            "(neg (add1 1))"
        ),
        ("extends cek\ncek3 ⟨v, ⟨fn, ⟨(λX.M), ρ⟩, κ⟩⟩ ⟼ ⟨⟨M, ∅[X←v]⟩, κ⟩", "(λx y.x) 1 2"),
        ("extends sr\nbeta E[((λX.M) V)] ⟼ E[M[X←V]] if V ∈ b", "(λx.x) (λy.y)"),
        ("extends ck\nck4 ⟨V, ⟨ar, N, κ⟩⟩ ⟼ ⟨N, ⟨fn, κ, V⟩⟩", "(λx.x) (add1 1)"),
        ("extends cek\ncek1 ⟨⟨(M N), ρ⟩, κ⟩ ⟼ ⟨⟨M, ρ⟩, ⟨ar, N, ρ, κ⟩⟩", "(λx.x) 1"),
        ("extends cek\nwithout answer\nanswer(⟨V, mt⟩) = V", "(add1 1)"),
        ("extends sr\nM ::= .... | (ifz M M M)\nzero E[(ifz 0 M)] ⟼ E[M]", "(ifz 0 1 2)"),
        ("extends sr\nM ::= .... | (neg M)\nneg (neg b) ⟼ δ(-, 0, b)", "(add1 (neg 1))"),
        (
            "extends sr\nM ::= .... | (if M M M) | true\nyes E[(if true M N)] ⟼ E[M]",
            "(if (= 1 1) 2 3)"
        ),
        (
            "extends sr\nM ::= .... | (box M)\nV ::= .... | ⟨b⟩\nbox E[(box b)] ⟼ E[⟨b⟩]",
            "(λx y.x) (box 1) 2"
        ),
        ("extends sr\nM ::= .... | (with X M N)", "(with x 1 x)"),
    ]));
}

#[test]
fn what_never_ends_is_a_limit() {
    insta::assert_snapshot!(evaluated(&[
        ("extends scc\nA ⟨(M N), E⟩ ⟼ ⟨(N M), E⟩", "(1 2)"),
        ("extends scc\nA ⟨(M N), E⟩ ⟼ ⟨(M N), E[(□ N)]⟩", "(1 2)"),
        ("extends sr\nbeta E[((λX.M) V)] ⟼ f(M)\nf(M) = (f(M) M)", "((λx.x) 2)"),
        ("load(M) = ⟨1⟩\nanswer(b) = b\nmore ⟨b ...⟩ ⟼ ⟨b ... b ... b ... b ... b ... b ...⟩", "1"),
        ("load(M) = load((M M))\nanswer(b) = b", "1"),
    ]));
}

#[test]
fn what_the_notation_allows() {
    let cases = [
        (
            "extends sr\nM ::= .... | (in M M)\nyes E[(in (λX.M) (λX.N))] ⟼ E[1] if M ∈ ⟨N⟩\nno E[(in M N)] ⟼ E[0]",
            "(- (in (λx.x) (λx.x)) (in (λx.x) (λx.(add1 x))))",
            "1",
        ),
        (
            "extends sr\nM ::= .... | (low M)\nyes E[(low b)] ⟼ E[1] if b ∈ ⟨0 1 2⟩\nno E[(low b)] ⟼ E[0]",
            "(- (low 1) (low 3))",
            "1",
        ),
        (
            "extends sr\nM ::= .... | (M N ...)\nmany E[(V U U')] ⟼ E[((V U) U')]",
            "(λx.λy.(- x y)) 5 3",
            "2",
        ),
        (
            "extends cs\nM ::= .... | (two M M)\ntwo ⟨E[(two V U)], Σ⟩ ⟼ ⟨E[(- σ σ')], Σ[σ←V][σ'←U]⟩ if σ ∉ Σ and σ' ∉ Σ",
            "(two 5 3)",
            "2",
        ),
        (
            "extends sr\nM ::= .... | (in M M ...)\nyes E[(in b b' ...)] ⟼ E[1] if b ∈ ⟨b' ...⟩\nno E[(in b b' ...)] ⟼ E[0]",
            "(- (in 2 1 2) (in 3 1 2))",
            "1",
        ),
        (
            "G ::= □ | (λX.G) | (G N)\nload(M) = M\nanswer(⟨M⟩) = ⟨M⟩\nr (λX.(λY.(M N))) ⟼ ⟨G[X←7][0]⟩ if G = (λY.(□ N))",
            "λx.λx.1 x",
            "⟨(λx.(0 x))⟩",
        ),
        (
            "G ::= □ | (λX.G)\nload(M) = M\nanswer(b) = b\nsame (λX.(λY.M)) ⟼ 1 if (λX.(λY.□)) = (λY.(λX.□))\nother V ⟼ 0",
            "λx.λy.x",
            "0",
        ),
        (
            "extends sr\nE ::= □ | E[(□ N)] | E[(V □)] | E[(o V ... □ N ...)]",
            "(+ (add1 1) (((λx.x) (λy.y)) 2))",
            "4",
        ),
        (
            "extends sr\nE ::= □ | E[F]\nF ::= (□ N) | (V □) | (o V ... □ N ...)",
            "(- 9 ((λx.x) 2))",
            "7",
        ),
        (
            "extends sr\nM ::= .... | (uses M)\nno E[(uses (λX.M))] ⟼ E[0] if X ∉ M\nyes E[(uses (λX.M))] ⟼ E[1] if X ∈ FV(M)",
            "(- (uses (λx.λy.x)) (uses (λx.λx.x)))",
            "1",
        ),
        (
            "extends sr\nM ::= .... | (if0 M N N')\nE ::= .... | (if0 E M N)\nyes E[(if0 0 M N)] ⟼ E[M]\nno E[(if0 b M N)] ⟼ E[N] if b ≠ 0",
            "(if0 (sub1 2) (1 1) 5)",
            "5",
        ),
        (
            "extends sr\nM ::= .... | nil | (list M ...)\nV ::= .... | nil | (list V ...)\nE ::= .... | (list V ... E M ...)",
            "((λx.(list x nil (add1 x))) 1)",
            "(list 1 nil 2)",
        ),
        (
            "extends sr\nM ::= .... | (M then N)\nthen E[(M then N)] ⟼ E[((λX.N) M)] if X ∉ N",
            "(1 then (2 then 3))",
            "3",
        ),
        (
            "extends sr\nB ::= (M N N')\nM ::= .... | (pick B ...)\npick E[(pick B ... (b b M) B' ...)] ⟼ E[M]",
            "(pick (1 2 3) (4 4 5) (6 6 7))",
            "5",
        ),
        (
            "extends sr\no ::= .... | max\nδ(max, b, b') = b if (λX.(λY.X)) = δ(>, b, b')\nδ(max, b, b') = b'",
            "(max 2 (max 9 (add1 3)))",
            "9",
        ),
        (
            "extends sr\nM ::= .... | (same M N)\nsame E[(same M M)] ⟼ E[1]\nsame E[(same M N)] ⟼ E[0]",
            "(- (same (λx.x) (λy.y)) (same (λx.λy.x) (λx.λy.y)))",
            "1",
        ),
        (
            "extends sr\nM ::= .... | (reset M) | (shift M)\nF ::= □ | (F N) | (V F) | (o V ... F N ...)\nE ::= F | F[(reset E)]\nreset E[(reset V)] ⟼ E[V]\nshift E[(reset F[(shift V)])] ⟼ E[(reset (V (λX.(reset F[X]))))] if X ∉ F",
            "(+ 1 (reset (* 2 (shift (λk.k (k 5))))))",
            "21",
        ),
        (
            "A ::= V | ((λX.A) M)\nE ::= □ | (E M) | ((λX.E) M) | ((λX.E[X]) E)\nload(M) = M\nanswer(V) = V\nanswer(((λX.A) M)) = answer(A)\nneed E[((λX.E'[X]) V)] ⟼ E[((λX.E'[V]) V)]",
            "((λx.x) 4)",
            "4",
        ),
        (
            "Σ ::= {b ↦ b}\nload(b) = ⟨b, ∅⟩\nanswer(⟨0, Σ[b←b']⟩) = ⟨b, Σ⟩\nfill ⟨b, Σ⟩ ⟼ ⟨δ(sub1, b), Σ[δ(%, b, 2)←b]⟩",
            "3",
            "⟨1, ∅[0←2]⟩",
        ),
    ];
    for (rules, program, answer) in cases {
        assert!(
            evaluated(&[(rules, program)]).ends_with(&format!("\n{answer}\n[exit 0]\n")),
            "{}",
            evaluated(&[(rules, program)])
        );
    }
}

#[test]
fn capture_and_shared_open_terms_take_no_exponential_time() {
    let names = || (0..40).map(|it| format!("a{it}"));
    let (binders, uses) =
        (String::from_iter(names().map(|it| format!("λ{it}."))), Vec::from_iter(names()).join(" "));
    let capturing = format!("{binders}(λx.{binders}x) ({uses})");
    let doubling = (1..40).rfold("(1 a39)".to_owned(), |body, it| {
        format!("((λa{it}.{body}) (λz.a0 (λy.a{0}) (λz.a{0})))", it - 1)
    });
    let status = |program: &str| common::iswim(&["eval", "-m", "normal", "-e", program]).status;
    assert_eq!([status(&capturing), status(&format!("λa0.{doubling}"))], [0, 1]);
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
fn without_delta_drops_the_rule_and_keeps_the_function() {
    let folder = Folder::with(&[
        (
            "neg.rules",
            "neg: a test\nextends sr\no ::= .... | neg\ndelta(neg, b) = delta(-, 0, b)\n",
        ),
        (
            "mine.rules",
            "mine: a test\nextends neg.rules\nwithout delta\nd E[(o b ...)] ⟼ E[δ(o, b ...)]\n",
        ),
    ]);
    assert_eq!(folder.run(&["eval", "-m", "mine.rules", "-e", "(neg 2)"]), (0, "-2\n".into()));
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

#[test]
fn a_function_that_counts_up_for_ever_fails_the_check() {
    let rules = "up: a test\nrefines sr\nextends sr\nf(b) = f(δ(add1, b))\nbeta E[((λX.M) V)] ⟼ E[M[X←V]] if b = f(0)\n";
    let folder = Folder::with(&[("up.rules", rules)]);
    let (status, text) = folder.run(&["check", "-m", "up.rules", "--random", "10"]);
    assert!(status == 1 && text.contains("goes on and on"), "{text}");
}
