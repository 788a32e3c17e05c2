//! IMP as the books write it.

mod common;

use common::{Ran, iswim_reading};

fn eval(options: &[&str], program: &str) -> Ran {
    iswim_reading(&[&["eval", "--lang", "imp", "-"], options].concat(), program)
}

/// Each program gives its result, by the equations and on a machine, and says `remark` or nothing.
fn give(remark: &str, cases: &[(&str, &str)]) {
    for (program, result) in cases {
        for options in [&[][..], &["-m", "cek"]] {
            let Ran { status, stdout, stderr } = eval(options, program);
            let printed = stdout.trim_end().replace('\n', ", ");
            assert_eq!((status, printed.as_str()), (0, *result), "{program}\n{stderr}");
            let is_right = stderr.contains(remark) && stderr.is_empty() == remark.is_empty();
            assert!(is_right, "{program}\n{stderr}");
        }
    }
}

#[test]
fn brackets_make_one_statement_of_several() {
    give(
        "",
        &[
            ("(p := 2; q := p + 1); r := q", "p = 2, q = 3, r = 3"),
            ("k := 2; while k > 0 do (s := s + k; k := k - 1); t := s", "k = 0, s = 3, t = 3"),
            ("k := 2; while k > 0 do { s := s + k; k := k - 1; } t := s", "k = 0, s = 3, t = 3"),
            (
                "k := 2; while k > 0 do begin s := s + k; k := k - 1 end; t := s",
                "k = 0, s = 3, t = 3",
            ),
            ("while k < 2 do (k := k + 1); s := s + 1 end", "k = 2, s = 2"),
            ("<{ k := 1; if k = 1 then k := 5 else skip end }>", "k = 5"),
        ],
    );
}

#[test]
fn with_no_closing_word_a_body_is_one_statement() {
    give(
        "",
        &[
            ("if true then k := 1 else k := 2", "k = 1"),
            ("if false then k := 1; else k := 2;", "k = 2"),
            ("if true then if false then k := 1 else k := 2", "k = 2"),
            ("while k < 3 do\n  k := k + 1;\ns := s + 1", "k = 3, s = 1"),
            (
                "A := 12; B := 18;\nwhile ¬(A = B) do\n  if A ≤ B then B := B − A\n  else A := A − B",
                "A = 6, B = 6",
            ),
        ],
    );
    give(
        "warning: this comes after the `",
        &[
            ("while k < 3 do k := k + 1; s := s + 1", "k = 3, s = 1"),
            ("while k < 3 do\nk := k + 1;\ns := s + 1", "k = 3, s = 1"),
            ("if true then k := 1 else k := 2; s := 7", "k = 1, s = 7"),
        ],
    );
}

#[test]
fn closing_words_and_capitals() {
    give(
        "",
        &[
            ("IF 1 < 2 THEN k := 1 ELSE k := 2 FI", "k = 1"),
            ("while k <> 3 do k := k + 1 end", "k = 3"),
            (
                "while k < 3 do k := k + 1; if k = 2 then s := k; t := 1; fi; od",
                "k = 3, s = 2, t = 1",
            ),
            ("while k < 3 do k := k + 1; if k = 2 then s := k else skip done", "k = 3, s = 2"),
            ("N ::= 3;; WHILE ~(N = 0) DO S ::= S + N;; N ::= N - 1 END", "N = 0, S = 6"),
            ("TEST TRUE && NOT FALSE THEN SKIP ELSE K ::= 1 FI", "K = 0"),
        ],
    );
}

#[test]
fn declarations_braces_and_equals() {
    give(
        "",
        &[
            (
                "int n, s;\nn = 3; /* sum */\nwhile (!(n <= 0)) { s = s + n; n = n + -1; }",
                "n = 0, s = 6",
            ),
            (
                "int a, b = 2; int c; if (a == 1) {} else if (b == 2) { a = 5; } else { a = 6; } b = a;",
                "a = 5, b = 5, c = 0",
            ),
            ("int unused;", "unused = 0"),
            ("x = 1;", "x = 1"),
        ],
    );
    assert_eq!(eval(&["--set", "n=4"], "int n, m; m = n;").stdout, "m = 4\nn = 4\n");
}

#[test]
fn conditions_and_comments() {
    give(
        "",
        &[
            ("~(1 = 2)", "tt"),
            ("¬(1 = 1) ∧ 2 ≤ 3", "ff"),
            ("true ∨ false ∧ false", "tt"),
            (r"!true || 1 <> 1 \/ (tt /\ ff)", "ff"),
            ("(* a (* nested *) comment *) 2 ⋆ /* (* */ 3 // */", "6"),
        ],
    );
}

#[test]
fn division_rounds_down() {
    give(
        "",
        &[
            ("r := 9 / 4; m := 9 mod 4", "m = 1, r = 2"),
            (
                "a := -7 / 2; b := 7 div -2; c := -7 / -2; d := 0 / 5",
                "a = -4, b = -4, c = 3, d = 0",
            ),
            ("a := -7 mod 2; b := 7 % -2; c := -7 MOD -2", "a = 1, b = -1, c = -1"),
            ("1 + 20 / 2 * 3 mod 7", "3"),
        ],
    );
    for program in ["x := 1 / y", "x := 0 mod 0"] {
        for options in [&[][..], &["-m", "cek"]] {
            let ran = eval(options, program);
            assert!(ran.status == 1 && ran.stderr.contains("division by zero"), "{}", ran.stderr);
        }
    }
}

