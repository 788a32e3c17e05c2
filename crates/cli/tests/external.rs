//! `iswim check --external`, with machines that are a few lines of shell.
#![cfg(unix)]

mod common;
use common::*;
use serde_json::Value;

/// Answers each term by running the binary, after `prelude` has had its way with `$term`.
fn machine(prelude: &str) -> String {
    let iswim = env!("CARGO_BIN_EXE_iswim");
    format!(
        "while read -r term; do {prelude}; '{iswim}' eval -m sr --format json -e \"$term\" 2>/dev/null; done"
    )
}

fn check(command: &str, args: &[&str]) -> Ran {
    iswim(&[&["check", "--external", command], args].concat())
}

/// The term and the explanation of the one counterexample.
fn counterexample(command: &str, args: &[&str]) -> (String, String) {
    let ran = check(command, &[args, &["--format", "json"]].concat());
    assert_eq!(ran.status, 1, "{}{}", ran.stdout, ran.stderr);
    let report: Value = serde_json::from_str(&ran.stdout).unwrap();
    let field = |name| report["counterexamples"][0][name].as_str().unwrap().to_owned();
    (field("term"), field("explanation"))
}

#[test]
fn a_right_machine_passes() {
    let ran = check(&machine(":"), &["--random", "60"]);
    assert!(ran.status == 0 && ran.stdout.contains("holds: no counterexample in 60 terms"));
}

#[test]
fn a_term_that_does_not_end_or_cannot_be_written_out_is_not_sent() {
    let doubled = "(define (f n v) (if0 n v (f (sub1 n) (pair v v))))\n(f 80 0)";
    for term in ["(λx.x x) (λx.x x)", doubled] {
        let ran = check(&machine("[ \"$term\" = 0 ] || exit 1"), &["--fuel", "2000", "-e", term]);
        assert!(ran.status == 0 && ran.stdout.contains("1 term, 1 undecided"), "{}", ran.stdout);
    }
}

#[test]
fn a_wrong_answer_is_shrunk() {
    let adds = machine("term=$(echo \"$term\" | tr '*' '+')");
    let (term, explanation) = counterexample(&adds, &["-e", "((λn.(- 1 (* n (add1 n)))) 5)"]);
    assert_eq!(term, "(* 0 1)");
    assert_eq!(explanation, "the command gives 1, but standard reduction gives 0");
}

#[test]
fn after_a_crash_it_is_started_again() {
    let crashes = machine("case $term in *%*) echo 'no such primitive' >&2; exit 7;; esac");
    let (term, explanation) = counterexample(&crashes, &["-e", "((λx.(+ x (% 9 x))) 4)"]);
    assert_eq!(term, "(% 0 0)");
    assert!(explanation.contains("status 7") && explanation.ends_with("no such primitive"));
}

#[test]
fn silence_is_a_counterexample() {
    let (term, explanation) = counterexample("sleep 1000", &["--timeout", "0.1"]);
    assert!(term == "0" && explanation.contains("no answer within 100ms"), "{explanation}");
}

#[test]
fn garbage_is_quoted_with_what_is_wrong() {
    for (line, cause) in [
        ("ready", "not a JSON object"),
        (r#"{"answer": "0"}"#, "`outcome` must be"),
        (r#"{"outcome": "value"}"#, "`answer` must be"),
        (r#"{"outcome": "value", "answer": 0.0}"#, "`answer` must be"),
        (r#"{"outcome": "value", "answer": "0", "rules": "A B"}"#, "`rules` must be"),
    ] {
        let (_, explanation) = counterexample(&format!("echo '{line}'"), &[]);
        assert!(explanation.contains(line) && explanation.contains(cause), "{explanation}");
    }
}

#[test]
fn a_missing_command_is_an_error() {
    let ran = check("./no-such-machine", &[]);
    assert!(ran.status == 2 && ran.stderr.contains("cannot run `./no-such-machine`"));
}

#[test]
fn rules_are_checked_by_either_name() {
    let with_rules = |rules: &str| {
        let reply = format!(r#"{{"outcome": "value", "answer": 2, "rules": [{rules}]}}"#);
        let answer = format!("[ \"$term\" = '(add1 (add1 0))' ] && echo '{reply}' && continue");
        check(&machine(&answer), &["-m", "cc", "-e", "(add1 (add1 0))"])
    };
    assert_eq!(with_rules(r#"6, "8", "cc6", "ccδ""#).status, 0);
    assert_eq!(with_rules("6, 8, 7").status, 1);
    assert_eq!(with_rules("6, 8, 7, 8, 8").status, 1);
    insta::assert_snapshot!(with_rules("6, 8, 5, 8").stdout);
}

#[test]
fn ctrl_c_prints_what_was_checked() {
    // The machine presses Ctrl-C for us, once the check is under way.
    let presses = machine("n=$((n + 1)); [ $n = 5 ] && kill -INT $PPID && sleep 1000");
    let ran = check(&presses, &["--exhaustive", "9", "-j", "1"]);
    assert_eq!((ran.status, ran.stderr.as_str()), (130, "interrupted after 4 terms\n"));
    assert!(ran.stdout.contains("interrupted: no counterexample so far in 4 terms, 1 undecided"));
}

#[test]
fn nothing_is_left_however_the_checker_is_ended() {
    use std::io::Read;
    for signals in ["TERM", "HUP", "KILL", "INT INT"] {
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("alive");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        // The machine and its child hold the pipe open for as long as they live.
        let machine = format!(
            "exec 3>./alive; (sleep 100; echo child >&3) & for s in {signals}; do kill -$s $PPID; done
            sleep 100; echo machine >&3"
        );
        let mut check = command(&["check", "--external", &machine, "-o", "report"]);
        let mut child = check.current_dir(&folder).spawn().unwrap();
        let mut survivors = String::new();
        std::fs::File::open(&pipe).unwrap().read_to_string(&mut survivors).unwrap();
        assert!(!child.wait().unwrap().success());
        assert_eq!(survivors, "", "{signals}");
        let names = std::fs::read_dir(&folder).unwrap().map(|it| it.unwrap().file_name());
        // After one Ctrl-C, there may be time to report on what was checked.
        let left: Vec<_> = names.filter(|it| signals != "INT INT" || it != "report").collect();
        assert_eq!(left, ["alive"], "{signals}");
    }
}
