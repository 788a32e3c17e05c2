//! `trace`

mod common;
use common::*;
use serde_json::Value;

const FACT: &str = "(define (fact n) (if0 n 1 (* n (fact (sub1 n))))) (fact 1)";
const OMEGA: &str = "(λx.x x) (λy.y y)";

#[test]
fn the_worked_example() {
    let commands = ["trace -m sr", "trace -m cc", "trace -m scc", "trace -m ck", "trace -m cek"];
    insta::assert_snapshot!(transcript(&commands.map(|command| (command, EXAMPLE))));
}

#[test]
fn notations_and_formats() {
    insta::assert_snapshot!(transcript(&[
        ("trace -m cc --names book --syntax redex", "((λx.x) 3)"),
        ("trace -m scc --format rules", EXAMPLE),
        ("trace -m cc --format rules --fuel 2", EXAMPLE),
        ("trace -m cek --format json", "((λx.x) 3)"),
        ("trace -m cc", "(add1 (1 2))"),
    ]));
}

#[test]
fn long_traces_stay_readable() {
    insta::assert_snapshot!(transcript(&[
        ("trace -m sr", FACT),
        ("trace -m sr --expand --to 0 --width 50", FACT),
        ("trace -m cek --only cek3", "(pair 1 (pair 2 3))"),
        ("trace -m scc --from 3 --to 5", EXAMPLE),
        ("trace -m scc --only 9", EXAMPLE),
        ("trace -m scc --max-size 8 --from 4 --to 4", "(add1 (add1 (add1 (add1 (add1 0)))))"),
        ("trace -m cek", OMEGA),
        ("trace -m sr --fuel 2", OMEGA),
    ]));
}

#[test]
fn the_default_fuel_is_a_thousand_reductions() {
    let ran = iswim(&["trace", "-m", "cc", "--format", "json", "-e", OMEGA]);
    let lines: Vec<Value> =
        ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((ran.status, lines.len()), (3, 1002));
    assert_eq!(
        (&lines[1001]["outcome"], &lines[1001]["reductions"]),
        (&"out-of-fuel".into(), &1000.into())
    );
    assert!(ran.stderr.contains("stopped early"));
}

#[test]
fn colour_marks_the_redex_and_the_hole() {
    let coloured =
        iswim(&["trace", "-m", "cc", "--color", "always", "-e", "(add1 ((λx.x) 3))"]).stdout;
    assert!(
        coloured.contains("\x1b[31m((λx.x) 3)\x1b[0m") && coloured.contains("\x1b[36m□\x1b[0m")
    );
}

#[test]
fn a_comment_cannot_send_escapes_to_the_terminal() {
    let ran = iswim(&["trace", "-e", "(define (f x) ; \x1b[2J\n x) (f 1)"]);
    assert!(ran.stdout.contains("[2J") && !ran.stdout.contains('\x1b'));
}

#[test]
fn nested_primitives_break_over_lines() {
    let program = format!("{}0{}", "(add1 ".repeat(20), ")".repeat(20));
    let ran = common::iswim(&["trace", "-m", "cc", "--width", "72", "-e", &program]);
    assert_eq!(ran.stdout.lines().find(|line| line.chars().count() > 72), None);
    assert_eq!(ran.status, 0);
}

#[test]
fn an_environment_has_one_name_whichever_states_are_shown() {
    let states = |options: &[&str]| {
        let args = [&["trace", "-m", "cek", "--format", "json", "-e", FACT], options].concat();
        let state = |line: &str| serde_json::from_str::<Value>(line).unwrap()["state"].clone();
        Vec::from_iter(iswim(&args).stdout.lines().map(state))
    };
    let (whole, part) = (states(&[]), states(&["--from", "40"]));
    assert_eq!(whole[40..], part);
    assert!(part.iter().any(|it| it.to_string().contains("(* n (fact (sub1 n)))), ρ")), "{part:?}");
}
