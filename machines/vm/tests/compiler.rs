//! Each optimisation, hit and narrowly missed, against standard reduction.

use iswim_machine::{Limits, Outcome, Run, Semantics, StandardReduction};
use iswim_reduction::{Context, Halt};
use iswim_syntax::{Program, Source, Style};
use iswim_vm::Vm;

const VM: Semantics = Semantics::of::<Vm>();
const SR: Semantics = Semantics::of::<StandardReduction>();

fn parse(text: &str) -> Program {
    Program::parse(&Source::new("test", text)).unwrap()
}

/// The outcome, with the stuck redex or the value as a user would see it, and the fuel that it took.
fn ending(machine: Semantics, program: &Program) -> (String, u64) {
    let mut run = Run::new(machine, program, Limits::default().with_fuel(20_000));
    let term = match run.finish() {
        Outcome::Stuck(stuck) => {
            let written = iswim_cek::stuck_origins(program, run.limits()).unwrap().0;
            assert!(stuck.origin.is_none_or(|it| it == written), "{}", program.source().text());
            Some(stuck.redex)
        }
        Outcome::Value(_) => Some(run.unload()),
        _ => None,
    };
    let printed = |style| term.map(|term| run.store().print(term, style)).unwrap_or_default();
    let (core, readable) = (printed(Style::CORE), printed(Style::READABLE));
    (format!("{} {core} {readable}", run.outcome().unwrap()), run.counts().reductions)
}

/// The instructions that it runs. Collecting after each one shows up any register wrongly
/// taken for dead, or for live.
fn check(text: &str) -> Vec<&'static str> {
    let program = parse(text);
    let ((expected, fuel), (actual, spent)) = (ending(SR, &program), ending(VM, &program));
    assert_eq!(actual, expected, "{text}");
    assert!(spent <= fuel, "{text}");

    let store = &mut program.store().clone();
    let (mut vm, mut rules) = (VM.load(store, program.term(), Context::default()), Vec::new());
    let outcome = loop {
        match vm.step(store) {
            Ok(_) if rules.len() == 5_000 => break "out-of-fuel".into(),
            Ok(rule) => rules.push(VM.rule(rule).name),
            Err(Halt::Final) => break vm.answer(store).to_string(),
            Err(_) => break "stuck".into(),
        }
        store.collect(|roots| vm.collect(roots));
    };
    assert_eq!(Some(&*outcome), expected.split(' ').next(), "{text}");
    rules
}

fn runs(text: &str) -> String {
    check(text).join(" ")
}

const SUM: &str = "(λsum n.if0 n 0 (+ n (sum (sub1 n))))";
const DIRECT: &str = "const tcall testk offset call testk const add";

#[test]
fn every_fixed_point_combinator_becomes_direct_recursion() {
    let combinators = [
        "Z",
        "(λf.(λx.x x) (λx.f (λv.x x v)))",
        "(λf.(λx.x x) (λx v.f (x x) v))",
        "(λf.(λx v.f (x x) v) (λy u.f (λv.y y v) u))",
        "(λf x.(λg.f (λx.g g x)) (λg.f (λx.g g x)) x)",
    ];
    for z in combinators {
        assert_eq!(runs(&format!("{z} {SUM} 1")), DIRECT, "{z}");
        assert_eq!(runs(&format!("(λfix g.fix g 1) {z} {SUM}")), DIRECT, "{z}");
    }
    let half = "(λx n.if0 n 0 (+ n (x x (sub1 n))))";
    assert_eq!(runs(&format!("{half} {half} 1")), DIRECT);
    assert_eq!(runs(&format!("(λx.x x) {half} 1")), DIRECT);
    assert_eq!(runs("(define (sum n) (if0 n 0 (+ n (sum (sub1 n))))) (sum 1)"), DIRECT);
}

#[test]
fn what_only_looks_like_recursion_is_left_alone() {
    let lookalikes = [
        format!("(λf.(λx.f (x x)) (λx.f (x x))) {SUM} 3"),
        format!("(λf.(λx.f (λv.x x v)) (λx.f (λv.x x 0))) {SUM} 3"),
        format!("(λf.(λx.f (λv.x x v)) (λx.f (λv.x f v))) {SUM} 3"),
        format!("(λf.(λx.x) (λx.f (λv.x x v))) {SUM} 3"),
        "Z (λf.(/ 1 0))".into(),
        "Z (λf.f) 1".into(),
        "Z (λf.7)".into(),
        "(λx.x x) (λx n.if0 n 0 (x (λy m.41) (sub1 n))) 2".into(),
        "(λx n.x x 0) (λx n.7) 1".into(),
        "(λv.(Z (λf n.+ v n)) v) 4".into(),
        "((λx.x x) (λx.x x))".into(),
    ];
    for text in lookalikes {
        assert_ne!(check(&text).join(" "), DIRECT, "{text}");
    }
}

