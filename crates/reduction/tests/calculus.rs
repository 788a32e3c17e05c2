//! The calculus, against examples and against a textbook one that works on names.

use iswim_reduction::calculus::{Calculus, Doubt, Equality, Graph, equal, next_to_equate};
use iswim_syntax::{Program, Source, Style};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

fn open(text: &str) -> Program {
    Program::parse_open(&Source::new("term", text)).unwrap()
}

fn judged(m: &str, n: &str) -> String {
    judged_in(Calculus::Value, m, n)
}

fn judged_in(calculus: Calculus, m: &str, n: &str) -> String {
    match equal([open(m), open(n)], calculus, 2000, || false) {
        Equality::Equal(both) => format!("equal in {}", both[0].steps.len() + both[1].steps.len()),
        Equality::Different(_) => "different".into(),
        Equality::Unknown(side, Doubt::Loops) => format!("{side} loops"),
        Equality::Unknown(side, Doubt::Bound(bound)) => format!("{side} {bound:?}"),
        Equality::Unknown(..) => unreachable!(),
    }
}

#[test]
fn equations() {
    let doubled = format!("{}x{}", "((λp.λs.s p p) ".repeat(80), ")".repeat(80));
    let cases = [
        ("(λx.λy.x y) y", "λz.y z", "equal in 1"),
        ("(λx.λy.x y) y", "λy.y y", "different"),
        ("λa.(λx.λy.x y) a", "λb.λc.b c", "equal in 1"),
        ("λa.λb.(λx.a) b", "λa.λb.a", "equal in 1"),
        ("(y x)", "(x y)", "different"),
        ("(λz.x) y", "x", "equal in 1"),
        // βv needs a value, and there is no η.
        ("(λx.1) (f y)", "1", "different"),
        ("λx.f x", "f", "different"),
        ("(λx.1) (/ 1 0)", "1", "different"),
        ("f (g x) (+ 1 2)", "f (g x) (* 1 3)", "equal in 2"),
        ("plus two two", "times two two", "equal in 8"),
        ("church->int (plus two two)", "church->int (times two two)", "equal in"),
        ("(define (f n) (if0 n 1 (* n (f (sub1 n))))) (f 20)", "2432902008176640000", "equal in"),
        // The argument must be finished before what is under the λ.
        ("(λk.k (λd.(λx.x x) (λx.x x))) ((λi.i) (λz.1))", "2", "different"),
        ("(λx.x x) (λx.x x)", "(λi.i) (λy.y y) (λy.y y)", "equal in 1"),
        ("1", "(λx.1) ((λx.x x) (λx.x x))", "1 loops"),
        ("(define (f n) (f (add1 n))) (f 0)", "1", "0 Terms"),
        ("(^ 9 (^ 9 9))", "1", "0 Size"),
        (&doubled, "1", "different"),
    ];
    for (m, n, expected) in cases {
        let verdict = judged(m, n);
        assert!(
            verdict == expected || verdict.starts_with(&format!("{expected} ")),
            "{m} = {n}: {verdict}"
        );
    }
}

#[test]
fn each_calculus_equates_more_than_the_last() {
    use Calculus::*;
    let y = "Y = λf.(λx.f (x x)) (λx.f (x x))\n";
    let factorial =
        format!("{y}Y (λf n.iszero n 1 (* n (f (sub1 n)))) 3").replace("iszero n", "(iszero n)");
    let cases = [
        ("plus one one", "two", Some(Beta)),
        ("pred three", "two", Some(Beta)),
        ("(λx.1) ((λx.x x) (λx.x x))", "1", Some(Beta)),
        ("(λx.1) (/ 1 0)", "1", Some(Beta)),
        (&factorial, "6", Some(Beta)),
        ("λx.f x", "f", Some(BetaEta)),
        ("one", "λx.x", Some(BetaEta)),
        ("λa.λx.(λy.a) x x", "λa.a", Some(BetaEta)),
        ("λa.λx.a x x", "λa.a", None),
        ("λx.(λy.x) x", "λy.y y", None),
        ("λa.λx.a (λy.x) x", "λa.a (λy.a)", None),
    ];
    for (m, n, first) in cases {
        assert_eq!(next_to_equate(&[open(m), open(n)], Value, 2000, || false), first, "{m}");
        for calculus in [Value, Beta, BetaEta] {
            let is_equal = judged_in(calculus, m, n).starts_with("equal");
            assert_eq!(is_equal, first.is_some_and(|it| it <= calculus), "{m} in {calculus:?}");
        }
    }
}

