//! What someone who has slipped is told. Each snapshot shows the source and its diagnostic.

use iswim_syntax::{Program, Source};

fn diagnostics(texts: &[&str]) -> String {
    let diagnose = |text: &&str| match Program::parse(&Source::new("slip.iswim", text)) {
        Ok(_) => panic!("{text} was accepted"),
        Err(error) => format!("{}\n{error}\n", iswim_syntax::printable(text)),
    };
    texts.iter().map(diagnose).collect::<Vec<_>>().join("\n")
}

#[test]
fn unbound_names() {
    insta::assert_snapshot!(diagnostics(&[
        "(define (fact n) n)\n(fcat 3)",
        "(lenght nil)",
        "λxy.x",
        "λf x.fx",
        "λn.(n-1)",
        "(zero? 0)",
        "(define (f x) (g x))\n(define (g x) x)\n(f 1)",
        "(define x (add1 x)) x",
        "q",
    ]));
}

#[test]
fn primitives() {
    insta::assert_snapshot!(diagnostics(&[
        "(1 + 2)",
        "(+ 1)",
        "(+ 1 2 3)",
        "(- 5)",
        "(add1 1 2)",
        "λn.n - 1",
        "1 = 1",
        "λ+.1",
        "1.5",
    ]));
}

#[test]
fn brackets_and_characters() {
    insta::assert_snapshot!(diagnostics(&[
        "((λx.x)\n  (+ 1 2)",
        "(+ 1 2))",
        "(let ([x 1)) x)",
        "()",
        "(f {1})",
        "λ\u{1b}x.1",
        "",
        "; no more",
    ]));
}

#[test]
fn forms() {
    insta::assert_snapshot!(diagnostics(&[
        "(λ x x x)",
        "λx.",
        "(λ x->x)",
        "λif.1",
        "(if true 1)",
        "(let (x 1) x)",
        "(let ([x 1] [x 2]) x)",
        "(letrec ([x 1]) x)",
        "(define (f) 1) f",
        "(define x 1)",
        "1 (define x 1)",
        "(λx.x)\n(λy.y)",
    ]));
}

#[test]
fn other_notations() {
    insta::assert_snapshot!(diagnostics(&[
        "(cond [true 1])",
        "λn:Int.n",
        "(λ ([n : Int]) n)",
        "(define (:: h t) h) (:: 1 q)",
        "(define (-- n) n) (-- q)",
        "(let loop ([i 0]) i)",
        "(head '(1 2))",
        "(define (f x) (define y 1) y) 1",
        "#lang lazy\n1",
        "#| 1",
        "#;(f x) 1",
        "⌈n⌉",
        "(let x = 1)",
        "let x = in x",
        "let f n = f n in f",
        "if true then add1 1",
        "f 0 = 1\nf n = 2\nf 1",
        "x = 3; + x 1",
        "x = 3 ; y = 4\n+ x y",
        "sq = λn.* n n\n  sq 5",
        "let x = 1 in x\nadd1 2",
    ]));
}

#[test]
fn a_long_line_is_cut_around_the_place_and_keeps_its_column() {
    let text = format!("(λα.{}oops{})", "α ".repeat(5000), " α".repeat(5000));
    let error = Program::parse(&Source::new("long", &text)).err().unwrap().to_string();
    assert!(error.contains("long:1:10005\n") && error.contains("α oops α"), "{error}");
    assert!(error.len() < 600, "{error}");
}

#[test]
fn advice_names_the_real_cause() {
    for (text, advice) in [
        ("let a = 1; f = λx. f x in 1", "`let rec`"),
        ("(let ([a 1] [f (λx. f x)]) 1)", "`let rec`"),
        ("let e = λx. o x; o = λx. e x in 1", "`o` is bound further on"),
        ("(let ([a 1] [b a]) b)", "`let*`"),
        ("λa b.a+b*a", "`(+ a (* b a))`"),
        ("λa b.a * b - 1 - a", "`(- (- (* a b) 1) a)`"),
        ("λa.2^a^2<=a", "`(<= (^ 2 (^ a 2)) a)`"),
        ("λa.a*(add1 a)", "`(* a M)`"),
    ] {
        let error = Program::parse(&Source::new("test", text)).err().unwrap().to_string();
        assert!(error.contains(advice), "{error}");
    }
}
