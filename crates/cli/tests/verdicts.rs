//! A verdict blames no machine that is right, and claims no more than was tested.

mod common;

use common::{Folder, iswim};

/// A reference is an address in a store.
const REFERENCES: &str = "refs: a test
extends sr
M, N ::= .... | (ref M) | (loc M)
U, V ::= .... | (loc M)
E ::= .... | (ref E)
Σ ::= {X ↦ V}
load(M) = ⟨M, ∅⟩
answer(⟨V, Σ⟩) = ⟨V, Σ⟩
beta  ⟨E[((λX.M) V)], Σ⟩ ⟼ ⟨E[M[X←V]], Σ⟩
delta ⟨E[(o b ...)], Σ⟩ ⟼ ⟨E[δ(o, b ...)], Σ⟩
new   ⟨E[(ref V)], Σ⟩ ⟼ ⟨E[(loc X)], Σ[X←V]⟩ if X ∉ Σ
";

fn last_line(text: &str) -> &str {
    text.lines().last().unwrap()
}

/// `check` on `0`, of a machine with these lines, whose semantics gives 0 in one step.
fn checked(lines: &str) -> (i32, String) {
    let start = "M ::= b\nload(M) = ⟨M⟩\nanswer(done) = 0";
    let semantics = format!("once: a test\n{start}\ngo ⟨b⟩ ⟼ done\n");
    let machine = format!("mine: a test\nrefines once.rules\n{start}\n{lines}\n");
    let folder = Folder::with(&[("once.rules", &semantics), ("mine.rules", &machine)]);
    folder.run(&["check", "-m", "mine.rules", "--fuel", "2000", "-e", "0"])
}

#[test]
fn fresh_names_do_not_matter_but_which_is_which_does() {
    let variant = |rule: &str| {
        format!(
            "mine: a test\nextends refs.rules\nrefines refs.rules\nunload(⟨M, Σ⟩) = ⟨M, Σ⟩\n{rule}\n"
        )
    };
    let renamed = variant("new ⟨E[(ref V)], Σ⟩ ⟼ ⟨E[(loc Y)], Σ[Y←V]⟩ if Y ∉ Σ");
    let aliased = variant(
        "new ⟨E[(ref (loc X))], Σ⟩ ⟼ ⟨E[(loc X)], Σ[Y←(loc X)]⟩ if Y ∉ Σ\n\
         new ⟨E[(ref b)], Σ⟩ ⟼ ⟨E[(loc Y)], Σ[Y←b]⟩ if Y ∉ Σ",
    );
    let folder = Folder::with(&[
        ("refs.rules", REFERENCES),
        ("renamed.rules", &renamed),
        ("aliased.rules", &aliased),
    ]);
    for (file, status) in [("renamed.rules", 0), ("aliased.rules", 1)] {
        let both = format!("refs.rules,{file}");
        for command in [["check", "-m", file], ["compare", "-m", &both], ["bench", "-m", &both]] {
            let (found, text) = folder.run(&[&command[..], &["-e", "(ref (ref 1))"]].concat());
            assert_eq!(found, status, "{text}");
        }
    }
    let (status, text) = folder.run(&["check", "-m", "renamed.rules", "--random", "200"]);
    assert!(status == 0 && text.contains("lockstep"), "{text}");
}

#[test]
fn only_a_state_that_repeats_proves_a_loop() {
    let count = "up ⟨b⟩ ⟼ ⟨δ(add1, b)⟩ if b ≠ 700\n";
    for idle in ["", "reductions go"] {
        let (status, text) = checked(&format!("{idle}\n{count}go ⟨700⟩ ⟼ done"));
        assert!(status == 0 && last_line(&text).starts_with("holds"), "{text}");

        let (status, text) = checked(&format!("{idle}\n{count}back ⟨700⟩ ⟼ ⟨600⟩\ngo ⟨⟩ ⟼ done"));
        assert!(status == 1 && text.contains("counterexample to agreement"), "{text}");

        let (status, text) = checked(&format!("{idle}\nup ⟨b⟩ ⟼ ⟨δ(add1, b)⟩\ngo ⟨⟩ ⟼ done"));
        assert!(status == 3 && last_line(&text).contains("may never end on 1"), "{text}");
    }
}

#[test]
fn a_machine_that_runs_out_of_fuel_does_not_disagree_unless_it_loops() {
    let status = |argument: &str| {
        let program = format!("(define (down n) (if0 n 0 (down (sub1 n)))) ((λx.1) {argument})");
        iswim(&["compare", "-m", "sr,by-name", "--fuel", "50", "-e", &program]).status
    };
    assert_eq!([status("(down 100)"), status("((λx.x x) (λx.x x))")], [3, 1]);
}