#[derive(Clone)]
enum Named {
    Var(String),
    Lam(String, Box<Named>),
    App(Box<Named>, Box<Named>),
}

use Named::*;

impl Named {
    fn random(rng: &mut Pcg32, size: u32) -> Named {
        let name = ["x", "y", "z"][rng.random_range(0..3)].to_owned();
        match size {
            0 => Var(name),
            _ if rng.random_bool(0.45) => Lam(name, Named::random(rng, size - 1).into()),
            _ => App(Named::random(rng, size / 2).into(), Named::random(rng, size / 2).into()),
        }
    }

    fn text(&self) -> String {
        match self {
            Var(x) => x.clone(),
            Lam(x, m) => format!("(λ{x}.{})", m.text()),
            App(m, n) => format!("({} {})", m.text(), n.text()),
        }
    }

    /// Renames every binder that it passes.
    fn substitute(&self, x: &str, v: &Named, fresh: &mut u32) -> Named {
        match self {
            Var(y) if y == x => v.clone(),
            Var(_) => self.clone(),
            App(m, n) => App(m.substitute(x, v, fresh).into(), n.substitute(x, v, fresh).into()),
            Lam(y, m) => {
                *fresh += 1;
                let z = format!("v{fresh}");
                Lam(z.clone(), m.substitute(y, &Var(z), fresh).substitute(x, v, fresh).into())
            }
        }
    }

    fn has_free(&self, x: &str) -> bool {
        match self {
            Var(y) => y == x,
            Lam(y, m) => y != x && m.has_free(x),
            App(m, n) => m.has_free(x) || n.has_free(x),
        }
    }

    fn reducts(&self, calculus: Calculus) -> Vec<Named> {
        let inside = |m: &Named| m.reducts(calculus).into_iter().map(Box::new);
        let mut all: Vec<_> = match self {
            Var(_) => vec![],
            Lam(x, m) => inside(m).map(|m| Lam(x.clone(), m)).collect(),
            App(m, n) => {
                let left = inside(m).map(|m| App(m, n.clone()));
                left.chain(inside(n).map(|n| App(m.clone(), n))).collect()
            }
        };
        match self {
            App(m, n)
                if let Lam(x, body) = &**m
                    && (calculus != Calculus::Value || !matches!(**n, App(..))) =>
            {
                all.push(body.substitute(x, n, &mut 0));
            }
            Lam(x, body)
                if let App(m, n) = &**body
                    && calculus == Calculus::BetaEta
                    && matches!(&**n, Var(y) if y == x)
                    && !m.has_free(x) =>
            {
                all.push((**m).clone());
            }
            _ => {}
        }
        all
    }
}

#[test]
fn the_reducts_are_those_of_the_textbook_and_print_as_themselves() {
    let mut checked = 0;
    for seed in 0..1200 {
        let calculus = [Calculus::Value, Calculus::Beta, Calculus::BetaEta][seed as usize / 400];
        let term = Named::random(&mut Pcg32::seed_from_u64(seed), 4 + seed as u32 % 9);
        let (text, reducts) = (term.text(), term.reducts(calculus));
        let dot = Graph::of(open(&text), calculus, 100, || false).dot(Style::CORE, 10_000);
        let label = |node: &str| {
            let label = dot.split(&format!("\n  {node} [label=\"")).nth(1).unwrap();
            label.split_once("\\l").unwrap().0
        };
        let edges = dot.lines().filter_map(|line| line.strip_prefix("  n0 -> ")?.split(' ').next());
        let mut printed: Vec<&str> = edges.map(label).collect();
        for reduct in reducts {
            let mut reduct = open(&reduct.text());
            let found = printed.iter().position(|text| {
                let read = reduct.parse_term(&Source::new("label", text), &[]).unwrap();
                reduct.store().equal(read, reduct.term())
            });
            printed.swap_remove(found.expect(&text));
            checked += 1;
        }
        assert_eq!(printed, [""; 0], "{text}");
    }
    assert!(checked > 200, "{checked}");
}

#[test]
fn depth_overflows_no_stack() {
    let deep = |inner: &str| "λx.".repeat(90_000) + inner;
    assert_eq!(judged(&deep("(add1 1)"), &deep("2")), "equal in 1");
}
