//! `compare`

mod common;
use common::*;

#[test]
fn machines_are_aligned_on_their_reductions() {
    insta::assert_snapshot!(transcript(&[
        ("compare --width 80", EXAMPLE),
        ("compare -m sr,cc,scc --layout rules", "(((λx.x) (λy.y)) (add1 1))"),
        ("compare -m cc,scc --width 90", "(((λx.x) (λy.y)) (add1 1))"),
    ]));
}

#[test]
fn verdicts() {
    insta::assert_snapshot!(transcript(&[
        ("compare -m cc,cek --layout summary", "(add1 (/ 1 0))"),
        ("compare -m cc,cek --layout summary", "(λx.x x) (λx.x x)"),
        ("compare -m sr,scc --format json", "(pair 1 2)"),
    ]));
}

#[test]
fn it_fits_any_width() {
    let program = "(define (fact n) (if0 n 1 (* n (fact (sub1 n))))) (+ (fact 2) (^ 10 90))";
    for (width, layout) in
        [(50, "auto"), (80, "auto"), (80, "states"), (133, "auto"), (240, "auto")]
    {
        let ran =
            iswim(&["compare", "--width", &width.to_string(), "--layout", layout, "-e", program]);
        let widest = ran.stdout.lines().map(|line| line.chars().count()).max().unwrap();
        assert!(ran.status == 0 && widest <= width, "{widest} > {width}");
    }
}