#[test]
fn the_last_line_says_what_was_not_tested() {
    let text = iswim(&["check", "-m", "scc", "-e", "1"]).stdout;
    assert!(last_line(&text).ends_with("not tested: 6 of 6 rules, which never fired"), "{text}");
    let text = iswim(&["check", "-m", "control", "--random", "50"]).stdout;
    assert!(last_line(&text).ends_with("the answers of control on 50 terms"), "{text}");
}

#[test]
fn shards_that_differ_in_any_setting_do_not_merge() {
    let shard = |sorts: &str, program: &str, options: &[&str]| {
        let folder = Folder::with(&[
            ("sorts.rules", &format!("sorts: a test\nextends sr\n{sorts}\n")),
            ("mine.rules", "mine: a test\nextends sorts.rules\n"),
            ("a.iswim", "1"),
            ("b.iswim", program),
        ]);
        let check = ["check", "-m", "mine.rules", "a.iswim", "b.iswim", "--format", "json"];
        folder.run(&[&check, options].concat()).1
    };
    let first = shard("", "2", &["--shard", "1/2"]);
    let seconds = [
        shard("", "2", &["--shard", "2/2"]),
        shard("M ::= .... | (box M)", "2", &["--shard", "2/2"]),
        shard("", "3", &["--shard", "2/2"]),
        shard("", "2", &["--shard", "2/2", "--max-memory", "9M"]),
    ];
    let merged = seconds.map(|second| {
        Folder::with(&[("1", &first), ("2", &second)]).run(&["check", "--merge", "1", "2"]).0
    });
    assert_eq!(merged, [0, 2, 2, 2]);
}

#[test]
fn a_shared_term_is_measured_by_its_distinct_parts() {
    // Written out, either would reach a billion nodes.
    let doubled = (0..30).fold(String::from("y"), |inner, _| format!("(λx.λf.f x x) ({inner})"));
    let shared =
        (0..30).fold(String::from("(λa.λb.b) x 7"), |body, _| format!("(λx.{body}) (x x)"));
    let equal = |calculus, m: &str, n: &str| {
        iswim(&["equal", "--calculus", calculus, "-e", m, "-e", n]).status
    };
    assert_eq!(equal("beta", &format!("λx.{shared}"), "λx.7"), 0);
    assert_eq!(equal("value", &format!("(λy.{doubled}) z"), "z"), 1);
}

/// It counts down, and is stuck at 0.
const COUNTDOWN: &str = "countdown: a test
language e

x ::= variable
n ::= integer
e ::= x | n | done

load(e) = e
answer(done) = done
down  n ⟼ n'  if n > 0 and n' = n - 1

judgment e beside x

e ∉ x
---------- Beside
e beside x

e ⟼* n
-------- theorem progress
n ⟼ e'
";

#[test]
fn a_theorem_is_tried_on_the_whole_run_of_a_given_program() {
    let folder = Folder::with(&[("countdown.rules", COUNTDOWN)]);
    let (status, text) = folder.run(&["check", "-m", "countdown.rules", "-e", "100"]);
    assert!(status == 1 && text.contains("counterexample to progress"), "{text}");
}

#[test]
fn what_is_more_than_a_name_is_tested_for_its_sort_and_not_for_being_fresh() {
    let rules = COUNTDOWN.replace("language e", "language n");
    let folder = Folder::with(&[("countdown.rules", &rules)]);
    let status = |question| folder.run(&["derive", "-m", "countdown.rules", "-e", question]).0;
    assert_eq!([status("1 beside y"), status("z beside y")], [0, 1]);
}

/// Its theorem is false only of terms in which a λ binds a type variable.
const TWO_SORTS: &str = "two: a test
language e

x ::= variable
α ::= variable
τ ::= α | int
e ::= x | zero | λx. e | at τ

binder  λx. e   x in e

judgment e ok

------ Any
e ok

--------- Bad
λx. at x ok

e ok   e = λx. at α
------------------- theorem apart
x ≠ α
";

#[test]
fn a_name_of_one_sort_is_never_blamed_for_standing_as_another() {
    let folder = Folder::with(&[("two.rules", TWO_SORTS)]);
    let check =
        |terms: [&str; 2]| folder.run(&[&["check", "-m", "two.rules"], &terms[..]].concat());
    assert_eq!(check(["-e", "λx. at x"]).0, 1);
    let (status, text) = check(["--random", "2000"]);
    assert_eq!(status, 0, "{text}");
}
