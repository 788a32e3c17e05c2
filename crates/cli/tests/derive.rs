//! `iswim derive`, and the other commands on languages of their own.

mod common;

use common::{Folder, evaluated, transcript};

#[test]
fn derivations_and_their_absence() {
    insta::assert_snapshot!(transcript(&[
        ("derive -m stlc", "λx:int. x + 1"),
        ("derive -m stlc --format json", "∅ ⊢ true : ?"),
        ("derive -m stlc --width 30", "λx:int. x + 1"),
        ("derive -m stlc", "λx:bool. x + 1"),
        ("derive -m stlc --format json", "1 1"),
        ("derive -m threads --all --format rules", "⟨x := 1 ∥ y := 2, ∅⟩ ⟶ ?"),
        ("derive -m subtyping --fuel 1000", "int <: bool"),
        ("derive -m cek", "1"),
    ]));
}

#[test]
fn runs_by_judgments() {
    insta::assert_snapshot!(transcript(&[
        ("trace -m stlc", "(λx:int. x + 1) 2 + 3"),
        ("trace -m while --derivations --to 1", "x := 1 ; skip"),
        ("trace -m natural", "(add1 2)"),
        ("eval -m stlc", "1 + (true + 1)"),
        ("eval -m typed", "((λx:num.x) (λy.y))"),
        ("eval -m threads --all", "x := 1 ∥ x := x + 2"),
        ("eval -m miniml --fuel 50", "let rec f x = f x in f 0"),
    ]));
}

#[test]
fn every_ending_is_cut_short_by_the_same_limit_as_one_run() {
    let rules = "mine: a test\nlanguage t\nn ::= integer\nt ::= n | pick | grow t\n\
                 judgment t ⇓ n\neval(t) = n  if t ⇓ n\n\n\
                 n < n'\n--- Pick\npick ⇓ n\n\n\
                 grow (grow t) ⇓ n\n--- Grow\ngrow t ⇓ n\n";
    let folder = Folder::with(&[("mine.rules", rules)]);
    for (program, limit) in
        [("pick", "never learns enough"), ("grow 1", "needs more than 65536 bytes of memory")]
    {
        let one_run = ["eval", "-m", "mine.rules", "--max-memory", "64K", "-e", program];
        for args in [&one_run[..], &[&one_run[..], &["--all"]].concat()] {
            let (status, text) = folder.run(args);
            assert_eq!(status, 3, "{text}");
            assert!(text.contains(limit), "{args:?}: {text}");
        }
    }
}

#[test]
fn mistakes_in_a_language() {
    let grammar =
        "language t\nn ::= integer\nτ ::= int\nt ::= n | t + t | t : τ\nload(t) = t\nanswer(n) = n";
    let with = |more: &str| format!("{grammar}\njudgment t has τ\n\n{more}");
    insta::assert_snapshot!(evaluated(&[
        (grammar, "1 + 2 + 3"),
        (grammar, "1 + int"),
        (grammar, "1 +"),
        (&with("---\nn has int"), "1"),
        (&with("--- Int\nn ⊢ int"), "1"),
        (&with("t1 has τ   t3 has τ\n--- Add\nt1 + t2 has τ"), "1"),
    ]));
}
