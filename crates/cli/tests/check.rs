//! `iswim check`, on programs and on generated terms.

mod common;
use common::*;
use serde_json::Value;
use std::fs;

fn json(args: &str) -> Value {
    let args: Vec<&str> =
        ["check", "--format", "json"].into_iter().chain(args.split(' ')).collect();
    let ran = iswim(&args);
    assert_eq!(ran.status, 0, "{}{}", ran.stdout, ran.stderr);
    serde_json::from_str(&ran.stdout).unwrap()
}

fn tally<'a>(report: &'a Value, theorem: &str, machine: &str) -> &'a Value {
    let rows = report["theorems"].as_array().unwrap();
    rows.iter().find(|row| row["theorem"] == theorem && row["machine"] == machine).unwrap()
}

#[test]
fn reports() {
    insta::assert_snapshot!(transcript(&[
        ("check -m sr,cc,scc", EXAMPLE),
        ("check -m cc --format json", "(1 2)"),
        ("check -m ck --fuel 10", "(λx.x x) (λx.x x)"),
        ("check -m sr", "(+ 3 4) ; expect: 8"),
        ("check -m sr --fuel 10", "(λx.x x) (λx.x x) ; expect: 8"),
        ("check -m sr", "(+ 3 4) ; expect: seven"),
        ("check -m cc,cek --exhaustive 9 --pure --shard 2/3", ""),
    ]));
}

#[test]
fn checking_nothing_is_an_error() {
    insta::assert_snapshot!(transcript(&[
        ("check --random 0", ""),
        ("check --exhaustive 1 --pure", ""),
        ("check --random 2 --shard 3/3", ""),
        ("check --exhaustive 99", ""),
        ("check --shard 0/2", ""),
        ("check -m cc,ck --external cat", ""),
    ]));
    for clash in ["--pure", "--seed 1", "a --pure", "--random 1 --exhaustive 3", "a --random 1"] {
        let args: Vec<&str> = ["check"].into_iter().chain(clash.split(' ')).collect();
        assert_eq!(iswim(&args).status, 2, "{clash}");
    }
}

#[test]
fn the_corpus_holds_and_every_program_meets_its_expectation() {
    let report = json("-j 2");
    let expected = tally(&report, "expected outcome", "sr");
    assert!(expected["held"].as_u64().unwrap() >= 60 && expected["undecided"] == 0, "{expected}");
}

#[test]
fn a_folder_is_searched_and_each_wrong_expectation_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let check = || iswim(&["check", folder.path().to_str().unwrap()]);
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    fs::create_dir(folder.path().join("inner")).unwrap();
    write("notes.txt", "(");
    write(".backup.iswim", "(");
    assert!(check().status == 2 && check().stderr.contains("there are no programs in"));

    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path(), folder.path().join("inner/up")).unwrap();
    write("inner/RIGHT.ISWIM", "; expect: 7\n(+ 3 4)");
    write("silent.iswim", "(1 2)");
    assert!(check().status == 0 && check().stdout.contains("in 2 terms"));

    write("wrong.iswim", "; expect: 8\n(+ 3 4)");
    write("ends.iswim", "; expect: out-of-fuel\n(define (f n) (if0 n 0 (f (sub1 n))))\n(f 300)");
    let ran = check();
    assert!(
        ran.status == 1 && ran.stdout.contains("2 counterexamples in 4 terms"),
        "{}",
        ran.stdout
    );
    assert!(ran.stdout.contains("wrong.iswim") && ran.stdout.contains("ends.iswim"));

    write("broken.iswim", "(+ 1");
    assert!(check().status == 2 && check().stderr.contains("broken.iswim:1"));
}

#[test]
fn shards_add_up_to_the_whole() {
    let whole = json("--exhaustive 6 -m cc");
    let shards = [1, 2, 3].map(|i| json(&format!("--exhaustive 6 -m cc --shard {i}/3")));
    for field in ["/terms", "/outcomes/stuck", "/coverage/cc/6"] {
        let figure = |report: &Value| report.pointer(field).unwrap().as_u64().unwrap();
        assert_eq!(shards.iter().map(figure).sum::<u64>(), figure(&whole), "{field}");
    }
}

#[test]
fn random_terms_depend_on_the_seed_alone_and_fire_every_rule() {
    let report = json("--random 300 --seed 1 -j 1");
    assert_eq!(report, json("--random 300 --seed 1 -j 5"));
    assert_ne!(report["outcomes"], json("--random 300 --seed 2 -m sr")["outcomes"]);

    let coverage = report["coverage"].as_object().unwrap();
    assert_eq!(coverage.len(), iswim::machines::ALL.len());
    for (machine, rules) in coverage {
        assert!(rules.as_object().unwrap().values().all(|uses| uses != 0), "{machine}: {rules}");
    }
    let outcomes = |name: &str| report["outcomes"][name].as_u64().unwrap();
    assert!(outcomes("value") > 200 && outcomes("stuck") > 10, "{}", report["outcomes"]);
}

#[test]
fn whatever_reaches_a_bound_is_undecided() {
    let omega = json("--fuel 50 -e (λx.(x(x)))(λx.(x(x)))");
    assert_eq!(
        (&omega["undecided"], &tally(&omega, "agreement", "cek")["held"]),
        (&1.into(), &0.into())
    );
    assert_eq!(tally(&omega, "lockstep", "cek")["held"], 1);

    // It grows too fast for the fuel to be used up.
    let growing = json("-m cc --fuel 10000 -e (λx.(x(x)(x)))(λx.(x(x)(x)))");
    assert_eq!(tally(&growing, "lockstep", "cc")["undecided"], 1);
}

#[test]
fn a_deep_term_is_checked_without_overflowing_the_stack() {
    let under_lambda = format!("({}x) 1", "λx.".repeat(100_000));
    let in_context = format!("{}0{}", "(add1 ".repeat(100_000), ")".repeat(100_000));
    for (program, verdict) in [(under_lambda, "holds:"), (in_context, "undecided:")] {
        let ran = iswim_reading(&["check", "-m", "cc,cek", "--fuel", "10", "-"], &program);
        assert!(ran.status == 0 && ran.stdout.contains(verdict), "{}{}", ran.stdout, ran.stderr);
    }
}
