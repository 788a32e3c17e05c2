//! `iswim graph` and `iswim equal`

mod common;

use common::{EXAMPLE, transcript};

#[test]
fn graphs() {
    insta::assert_snapshot!(transcript(&[
        ("graph", EXAMPLE),
        ("graph", "(λx.λy.x y) y"),
        ("graph", "(λx.x x) (λy.y y)"),
        ("graph", "<b>&amp (f x) (add1 1)"),
        ("graph --max-nodes 3", "(λx.x x x) (λx.x x x)"),
    ]));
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
