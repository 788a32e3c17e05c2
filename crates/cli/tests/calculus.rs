//! `iswim graph` and `iswim equal`

mod common;

use common::{EXAMPLE, iswim, transcript};

#[test]
fn graphs() {
    insta::assert_snapshot!(transcript(&[
        ("graph", EXAMPLE),
        ("graph", "(λx.λy.x y) y"),
        ("graph", "(λx.x x) (λy.y y)"),
        ("graph", "<b>&amp (f x) (add1 1)"),
        ("graph --max-nodes 3", "(λx.x x x) (λx.x x x)"),
        ("graph --calculus beta", "(λx.1) (f (add1 1))"),
        ("graph --calculus beta-eta", "λx.(λy.f) x x"),
    ]));
}

#[test]
fn a_difference_is_explained() {
    insta::assert_snapshot!(transcript(&[
        ("equal -e f(x)", "(λy.y) (f x)"),
        ("equal --calculus beta -e f(x)", "(λy.y) (f x)"),
        ("equal --calculus beta -e f", "λx.f x"),
        ("equal --calculus beta-eta -e f", "λx.f x"),
        ("equal -e (λab.a)p", "Succ x-1"),
        ("equal -e (λxs.f(x)xs)", "λa:Int.a"),
    ]));
}

/// The exit status of `equal`, and the last term that it shows of each side.
fn compared(first: &str, second: &str) -> (i32, Vec<String>) {
    let ran = iswim(&["equal", "-e", first, "-e", second]);
    assert_eq!(ran.stderr, "", "{first} = {second}");
    let last_term = |side: &str| side.lines().last().unwrap().chars().skip(4).collect();
    (ran.status, ran.stdout.split("\n\n").take(2).map(last_term).collect())
}

#[test]
fn the_second_term_sees_the_definitions_of_the_first_and_no_name_means_two_things() {
    let cases = [
        ("(define (same a) a) same", "same -- as defined", 0, ["same", "same"]),
        ("a = add1 1\nb = * a a\nb", "b", 0, ["((λa.((λb.b) (* a a))) (add1 1))"; 2]),
        ("w = f x\nw", "λw.w", 1, ["((λw.w) (f x))", "(λw.w)"]),
        ("iszero n = n\niszero", "iszero", 0, ["iszero'", "iszero'"]),
        ("(define (k a) p) k", "(define (k a) q) k", 1, ["(λa.p)", "(λa.q)"]),
        ("(define (true a) a) true", "(< 1 2)", 1, ["(λa.a)", "(λx.(λy.x))"]),
        ("f", "(define (f a) a) f", 1, ["f", "(λa.a)"]),
        ("two", "(define (two a) a) two", 1, ["(λf.(λx.(f (f x))))", "(λa.a)"]),
    ];
    for (first, second, status, shown) in cases {
        assert_eq!(compared(first, second), (status, shown.map(String::from).into()));
    }
}

#[test]
fn equations() {
    insta::assert_snapshot!(transcript(&[
        ("equal -e (λx.λy.x(y))y", "λz.y z"),
        ("equal -e λx.x", "λy.y"),
        ("equal -e (not(true))", "(iszero 0)"),
        ("equal -e 1", "(λx.x x) (λx.x x)"),
        ("equal --fuel 50 -e 1", "(λx.x x x) (λx.x x x)"),
        ("equal", "1"),
    ]));
}