#[test]
fn a_known_function_takes_all_its_arguments_in_one_call() {
    let with = |body: &str| runs(&format!("(λf.{body}) (λa b c.- a (* b c))"));
    assert_eq!(with("f 1 2 3"), "const const const tcall delta sub");
    assert_eq!(with("f 1 2"), "const const close");
    assert_eq!(with("(λg.g 3) (f 1 2)"), "const const close const tapply delta sub");
    assert_eq!(with("f 1 2 3 4"), "const const const call delta sub const");
    let many = "(λa b c d e f g h i j.+ (* a j) (- h i))";
    check(&format!("(λm.m 1 2 3 4 5 6 7 8 9 10) {many}"));
    check(&format!("(λk.k {many}) (λm.m 1 2 3 4 5 6 7 8 9 10)"));
}

#[test]
fn an_unknown_function_sees_its_first_argument_before_the_second_is_evaluated() {
    let omega = "((λx.x x) (λx.x x))";
    let functions =
        ["5", "(λa.a)", "(λa.1 a)", "(λa b.- a b)", "(λa b c.- b a)", "(λa.(λk b.k) (* a a))"];
    for function in functions {
        for body in ["f 1 2", "add1 (f 1 2)", "f 1 2 3", "f 1 (/ 2 0)", &format!("f 1 {omega}")] {
            check(&format!("(λk.k {function}) (λf.{body})"));
        }
    }
    check(&format!("(λk.k (λa.{omega})) (λf.f 1 (/ 2 0))"));
}

#[test]
fn church_booleans_become_branches() {
    assert_eq!(runs("(λn.if (< n 2) 10 20) 1"), "const testk const");
    assert_eq!(
        runs("(λn.add1 ((= n (- n 0)) 10 20)) 1"),
        "const const offset test const jump offset"
    );
    // An arm that is not a value is evaluated whichever is chosen.
    assert!(!runs("(< 1 2) 10 (/ 1 0)").contains("test"));
    for condition in ["true", "false", "(not (< 1 2))", "(λa b.a)", "(λa b.λd.b 1)", "(λa.a)", "3"]
    {
        let rules = runs(&format!("(λk.k {condition} 4) (λc n.+ n (if c (add1 n) (* n n)))"));
        assert!(rules.contains("choose"), "{condition}: {rules}");
    }
}

#[test]
fn arithmetic_is_exact_at_every_boundary() {
    let edges =
        ["0", "-1", "2147483647", "-2147483648", "4611686018427387903", "-4611686018427387904"];
    let operands = edges.into_iter().chain(["4611686018427387904", "(λx.x)"]);
    for a in operands.clone() {
        for op in ["add1", "sub1", "iszero"] {
            check(&format!("({op} {a})"));
        }
        for b in operands.clone() {
            for op in ["+", "-", "*", "/", "%", "=", "<", "<=", ">", ">="] {
                let choice = if "+-*/%".contains(op) { "" } else { "1 0" };
                check(&format!("(({op} {a} {b}) {choice})"));
                check(&format!("(λk.k {a} {b}) (λa b.({op} a b) {choice})"));
            }
        }
    }
}

#[test]
fn closures_keep_their_values_through_collections() {
    let programs = [
        "(foldl (λh a.+ h a) 0 (map (λn.* n (^ 10 30)) (filter (λn.iszero (% n 2)) (range 0 12))))",
        "(λk.(letrec ([f (λ (n) (if0 n k (add1 (f (sub1 n)))))]) (f 5))) (^ 2 70)",
        "(church->int (pred (times three (plus two three))))",
        "(λa.(λp.+ (if (fst p) (snd p) a) (snd p)) (pair (< a 0) (* a a))) (- 0 (^ 3 50))",
    ];
    for text in programs {
        check(text);
    }
}

#[test]
fn long_lists_of_arguments_and_fields_are_passed_in_order() {
    let digits = "(+ a (* 10 (+ b (* 10 (+ c (* 10 (+ d (* 10 (+ e (* 10 k))))))))))";
    for order in ["b c d e a", "e d c b a", "a b d c e", "e a b c d", "(add1 e) a a c b"] {
        for call in [format!("f (sub1 n) {order}"), format!("add1 (f (sub1 n) {order})")] {
            let function = format!("(Z (λf n a b c d e.if0 n {digits} ({call})))");
            check(&format!("(λk.{function} 3 1 2 3 4 5) (add1 6)"));
            check(&format!("(λk.(λg.g (λh.h 3 1 2)) (λu.u {function} 3 4 5)) (add1 6)"));
        }
    }
}

