//! `iswim check` on rule files, within a course's primitives, and in shards.

mod common;

use common::{Folder, iswim};
use serde_json::Value;

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_else(|_| panic!("{text}"))
}

#[test]
fn a_counterexample_names_the_rule() {
    let files = [
        "extends scc\nF  ⟨b, E[(o b' ... □)]⟩  ⟼  ⟨δ(o, b, b' ...), E⟩",
        "extends cc\n1  ⟨(M N), E⟩  ⟼  ⟨M, E[(□ N)]⟩",
        "extends ck\nck4  ⟨V, ⟨ar, N, κ⟩⟩  ⟼  ⟨V, ⟨ar, N, κ⟩⟩",
        "extends cesk\ncesk9  ⟨v, Σ, ⟨set, σ, κ⟩⟩  ⟼  ⟨Σ(σ), Σ, κ⟩",
        "extends cek-control\nresume  ⟨v, ⟨fn, ⟨cont, κ'⟩, κ⟩⟩  ⟼  ⟨v, κ⟩",
        "extends sr\nE ::= .... | (M E)",
    ];
    let checked = files.map(|rules| {
        let folder = Folder::with(&[("mine.rules", &format!("mine: a test\n{rules}\n"))]);
        let (status, text) = folder.run(&["check", "-m", "mine.rules", "--random", "1000"]);
        assert_eq!(status, 1, "{text}");
        let report = json(
            folder
                .run(&["check", "-m", "mine.rules", "--format", "json"])
                .1
                .lines()
                .next()
                .unwrap(),
        );
        let found = &report["counterexamples"][0];
        assert_eq!(
            folder.run(&["check", "-m", "mine.rules", "-e", found["term"].as_str().unwrap()]).0,
            1
        );
        assert!(found["rules"][0]["line"].is_u64(), "{found}");
        format!("{rules}\n\n{}", &text[text.find("counterexample to").unwrap()..])
    });
    insta::assert_snapshot!(checked.join("\n\n"));
}

#[test]
fn each_program_of_the_corpus_has_its_outcome_on_the_semantics_that_it_states() {
    for (machine, programs) in [
        ("control", 3),
        ("cek-control", 3),
        ("scc-handlers", 2),
        ("errors", 1),
        ("cesk", 2),
        ("by-need", 2),
    ] {
        let folder = format!("{}/../../corpus", env!("CARGO_MANIFEST_DIR"));
        let folders = ["control", "errors", "state", "laziness"].map(|it| format!("{folder}/{it}"));
        let ran = iswim(
            &[
                &["check", "--format", "json", "--fuel", "5000", "-m", machine],
                &folders.each_ref().map(String::as_str)[..],
            ]
            .concat(),
        );
        let report = json(&ran.stdout);
        let expected = report["theorems"]
            .as_array()
            .unwrap()
            .iter()
            .find(|it| it["theorem"] == "expected outcome");
        assert_eq!(
            (ran.status, &expected.unwrap()["held"]),
            (0, &programs.into()),
            "{machine}: {report}"
        );
    }
}

#[test]
fn against_names_another_semantics() {
    let status = |against| {
        iswim(&["check", "-m", "krivine", "--against", against, "--random", "300"]).status
    };
    assert_eq!([status("by-need"), status("sr")], [0, 1]);
}

#[test]
fn a_form_that_the_refined_semantics_lacks_is_checked_for_determinism_and_says_so() {
    let rules = "mine: a test\nextends scc\nM ::= .... | (twice M)\ntwice ⟨(twice M), E⟩ ⟼ ⟨(+ M M), E⟩\nidle ⟨(twice b), □⟩ ⟼ ⟨b, □⟩ if b ≠ b";
    let (status, text) = Folder::with(&[("mine.rules", rules)]).run(&[
        "check",
        "-m",
        "mine.rules",
        "--random",
        "200",
    ]);
    assert!(
        status == 0
            && text.contains("only determinism was checked")
            && text.contains("never fired: mine's idle\n"),
        "{text}"
    );
}

#[test]
fn a_machine_with_few_primitives_and_small_integers_passes_when_it_says_so() {
    let rules = "few: a test\nextends ck\nck5 ⟨b, ⟨op, ⟨b' ... d⟩, ⟨⟩, κ⟩⟩ ⟼ ⟨M, κ⟩ if M = δ(d, b' ..., b) and M ≠ 4000\nd ::= + | - | =";
    let folder = Folder::with(&[
        ("few.rules", rules),
        ("p.iswim", "(- 4001 1)"),
        ("q.iswim", "(+ 2000 2000)"),
        ("r.iswim", "(+ 1 2)"),
    ]);
    for source in [&["--random", "300"][..], &["--exhaustive", "4"], &["."], &[]] {
        let check =
            |more: &[&str]| folder.run(&[&["check", "-m", "few.rules"], source, more].concat());
        assert_eq!(check(&[]).0, 1);
        let (status, text) = check(&["--primitives", "+ - =", "--max-integer", "3000"]);
        assert_eq!(status, 0, "{text}");
    }
    let pure = json(
        &iswim(&["check", "-m", "scc", "--random", "200", "--pure", "--format", "json"]).stdout,
    );
    assert!(
        pure["terms"] == 200
            && pure["coverage"]["scc"]["D"] == 0
            && pure["coverage"]["scc"]["C"].as_u64() > Some(200),
        "{pure}"
    );
}

