//! Size and divergence, on every machine. A test thread's stack is small, so recursion would show.

use iswim::{Limit, Limits, Outcome, Program, Run, Semantics, Style, machines};

const DEPTH: usize = 1_000_000;

fn run(machine: Semantics, program: &Program, limits: Limits) -> (Outcome, Run) {
    let mut run = Run::new(machine, program, limits);
    (run.finish(), run)
}

/// Standard reduction searches from the root, so it takes only the first few reductions.
fn check_deep(before: &str, middle: &str, after: &str, answer: &str) {
    let text = [before.repeat(DEPTH), middle.into(), after.repeat(DEPTH)].concat();
    let program = iswim::parse(&text).unwrap();
    assert!(program.store().print(program.term(), Style::CORE) == text);
    for &machine in machines::ALL {
        let is_sr = machine.name == "sr" && answer != "function";
        let limits = Limits::default().with_fuel(if is_sr { 2 } else { Limits::UNLIMITED_FUEL });
        let expected = if is_sr { "out-of-fuel" } else { answer };
        assert_eq!(run(machine, &program, limits).0.to_string(), expected, "{}", machine.name);
    }
}

#[test]
fn a_million_deep_to_the_right() {
    check_deep("(+ 1 ", "0", ")", "1000000");
}

#[test]
fn a_million_deep_to_the_left() {
    check_deep("(sub1 ", "0", ")", "-1000000");
    let text = format!("{} 7", "(λx.x) ".repeat(DEPTH));
    let program = iswim::parse(&text).unwrap();
    for &machine in &machines::ALL[1..] {
        assert_eq!(run(machine, &program, Limits::default()).0.to_string(), "7");
    }
}

#[test]
fn a_million_deep_under_lambda() {
    check_deep("(λx.", "x", ")", "function");
    let program = iswim::parse(&format!("(λy.{}y) 5", "λx.".repeat(DEPTH))).unwrap();
    let expected = format!("{}5{}", "(λx.".repeat(DEPTH), ")".repeat(DEPTH));
    for &machine in machines::ALL {
        let (_, mut run) = run(machine, &program, Limits::default());
        let value = run.unload();
        assert!(run.store().print(value, Style::CORE) == expected, "{}", machine.name);
    }
}

#[test]
fn variables_that_are_bound_far_out_are_found() {
    let depth = DEPTH / 5;
    let uses = format!("(λk.{}1{}) (λt.add1 (t 0))", "(k λu.".repeat(depth), ")".repeat(depth));
    let binders = (0..300).map(|i| format!("[x{i} {}]", i * i));
    let sum = (0..300).fold("0".to_owned(), |sum, i| format!("(+ (* {i} x{i}) {sum})"));
    let each = format!("(let* ({}) {sum})", String::from_iter(binders));
    for (text, answer) in [(uses, depth + 1), (each, (299 * 300 / 2_usize).pow(2))] {
        let program = iswim::parse(&text).unwrap();
        for &machine in &machines::ALL[1..] {
            let (outcome, _) = run(machine, &program, Limits::default());
            assert_eq!(outcome.to_string(), answer.to_string(), "{}", machine.name);
        }
    }
}

#[test]
fn omega_and_tail_loops_run_in_constant_memory() {
    let loops = [
        "(λx.x x) (λx.x x)",
        "(define (loop i) (if0 i 0 (loop (add1 i)))) (loop 1)",
        "(define (loop p) (loop (pair (snd p) (fst p)))) (loop (pair 1 2))",
        "(define (loop n) (loop (add1 n))) (loop (^ 10 100))",
    ];
    for text in loops {
        let program = iswim::parse(text).unwrap();
        for &machine in machines::ALL {
            let (outcome, run) = run(machine, &program, Limits::default().with_fuel(500_000));
            assert_eq!(outcome.name(), "out-of-fuel");
            assert!(run.peaks().bytes < 1 << 20, "{} on {text}: {:?}", machine.name, run.peaks());
        }
    }
}

#[test]
fn runaway_programs_reach_a_limit() {
    let memory = 1 << 16;
    let programs = [
        ("(^ 9 (^ 9 9))", Limit::Integer),
        ("(λx.x x x) (λx.x x x)", Limit::Memory(memory)),
        ("(define (grow l) (grow (cons 1 l))) (grow nil)", Limit::Memory(memory)),
        ("(define (square n) (square (* n n))) (square 3)", Limit::Memory(memory)),
    ];
    for (text, limit) in programs {
        let program = iswim::parse(text).unwrap();
        for &machine in machines::ALL {
            let (outcome, _) = run(machine, &program, Limits::default().with_memory(memory));
            assert!(
                matches!(outcome, Outcome::Limit(it) if it == limit),
                "{} on {text}",
                machine.name
            );
        }
    }
    let squaring = iswim::parse("(define (square n) (square (* n n))) (square 2)").unwrap();
    assert!(matches!(
        run(machines::CEK, &squaring, Limits::default()).0,
        Outcome::Limit(Limit::Integer)
    ));
}

#[test]
fn a_value_of_exponential_length_is_unloaded_compared_and_elided() {
    let text = format!("(define (twice v) (pair v v)) {}1{}", "(twice ".repeat(80), ")".repeat(80));
    let program = iswim::parse(&text).unwrap();
    for &machine in machines::ALL {
        let (_, mut run) = run(machine, &program, Limits::default());
        let (value, again) = (run.unload(), run.unload());
        assert!(run.store().equal(value, again));
        let printed = run.store().print(value, Style::READABLE);
        assert!(
            printed.starts_with("(λs.((s (λs.") && printed.contains('…') && printed.len() < 20_000
        );
    }
}

#[test]
fn definitions_that_double_do_not_explode() {
    for first in ["(define (f0 x) x)", "(define n (+ 1 2)) (define (f0 x) n)"] {
        let doubled =
            (1..=80).map(|i| format!("(define (f{i} x) (if0 x (f{0} x) (f{0} 0)))", i - 1));
        let program =
            iswim::parse(&format!("{first} {} (iszero (f80 1))", String::from_iter(doubled)))
                .unwrap();
        for &machine in machines::ALL {
            assert_eq!(run(machine, &program, Limits::default()).0.to_string(), "function");
        }
    }
}
