//! `iswim repl`, with its input from a pipe, and `iswim step` without a terminal.

mod common;

use common::{iswim, iswim_reading};

fn session(args: &[&str], input: &str) -> String {
    let ran = iswim_reading(&[&["repl"], args].concat(), input);
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    format!("{input}\n--- output\n{}--- errors\n{}", ran.stdout, ran.stderr)
}

#[test]
fn definitions_last_and_commands_take_the_last_term() {
    let input = "\
(define (double n)
  (* 2 n))
(define four (double 2)) ; computed
; only a comment
(double
four)
:machine sr
:trace --format rules
:t -m cc --format=rules (add1 1)
:equal (- 3 1)
:eval --value pair 1 2
(define (double n) 0) (double four)
:definitions
:quit
1";
    insta::assert_snapshot!(session(&[], input));
}

#[test]
fn a_mistake_changes_nothing() {
    let input = "\
:trace
(define one' 1)
(define (f x)
  (g x))
(define bad (/ 1 0))
:tarce
:machine zinc
:load nowhere.iswim
:eval --fuel lots 1
one'
(add1";
    insta::assert_snapshot!(session(&[], input));
}

#[test]
fn it_is_the_last_value_unless_it_is_defined() {
    let input = "\
+ 1 2
* it it -- nine
:trace -m sr
/ it 0
loop n = loop n
keep x = pair x it
keep loop
keep = 0
snd it
it = 5
1
it
loop 1";
    insta::assert_snapshot!(session(&[], input));
}

#[test]
fn a_file_gives_its_definitions_and_its_term() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "(define (f x) (− x 1))\n(f 10)").unwrap();
    let ran = iswim_reading(&["repl", file.path().to_str().unwrap()], ":eval\n(f 3)\n");
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("9\n2\n", ""));
}

#[test]
fn step_without_a_terminal_points_to_trace() {
    let ran = iswim(&["step", "-e", "1"]);
    assert_eq!((ran.status, ran.stdout.as_str()), (2, ""));
    assert!(ran.stderr.contains("`iswim trace`"), "{}", ran.stderr);
}

#[test]
fn help_and_quit_need_no_colon_unless_they_are_defined() {
    let printed = |input| iswim_reading(&["repl"], input).stdout;
    assert_eq!(printed("help\n"), printed(":help\n"));
    for input in ["1\nquit\n2", "1\nexit()\n2", "1\n(exit)\n2", "1\n:exit\n2", "quit = 1\nquit"] {
        assert_eq!(printed(input), "1\n", "{input}");
    }
}