#[test]
fn the_books_words_are_still_names() {
    give(
        "",
        &[
            ("mod := 7; fi := mod; IF := int + od", "IF = 0, fi = 7, int = 0, mod = 7, od = 0"),
            ("true := 1; ok := true", "ok = 1, true = 1"),
            ("while done = 0 do done := 9 mod 5 od", "done = 4"),
            ("int done; done = 1; if (true) { done = 2; }", "done = 2"),
            ("for := 1; print := for", "for = 1, print = 1"),
            ("NOT - 1 < 0", "tt"),
            ("x = 1", "ff"),
        ],
    );
    give(
        "warning: `true` is read here as a variable",
        &[
            ("ok := true", "ok = 0, true = 0"),
            ("ok := true; if true then k := 1", "k = 1, ok = 0, true = 0"),
        ],
    );
}

#[test]
fn what_is_outside_is_named() {
    for (program, construct) in [
        ("for k := 1 to 4 do skip end", "a counting loop, `for`,"),
        ("int i; for (i = 0; i < 3; i++) { }", "a counting loop, `for`,"),
        ("x := 1; repeat x := x - 1 until x = 0", "a loop of this kind, `repeat`,"),
        ("do x := 1 while x < 1", "a loop that starts with `do`"),
        ("print x", "output, `print`,"),
        ("x := 1\nprint(\"x is\", x)", "output, `print`,"),
        ("int n; n = read();", "input, `read`,"),
        ("begin proc p is x := 1; call p end", "a procedure, `proc`,"),
        ("x := f(1)", "a call"),
        ("begin var y := 1; x := y end", "a declaration of this kind, `var`,"),
        ("int x; { int x; }", "a local variable"),
        ("while true do break od", "a jump, `break`,"),
        ("if true then skip elif false then skip fi", "a choice of many ways, `elif`,"),
        ("x := 1; x += 1", "a short form of assignment"),
        ("x := 1; x++", "a short form of assignment"),
    ] {
        let Ran { status, stderr, .. } = eval(&[], program);
        assert!(status == 2 && stderr.contains(&format!("{construct} is outside IMP")), "{stderr}");
    }
}

#[test]
fn nesting_needs_no_native_stack() {
    for (before, after) in [("(", ")"), ("while (x < 7) {", "}"), ("if true then ", "")] {
        let ran = eval(&[], &format!("{}x := 7{}", before.repeat(50_000), after.repeat(50_000)));
        assert_eq!(ran.stdout, "x = 7\n", "{before}");
    }
}

#[test]
fn what_other_books_put_around_statements() {
    give(
        "",
        &[
            ("Definition p : com := <{ k := 1 }>.\n", "k = 1"),
            ("k := 0; while k < 3 do { k = k + 1 }", "k = 3"),
            ("k := 0; if k = 1 then {k = 2} else {k = 3}; k := k + 1", "k = 4"),
            ("if 0 = 0 then k := 1 end if; while k < 3 do k := k + 1 end while", "k = 3"),
        ],
    );
    give("`--` is read here as two minus signs", &[("k := 5; s := 2 -- k", "k = 5, s = 7")]);
    let Ran { status, stderr, .. } = eval(&[], "{k = 5}\nk := k + 1");
    assert!(status == 2 && stderr.contains("an assertion is outside IMP"), "{stderr}");
}

#[test]
fn a_condition_in_brackets_needs_no_braces_after_it() {
    give(
        "",
        &[
            ("while (x < 3) x = x + 1;", "x = 3"),
            ("if (x < 3) y = 1; else y = 2;", "x = 0, y = 1"),
            (
                "if (x > 0) y = 1;\nelse if (x == 0) y = 2;\nelse y = 3;\nz = y;",
                "x = 0, y = 2, z = 2",
            ),
            ("while (x < 3)\n  if (x < 9) x = x + 2;\ny = x;", "x = 4, y = 4"),
        ],
    );
    let forgotten = eval(&[], "while (x < 3) x := x + 1 end");
    assert!(forgotten.stderr.contains("expected `do`"), "{}", forgotten.stderr);
}

#[test]
fn a_hash_that_is_no_relation_starts_a_comment() {
    give(
        "",
        &[
            ("# note\nx := 1", "x = 1"),
            ("x := 1 # note", "x = 1"),
            (
                "x := 2; # it's /* two\nwhile x # 0 do # count\n x := x - 1 # down\nend # done",
                "x = 0",
            ),
            ("while x < 2 # a bound\ndo x := x + 1 od # y := 1", "x = 2"),
            ("# are they?\n1 # 2", "tt"),
        ],
    );
    assert_eq!(eval(&[], "b := x # y; c := 1").status, 2);
}