#[test]
fn a_grammar_that_adds_nothing_has_the_terms_of_iswim() {
    let terms = |machine| {
        json(&iswim(&["check", "-m", machine, "--exhaustive", "5", "--format", "json"]).stdout)["terms"].clone()
    };
    assert_eq!(terms("secd"), terms("cek"));
    assert!(terms("cesk").as_u64() > terms("cek").as_u64());
}

#[cfg(unix)]
#[test]
fn an_external_machine_is_sent_the_new_forms() {
    let binary = env!("CARGO_BIN_EXE_iswim");
    let external = |machine| {
        format!(
            "while read -r term; do '{binary}' eval -m {machine} --format json -e \"$term\" 2>/dev/null || [ $? = 1 ]; done"
        )
    };
    let folder = Folder::with(&[(
        "mine.rules",
        "mine: a test\nextends cs\nset ⟨E[(set σ V)], Σ⟩ ⟼ ⟨E[V], Σ[σ←V]⟩",
    )]);
    assert_eq!(
        folder.run(&["check", "-m", "cesk", "--random", "20", "--external", &external("cs")]).0,
        0
    );
    let (status, text) = folder.run(&[
        "check",
        "-m",
        "cesk",
        "--random",
        "200",
        "--external",
        &external("mine.rules"),
    ]);
    assert!(status == 1 && text.contains("(set x "), "{text}");
}

#[test]
fn shards_merge_to_the_whole_and_one_that_is_missing_is_noticed() {
    let check = |more: &[&str]| {
        iswim(&[&["check", "-m", "cesk", "--random", "90", "--format", "json"], more].concat())
            .stdout
    };
    let [a, b, c] = ["1/3", "2/3", "3/3"].map(|shard| check(&["--shard", shard]));
    let other = check(&["--shard", "3/3", "--seed", "1"]);
    let folder = Folder::with(&[
        ("ab", &format!("{a}{b}")),
        ("c", &c),
        ("other", &other),
        ("cut", &c[..50]),
    ]);

    let (status, text) = folder.run(&["check", "--format", "json", "--merge", "c", "ab"]);
    let (merged, whole) = (json(&text), json(&check(&[])));
    assert_eq!((status, &merged["verdict"]), (0, &"holds".into()));
    for field in ["terms", "undecided", "theorems", "outcomes", "reductions", "coverage"] {
        assert_eq!(merged[field], whole[field]);
    }
    let (status, text) = folder.run(&["check", "--merge", "ab"]);
    assert!(status == 3 && text.contains("incomplete") && text.contains("missing: 3"), "{text}");
    for files in [["ab", "other"], ["c", "c"], ["ab", "cut"]] {
        assert_eq!(folder.run(&[&["check", "--merge"][..], &files].concat()).0, 2);
    }
}

#[test]
fn a_form_that_works_only_within_another_is_tried_there() {
    let semantics = |resumption: &str| {
        format!(
            "shift: a test\nextends sr\nM ::= .... | (reset M) | (shift (λX.M))\nE ::= .... | (reset E)\n\
             F ::= □ | (F N) | (V F) | (o V ... F N ...)\nreset E[(reset V)] ⟼ E[V]\n\
             shift E[(reset F[(shift (λX.M))])] ⟼ E[(reset M[X←(λY.{resumption})])] if Y ∉ F\n"
        )
    };
    let (right, wrong) = (semantics("(reset F[Y])"), semantics("(reset F[F[Y]])"));
    let folder = Folder::with(&[("right.rules", &right), ("wrong.rules", &wrong)]);
    let check =
        |file| folder.run(&["check", "-m", file, "--against", "right.rules", "--random", "60"]);
    assert_eq!((check("right.rules").0, check("wrong.rules").0), (0, 1));
}

#[test]
fn a_function_that_counts_far_is_undecided_and_no_counterexample() {
    let rules = "sum: a test\nextends sr\nM ::= .... | (sum M)\ns(0) = 0\ns(b) = δ(+, b, s(δ(sub1, b)))\nsum E[(sum b)] ⟼ E[s(b)]\n";
    let (status, text) = Folder::with(&[("sum.rules", rules)]).run(&[
        "check",
        "-m",
        "sum.rules",
        "-e",
        "(sum 20000)",
    ]);
    assert!(status == 0 && text.contains("1 undecided"), "{text}");
}

#[test]
fn shards_of_different_files_of_one_name_do_not_merge() {
    let shard = |rules: &str, shard| {
        let folder = Folder::with(&[("mine.rules", &format!("mine: a test\nextends {rules}\n"))]);
        folder
            .run(&[
                "check",
                "-m",
                "mine.rules",
                "--random",
                "4",
                "--format",
                "json",
                "--shard",
                shard,
            ])
            .1
    };
    let merged = |second| {
        let reports = shard("scc", "1/2") + &shard(second, "2/2");
        Folder::with(&[("all.json", &reports)]).run(&["check", "--merge", "all.json"]).0
    };
    assert_eq!([merged("scc"), merged("cc")], [0, 2]);
}

#[test]
fn a_function_that_counts_up_for_ever_leaves_the_check_undecided() {
    let rules = "up: a test\nrefines sr\nextends sr\nf(b) = f(δ(add1, b))\nbeta E[((λX.M) V)] ⟼ E[M[X←V]] if b = f(0)\n";
    let folder = Folder::with(&[("up.rules", rules)]);
    let (status, text) = folder.run(&["check", "-m", "up.rules", "--random", "10"]);
    assert!(status == 3 && text.contains("may never end"), "{text}");
}
