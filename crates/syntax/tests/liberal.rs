//! The spellings of courses and other tools, and that they take nothing from the strict reading.

use iswim_syntax::{Dialect, Program, Source, Style, Template};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use std::sync::Arc;

fn core(program: &Program) -> String {
    program.store().print(program.term(), Style::CORE)
}

fn closed(text: &str) -> Program {
    Program::parse(&Source::new("test", text)).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn open(text: &str) -> Program {
    Program::parse_open(&Source::new("test", text)).unwrap_or_else(|error| panic!("{error}"))
}

/// The text that a trace or the prompt would keep of a program.
fn kept(program: &Program) -> String {
    Vec::from_iter(program.definitions().chain([program.term_text()])).join("\n")
}

#[track_caller]
fn check(spellings: &[&str], strict: &str) {
    for text in spellings {
        let program = closed(text);
        assert_eq!(core(&program), core(&closed(strict)), "{text}");
        assert_eq!(core(&closed(&kept(&program))), core(&program), "{text}");
    }
}

#[test]
fn numerals_in_corners() {
    check(&["+ ⌈3⌉ ⌈−4⌉", "(+ ⌜3⌝ ⌜-4⌝)", "+ ⌈ 3 ⌉ ⌈-4⌉", "(+⌈3⌉⌈-4⌉)"], "+ 3 -4");
}

#[test]
fn comments() {
    let spellings = [
        "#lang racket\n* 1 2",
        "#!/bin/iswim\n* 1 2 # two, (or so",
        "--one\n* 1 -- \"a\"\n  2 --two",
        "#| a #| b |# ; |# * 1 #|)|# 2",
        "/* a\n b */ * 1 2 // twice",
        "{- a -} (* (b) *) (* 1 2)",
    ];
    check(&spellings, "* 1 2");
}

#[test]
fn equations() {
    let spellings = [
        "k = λx y.x\nk 1",
        "k := \\x y->x\n\nk 1",
        "k x y = x;\nk 1;",
        "k=λx y.x\nk 1",
        "k ≡\nλx y.\nx\nk 1",
        "k x\n  = λy. -- a, b\n    x\nk 1",
        "  let k x y = x;;\n  k 1",
        "  j = 1; k x y = x\n  k j",
        "(define j 1)\ndef k = λx y.x\n(define i j) k i",
    ];
    check(&spellings, "(define (k x y) x) (k 1)");
    check(&["f n = f n\nf", "let rec f n = f n\nf"], "(define (f n) (f n)) f");
    check(&["two = add1 1\ntwo"], "(define two (add1 1)) two");
}

#[test]
fn let_and_in() {
    let spellings = [
        "let x = 1 in let y = x in + x y",
        "let x = 1; y = x in + x y",
        "let x = 1 in\nlet y = x in\n+ x y",
        "let\n  x = 1\n  y = x\nin\n+ x y",
        "(let x=1 in (let y = x in + x y))",
    ];
    check(&spellings, "(let* ([x 1] [y x]) (+ x y))");
    check(&["let x = let y = 1 in y in x"], "(let ([x (let ([y 1]) y)]) x)");
    check(&["f = let x = 1; y = 2 in x\nf"], "(define f (let* ([x 1] [y 2]) x)) f");
    check(&["let rec f n = f n in f", "letrec f = λn.f n in f"], "(letrec ([f λn.f n]) f)");
}

#[test]
fn then_and_else() {
    check(
        &["if = 1 2 then add1 3 else 4", "if = 1 2\nthen add1 3\nelse 4"],
        "if (= 1 2) (add1 3) 4",
    );
    check(
        &["if0 1 then if0 2 then 3 else 4 else if0 5 then 6 else 7"],
        "if0 1 (if0 2 3 4) (if0 5 6 7)",
    );
    check(&["λc then else.if c then else -- names"], "λc then else.(if c then else)");
}

#[test]
fn a_primitive_without_operands_is_its_function() {
    check(&["add1", "(add1)"], "λx.add1 x");
    check(&["foldl + 0", "foldl (+) 0"], "foldl (λx y.+ x y) 0");
    check(&["λf.f - 1 2"], "λf.f (λx y.- x y) 1 2");
    check(&["let f = λg.g in f * 2"], "let f = λg.g in f (λx y.* x y) 2");
}

#[test]
fn a_program_may_define_a_primitive_and_its_states_still_read_back() {
    let mut program = closed("z = λn.iszero n\niszero = λn.n\n0 = λf x.x\nif0 1 (z 0) iszero");
    let shown = program.store().print(program.term(), Style::READABLE);
    assert_eq!(shown, "((((iszero 1) (λd.(z 0'))) (λd.iszero')) 0)");
    let read = program.parse_term(&Source::new("state", &shown), &[]).unwrap();
    assert!(program.store().equal(read, program.term()));
}

#[test]
fn a_word_that_is_bound_stays_a_name() {
    for (text, expected) in [
        ("λa -- b.a -- b", "(λa.(λ--.(λb.((a --) b))))"),
        ("(λ (x # y) (x # y))", "(λx.(λ#.(λy.((x #) y))))"),
        ("λ#| |#.#| 1 |#", "(λ#|.(λ|#.((#| 1) |#)))"),
        ("λ⌈3⌉.⌈3⌉", "(λ⌈3⌉.⌈3⌉)"),
        ("(define x 1) (define := 2)\nx := 3", "((1 2) 3)"),
        ("λx->y x.x", "(λx->y.(λx.x))"),
        ("(define (-- n) n)\nk = -- 4\nk # and a comment", "((λk.k) ((λn.n) 4))"),
        ("(define (n=0 n) n)\nn=0 ⌈ 1 ⌉", "((λn.n) 1)"),
    ] {
        assert_eq!(core(&closed(text)), expected);
    }
}

#[test]
fn in_an_open_term_a_marker_is_free_only_where_it_can_be_nothing_else() {
    for (text, expected) in [
        ("f ⌈5⌉ -- five", "(f 5)"),
        ("g := f\n# next\ng x", "(f x)"),
        ("(-- x)", "(-- x)"),
        ("-- x", "(-- x)"),
        ("f #t #x", "((f #t) #x)"),
        ("f (x=y\n:=) -- names", "(f (x=y :=))"),
        ("x := y", "((x :=) y)"),
    ] {
        assert_eq!(core(&open(text)), expected);
    }
}

#[test]
fn a_keyword_of_a_dialect_is_no_comment_and_no_equation() {
    let form = |word| Template::Form(vec![(0, false), (word, false), (0, false)]);
    let word = |it: &str| vec![Template::Word(it.into())];
    let dialect = Arc::new(Dialect {
        sugar: Vec::new(),
        keywords: ["#", ":="].map(|it| (it.into(), format!("(M {it} N)"))).into(),
        sorts: vec![vec![Template::Term, form(1), form(2)], word("#"), word(":=")],
    });
    let read = |text| core(&Program::parse_in(&Source::new("", text), dialect.clone()).unwrap());
    assert_eq!(read("x = 1 -- one\nx := (x # 2)"), read("(1 := (1 # 2))"));
}

#[test]
fn any_words_are_read_or_refused_and_what_is_kept_of_them_reads_back() {
    let words = Vec::from_iter(
        "x,x,f,1,1,=,=,:=,\n,\n,\nx = ,\nf x = ,let x = ,let,rec,in,in,if,then,else,(,),λx.,\\x->,;,--,#|,|#,⌈1⌉,+,add1,(define x 1)"
            .split(','),
    );
    let mut read = 0;
    for seed in 0..40_000 {
        let mut rng = Pcg32::seed_from_u64(seed);
        let picked = (0..2 + seed % 9).map(|_| words[rng.random_range(0..words.len())]);
        let text = Vec::from_iter(picked).join([" ", " ", ""][seed as usize % 3]);
        let _ = Program::parse_open(&Source::new("words", &text));
        if let Ok(program) = Program::parse(&Source::new("words", &text)) {
            assert_eq!(core(&closed(&kept(&program))), core(&program), "{text}");
            read += 1;
        }
    }
    assert!(read > 1000, "{read}");
}

#[test]
fn depth_overflows_no_stack() {
    for nested in ["let x = 1 in\n", "if0 1 then 2 else ", "x = 1\n"] {
        assert!(core(&closed(&(nested.repeat(100_000) + "7"))).contains('7'));
    }
}

#[test]
fn after_in_a_semicolon_starts_a_comment() {
    check(&["let x = 2 in + x 3 ; answer = 5", "let x = 2 in + x 3; y = 5"], "(λx.+ x 3) 2");
    let nested = "let a = (let b = 1 in b); c = 2 in + a c";
    assert_eq!(core(&closed(nested)), core(&closed(&nested.replace("; ", "\n    "))));
}

#[test]
fn a_type_in_brackets_is_warned_of() {
    let warnings = |text| closed(text).warnings().count();
    assert_eq!(["(λ(x : Nat). x) 3", "((lambda (x : num) x) 3)"].map(warnings), [1, 1]);
    assert_eq!(warnings("(define : cons) (λf x.f x) head (: 1 nil)"), 0);
}