#[test]
fn a_frame_may_be_too_wide_for_a_register_to_be_a_byte() {
    for width in [10, 245, 250, 255, 300] {
        let bindings: String = (1..=width).map(|i| format!("[x{i} (add1 x{})]", i - 1)).collect();
        let sum = (0..width).fold("n".into(), |sum: String, i| format!("(+ x{i} {sum})"));
        let function = format!("(λn.if0 n {sum} (+ x{width} (f (sub1 n))))");
        check(&format!("(let* ([x0 (- 1 1)] {bindings}) (letrec ([f {function}]) (f 3)))"));
    }
}

#[test]
fn a_boolean_keeps_its_names() {
    let texts =
        ["(false false)", "zero", "(λy.λz.y) 7", "λa b.a", "pair zero (λt f.t)", "add1 zero"];
    for text in texts {
        check(text);
    }
    assert_eq!(runs("(λk.k (λa b.a)) (λc.if c 1 2)"), "const tcall choose const");
}

/// The ways to make a function of n, in whose body `SELF` is that function.
fn recursions(body: &str) -> Vec<String> {
    let combinators = [
        "Z",
        "(λf.(λx.x x) (λx.f (λv.x x v)))",
        "(λf.(λx.x x) (λx v.f (x x) v))",
        "(λf.(λx v.f (λu.x x u) v) (λx v.f (λu.x x u) v))",
        "(λf.(λx.f (λv.x x v)) (λy.f (λu.y y u)))",
        "(λf.(λx v.f (x x) v) (λy u.f (λv.y y v) u))",
        "(λf w.(λx.f (λv.x x v)) (λy u.f (y y) u) w)",
    ];
    let half = |x: &str| format!("(λ{x} n.{})", body.replace("SELF", &format!("({x} {x})")));
    let plain = body.replace("SELF", "f");
    let mut all: Vec<String> = combinators.map(|z| format!("({z} (λf n.{plain}))")).into();
    all.push(format!("((λx.x x) {})", half("x")));
    all.push(format!("({} {})", half("x"), half("y")));
    all.push(format!("((λw.w w) ((λi.i) {}))", half("x")));
    all.push(format!("(let ([w {}]) (λv.w w v))", half("x")));
    all
}

#[test]
fn a_function_that_calls_itself_has_the_value_and_the_place_that_the_others_give() {
    let ends = ["SELF", "(λz.SELF k)", "(SELF 5)", "(/ k n)", "(add1 SELF)", "(pair SELF k)"];
    for end in ends {
        let body = format!("λm.if0 n {end} (SELF (sub1 n) m)");
        for function in recursions(&body) {
            for arguments in ["", "0", "0 7", "1 7", "2 7"] {
                check(&format!("(λk.{function} {arguments}) 1"));
                check(&format!("(λk.{function} {arguments}) (+ 1 1)"));
            }
        }
        for call in ["f", "f 0", "f 0 7", "f 2 7", "(λg.g 1 7) f", "map f (range 0 2)"] {
            let definition = format!("(define (f n) ({})) ({call})", body.replace("SELF", "f"));
            check(&format!("(define k 1) {definition}"));
            check(&format!("(define k (+ 1 1)) {definition}"));
        }
    }
    check("((λx n.(/ n 0)) (λx n.(/ n 0)) 1)");
}

#[test]
fn it_is_safe_for_space() {
    let programs = [
        // Only `small` is in the closure.
        "(define (loop f) (loop ((λbig small.(λs.λu.s) (add1 small)) f 1))) (loop 0)",
        // A function that awaits more arguments does not keep one that it ignores.
        "(define (skip k u v) (add1 u)) (define (loop f) (loop (skip f 1))) (loop 0)",
        // A waiting frame keeps neither its argument nor what the other arm would use.
        "(define (grow l n) (if0 n l (grow (cons n l) (sub1 n))))
         (define (nest n) (λl.if (< 0 n) (add1 ((nest (sub1 n)) (grow nil 2000))) (length l)))
         (nest 500 nil)",
    ];
    for text in programs {
        let mut run = Run::new(VM, &parse(text), Limits::default().with_fuel(5_000_000));
        run.finish();
        assert!(run.counts().reductions > 3_000_000);
        assert!(run.peaks().bytes < 1 << 20, "{text}: {:?}", run.peaks());
    }
}
