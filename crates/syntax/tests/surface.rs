//! Each spelling of the surface syntax, and the core term that it stands for.

use iswim_syntax::{Program, Source, Style, is_unfinished, prelude_names};

fn parse(text: &str) -> Program {
    Program::parse(&Source::new("test", text)).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn check(spellings: &[&str], core: &str) {
    for text in spellings {
        let program = parse(text);
        assert_eq!(program.store().print(program.term(), Style::CORE), core, "{text}");
    }
}

#[track_caller]
fn check_by_name(text: &str, shown: &str) {
    let program = parse(text);
    assert_eq!(program.store().print(program.term(), Style::READABLE), shown);
}

#[test]
fn lambdas() {
    let spellings = [
        "λx.x",
        "\\x.x",
        "lambda x. x",
        "\\x -> x",
        "(λ x x)",
        "(λ (x) x)",
        "(lambda (x) x)",
        "[λx . x]",
        "λ(x).x",
        "((λx.(x)))",
        "λx.\nx",
        "; one\nλx. ; two\n x ; three",
    ];
    check(&spellings, "(λx.x)");
    check(&["λx y.x", "(λ (x y) x)", "λx.λy.x", "(λ x λy.x)", "\\x y -> x"], "(λx.(λy.x))");
    check(&["λx x.x"], "(λx.(λx.x))");
}

#[test]
fn application_groups_to_the_left_and_a_body_reaches_to_the_right() {
    check(&["λf.f 1 2", "λf.(f 1 2)", "λf.[(f 1) 2]", "λf.f\n  1\n  2"], "(λf.((f 1) 2))");
    check(&["λf.f λx.x f"], "(λf.(f (λx.(x f))))");
}

#[test]
fn primitives_and_integers() {
    check(&["λx.+ x 1", "λx.(+ x +1)", "(λ x + x 001)"], "(λx.(+ x 1))");
    check(&["^ 2 -3", "(↑ 2 -3)", "(** 2 -3)"], "(^ 2 -3)");
    check(&["(- -0 -99999999999999999999)"], "(- 0 -99999999999999999999)");
}

#[test]
fn names_are_as_free_as_rackets() {
    for name in ["x'", "α", "even?", "list->nat", "1+", "<b>", "set!", "my-λ", "名前"] {
        check(&[&format!("λ{name}.{name}")], &format!("(λ{name}.{name})"));
    }
}

#[test]
fn binding_forms() {
    check(&["λx.(let ([x 1] [y x]) y)"], "(λx.(((λx.(λy.y)) 1) x))");
    check(&["(let* ([x 1] [y x]) y)"], "((λx.((λy.y) x)) 1)");
    check(&["(let () 1)"], "1");
    check(
        &["(letrec ([f (λ (n) (f n))]) f)", "(define Z 0) (letrec ((f λn.f n)) f)"],
        "((λf.f) ((λf.((λx.(f (λy.((x x) y)))) (λx.(f (λy.((x x) y)))))) (λf.(λn.(f n)))))",
    );
}

#[test]
fn choice_never_captures() {
    check(&["λc.(if c 1 2)", "λc.if c 1 2"], "(λc.(((c (λd.1)) (λd.2)) 0))");
    check(&["λd.(if0 d d 2)"], "(λd.((((iszero d) (λd1.d)) (λd1.2)) 0))");
}

#[test]
fn a_definition_of_a_value_costs_no_step() {
    check(&["(define n 5) (define (f x y) x) (f n)"], "((λx.(λy.x)) 5)");
    check(&["(define n (+ 1 2)) (define (f x) n) (λy.f y)"], "((λn.(λy.((λx.n) y))) (+ 1 2))");
    check(&["(define n (+ 1 2)) (define (f x) n) (λn.f n)"], "((λn.(λn'.((λx.n) n'))) (+ 1 2))");
    check(&["(define x 1) (define x (add1 x)) x"], "((λx.x) (add1 1))");
}

#[test]
fn a_function_may_call_itself() {
    let w = "(λself.(λv.((λv1.((self self) v1)) v)))";
    check(&["(define (f v) (f v)) f", "(define f (λv.f v)) f"], &format!("(λv1.(({w} {w}) v1))"));
}

#[test]
fn the_prelude_yields_to_the_program() {
    check(&["true"], "(λx.(λy.x))");
    check(&["λtrue.true"], "(λtrue.true)");
    check(&["(define true 1) (true fst)"], "(1 (λp.(p (λx.(λy.x)))))");
}

#[test]
fn every_prelude_name_is_a_closed_function_shown_by_that_name() {
    assert!(prelude_names().count() > 25);
    for name in prelude_names() {
        let program = parse(name);
        assert!(program.term().is_lambda() && program.store().reach(program.term()) == 0);
        check_by_name(name, name);
    }
}

#[test]
fn a_name_is_shown_only_where_it_would_read_back() {
    check_by_name("(define (id x) x) (id (λx.x))", "(id (λx.x))");
    check_by_name("(define (f x) 1) (define g f) (define (f x) 2) (g f)", "((λx.1) f)");
    check_by_name("(define yes true) (define true 1) yes", "(λx.(λy.x))");
    check_by_name("(define (id x) x) (define same id) (λid.same id)", "(λz.(id z))");
}

#[test]
fn unfinished_input_is_told_from_wrong_input() {
    for text in ["(+ 1", "λx.", "f x =", "let x = 1 in", "#| a", "(f -- a, b"] {
        assert!(is_unfinished(text), "{text}");
    }
    for text in ["(+ 1 2) ; (", "1)", "1 -- (", "-- Done.", "=", "x = 1", "λin.in", "(f -- 1)"] {
        assert!(!is_unfinished(text), "{text}");
    }
}
